"""The projector's sheet and diagram during a game. assets/game/host.mjs has the controls above it."""

from typing import Any

from dash import html

from simlab.case.model import Case
from simlab.drawing.layout import with_positions
from simlab.game import rooms
from simlab.game.database import reading
from simlab.game.offers import with_offers
from simlab.game.plan import Plan, market_of
from simlab.game.results import Result, peak_period
from simlab.game.standings import Played, Standing, history, markup, standings
from simlab.game.words import why_words
from simlab.market.outcome import Cleared
from simlab.studies.why.price import why_price
from simlab.text import number
from simlab.ui.context import Context
from simlab.ui.diagram.explanation import drawn_explanation
from simlab.ui.diagram.scene import scene_of
from simlab.ui.dialogs.share import is_local, qr_code
from simlab.ui.game.charts import in_short, offers_view, ranking_view, rounds_view
from simlab.ui.game.routes import SWITCHED_OFF, are_on
from simlab.ui.parts.widgets import Node, Widget, note, option, overlay

VIEWS = {"offers": "Offers", "rounds": "Round by round", "ranking": "Ranking"}


def projector(context: Context) -> Node:
    if not context.view.game or not are_on():
        return note(SWITCHED_OFF)
    with reading() as db:
        game = rooms.hosted(db, context.view.game.secret)
        plan, changes = rooms.plan_of(db, game), rooms.round_of(db, game, game.serial)[1]
        runs, ranked = (history(db, game), standings(db, game)) if rooms.is_revealed(game) else ([], [])
    if runs:
        return _reveal(context, plan, runs, ranked, "ranking" if game.state == "ended" else "offers")
    market = with_positions(market_of(plan, changes))
    scene = scene_of(market, None, context.view.period) | {"caption": "Each plant is shown at its true cost"}
    return [overlay(scene), *_invitation(context.view.address, game)]


def _invitation(address: str, game: rooms.Game) -> list[Node]:
    alone = [note("Only this computer can reach this address.", "warning"), Widget("ClassSwitch")] * is_local(address)
    if game.locked:
        return alone
    code = html.Img(src=qr_code(f"{address}play?{game.code}", "m"), alt="The link to join, as a QR code")
    words = [
        html.P("Scan, or go to"),
        html.P(f"{address.removeprefix('http://')}play", className="join-address"),
        html.P("and type"),
        html.P(game.code, className="join-code"),
    ]
    return [html.Div([code, html.Div(words)], className="join"), *alone]


def _reveal(context: Context, plan: Plan, runs: list[Played], ranked: list[Standing], first_view: str) -> Node:
    by_serial = {str(run.serial): run for run in runs}
    run = by_serial[context.choice("game_round", list(by_serial), str(runs[-1].serial))]
    copies = {str(copy): f"Market {copy + 1}" for copy in run.results}
    copy = int(context.choice("game_copy", copies))
    result, truth = run.results[copy], with_positions(market_of(plan, run.changes))
    shown = _context_of(context, with_offers(truth, result.offers.values()))
    chosen = context.choice("game_view", VIEWS, first_view)
    rounds = {serial: f"Round {each.number}" for serial, each in by_serial.items()}
    periods = {str(t): f"Period {t + 1}" for t in range(truth.periods)}
    controls = [
        option("game_view", "Show", chosen, VIEWS, look="segments"),
        option("game_round", "Round", str(run.serial), rounds) if len(runs) > 1 else None,
        option("game_copy", "Market", str(copy), copies) if len(copies) > 1 else None,
        option("game_period", "Period", str(shown.period), periods) if truth.periods > 1 else None,
    ]
    if chosen == "ranking":
        body = [ranking_view(shown, ranked)]
    elif chosen == "rounds":
        body = [rounds_view(shown, plan, runs)]
    elif shown.cleared and not result.message:
        title = f"Round {run.number}" + f", market {copy + 1}" * (len(copies) > 1)
        title += f", period {shown.period + 1}" * (truth.periods > 1)
        changed = in_short(shown, plan, run.changes)
        body = [_figures(shown, result), offers_view(shown, truth, title, changed), *_why(shown, shown.cleared)]
    else:
        body = [note(result.message, "bad")]
    scene = scene_of(shown.case, None if result.message else shown.outcome, shown.period)
    place = Widget("GamePlace", serial=run.serial, copy=copy, period=shown.period)
    return [overlay(scene), place, html.Div(controls, className="game-controls"), *body]


def _context_of(context: Context, case: Case) -> Context:
    periods = [str(t) for t in range(case.periods)]
    period = int(context.choice("game_period", periods, str(peak_period(case))))
    return Context(context.view.but(period=period, solved=True, found=None, experiment=None), case)


def _figures(context: Context, result: Result) -> Node:
    actual, fair = result.actual, result.competitive
    if not actual or not fair or actual.price is None or fair.price is None:
        return None
    share = markup(actual, fair)
    listed: list[tuple[str, str, Any]] = [
        (
            "Loads pay, per MWh" if context.case.periods == 1 else "Loads pay, on average",
            context.money(actual.price),
            f"competitive {context.money(fair.price)}",
        ),
        ("Markup", "–" if share is None else f"{number(100 * share, 0, sign=True)}%", "against competitive"),
        (
            "Welfare" + ", all periods" * (context.case.periods > 1),
            context.money(actual.welfare, 0),
            f"competitive {context.money(fair.welfare, 0)}",
        ),
    ]
    return html.Dl(
        [
            html.Div([html.Dt(label), html.Dd(amount, className="amount"), html.Dd(beside, className="change")])
            for label, amount, beside in listed
        ],
        className="figures",
    )


def _why(context: Context, cleared: Cleared) -> list[Node]:
    """Of the bus that is clicked, or else the dearest."""
    t = context.period
    dearest = max(cleared.buses, key=lambda bus: cleared.buses[bus].price[t] or 0.0)
    bus = next((ref.id for ref in context.selection if ref.kind == "bus"), dearest)
    why = why_price(cleared, bus, t)
    words = html.P([html.B("Why this price. "), why_words(cleared, bus, t, why)], className="note game-why")
    return [words, drawn_explanation(context, bus, why)]
