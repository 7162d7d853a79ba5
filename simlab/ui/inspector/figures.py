"""A component's results, from the descriptions of its quantities."""

from dash import html

from simlab.case.model import Ref
from simlab.market.outcome import Cleared
from simlab.rules.pricing import only_fixed
from simlab.rules.results import QUANTITIES
from simlab.text import number
from simlab.ui.context import Context
from simlab.ui.parts.widgets import Node, cell, row, section, table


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
    assert context.cleared
    quantities = QUANTITIES[ref.kind].items()
    keys = [key for key, each in quantities if not each.detail and context.case.settings.uses(each.rule)]
    if only_fixed(context.case.components[ref]):
        keys = [key for key in keys if key not in ("benefit", "surplus")]
    return section("figures", None, figure_table(context, context.cleared, ref, *keys))


def total_figures(context: Context, cleared: Cleared) -> Node:
    """The market's totals that are not zero, folded away."""
    keys = [key for key in QUANTITIES["market"] if abs(getattr(cleared.totals, key) or 0.0) >= 0.005]
    if context.goal[1] < 0:
        keys = [key for key in keys if key not in ("objective", "consumer_surplus")]
    totals = figure_table(context, cleared, Ref("market", ""), *keys)
    return html.Details([html.Summary("All totals"), totals], className="section")
