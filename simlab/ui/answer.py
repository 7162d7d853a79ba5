"""The answer to an edit: the new case, and the diagram to paint."""

import logging
from typing import Any

from simlab.case.checks import check_extent
from simlab.case.model import Case
from simlab.drawing.layout import with_positions
from simlab.editing.desk import Desk, Edit
from simlab.errors import UNEXPECTED, CaseError, SolveError
from simlab.files.casefile import write_json
from simlab.files.formats import Doubtful
from simlab.files.guards import check_size
from simlab.market.outcome import Cleared, warnings_of
from simlab.market.replay import record_of_search
from simlab.server import jobs
from simlab.text import sentence
from simlab.ui.context import Context, case_of
from simlab.ui.diagram.scene import scene_of
from simlab.ui.dialogs.preview import are_tables
from simlab.ui.edits import Keep, OpenFile, Opening, OpenStep
from simlab.ui.inspector.rules import chips
from simlab.ui.lessons.moves import lesson_text, setup_for
from simlab.ui.status import Status, status_of
from simlab.ui.tabs.results.overview import headline_figures
from simlab.ui.tabs.views import tabs_of
from simlab.ui.view import View


def answer(view: View, edit: Edit | None = None) -> dict[str, Any]:
    """A refused edit is answered with `error` alone, so the browser keeps the last good case."""
    try:
        return _answer(view, edit)
    except SolveError as error:
        return refusal(str(error))
    except CaseError as error:
        doubt = {"doubtful": True} if isinstance(error, Doubtful) else {}
        return {"error": str(error), "remedy": sentence(error.remedy), **doubt}
    except Exception:
        logging.getLogger(__name__).exception("An edit failed")
        return refusal(UNEXPECTED)


def refusal(words: str) -> dict[str, Any]:
    return {"error": words, "remedy": words}


def _answer(view: View, edit: Edit | None) -> dict[str, Any]:
    if isinstance(edit, OpenFile) and len(edit.contents) == 1 and (text := lesson_text(*edit.contents.values())):
        edit = OpenStep(text=text)
    if isinstance(edit, OpenStep):
        edit = edit.judged()
    desk = _edited(view, edit)
    setup = setup_for(edit, desk.case) if isinstance(edit, OpenStep) else None
    if isinstance(edit, Opening):
        view = view.but(status=view.status._replace(imported=desk.case.import_warnings))
        view = view.but(guessing=bool(setup and setup["lesson"]["hides"] and setup["lesson"]["answer"] is None))
    more = {"setup": setup, "drawnGuessing": view.guessing}
    if isinstance(edit, OpenFile) and desk.case.import_warnings:
        more["fromTables"] = are_tables(edit.contents)
    return _state(view, desk, edited=edit is not None) | more


def _edited(view: View, edit: Edit | None) -> Desk:
    if isinstance(edit, Opening):
        return edit.apply(Desk(Case(), (), view.defaults))
    context = Context(view)
    desk = Desk(context.case, context.selection, view.defaults)
    if isinstance(edit, Keep):
        return edit.keep(desk, context.trial)
    return desk.after(edit) if edit else desk


def _state(view: View, desk: Desk, *, edited: bool) -> dict[str, Any]:
    check_extent(desk.case)
    case = with_positions(desk.case)
    check_size("The case", content := write_json(case))
    text = content.decode()
    case_of(text, known=case)
    changed = case.market != _market_of(view)
    found = None if changed else view.found
    context = Context(view.but(experiment=None, solved=True, found=found), case)
    # Without automatic solving, results stay only until the market itself changes.
    wanted = view.automatic or view.solved and not (edited and changed)
    job, solved = jobs.attempt(*solving(context)) if wanted else (None, False)
    pending = wanted and not solved
    try:
        outcome = job.result() if job and solved else None
        status = Status("muted", "Solving…") if pending else status_of(case, outcome)
    except (CaseError, SolveError) as error:
        solved, outcome, status = False, None, Status("bad", "Not solved", str(error))
    if isinstance(outcome, Cleared) and not found and (found := record_of_search(outcome)):
        Context(context.view.but(found=found), case).cached("outcome", lambda: outcome)
    status = status._replace(warnings=tuple(warnings_of(outcome)) if outcome else ())
    if view.hides_results and solved:
        status = Status("muted", "Results hidden")
    return {
        "case": text,
        "pending": pending,
        "found": found,
        "name": case.name,
        "periods": case.periods,
        "selection": [ref._asdict() for ref in desk.selection],
        "defaults": desk.defaults,
        "solved": solved,
        "changed": changed,
        "status": status._replace(imported=view.status.imported)._asdict(),
        "scene": scene_of(case, None if view.hides_results else outcome, context.period),
        "figures": headline_figures(outcome) if isinstance(outcome, Cleared) else None,
        "goal": context.goal,
        "tabs": tabs_of(case),
        "chips": chips(case),
    }


def solving(context: Context) -> jobs.Task:
    return ("solve", context.market, context.view.found), lambda: context.outcome


def _market_of(view: View) -> Case | None:
    try:
        return Context(view).market if view.case else None
    except CaseError:
        return None
