"""Files that the server makes. `button("CSV", "download", name=...)` asks for one; other arguments become options."""

import logging
from collections.abc import Callable
from functools import partial
from urllib.parse import quote

from simlab.errors import UNEXPECTED, CaseError, SolveError
from simlab.files.bundle import zipped
from simlab.files.formats import export_warnings
from simlab.files.matpower import write_matpower
from simlab.files.pypsa import write_pypsa
from simlab.files.workbook_write import template, write_workbook
from simlab.market.export import results_csv, results_workbook
from simlab.server.replies import Reply, plain
from simlab.studies.maths.model_file import model_file
from simlab.studies.maths.script import script
from simlab.ui.context import Context
from simlab.ui.dialogs.quiz import quiz_file
from simlab.ui.downloads import slides
from simlab.ui.lessons import recorder
from simlab.ui.tabs.maths import simplex as solver_simplex
from simlab.ui.view import View


def solver_file(kind: str, context: Context) -> tuple[str, bytes]:
    """The case's own market, without any experiment."""
    if not context.cleared:
        raise CaseError("The market has not cleared. Solve it first.")
    return f".{kind}", model_file(context.cleared, kind).encode()


def results_file(suffix: str, context: Context) -> tuple[str, bytes]:
    if context.outcome is None:
        raise CaseError("There are no results yet. Press Solve first.")
    return f".results.{suffix}", (results_csv if suffix == "csv" else results_workbook)(context.outcome)


DOWNLOADS: dict[str, Callable[[Context], tuple[str, bytes]]] = {
    "lp": partial(solver_file, "lp"),
    "mps": partial(solver_file, "mps"),
    "pulp": lambda context: (".py", script(context.market).encode()),
    "workbook": lambda context: (".xlsx", write_workbook(context.case)),
    "pypsa": lambda context: (".zip", zipped(write_pypsa(context.case))),
    "matpower": lambda context: (".m", write_matpower(context.case)),
    "template": lambda context: ("SimLab template.xlsx", template()),
    "results_xlsx": partial(results_file, "xlsx"),
    "results_csv": partial(results_file, "csv"),
    "lesson_figures": recorder.figures_file,
    "lesson_step": recorder.with_step,
    "deck": slides.deck_file,
    "quiz": quiz_file,
    "simplex": solver_simplex.csv_file,
}
"""Each gives a file's name and content. A name such as `.lp` is only a suffix: the browser adds the case's name."""


def download(name: str, view: View) -> Reply:
    """The file, or a sentence that says why there is none."""
    if name not in DOWNLOADS:
        return plain("There is no such file. Reload the page.", 404)
    try:
        filename, content = DOWNLOADS[name](Context(view))
        left_out = export_warnings(Context(view).case, f"case{filename}") if name in ("pypsa", "matpower") else []
    except (CaseError, SolveError) as error:
        return plain(str(error), 422)
    except Exception:
        logging.getLogger(__name__).exception("A download failed")
        return plain(UNEXPECTED, 500)
    headers = {"X-File-Name": quote(filename), "X-Warning": quote(" ".join(left_out)[:1000])}
    return Reply(content, headers={"Content-Type": "application/octet-stream", **headers})
