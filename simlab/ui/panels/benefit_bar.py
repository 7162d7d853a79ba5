"""Where the benefit goes: into cost, and into the surplus of generators, storage, the grid and loads."""

from typing import NamedTuple

from dash import html

from simlab.case.fields import at
from simlab.market.outcome import Cleared
from simlab.ui.colours import ACCENT, CONSUMER, COST, PRODUCER, RENT
from simlab.ui.context import Context
from simlab.ui.widgets import Node, note, view

CENT = 0.005


class Share(NamedTuple):
    name: str
    amount: float
    colour: str


def fixed_payment(cleared: Cleared) -> float:
    """What is paid for fixed load. It names no benefit, so this is all that can be shared out for it."""
    return cleared.case.hours * sum(
        at(load.fixed_mw, t) * (price or 0.0)
        for load in cleared.market.loads
        for t, price in enumerate(cleared.loads[load.id].price)
    )


def shares(cleared: Cleared) -> list[Share]:
    """Those that are not zero. They add up to the benefit plus the payment for fixed load."""
    consumer = sum(load.surplus for load in cleared.loads.values()) + fixed_payment(cleared)
    found = [
        Share("Cost", cleared.cost, COST),
        Share("Producer surplus", sum(unit.profit for unit in cleared.generators.values()), PRODUCER),
        Share("Storage profit", cleared.totals.storage_revenue, ACCENT),
        Share("Congestion rent", cleared.totals.grid_revenue, RENT),
        Share("Consumer surplus", consumer, CONSUMER),
    ]
    return [share for share in found if abs(share.amount) >= CENT]


def benefit_bar(context: Context, cleared: Cleared) -> Node:
    def money(value: float) -> str:
        return context.money(value, 0 if abs(value) >= 1e5 else 2, trim=True)

    parts, fixed = shares(cleared), fixed_payment(cleared)
    if abs(fixed) < CENT:
        title = f"Where the {money(cleared.benefit)} of benefit goes"
    elif abs(cleared.benefit) < CENT:
        title = f"Where the {money(fixed)} paid for fixed load goes"
    else:
        title = f"Where {money(cleared.benefit)} of benefit and {money(fixed)} paid for fixed load go"
    if not parts:
        return note("No money changes hands.", "muted")
    if all(part.amount > 0 for part in parts):
        total = sum(part.amount for part in parts)
        bar = [html.Span(style={"flexGrow": 100 * p.amount / total, "background": p.colour}) for p in parts]
        keys = [html.Div([_key(part), html.Strong(money(part.amount))]) for part in parts]
        return view(title, html.Div(bar, className="share-bar"), html.Div(keys, className="share-keys"), look="shares")

    # A stack cannot show a negative part, so each part gets its own bar from a common zero.
    low, high = min(part.amount for part in parts), max(0.0, *(part.amount for part in parts))
    cells = []
    for part in parts:
        start, size = (100 * amount / (high - low) for amount in (min(part.amount, 0) - low, abs(part.amount)))
        span = html.Span(style={"marginLeft": f"{start:.2f}%", "width": f"{size:.2f}%", "background": part.colour})
        cells += [_key(part), html.Strong(money(part.amount)), html.Div(span)]
    return view(title, html.Div(cells, className="share-rows"), look="shares")


def _key(share: Share) -> Node:
    return html.Span([html.I(style={"background": share.colour}), share.name], className="share-key")
