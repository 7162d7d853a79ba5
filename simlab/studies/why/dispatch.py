"""Why each block of a generator or load cleared as it did, and at what prices it would clear the same."""

from typing import NamedTuple

from simlab.case.model import Ref
from simlab.market.outcome import Cleared
from simlab.program.described import Variable
from simlab.program.margin import Margin
from simlab.program.ranging import cost_reach
from simlab.text import listing, money, mw


class WhyCleared(NamedTuple):
    block: int
    reason: str
    low: float | None
    high: float | None
    """The dispatch stays the same for any price of the block between these; `None` is no end."""
    holds: str


def why_cleared(cleared: Cleared, ref: Ref, period: int, most: int | None = None) -> list[WhyCleared]:
    """With `most`, only that many blocks: those nearest the margin."""
    blocks = [block for block in cleared.market.blocks.get((ref, period), ()) if block.high > 0]
    nearest = sorted(blocks, key=lambda block: abs(cleared.solution.reduced_costs[block.index]))[:most]
    margin = Margin(cleared.solution.optimum)
    return [_explain(cleared, margin, block) for block in blocks if block in nearest]


def _explain(cleared: Cleared, margin: Margin, block: Variable) -> WhyCleared:
    sells = block.family.term == "cost"
    down, up = cost_reach(margin, block)
    below, above = (down, up) if sells else (up, down)
    asked = block.cost if sells else -block.cost
    low, high = None if below is None else asked - below, None if above is None else asked + above
    ends = [None if end is None else money(end, cleared.case.currency, trim=True) for end in (low, high)]
    if ends[0] and ends[0] == ends[1]:
        holds = "Any change in its price would move the dispatch."
    else:
        span = f"from {ends[0]} to {ends[1]}" if all(ends) else f"above {ends[0]}" if ends[0] else f"below {ends[1]}"
        decided = ", while the same units are on" if cleared.market.on else ""
        prices = f"{'offer' if sells else 'bid'} {span}" if any(ends) else "price"
        holds = f"The dispatch would be the same at any {prices}{decided}."
    return WhyCleared(block.item or 0, _reason(cleared, block, sells), low, high, holds)


def _reason(cleared: Cleared, block: Variable, sells: bool) -> str:
    solution, t = cleared.solution, block.period
    result = cleared.of(block.ref)
    taken, price = solution.value(block), result.price[t]
    own = (block.cost + block.curvature * taken) * (1 if sells else -1)
    name = f"{'Offer' if sells else 'Bid'} {(block.item or 0) + 1}"
    extent = (
        "does not clear" if taken < 1e-6 else "clears in full" if taken > block.high - 1e-6 else f"clears {mw(taken)}"
    )
    if sells and not result.on[t]:
        return f"{name} does not clear: the unit is off, as running it would not lower the market's total cost."
    if price is None:
        return f"{name} {extent}: nothing can trade here."
    mine, theirs = (money(value, cleared.case.currency, trim=True) for value in (own, price))
    if mine == theirs:
        comparison = f"at {mine} it is level with the price"
        comparison += ", so it is at the margin" if extent.endswith("MW") else ""
    else:
        comparison = "by then " if block.curvature and taken else ""
        comparison += f"its {mine} is {'below' if own < price else 'above'} the price of {theirs}"
    limits = [
        row.name + ("" if row.period == t else f" in period {row.period + 1}")
        for row in solution.program.rows
        if row.sense != "=" and solution.shadow_price(row) > 1e-6 and any(v is block for v, _ in row.terms)
    ]
    wanted = (price - own) * (1 if sells else -1)
    as_priced = abs(wanted) < 0.005 or (taken > block.high - 1e-6 if wanted > 0 else taken < 1e-6)
    if as_priced or not limits:
        return f"{name} {extent}: {comparison}."
    return f"{name} {extent} although {comparison}. What holds it there: {listing(limits, 3)}."
