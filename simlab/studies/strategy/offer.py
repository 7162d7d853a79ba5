"""What it means to offer a quantity, and what that offer is worth."""

from dataclasses import dataclass, replace

import numpy as np

from simlab.case.fields import at
from simlab.case.model import Case, Generator
from simlab.editing.address import with_component
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, PriceRange
from simlab.rules.contracts import buses_of
from simlab.studies.strategy.maker import Maker

SHADE = 0.01
"""How many MW short of a step an offer stands to be sure of the price before it."""


@dataclass(frozen=True)
class Valued:
    """A market cleared with one offer, and settled at the clearing prices that suit the price-maker best."""

    offered_mw: float
    cleared: Cleared
    profit: float
    sure_profit: float
    """At the prices that the market reports."""
    ranges: list[PriceRange]
    """At its first generator's bus, by period."""


def capacity(case: Case, maker: Maker) -> float:
    """The quantity beyond which offering more changes nothing."""

    def usable(unit: Generator, t: int) -> float:
        holds = case.settings.uses("reserves") and not maker.is_firm
        reserve = sum(unit.block_mw(offer, t) for offer in unit.reserve_offers) if holds else 0.0
        return min(unit.capacity_mw(t), unit.offered_mw(t) + reserve)

    return max(sum(usable(unit, t) for unit in maker.units) for t in range(case.periods))


def least_offer(case: Case, maker: Maker) -> float:
    """Below this, a unit would break its own minimum output or ramp limit."""

    def least(unit: Generator, t: int) -> float:
        floor = 0.0 if case.settings.commitment else unit.least_mw(t)
        if case.settings.ramps and not t and unit.initial_mw is not None and unit.ramp_down_mw_per_h is not None:
            return max(floor, unit.initial_mw - unit.ramp_down_mw_per_h * case.hours)
        return floor

    return min(max(sum(least(unit, t) for unit in maker.units) for t in range(case.periods)), capacity(case, maker))


def is_pivotal(case: Case, maker: Maker) -> bool:
    """Whether withholding can stop the market clearing, for a reason other than its units' own limits."""
    free = case
    for unit in maker.units:
        free = with_component(free, replace(unit, min_mw=0.0, ramp_down_mw_per_h=None))
    return not isinstance(clear(maker.offering(free, max(0.0, least_offer(case, maker) - SHADE / 10))), Cleared)


def value(case: Case, maker: Maker, mw: float) -> Valued | None:
    """`None` if the market cannot clear with this offer."""
    if not isinstance(cleared := clear(maker.offering(case, mw)), Cleared):
        return None
    ranges = [cleared.price_range(maker.units[0].bus, t) for t in range(case.periods)]
    top = at_the_top(cleared, maker)
    return Valued(mw, top, maker.profit(top), maker.profit(cleared), ranges)


def at_the_top(cleared: Cleared, maker: Maker) -> Cleared:
    """Take the one consistent set of prices that suits its dispatch and contracts best, if there is a best."""
    if cleared.hull or cleared.solution.optimum.point.unique_duals or cleared.case.settings.losses == "formula":
        return cleared
    push = _exposure(cleared, maker)
    if (largest := np.abs(push).max()) < 1e-7 or not (move := cleared.solution.margin().push(push / largest)):
        return cleared
    other = replace(cleared, solution=cleared.solution.with_duals(move.duals))
    return other if maker.profit(other) > maker.profit(cleared) + 1e-6 else cleared


def _exposure(cleared: Cleared, maker: Maker) -> np.ndarray:
    """What it gains as each row's dual rises."""
    market, push = cleared.market, np.zeros(len(cleared.solution.program.rows))
    for t in market.periods:
        for part in (part for part in maker.parts if part.in_service):
            own = cleared.of(part.ref)
            push[market.balance[market.node[part.bus], t].index] += part.SUPPLIES * own.mw[t]
            if cleared.case.settings.reserves == "joint" and part.KIND != "storage":
                push[market.island_reserve[market.island[part.bus], t].index] += own.reserve_mw[t]
        for contract, sign in maker.contracts(cleared.case):
            buses = buses_of(contract)
            if contract.kind != "call" or (cleared.buses[buses[0]].price[t] or 0.0) >= at(contract.strike, t):
                for bus, way in zip(buses[::-1], (1, -1), strict=False):
                    push[market.balance[market.node[bus], t].index] += way * sign * at(contract.mw, t)
    return push
