"""The verifier's notebook."""

from collections import defaultdict
from copy import copy
from typing import Any

from simlab.case.fields import at
from simlab.case.model import Case, Generator, Ref
from simlab.market.outcome import Cleared, Figures, Relaxation
from simlab.program.described import Key
from simlab.text import precise

BALANCE = "Supply equals demand at every bus"
LIMITS = "Every limit is respected"
FLOWS = "Flows and losses follow the physics"
PRICES = "The prices support the dispatch"
MONEY = "The money adds up"
SHARED = ("generator_risk", "carbon_cap")
"""Limits that hold of the market as a whole, whoever they are named after."""


class Audit:
    def __init__(self, cleared: Cleared, relaxation: Relaxation | None, case: Case | None = None) -> None:
        self.cleared, self.periods = cleared, range(cleared.case.periods)
        self.case = case or cleared.built
        """Candidates stand at the size that was built."""
        self.hours = [self.case.hours * at(self.case.period_weights, t) for t in self.periods]
        self.unused: dict[Ref, float] = defaultdict(float)
        """Each component's spare room, valued at its shadow prices. At an optimum there is none."""
        self.faults: dict[str, list[str]] = {name: [] for name in (BALANCE, LIMITS, FLOWS, PRICES, MONEY)}
        self.relaxed: dict[Any, float] = dict([relaxation]) if relaxation else {}
        self.generators = [(unit, cleared.generators[unit.id]) for unit in self.case.generators if unit.in_service]
        self.loads = [(load, cleared.loads[load.id]) for load in self.case.loads if load.in_service]
        self.storage = [(store, cleared.storage[store.id]) for store in self.case.storage if store.in_service]
        self.participants: list[tuple[Any, Figures]] = [*self.generators, *self.loads]
        self.node = node = cleared.market.node
        lines = (line for line in self.case.lines if line.in_service and node[line.from_bus] != node[line.to_bus])
        self.lines = [(line, cleared.lines[line.id]) for line in lines]
        self.extra_worth: dict[tuple[Ref, int], float] = defaultdict(float)
        """What a component's limits add to the worth of one more MW through it, beyond the bus prices."""
        self.exempt: set[Ref] = set()
        """Those whose faults are not this audit's business."""
        self.only_own_limits = False
        self._certificate = cleared.solution.shadow_prices
        amounts = [mw for parts in (self.generators, self.loads, self.lines) for _, p in parts for mw in p.mw]
        self.mw_tolerance = 1e-5 + 1e-8 * max(map(abs, amounts), default=0.0)
        prices = [abs(price) for bus in cleared.buses.values() for price in bus.price if price]
        self.price_tolerance = 1e-4 + 1e-7 * max(prices, default=0.0)

    def of_auction(self) -> "Audit":
        """The same notebook, with the shadow prices of the reserve auction that came before the market."""
        assert self.cleared.market.auction
        audit = copy(self)
        audit._certificate, audit.relaxed = self.cleared.market.auction[1].shadow_prices, {}
        audit.extra_worth = defaultdict(float)
        return audit

    def shadow(self, name: str, ref: Ref, period: int, item: int | None = None) -> float:
        return self._certificate.get((name, ref, period, item), 0.0)

    def may_stand_by(self, unit: Generator) -> bool:
        """Whether it can be off, and has reserve that it can hold all the same."""
        resting = any(not offer.spinning for offer in unit.reserve_offers)
        return resting and self.case.settings.reserves != "off" and (unit.ref, 0) in self.cleared.market.on

    def priced_or_relaxed(self) -> list[Key]:
        return [Key(*key) for key in {**self._certificate, **self.relaxed}]

    def slots_of(self, *names: str) -> set[tuple[Ref, int]]:
        """Where one of these limits has a shadow price, or is relaxed."""
        return {key[1:3] for keys in (self._certificate, self.relaxed) for key in keys if key[0] in names}

    def price(self, bus: str, period: int) -> float:
        """Where no price is reported, any that fits will do, so the certificate supplies one."""
        reported = self.cleared.buses[bus].price[period]
        return self.shadow("balance", self.node[bus], period) if reported is None else reported

    def allowance(self, name: str, ref: Ref, period: int, item: int | None = None) -> float:
        """How far an experiment has relaxed this constraint."""
        return self.relaxed.get(Key(name, ref, period, item), 0.0) if self.relaxed else 0.0

    def limit(self, name: str, ref: Ref, period: int, slack: float, item: int | None = None) -> float:
        """Check that a limit holds and has a shadow price only if it binds, and return that price."""
        key = name, ref, period, item
        shadow = self._certificate.get(key, 0.0)
        if not self.relaxed and (slack == 0 and shadow > 0 or slack >= 0 and not shadow):
            return shadow
        if self.only_own_limits and name in SHARED:
            return shadow
        if self.relaxed:
            slack += self.relaxed.get(key, 0.0)
        if shadow:
            self.unused[ref] += shadow * slack * self.hours[period]
        if slack < -self.mw_tolerance:
            self.fail(LIMITS, ref, period, "a limit is passed by", -slack)
        elif shadow < 0 or shadow > self.price_tolerance and slack > self.mw_tolerance:
            self.fail(PRICES, ref, period, "a limit with room to spare has a shadow price of", shadow)
        return shadow

    def indifferent(self, ref: Ref, period: int, gain: float) -> None:
        """With its limits priced in, moving a quantity either way must gain nothing."""
        if abs(gain) > self.price_tolerance:
            self.fail(PRICES, ref, period, "moving by 1 MW would gain", abs(gain))

    def equal(self, check: str, ref: Ref, period: int, what: str, gap: float) -> None:
        if abs(gap) > self.mw_tolerance:
            self.fail(check, ref, period, f"{what} is out by", gap)

    def fail(self, check: str, ref: Ref, period: int, what: str, amount: float) -> None:
        if ref in self.exempt:
            return
        when = f", period {period + 1}" if self.case.periods > 1 else ""
        self.faults[check].append(f"{ref.title}{when}: {what} {precise(amount)}.")
