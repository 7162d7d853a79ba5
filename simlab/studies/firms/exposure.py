"""A party's profit in one period as the spot price moves, with and without a contract."""

from collections import defaultdict

from simlab.case.fields import at
from simlab.case.model import Contract, Device, Generator, Load, Ref
from simlab.market.outcome import Cleared
from simlab.rules.carbon import per_mwh
from simlab.rules.contracts import buses_of, sides, spread
from simlab.studies.firms.curve import Curve


def reference(cleared: Cleared, contract: Contract, period: int) -> float:
    """The price that it settles on or, for a right, the gap between its two."""
    prices = [cleared.buses[bus].price[period] or 0.0 for bus in buses_of(contract)]
    return prices[-1] - prices[0] * (contract.kind == "ftr")


def profits(cleared: Cleared, contract: Contract, party: Ref, period: int, level: float) -> tuple[float, float]:
    """Without the contract and with it, per hour, if its reference stood at this level.

    Every price moves with it; for a right, only that at its To bus. The party's parts answer as price takers.
    """
    shift, prices = level - reference(cleared, contract, period), defaultdict[str, float](float)
    for name, bus in cleared.buses.items():
        prices[name] = (bus.price[period] or 0.0) + shift * (contract.kind != "ftr" or name == contract.to_bus)
    case = cleared.built
    parts = case.owners[party.id].parts if party.kind == "owner" else [case.components[party]]
    own, payoffs = {party, *(part.ref for part in parts)}, {}
    for each in case.contracts:
        seller, buyer = sides(case, each)
        payoffs[each.id] = ((buyer in own) - (seller in own)) * spread(each, prices, period) * at(each.mw, period)
    hedged = sum(payoffs.values()) + sum(
        _spot(cleared, part, period, prices[part.bus]) for part in parts if part.in_service
    )
    return hedged - payoffs[contract.id], hedged


def _spot(cleared: Cleared, part: Device, t: int, price: float) -> float:
    if isinstance(part, Generator):
        carbon = per_mwh(cleared, part.ref)
        sized = [(at(offer.price, t) + carbon, offer.slope, part.block_mw(offer, t)) for offer in part.offers]
        cost = Curve((first, first + slope * mw, mw) for first, slope, mw in sized)
        mw = min(max(cost.quantity(price), part.least_mw(t)), part.capacity_mw(t), cost.size)
        return price * mw - cost.area(mw)
    if isinstance(part, Load):
        sized = [(-at(bid.price, t), -bid.slope, at(bid.mw, t)) for bid in part.bids]
        worth = Curve((first, first + slope * mw, mw) for first, slope, mw in sized)
        mw = worth.quantity(-price)
        return -worth.area(mw) - price * (mw + at(part.fixed_mw, t))
    return price * cleared.of(part.ref).mw[t]
