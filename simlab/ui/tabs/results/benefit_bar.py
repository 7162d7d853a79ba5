"""Where the benefit goes: into cost, and into the surplus of generators, storage, the grid and loads."""

from typing import NamedTuple

from dash import html

from simlab.case.fields import at
from simlab.market.outcome import Cleared
from simlab.rules.results import QUANTITIES
from simlab.rules.scarcity import SHED
from simlab.text import listing
from simlab.ui.context import Context
from simlab.ui.parts.colours import ACCENT, CARBON, CONSUMER, COST, PRODUCER, RENT, faded
from simlab.ui.parts.widgets import Node, note, terms, view

CENT = 0.005
GRID_CAUSES = ("congestion_rent", "reserve_rent", "loss_surplus")


class Share(NamedTuple):
    name: str
    amount: float
    colour: str


def fixed_payment(cleared: Cleared) -> float:
    """What is paid for fixed load. It names no benefit, so this is all that can be shared out for it."""
    fixed = {
        load.id: [at(load.fixed_mw, t) - shed for t, shed in enumerate(cleared.loads[load.id].shed_mw)]
        for load in cleared.market.loads
    }
    return sum(sum(cleared.value(cleared.loads[name].paid_price, mw)) for name, mw in fixed.items())


def grid_shares(cleared: Cleared) -> dict[str, float]:
    """What the grid keeps, by cause."""
    causes = {QUANTITIES["market"][key].label: getattr(cleared.totals, key) for key in GRID_CAUSES}
    return {label: amount for label, amount in causes.items() if abs(amount) >= CENT}


def grid_share(cleared: Cleared) -> str:
    """What to call the whole of it."""
    causes = list(grid_shares(cleared)) or ["Congestion rent"]
    return causes[0] if len(causes) == 1 else "Network revenue"


def shares(cleared: Cleared) -> list[Share]:
    """Those that are not zero. They add up to the benefit plus what is paid for fixed load, reserve and capacity."""
    shed = sum(sum(cleared.objective_terms(load.ref, SHED.key)) for load in cleared.case.loads)
    cost = sum(sum(cleared.objective_terms(part.ref, "cost")) for part in cleared.case.devices) - shed
    consumer = cleared.totals.consumer_surplus + fixed_payment(cleared) + shed
    found = [
        Share("Cost", cost, COST),
        Share("Carbon", cleared.totals.carbon_revenue, CARBON),
        Share("Producer surplus", cleared.totals.profit, PRODUCER),
        Share("Storage profit", sum(store.profit for store in cleared.storage.values()), ACCENT),
        *(
            Share(label, amount, faded(RENT, 1 - 0.3 * n))
            for n, (label, amount) in enumerate(grid_shares(cleared).items())
        ),
        Share("Consumer surplus", consumer, CONSUMER),
        Share("Worth of reserve", sum(bus.benefit for bus in cleared.buses.values()), faded(CONSUMER, 0.5)),
    ]
    return [share for share in found if abs(share.amount) >= CENT]


def benefit_bar(context: Context, cleared: Cleared) -> Node:
    money = context.total
    parts = shares(cleared)
    amounts = {
        "of benefit": cleared.totals.benefit,
        "paid for fixed load": fixed_payment(cleared),
        "paid for reserve": cleared.totals.reserve_payment,
        "paid for capacity": cleared.totals.capacity_payment,
    }
    sources = [f"{money(amount)} {words}" for words, amount in amounts.items() if abs(amount) >= CENT]
    sources = sources or [f"{money(0)} of benefit"]
    title = f"Where {listing(sources)} go" if len(sources) > 1 else f"Where the {sources[0]} goes"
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
    return html.Span([html.I(style={"background": share.colour}), html.Span(terms(share.name))], className="share-key")
