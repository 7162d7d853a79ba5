"""A participant's blocks as separate units, each with a range of its own, for formats that have no blocks.

The cheapest way to reach a total never takes less of a block as the total grows. So a minimum or a maximum on the
total is the same as one on each block, at its part of that cheapest way.
"""

from typing import NamedTuple

from simlab.case.fields import at
from simlab.case.model import Case, Generator, Load


class Range(NamedTuple):
    """Marginal cost is `price + slope * MW`. A bid's cost is its benefit with the sign turned."""

    least_mw: float
    most_mw: float
    price: float
    slope: float


def offer_ranges(case: Case, unit: Generator, t: int) -> list[Range]:
    """With any carbon tax in their prices."""
    tax = case.settings.carbon_price * unit.emissions_t_per_mwh
    blocks = [Range(0.0, unit.block_mw(offer, t), at(offer.price, t) + tax, offer.slope) for offer in unit.offers]
    return _bounded(blocks, unit.least_mw(t), unit.capacity_mw(t))


def bid_ranges(case: Case, load: Load, t: int) -> list[Range]:
    blocks = [Range(0.0, at(bid.mw, t), -at(bid.price, t), abs(bid.slope)) for bid in case.bids_of(load)]
    least_mw = 0.0 if load.min_mw is None else at(load.min_mw, t) - at(load.fixed_mw, t)
    return _bounded(blocks, least_mw, float("inf"))


def sheddable_mw(case: Case, load: Load, t: int) -> float:
    return 0.0 if case.settings.price_cap is None else max(at(load.fixed_mw, t), 0.0)


def _bounded(blocks: list[Range], least_mw: float, most_mw: float) -> list[Range]:
    lows, highs = _cheapest(blocks, least_mw), _cheapest(blocks, most_mw)
    if blocks and least_mw > sum(highs) + 1e-9:
        lows[-1] += least_mw - sum(lows)  # A minimum out of reach stays out of reach.
    return [block._replace(least_mw=low, most_mw=high) for block, low, high in zip(blocks, lows, highs, strict=True)]


def _cheapest(blocks: list[Range], total_mw: float) -> list[float]:
    if total_mw <= 0:
        return [0.0] * len(blocks)
    if total_mw >= sum(block.most_mw for block in blocks):
        return [block.most_mw for block in blocks]
    below = [0.0] * len(blocks)
    ends = {price for block in blocks for price in (block.price, block.price + block.slope * block.most_mw)}
    for price in sorted(ends):
        for with_flat in (False, True):
            above = [_offered_at(block, price, with_flat) for block in blocks]
            if sum(above) >= total_mw:
                share = (total_mw - sum(below)) / (sum(above) - sum(below))
                return [low + share * (high - low) for low, high in zip(below, above, strict=True)]
            below = above
    return below


def _offered_at(block: Range, price: float, with_flat: bool) -> float:
    """`with_flat` counts a flat block that stands at just this price."""
    if block.slope:
        return min(max((price - block.price) / block.slope, 0.0), block.most_mw)
    return block.most_mw if block.price < price or with_flat and block.price == price else 0.0
