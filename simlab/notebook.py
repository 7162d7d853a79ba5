"""The app's charts, and the app itself, from Python. Dash loads only when one of these is called."""

import sys
import webbrowser
from collections.abc import Iterator
from functools import cache
from html import escape
from typing import TYPE_CHECKING, Any

from simlab.api.clearing import Result, checked, period_index
from simlab.case.model import Case
from simlab.errors import CaseError
from simlab.files.link import LONGEST_LINK, to_link
from simlab.text import listing

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def plot(result: Result, view: str = "results", *, period: int = 1, **options: Any) -> "Figure":
    """The chart of one of the app's views. `options` are the view's own, as in a lesson file."""
    from simlab.ui.context import Context
    from simlab.ui.tabs.views import VIEWS
    from simlab.ui.view import View

    if not isinstance(result, Result):
        raise CaseError(f"Expected a result, not a {type(result).__name__}. Pass it through simlab.solve first.")
    if (cleared := result._cleared) is None:
        raise CaseError(result.message, "The market cannot clear")
    offered = [key for key, entry in VIEWS.items() if entry.applies(cleared.case)]
    if view not in offered:
        raise CaseError(f'This case has no view "{view}". Choose from {listing(offered, len(offered))}.')
    context = Context(View(period=period_index(cleared.case, period), options=options, chartType=1.0), cleared.case)
    context.outcome = cleared
    for figure in _figures(VIEWS[view].render(context, cleared), ""):
        return figure
    raise CaseError(f'The view "{view}" has no chart for this case. Its figures are in the result\'s tables.')


def _figures(node: Any, title: str) -> Iterator["Figure"]:
    from plotly.graph_objects import Figure

    if isinstance(node, list | tuple):
        for child in node:
            yield from _figures(child, title)
    elif drawn := getattr(node, "figure", None):
        # The app names each series where it is drawn, which takes its own script. Here a legend does that.
        labels = (drawn["layout"].get("meta") or {}).get("labels", [])
        notes = [{"x": each["spots"][0][0], "y": each["spots"][0][1], "text": _text(each["name"])} for each in labels]
        layout = {"showlegend": True, "title": _text(title), "margin": {"t": 50}, "template": "plotly_white"}
        layout["annotations"] = [note | {"showarrow": False, "yanchor": "bottom"} for note in notes]
        yield Figure(drawn["data"], drawn["layout"] | layout, skip_invalid=True)
    elif hasattr(node, "children"):
        yield from _figures(node.children, getattr(node, "aria-label", "").partition(". ")[0] or title)


def _text(words: str) -> str:
    from simlab.ui.parts.charts import escape as for_plotly

    return for_plotly(words)


class Address(str):
    """Where the app is. A notebook shows the app itself."""

    def _repr_html_(self) -> str:
        link = f'<a href="{escape(self)}" target="_blank">Open in a tab</a>'
        return f'<iframe src="{escape(self)}" title="SimLab" width="100%" height="720"></iframe>{link}'


def show(case: Case) -> Address:
    """Open the app on a case: inside a notebook, or else in the browser. A script waits here until Ctrl+C."""
    if len(code := to_link(checked(case))) > LONGEST_LINK:
        raise CaseError("The case is too large to show from here. Save it, and run `simlab serve` on the file.")
    root, thread = _server()
    address = Address(f"{root}#case={code}")
    if "ipykernel" not in sys.modules:
        webbrowser.open(address)
        if not hasattr(sys, "ps1") and "IPython" not in sys.modules:
            print(f"SimLab is running at {root}  (Ctrl+C stops it)", flush=True)
            thread.join()
    return address


@cache
def _server() -> tuple[str, Any]:
    from simlab.server.pool import Pool
    from simlab.server.serve import serve_in_background
    from simlab.server.site import Site
    from simlab.ui.application import create_app
    from simlab.ui.routes import ROUTES, warm_up

    return serve_in_background(Site(create_app().server, ROUTES, Pool(0, warm_up)))
