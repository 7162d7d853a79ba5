"""The answer to an edit: the new case, and the diagram to paint."""

import base64
import logging
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from simlab.case.checks import check_extent
from simlab.case.model import Case
from simlab.case.values import read_value
from simlab.drawing.layout import with_positions
from simlab.editing import edits
from simlab.editing.defaults import DEFAULTS
from simlab.editing.edits import Desk, Edit
from simlab.editing.typed import read_typed
from simlab.errors import CaseError, SolveError
from simlab.files.casefile import write_json
from simlab.files.formats import read_file
from simlab.files.guards import check_size
from simlab.files.link import from_link
from simlab.lessons.examples import examples
from simlab.market.outcome import Cleared
from simlab.market.replay import record_of_search
from simlab.server import jobs
from simlab.server.cache import read_cache
from simlab.studies.designs.compare import settings_under
from simlab.text import sentence
from simlab.ui.context import Context, case_of
from simlab.ui.diagram.scene import scene_of
from simlab.ui.lessons.moves import case_for, lesson_text, setup_for
from simlab.ui.panels import PANELS
from simlab.ui.panels.results import headline_figures
from simlab.ui.presenting import is_concealed
from simlab.ui.status import Status, status_of

UNEXPECTED = "Something went wrong inside SimLab. Your case is safe; the server's log has the details."


class IncompleteEdit(Exception):
    """No page of ours sends such an edit."""


class _Asked(dict[str, Any]):
    def __missing__(self, key: str) -> Any:
        raise IncompleteEdit(f'the edit has no "{key}"')


def answer(request: Mapping[str, Any]) -> dict[str, Any]:
    """A refused edit is answered with `error` alone, so the browser keeps the last good case."""
    view, edit = request["view"], request.get("edit")
    try:
        return jobs.finish(lambda: _answer(view, edit))
    except SolveError as error:
        return {"error": str(error), "remedy": str(error)}
    except IncompleteEdit:
        raise
    except CaseError as error:
        return {"error": str(error), "remedy": sentence(error.remedy)}
    except Exception:
        logging.getLogger(__name__).exception("An edit failed")
        return {"error": UNEXPECTED, "remedy": UNEXPECTED}


def _answer(view: Mapping[str, Any], edit: Edit | None) -> dict[str, Any]:
    if edit and edit["op"] == "open" and (text := lesson_text(_content(_Asked(edit)))):
        edit = {"op": "lesson", "text": text}
    desk = _edited(view, edit)
    setup = setup_for(edit, desk.case) if edit and OPENERS.get(edit["op"]) is case_for else None
    if edit and edit["op"] in OPENERS:
        view = {**view, "guessing": bool(setup and setup["lesson"]["hides"] and setup["lesson"]["answer"] is None)}
    return _state(view, desk, edited=edit is not None) | {"setup": setup, "drawnGuessing": bool(view.get("guessing"))}


def _edited(view: Mapping[str, Any], edit: Edit | None) -> Desk:
    defaults = view.get("defaults") or {}
    edit = edit and _Asked(edit)
    if edit and edit["op"] not in (*OPENERS, *OPERATIONS, *edits.OPERATIONS):
        raise IncompleteEdit("there is no such edit")
    if edit and edit["op"] in OPENERS:
        return Desk(OPENERS[edit["op"]](edit), (), defaults)
    if not view.get("case"):
        raise IncompleteEdit("it has no case")
    context = Context(view)
    desk = Desk(context.case, context.selection, defaults)
    if not edit:
        return desk
    return OPERATIONS[edit["op"]](desk, edit, context) if edit["op"] in OPERATIONS else edits.apply(desk, edit)


