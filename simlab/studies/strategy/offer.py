"""What it means to offer a quantity, and what that offer is worth."""

from dataclasses import dataclass, replace

import numpy as np

from simlab.case.model import Case, Generator
from simlab.editing.address import with_component
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, PriceRange

SHADE = 0.01
"""How many MW short of a step an offer stands to be sure of the price before it."""


@dataclass(frozen=True)
class Valued:
    """A market cleared with one offer, and settled at the clearing prices that suit the generator best."""

    offered_mw: float
    cleared: Cleared
    profit: float
    sure_profit: float
    """At the prices that the market reports."""
    ranges: list[PriceRange]
    """At the generator's bus, by period."""


def capacity(case: Case, unit: Generator) -> float:
    """The quantity beyond which offering more changes nothing."""

    def usable(t: int) -> float:
        reserve = (
            sum(unit.block_mw(offer, t) for offer in unit.reserve_offers) if case.settings.uses("reserves") else 0.0
        )
        return min(unit.capacity_mw(t), unit.offered_mw(t) + reserve)

    return max(map(usable, range(case.periods)))


def least_offer(case: Case, unit: Generator) -> float:
    """Below this, the unit would break its own minimum output or ramp limit."""
    least = 0.0 if case.settings.commitment else max(unit.least_mw(t) for t in range(case.periods))
    if case.settings.ramps and unit.initial_mw is not None and unit.ramp_down_mw_per_h is not None:
        least = max(least, unit.initial_mw - unit.ramp_down_mw_per_h * case.hours)
    return min(least, capacity(case, unit))


def offering(case: Case, unit: Generator, mw: float) -> Case:
    """The case in which the market can buy only the unit's cheapest `mw`."""
    return with_component(case, replace(unit, offer_limit_mw=mw))


def is_pivotal(case: Case, unit: Generator) -> bool:
    """Whether withholding can stop the market clearing, for a reason other than the unit's own limits."""
    free = replace(unit, min_mw=0.0, ramp_down_mw_per_h=None)
    return not isinstance(clear(offering(case, free, max(0.0, least_offer(case, unit) - SHADE / 10))), Cleared)


def value(case: Case, unit: Generator, mw: float) -> Valued | None:
    """`None` if the market cannot clear with this offer."""
    if not isinstance(cleared := clear(offering(case, unit, mw)), Cleared):
        return None
    sure = cleared.generators[unit.id].profit
    ranges = [cleared.price_range(unit.bus, t) for t in range(case.periods)]
    cleared = at_the_top(cleared, unit)
    return Valued(mw, cleared, cleared.generators[unit.id].profit, sure, ranges)


def at_the_top(cleared: Cleared, unit: Generator) -> Cleared:
    """Take the one consistent set of prices that pays most for the unit's dispatch, if there is a most."""
    if cleared.solution.optimum.point.unique_duals or cleared.case.settings.losses == "formula":
        return cleared
    market, own, joint = cleared.market, cleared.generators[unit.id], cleared.case.settings.reserves == "joint"
    push = np.zeros(len(cleared.solution.program.rows))
    for t in market.periods:
        push[market.balance[market.node[unit.bus], t].index] = own.mw[t]
        if joint:
            push[market.island_reserve[market.island[unit.bus], t].index] = own.reserve_mw[t]
    if push.max() < 1e-7 or not (move := cleared.solution.margin().push(push / push.max())):
        return cleared
    if np.dot(push, move.duals - cleared.solution.duals) < 1e-6:
        return cleared
    return replace(cleared, solution=cleared.solution.with_duals(move.duals))
