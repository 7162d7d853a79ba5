"""Screening curves: what a MW of each candidate costs, by the hours that it runs."""

from typing import NamedTuple

from simlab.case.fields import at
from simlab.case.model import Generator, Line, Storage
from simlab.market.outcome import Cleared
from simlab.rules.carbon import per_mwh

SHEDDING = "Shedding"


class Screen(NamedTuple):
    name: str
    fixed: float
    running: float

    def cost(self, hours: float) -> float:
        return self.fixed + self.running * hours


class Rent(NamedTuple):
    """For each MW, over the horizon."""

    part: Generator | Storage | Line
    built_mw: float
    energy: float | None
    """Beyond running costs. For a generator that is not built, what it would earn at these prices."""
    capacity: float
    cost: float


def screens(cleared: Cleared) -> list[Screen]:
    """Of the candidates that can run at any time, at their cheapest offer; and of shedding, under a price cap."""
    case, found = cleared.case, []
    for unit in case.candidates:
        if not isinstance(unit, Generator) or len({unit.offered_mw(t) for t in range(case.periods)}) > 1:
            continue
        if unit.offers and (firm := min(unit.offered_mw(0), unit.capacity_mw(0)) / unit.size_mw):
            prices = [min(at(offer.price, t) for offer in unit.offers) for t in range(case.periods)]
            running = case.energy(prices) / sum(case.weighted_hours) + per_mwh(cleared, unit.ref)
            found.append(Screen(unit.id, (unit.build_cost_per_mw or 0.0) / firm, running))
    return found + ([] if case.settings.price_cap is None else [Screen(SHEDDING, 0.0, case.settings.price_cap)])


def envelope(found: list[Screen], hours: float) -> list[tuple[Screen, float]]:
    """The cheapest in turn, from the peak down, each with the hours up to which it is so."""
    cheapest, now = [], min(found, key=lambda each: (each.fixed, each.running), default=None)
    while now:
        crossings = [
            ((s.fixed - now.fixed) / (now.running - s.running), s.running, s) for s in found if s.running < now.running
        ]
        until, _, following = min(crossings, default=(hours, 0.0, None))
        cheapest.append((now, min(until, hours)))
        now = following if until < hours else None
    return cheapest


def rents(cleared: Cleared) -> list[Rent]:
    found = []
    for part in cleared.case.candidates:
        own, energy = cleared.of(part.ref), None
        capacity = cleared.totals.capacity_price * part.capacity_credit if isinstance(part, Generator) else 0.0
        if own.built_mw > 1e-6:
            earned = own.rent if isinstance(part, Line) else own.profit + own.build_cost
            energy = earned / own.built_mw - capacity
        elif isinstance(part, Generator):
            energy = _would_earn(cleared, part) / part.size_mw
        found.append(Rent(part, own.built_mw, energy, capacity, part.build_cost_per_mw or 0.0))
    return found


def _would_earn(cleared: Cleared, unit: Generator) -> float:
    carbon, prices = per_mwh(cleared, unit.ref), cleared.generators[unit.id].price
    return cleared.case.energy(
        sum(max((price or 0.0) - at(offer.price, t) - carbon, 0.0) * unit.block_mw(offer, t) for offer in unit.offers)
        for t, price in enumerate(prices)
    )
