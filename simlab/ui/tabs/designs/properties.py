"""Whether this market is efficient, balances its budget, pays its way and lets sellers recover their costs."""

from simlab.market.outcome import Cleared
from simlab.studies.designs.properties import properties
from simlab.ui.context import Context
from simlab.ui.parts.captions import caption
from simlab.ui.parts.widgets import Node, cell, row, table, view

VERDICTS = {True: cell("✓ Holds", "good"), False: cell("✗ Fails", "bad"), None: cell("Not proven", "muted")}


def render(context: Context, cleared: Cleared) -> Node:
    found = context.cached(("properties", context.view.experiment), lambda: properties(cleared))
    rows = [row([cell(p.name, "strong", hint=p.meaning), VERDICTS[p.holds], p.reason]) for p in found]
    held = sum(p.holds is True for p in found)
    summary = (
        "All four hold in this case" if held == len(found) else f"{held} of 4 hold{'s' * (held == 1)} in this case"
    )
    return view("Market properties", table([""] * 3, rows, range(3)), controls=[caption(summary)], look="properties")
