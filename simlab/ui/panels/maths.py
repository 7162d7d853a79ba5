"""The Maths tab: one view of the market's mathematics at a time."""

from collections.abc import Callable

from dash import html

from simlab.market.outcome import Cleared
from simlab.ui.context import Context
from simlab.ui.widgets import Node, option

VIEWS: dict[str, tuple[str, Callable[[Context, Cleared], Node]]] = {
}


def render(context: Context, cleared: Cleared) -> Node:
    titles = {key: title for key, (title, _) in VIEWS.items()}
    chosen = context.choice("maths_view", titles)
    switch = html.Div(option("maths_view", "View", chosen, titles, look="segments"), className="maths-switch")
    return html.Div([switch, VIEWS[chosen][1](context, cleared) if chosen else None], className="maths")
