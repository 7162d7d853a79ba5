"""The `simlab` command."""

import argparse
import io
import json
import os
import sys
from collections.abc import Callable, Sequence
from typing import Any

import simlab
from simlab import printing
from simlab.files.formats import export_warnings, write_file
from simlab.watch import SEARCH_SECONDS

SOLVED, INFEASIBLE, BAD_INPUT, NO_ANSWER = 0, 1, 2, 3


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    parser, commands = _parser()
    # `simlab`, `simlab --port 9000` and `simlab case.json` all mean `serve`.
    if not words or words[0] not in (*commands, "-h", "--help", "--version") and not _is_verb(words[0]):
        words.insert(0, "serve")
    options = parser.parse_args(words)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace", encoding=None if stream.isatty() else "utf-8")
    try:
        return int(options.run(options))
    except (simlab.CaseError, simlab.SolveError) as error:
        print(error, file=sys.stderr)
        return BAD_INPUT if isinstance(error, simlab.CaseError) else NO_ANSWER
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return SOLVED
    except KeyboardInterrupt:
        return 130


def _is_verb(word: str) -> bool:
    return word.isalpha() and not os.path.exists(word)


def _parser() -> tuple[argparse.ArgumentParser, list[str]]:
    parser = argparse.ArgumentParser(prog="simlab", description="An electricity market simulator.")
    parser.add_argument("--version", action="version", version=f"SimLab {simlab.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Callable[[argparse.Namespace], int], help: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=help, description=help)
        added.set_defaults(run=run)
        return added

    serve = command("serve", _serve, "start the app (the default)")
    serve.add_argument("case", nargs="?", metavar="CASE", help="a case to open")
    serve.add_argument("--host", default="127.0.0.1", help="the address to listen on; 0.0.0.0 lets others in")
    serve.add_argument("--port", type=int, help="default: 8050, or the next one free")
    serve.add_argument("--no-browser", action="store_true", help="do not open a browser")
    serve.add_argument("--share", action="store_true", help="let a class in over the network, and show a QR code")
    workers = "how many processes solve (default: one a core, up to 8); with 0, the server's own does"
    serve.add_argument("--workers", type=_count, metavar="N", help=workers)
    database = "where games are kept: postgresql://... or sqlite:///... (default: SQLite in your data folder)"
    serve.add_argument("--database", metavar="URL", help=database)
    serve.add_argument("--no-games", action="store_true", help="switch class games off, so that nothing is stored")
    solve = command("solve", _solve, "clear a market")
    solve.add_argument("--ranges", action="store_true", help="give each bus's range of clearing prices")
    limit = f"how long to search for on/off decisions (default: {SEARCH_SECONDS:g})"
    solve.add_argument("--time-limit", type=float, default=SEARCH_SECONDS, metavar="SECONDS", help=limit)
    relax = command("relax", _relax, "add an offer at a price of 0, and clear again")
    relax.add_argument("--bus", required=True, metavar="ID", help="where to add it")
    relax.add_argument("--mw", type=float, default=1.0, help="its size (default: 1)")
    relax.add_argument("--period", type=int, default=1, help="its period, counted from 1 (default: 1)")
    relax.add_argument("--force", action="store_true", help="make the market take it, even at a negative price")
    strategy = command("strategy", _strategy, "find the most profitable quantity for a generator or firm to offer")
    maker = strategy.add_mutually_exclusive_group(required=True)
    maker.add_argument("--generator", metavar="ID", help="the price-maker")
    maker.add_argument("--owner", metavar="NAME", help="a firm, with all its parts and contracts")
    equilibrium = command("equilibrium", _equilibrium, "find the Cournot equilibrium among the owners")
    for study in (solve, relax, strategy, equilibrium):
        study.add_argument("case", metavar="CASE", help="a case file, tables, a folder or a zip")
        study.add_argument("--json", action="store_true", help="print JSON instead of tables")
    convert = command("convert", _convert, "write a case in another format")
    convert.add_argument("case", metavar="IN", help="a case file, tables, MATPOWER or PyPSA: a file, a folder or a zip")
    convert.add_argument(
        "target", metavar="OUT", help="a .json, .xlsx, .csv or MATPOWER .m file; or a folder or .zip, for PyPSA"
    )
    quiz = command("quiz", _quiz, "write exercises: one question on a market, in other round numbers each time")
    quiz.add_argument("case", metavar="CASE", help="a case file, tables, a folder or a zip")
    quiz.add_argument("target", metavar="OUT", help=".xml for Moodle, .html for a sheet and its key, or .json")
    quiz.add_argument("--ask", required=True, metavar="FIGURE", help='such as "price C", "mw Gas @2" or "objective"')
    quiz.add_argument("--count", type=int, default=30, help="how many questions (default: 30)")
    quiz.add_argument("--seed", type=int, default=1, help="the same seed gives the same set (default: 1)")
    for reader in (serve, solve, relax, strategy, equilibrium, convert, quiz):
        reader.add_argument("--demand", type=float, metavar="MW", help="the fixed load, for a list that has none")
        reader.add_argument("--choices", metavar="FILE", help="how to read the tables, as saved from the app's preview")
    return parser, list(commands.choices)


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text} is not a whole number, 0 or more")
    return int(text)


