"""Why each block of a generator or load cleared as it did, and at what prices it would clear the same."""

from dataclasses import replace
from typing import NamedTuple

from simlab.case.model import Ref
from simlab.market.outcome import Cleared
from simlab.program.described import Variable
from simlab.program.margin import Margin
from simlab.program.ranging import cost_reach
from simlab.rules.block_orders import gain as block_gain
from simlab.rules.carbon import per_mwh
from simlab.studies.why.claims import Clears, SameBetween, Whole, unsupplied

HOLDING = ("firm_output", "from_schedule")
"""The equalities that can keep a block from doing as its price alone would have it."""


class WhyCleared(NamedTuple):
    reason: Clears | Whole
    holds: SameBetween | None
    """`None` where its price also sways which block orders are accepted."""


def why_cleared(cleared: Cleared, ref: Ref, period: int, most: int | None = None) -> list[WhyCleared]:
    """With `most`, only that many blocks: those nearest the margin."""
    blocks = [
        block
        for block in cleared.market.blocks.get((ref, period), ())
        if block.high > 0 or (ref, block.item) in cleared.market.orders
    ]
    nearest = sorted(blocks, key=lambda block: abs(cleared.solution.bound_price(block)))[:most]
    margin = cleared.solution.margin()
    return [
        WhyCleared(_reason(cleared, block), None if cleared.market.orders else _holds(cleared, margin, block))
        for block in blocks
        if block in nearest
    ]


def _holds(cleared: Cleared, margin: Margin, block: Variable) -> SameBetween:
    sells = block.family.term == "cost"
    down, up = cost_reach(margin, block)
    below, above = (down, up) if sells else (up, down)
    asked, cap = block.rate() if sells else -block.rate(), cleared.case.settings.price_cap
    low = None if below is None else asked - below / block.weight
    high = None if above is None else asked + above / block.weight
    if not sells and cap is not None and high is not None and high >= cap:
        high = None
    return SameBetween(block, low, high, bool(cleared.market.on))


def _reason(cleared: Cleared, block: Variable) -> Clears | Whole:
    solution, t, sells = cleared.solution, block.period, block.family.term == "cost"
    if (block.ref, n := block.item or 0) in cleared.market.orders:
        judged = getattr(cleared.of(block.ref), "offers" if sells else "bids")[n]
        gain = block_gain(cleared, cleared.case.components[block.ref], n)
        return Whole(block, judged.accepted, judged.paradoxical, gain)
    result, sign, carbon = cleared.of(block.ref), 1 if sells else -1, per_mwh(cleared, block.ref)
    size, taken, price = solution.size(block), solution.value(block), result.price[t]
    own = block.rate(taken) * sign + carbon
    plain = Clears(block, size, taken, own, price, [], carbon=carbon)
    if sells and not result.on[t]:
        return replace(plain, off=True)
    if not sells and unsupplied(cleared, cleared.case.components[block.ref].bus, t):
        return replace(plain, unsupplied=True)
    wanted = 0.0 if price is None else (price - own) * sign
    if abs(wanted) < 0.005 or (taken > size - 1e-6 if wanted > 0 else taken < 1e-6):
        return plain
    if cleared.hull:
        return replace(plain, priced_apart=True)
    limits = (row for row in solution.program.rows if row.sense != "=" or row.family.key in HOLDING)
    priced = (row for row in limits if abs(solution.shadow_price(row)) > 1e-6)
    return replace(plain, held_by=[row for row in priced if any(v is block for v, _ in row.terms)])
