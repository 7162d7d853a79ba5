"""A component's results, from the descriptions of its quantities."""

from dash import html

from simlab.case.model import Ref
from simlab.market.outcome import Cleared
from simlab.rules.results import QUANTITIES
from simlab.text import number
from simlab.ui.context import Context
from simlab.ui.parts.widgets import Node, cell, row, table


def figure_table(context: Context, cleared: Cleared, ref: Ref, *keys: str) -> Node:
    rows = []
    for quantity in (QUANTITIES[ref.kind][key] for key in keys):
        value = quantity.value(cleared.of(ref), context.period)
        if value is None or isinstance(value, bool):
            words = {None: "none", True: "yes", False: "no"}[value]
        elif quantity.unit.startswith("$"):
            words = context.money(value) + quantity.unit[1:]
        else:
            words = f"{number(value, 2 if quantity.unit else 4)} {quantity.unit}"
        span = ", all periods" if context.case.periods > 1 and not quantity.by_period else ""
        rows.append(row([cell(quantity.label + span, hint=quantity.meaning), words]))
    return table(["", ""], rows)


def all_figures(context: Context, ref: Ref) -> Node:
    """Folded away, since the headline gives the one that matters most."""
    if not context.cleared:
        return None
    keys = [
        key for key, each in QUANTITIES[ref.kind].items() if not each.detail and context.case.settings.uses(each.rule)
    ]
    return html.Details(
        [html.Summary("All figures"), figure_table(context, context.cleared, ref, *keys)],
        className="section",
        id="section-figures",
    )