def _load(options: argparse.Namespace) -> simlab.Case:
    return simlab.load(options.case, demand=options.demand, choices=options.choices)


def _serve(options: argparse.Namespace) -> int:
    case = _load(options) if options.case else None
    from simlab.server import listening, pool, serve  # Only this command needs a server, and Dash.

    listener = listening.listen(options.host, options.port)
    count = pool.usual_count() if options.workers is None else options.workers
    # Workers inherit the environment as it is now, so that is where an option that they need belongs.
    if options.no_games:
        os.environ["SIMLAB_GAMES"] = "off"
    elif options.database:
        from simlab.game.database import engine

        os.environ["SIMLAB_DATABASE"] = options.database
        engine()  # A fault in the address shows now, and not in front of the class.
    if count:
        pool.preload("simlab.ui.routes")
    from simlab.server.site import Site
    from simlab.ui.application import create_app
    from simlab.ui.game.routes import FREQUENT
    from simlab.ui.routes import ROUTES, warm_up

    site = Site(create_app(case).server, ROUTES, pool.Pool(count, warm_up), FREQUENT)
    serve.serve(site, listener, share=options.share, open_browser=not options.no_browser)
    return SOLVED


def _solve(options: argparse.Namespace) -> int:
    case = _load(options)
    result = simlab.solve(case, time_limit_s=options.time_limit)
    return _show(result.to_dict(ranges=options.ranges), printing.solved, case, options)


def _relax(options: argparse.Namespace) -> int:
    case = _load(options)
    data = simlab.relax(case, options.bus, options.mw, options.period, force=options.force)
    return _show(data, printing.relaxed, case, options)


def _strategy(options: argparse.Namespace) -> int:
    case = _load(options)
    return _show(simlab.strategy(case, options.generator, owner=options.owner), printing.strategic, case, options)


def _equilibrium(options: argparse.Namespace) -> int:
    case = _load(options)
    return _show(simlab.equilibrium(case).to_dict(), printing.solved, case, options)


def _convert(options: argparse.Namespace) -> int:
    case = _load(options)
    simlab.save(case, options.target)
    _warn([*case.import_warnings, *export_warnings(case, options.target)])
    return SOLVED


def _quiz(options: argparse.Namespace) -> int:
    from simlab.lessons.exercises.files import WRITERS  # Here, so that other commands start without the lessons.
    from simlab.lessons.exercises.quiz import make_quiz

    case = _load(options)
    write_file(options.target, make_quiz(case, options.ask, options.count, options.seed), WRITERS)
    _warn(case.import_warnings)
    return SOLVED


def _warn(warnings: Sequence[str]) -> None:
    sys.stdout.flush()
    for sentence in warnings:
        print(f"Warning: {sentence}", file=sys.stderr)


def _show(
    data: dict[str, Any], as_text: Callable[[dict[str, Any], simlab.Case], str], case: simlab.Case, options: Any
) -> int:
    infeasible = data["status"] == "infeasible"
    if options.json:
        print(json.dumps(data, allow_nan=False))
    else:
        print(f"Infeasible. {data['message']}" if infeasible else as_text(data, case))
        _warn(data["warnings"])
    return INFEASIBLE if infeasible else SOLVED
