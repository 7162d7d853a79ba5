"""The parts of the page that Python draws, each a function of the browser's view."""

import logging
from collections.abc import Callable

from simlab.errors import UNEXPECTED, CaseError, SolveError
from simlab.server import jobs
from simlab.ui.context import Context
from simlab.ui.diagram.scene import scene_of
from simlab.ui.dialogs.sheets import dialog
from simlab.ui.game.projector import projector
from simlab.ui.inspector.card import card
from simlab.ui.lessons.player import player
from simlab.ui.parts.charts import enlarge_charts
from simlab.ui.parts.widgets import Node, note
from simlab.ui.tabs.open_view import open_view
from simlab.ui.view import View

REGIONS: dict[str, Callable[[Context], Node]] = {
    "inspector": card,
    "sheet-view": open_view,
    "dialog": dialog,
    "lesson": player,
    "game": projector,
    "scene": lambda context: scene_of(context.case, context.outcome, context.period),
}
"""By the id of the element that each fills. The last is another page of periods for the diagram."""


def drawing(region: str, view: View) -> jobs.Task:
    return (region, view.model_dump_json()), lambda: rendered(REGIONS[region], view)


def rendered(render: Callable[[Context], Node], view: View) -> Node:
    """A failure replaces the panel, which would otherwise go on showing old numbers."""
    try:
        # While results are hidden a panel is given none, so it cannot let one slip.
        drawn = render(Context(view.but(solved=False, experiment=None) if view.hides_results else view))
        if view.chart_type != 1:
            enlarge_charts(drawn, view.chart_type)
        return drawn
    except (CaseError, SolveError) as error:
        return note(str(error), "bad")
    except Exception:
        logging.getLogger(__name__).exception("A panel failed")
        return note(UNEXPECTED, "bad")