def _state(view: Mapping[str, Any], desk: Desk, *, edited: bool) -> dict[str, Any]:
    check_extent(desk.case)
    case = with_positions(desk.case)
    check_size("The case", content := write_json(case))
    text = content.decode()
    read_cache(text, 50 + len(text) // 100, lambda: case)
    before = _market_of(view)
    found = view.get("found") if case.market == before else None
    context = Context({**view, "experiment": None, "solved": True, "found": found}, case)
    # Without automatic solving, results stay only until the market itself changes.
    solved = bool(view.get("automatic", True) or view.get("solved") and (not edited or context.market == before))
    job, done = attempt_solve(context) if solved else (None, False)
    pending, solved = solved and not done, done
    try:
        outcome = job.result() if job and done else None
        status = Status("muted", "Solving…") if pending else status_of(case, outcome)
    except (CaseError, SolveError) as error:
        solved, outcome, status = False, None, Status("bad", "Not solved", str(error))
    if isinstance(outcome, Cleared) and not found and (found := record_of_search(outcome)):
        Context({**context.view, "found": found}, case).cached("outcome", lambda: outcome)
    concealed = is_concealed(view)
    if concealed and solved:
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
        "changed": context.market != before,
        "status": status._asdict(),
        "scene": scene_of(case, None if concealed else outcome),
        "figures": headline_figures(outcome) if isinstance(outcome, Cleared) else None,
        "tabs": [[key, panel.title] for key, panel in PANELS.items() if panel.applies(case)],
    }


def attempt_solve(context: Context) -> tuple[jobs.Job, bool]:
    return jobs.attempt(("solve", context.market, context.view.get("found")), lambda: context.outcome)


def _market_of(view: Mapping[str, Any]) -> Case | None:
    try:
        return Context(view).market if view.get("case") else None
    except CaseError:
        return None


def _content(edit: Edit) -> bytes:
    try:
        return base64.b64decode(edit["content"])
    except (ValueError, TypeError):
        raise IncompleteEdit("the file is not in base 64") from None


def _open_file(edit: Edit) -> Case:
    try:
        case = read_file(edit["name"], _content(edit))
    except CaseError as error:
        raise CaseError(str(error), f"Could not open {edit['name']}") from None
    return case if case.name else replace(case, name=edit["name"].rpartition(".")[0][:100])


def _set_default(desk: Desk, edit: Edit, context: Context) -> Desk:
    kind, key = edit["kind"], edit["key"]
    value = read_value(field := DEFAULTS[kind][key], read_typed(field, edit["value"], 1), 1, "Defaults")
    return replace(desk, defaults={**desk.defaults, kind: {**desk.defaults.get(kind, {}), key: value}})


def _keep(desk: Desk, edit: Edit, context: Context) -> Desk:
    if not (trial := context.trial) or not trial.kept:
        raise CaseError("There is no experiment to keep. Run one first.")
    places = {bus.id: bus for bus in desk.case.buses}
    buses = tuple(replace(bus, x=places[bus.id].x, y=places[bus.id].y) for bus in trial.kept.buses)
    kept = replace(trial.kept, name=desk.case.name, description=desk.case.description, buses=buses)
    return replace(desk, case=kept, selection=[trial.added] if trial.added else desk.selection)


def _design(desk: Desk, edit: Edit, context: Context) -> Desk:
    return replace(desk, case=replace(desk.case, settings=settings_under(desk.case, edit["key"])))


OPENERS: dict[str, Callable[[Edit], Case]] = {
    "new": lambda edit: Case(),
    "open": _open_file,
    "example": lambda edit: examples()[edit["key"]],
    "link": lambda edit: from_link(edit["code"]),
    "lesson": case_for,
    "lesson_try": case_for,
    "restore": lambda edit: case_of(edit["case"]),
}
"""Edits that replace the whole case."""

OPERATIONS: dict[str, Callable[[Desk, Edit, Context], Desk]] = {
    "default": _set_default,
    "reset_defaults": lambda desk, edit, context: replace(desk, defaults={}),
    "keep": _keep,
    "design": _design,
}
"""Edits that need more than the case; the rest are in `simlab.case.edits`."""
