"""How strongly demand answers the price where the market cleared."""

import math

from simlab.case.fields import at
from simlab.market.outcome import Cleared

TINY = 1e-6


def demand_elasticity(cleared: Cleared, period: int, bus: str | None = None) -> float | None:
    """The percentage change in load, fixed load included, per 1% rise in the price that each load pays.

    Minus infinity on a flat bid. `None` where no bid slopes or nothing is bought.
    """
    loads = [load for load in cleared.market.loads if bus in (None, load.bus)]
    bought = sum(cleared.loads[load.id].mw[period] for load in loads)
    if bought <= TINY or not any(bid.slope for load in loads for bid in load.bids):
        return None
    response = 0.0
    for load in loads:
        result = cleared.loads[load.id]
        price = result.price[period]
        if price is None or (load.min_mw is not None and result.mw[period] <= at(load.min_mw, period) + TINY):
            continue
        for bid, block in zip(cleared.case.bids_of(load), result.bids, strict=True):
            taken = block.mw[period]
            if taken > TINY and abs(at(bid.price, period) + bid.slope * taken - price) < 1e-4:
                if not bid.slope:
                    return -math.inf
                response += price / bid.slope
    return response / bought
