"""The tabs that hold several views: What if, Designs, Maths and Solver."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from dash import html

from simlab.errors import CaseError
from simlab.market.outcome import Cleared
from simlab.ui.context import Context
from simlab.ui.parts.widgets import Node, note, option
from simlab.ui.tabs.designs import comparison, properties, redispatch, sequence
from simlab.ui.tabs.maths import equilibrium
from simlab.ui.tabs.maths.sheets import problem, sheet
from simlab.ui.tabs.maths.simplex import simplex_view
from simlab.ui.tabs.maths.tree import tree_view
from simlab.ui.tabs.what_if import compare as pinned
from simlab.ui.tabs.what_if import price_maker
from simlab.ui.tabs.what_if.sweep import render as sweep

Views = Mapping[str, tuple[str, Callable[[Context, Any], Node]]]
WHAT_IF: Views = {"sweep": ("Sweep", sweep), "compare": ("Compare", pinned.render)}
DESIGNS: Views = {
    "compare": ("Compare", comparison.render),
    "sequence": ("Sequence", sequence.render),
    "price-maker": ("Price-maker", price_maker.render),
    "redispatch": ("Redispatch", redispatch.render),
}
MATHS: Views = {
    "problem": ("Problem", problem),
    "standard": ("Standard form", partial(sheet, "standard")),
    "lagrangian": ("Lagrangian", partial(sheet, "lagrangian")),
    "kkt": ("KKT", partial(sheet, "kkt")),
    "dual": ("Dual", partial(sheet, "dual")),
    "equilibrium": ("Equilibrium", equilibrium.render),
    "properties": ("Properties", properties.render),
}
SOLVER: Mapping[str, tuple[str, Any]] = {"simplex": ("Simplex", simplex_view), "tree": ("Tree", tree_view)}


def _chooser(context: Context, name: str, label: str, views: Views, default: str = "") -> tuple[str, Node]:
    titles = {key: title for key, (title, _) in views.items()}
    key = context.choice(name, titles, default)
    return key, option(name, label, key, titles, look="segments")


def what_if(context: Context, cleared: Cleared | None = None) -> Node:
    """A sweep needs no result."""
    key, chooser = _chooser(context, "what_if_view", "Ask", WHAT_IF, "compare" if context.view.pinned else "")
    if cleared or key == "sweep":
        return html.Div([chooser, WHAT_IF[key][1](context, cleared)], className="what-if")
    return None


def designs(context: Context, cleared: Cleared | None = None) -> Node:
    """Another design may clear where the case's own cannot. The other views need a result."""
    if not context.outcome:
        return None
    key, chooser = _chooser(context, "designs_view", "Study", DESIGNS)
    if cleared or key == "compare":
        body = DESIGNS[key][1](context, cleared)
    else:
        body = note(f"This view needs a market that clears. {context.outcome.message}", "warning")
    return html.Div([chooser, *(body if isinstance(body, list) else [body])], className="what-if designs")


def maths(context: Context, cleared: Cleared) -> Node:
    key, chooser = _chooser(context, "maths_view", "View", MATHS)
    return html.Div([html.Div(chooser, className="maths-switch"), MATHS[key][1](context, cleared)], className="maths")


def solver(context: Context, cleared: Cleared) -> Node:
    """It follows the user's own market, even while an experiment is on show."""
    key, chooser = _chooser(context, "solver_view", "Method", SOLVER)
    key, switch = (key, [chooser]) if context.case.settings.commitment else ("simplex", [])
    try:
        return SOLVER[key][1](context, context.cleared or cleared, switch)
    except CaseError as refusal:
        return [*switch, note(str(refusal))]
