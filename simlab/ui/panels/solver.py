"""The solver at work: the simplex method and, with commitment, the branch-and-bound tree."""

from simlab.errors import CaseError
from simlab.market.outcome import Cleared
from simlab.ui.context import Context
from simlab.ui.panels.solver_simplex import simplex_view
from simlab.ui.panels.solver_tree import tree_view
from simlab.ui.parts.widgets import Node, note, option

VIEWS = {"simplex": "Simplex", "tree": "Tree"}


def render(context: Context, cleared: Cleared) -> Node:
    """It follows the user's own market, even while an experiment is on show."""
    commits = context.case.settings.commitment
    key = context.choice("solver_view", VIEWS) if commits else "simplex"
    switch = [option("solver_view", "Method", key, VIEWS, look="segments")] if commits else []
    try:
        return (tree_view if key == "tree" else simplex_view)(context, context.cleared or cleared, switch)
    except CaseError as refusal:
        return [*switch, note(str(refusal))]
