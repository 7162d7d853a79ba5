"""The Maths tab: one view of the market's mathematics at a time."""

from collections.abc import Callable
from functools import partial

from dash import html

from simlab.market.outcome import Cleared
from simlab.ui.context import Context
from simlab.ui.panels import equilibrium, maths_sheets, properties
from simlab.ui.parts.widgets import Node, option

VIEWS: dict[str, tuple[str, Callable[[Context, Cleared], Node]]] = {
    "problem": ("Problem", maths_sheets.problem),
    "standard": ("Standard form", partial(maths_sheets.sheet, "standard")),
    "lagrangian": ("Lagrangian", partial(maths_sheets.sheet, "lagrangian")),
    "kkt": ("KKT", partial(maths_sheets.sheet, "kkt")),
    "dual": ("Dual", partial(maths_sheets.sheet, "dual")),
    "equilibrium": ("Equilibrium", equilibrium.render),
    "properties": ("Properties", properties.render),
}


def render(context: Context, cleared: Cleared) -> Node:
    titles = {key: title for key, (title, _) in VIEWS.items()}
    chosen = context.choice("maths_view", titles)
    switch = html.Div(option("maths_view", "View", chosen, titles, look="segments"), className="maths-switch")
    return html.Div([switch, VIEWS[chosen][1](context, cleared) if chosen else None], className="maths")
