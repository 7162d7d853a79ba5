"""The most that a seat could earn against the others' offers, found by clearing the market with offers of its own.

Each trial asks one price, or the cost where that is higher. With step offers and bids on one bus in one period, the
best is at a bid, at the cap or a cent under a rival, and those are tried. Elsewhere the gaps between them are
searched too, and the answer is the best found: an offer that does earn so much.
"""

import time
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from simlab.case.fields import at
from simlab.case.model import Case, Generator
from simlab.errors import SolveError
from simlab.game.offers import CENT, Offer, Step, capped, cost_steps, least_mw, with_offers
from simlab.game.settle import Settled
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.studies.strategy.maker import Maker

MOST_LEVELS = 30
MOST_SPLITS = 24
CLOSE_ENOUGH = 1e-3
"""A gap is left alone if it could add no more than this share of the profit."""


class Trial(NamedTuple):
    offer: Offer
    settled: Settled
    profit: float


def trial(market: Case, seat: Maker, others: Sequence[Offer], offer: Offer) -> Trial | None:
    try:
        outcome = clear(with_offers(market, [*others, offer]))
    except SolveError:
        return None
    if not isinstance(outcome, Cleared):
        return None
    settled = Settled(market, outcome)
    return Trial(offer, settled, settled.profit(seat))


def standing_aside(market: Case, seat: Maker, cap: float) -> Offer:
    """Nothing but what must run."""
    return capped({unit.id: [Step(least_mw(market, unit), cost_steps(unit)[0].price)] for unit in seat.units}, cap)


def best_offer(market: Case, seat: Maker, others: Sequence[Offer], cap: float, seconds: float) -> Trial | None:
    return _Search(market, seat, others, cap, time.monotonic() + seconds).run()


class _Search:
    def __init__(self, market: Case, seat: Maker, others: Sequence[Offer], cap: float, deadline: float) -> None:
        self.market, self.seat, self.others, self.cap, self.deadline = market, seat, others, cap, deadline
        self.best: Trial | None = None
        self.tried: dict[str, Trial | None] = {}
        self.carbon = market.settings.carbon_price
        self.may_undercut_cost = bool(seat.contracts(market)) or market.settings.network != "nodal"
        """A contract or a redispatch can reward an offer below cost."""

    def run(self) -> Trial | None:
        self.attempt({})
        self.attempt(standing_aside(self.market, self.seat, self.cap))
        self.vary(self.seat.units, {})
        buses = dict.fromkeys(unit.bus for unit in self.seat.units)
        for bus in buses if len(buses) > 1 else ():
            self.vary([unit for unit in self.seat.units if unit.bus == bus], self.best.offer if self.best else {})
        return self.best

    def attempt(self, offer: Offer) -> Trial | None:
        offer = capped(offer, self.cap)
        if (key := repr(offer)) not in self.tried:
            if self.best and time.monotonic() > self.deadline:
                return None
            found = self.tried[key] = trial(self.market, self.seat, self.others, offer)
            if found and (not self.best or found.profit > self.best.profit + 1e-6):
                self.best = found
        return self.tried[key]

    def vary(self, units: Sequence[Generator], rest: Offer) -> None:
        """A level is a place in the merit order: a price with its carbon."""
        levels = self.levels(units)
        found = {level: self.attempt(rest | self.asking(units, level)) for level in levels}
        for level in [-self.cap, *levels, *(each + 2 * CENT for each in levels)] if self.may_undercut_cost else ():
            self.attempt(rest | self.asking(units, level, below_cost=True))
        for _ in range(0 if self.is_simple else MOST_SPLITS):
            if (middle := self.most_promising(found)) is None:
                break
            found[middle] = self.attempt(rest | self.asking(units, middle))
        ranked = sorted(((each.profit, level, each) for level, each in found.items() if each), key=lambda t: -t[0])
        for _, level, each in ranked[:2]:
            self.attempt(rest | self.only_what_sells(units, level, each))

    def levels(self, units: Sequence[Generator]) -> list[float]:
        case, periods = with_offers(self.market, self.others), range(self.market.periods)
        rivals = [unit for unit in case.generators if unit.in_service and unit.id not in {own.id for own in units}]
        found = {at(o.price, t) + self.adder(u) - CENT for u in rivals for o in u.offers for t in periods}
        found |= {at(bid.price, t) for load in case.loads for bid in case.bids_of(load) for t in periods}
        found |= {self.cap, *(self.cap + self.adder(unit) for unit in units)}
        cheapest = min(cost_steps(unit)[0].price + self.adder(unit) for unit in units)
        lowest = -self.cap if self.may_undercut_cost else cheapest
        levels = sorted({round(level, 2) for level in found if level > lowest} | {round(cheapest, 2)})
        return levels[:: -(-len(levels) // MOST_LEVELS)] + levels[-1:]

    def adder(self, unit: Generator) -> float:
        return self.carbon * unit.emissions_t_per_mwh

    def asking(self, units: Sequence[Generator], level: float, *, below_cost: bool = False) -> Offer:
        """Cheaper steps ask a cent less each, so that they sell first."""
        costs = {step.price + self.adder(unit) for unit in units for step in cost_steps(unit)}
        offer: Offer = {}
        for unit in units:
            offer[unit.id] = []
            for step in cost_steps(unit):
                dearer = sum(step.price + self.adder(unit) < cost and (below_cost or cost < level) for cost in costs)
                price = level - self.adder(unit) - CENT * dearer
                offer[unit.id].append(Step(step.mw, price if below_cost else max(price, step.price)))
        return offer

    def only_what_sells(self, units: Sequence[Generator], level: float, found: Trial) -> Offer:
        """The same sales, without the cents that put them in order."""
        offer: Offer = {}
        for unit in units:
            sold, periods = found.settled.cleared.generators[unit.id].mw, range(self.market.periods)
            most = max((sold[t] / at(unit.availability, t) for t in periods if at(unit.availability, t)), default=0.0)
            size = min(round(max(most, least_mw(self.market, unit)), 6), sum(step.mw for step in cost_steps(unit)))
            offer[unit.id] = [Step(size, level - self.adder(unit))]
        return offer

    @property
    def is_simple(self) -> bool:
        case = self.market
        blocks = [block for unit in case.generators for block in unit.orders]
        blocks += [block for load in case.loads for block in load.orders]
        has_rules = case.settings.commitment or case.settings.reserves != "off" or case.settings.uses("carbon")
        return not (case.lines or case.periods > 1 or has_rules or any(block.slope for block in blocks))

    def most_promising(self, found: dict[float, Trial | None]) -> float | None:
        """The middle of the gap that could add most, if the sales at its low end lasted to its high end."""
        bounds = [
            (each.profit + (high - low) * each.settled.sold_mwh(self.seat), round((low + high) / 2, 2))
            for low, high in pairwise(sorted(found))
            if (each := found[low]) and high - low > 1.5 * CENT
        ]
        bound, level = max(bounds, default=(0.0, None))
        return level if self.best and bound > self.best.profit + CLOSE_ENOUGH * abs(self.best.profit) else None
