"""The parts of the page that Python draws, each a function of the browser's view."""

import json
import logging
from collections.abc import Callable, Mapping
from typing import Any

from simlab.errors import CaseError, SolveError
from simlab.server import jobs
from simlab.ui.context import Context
from simlab.ui.dialogs.sheets import dialog
from simlab.ui.dock import dock
from simlab.ui.editing import UNEXPECTED
from simlab.ui.inspector import inspector
from simlab.ui.lessons.player import player
from simlab.ui.parts.widgets import Node, note
from simlab.ui.presenting import as_shown, enlarge_charts

REGIONS: dict[str, Callable[[Context], Node]] = {
    "inspector": inspector,
    "dock-body": dock,
    "dialog": dialog,
    "lesson": player,
}
"""By the id of the element that each fills."""


def attempt_region(region: str, view: Mapping[str, Any]) -> tuple[jobs.Job, bool]:
    question = region, json.dumps({key: value for key, value in view.items() if key != "sent"}, sort_keys=True)
    return jobs.attempt(question, lambda: rendered(REGIONS[region], view))


def rendered(render: Callable[[Context], Node], view: Mapping[str, Any]) -> Node:
    """A failure replaces the panel, which would otherwise go on showing old numbers."""
    try:
        drawn = render(Context(as_shown(view)))
        if (factor := view.get("chartType", 1)) != 1:
            enlarge_charts(drawn, factor)
        return drawn
    except (CaseError, SolveError) as error:
        return note(str(error), "bad")
    except Exception:
        logging.getLogger(__name__).exception("A panel failed")
        return note(UNEXPECTED, "bad")
