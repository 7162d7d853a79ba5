"""The What if tab: one of several ways to ask how the market would differ."""

from collections.abc import Callable

from dash import html

from simlab.market.outcome import Cleared
from simlab.ui.context import Context
from simlab.ui.panels import pinned, what_if_sweep
from simlab.ui.parts.widgets import Node, option

VIEWS: dict[str, tuple[str, Callable[[Context, Cleared], Node]]] = {
    "sweep": ("Sweep", what_if_sweep.render),
    "compare": ("Compare", pinned.render),
}


def render(context: Context, cleared: Cleared) -> Node:
    key = context.choice("what_if_view", list(VIEWS), "compare" if context.view.pinned else "")
    return _framed(key, VIEWS[key][1](context, cleared))


def unsolved(context: Context) -> Node:
    sweeping = context.choice("what_if_view", list(VIEWS)) == "sweep"
    return _framed("sweep", what_if_sweep.render(context)) if sweeping else None


def _framed(key: str, body: Node) -> Node:
    titles = {key: title for key, (title, _) in VIEWS.items()}
    return html.Div([option("what_if_view", "Ask", key, titles, look="segments"), body], className="what-if")
