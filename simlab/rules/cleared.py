"""A solved market, as the rules read it. Lists have one entry per period; money is summed over the horizon."""

import operator
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeVar

from simlab.case.built import as_built
from simlab.case.model import PLURAL, Case, Component, Ref
from simlab.lazy import cached_property
from simlab.program.hull import Hull
from simlab.program.solution import Solution
from simlab.rules.formulation import Formulation
from simlab.rules.ledger import Ledger

T = TypeVar("T", bound=Component)
PriceRange = tuple[float | None, float | None]
"""Low and high; `None` is unbounded."""


class Figures:
    """One component's results, or the market's totals. Each kind's subclass has an attribute for each quantity."""

    def __init__(self, cleared: "Cleared", part: Any) -> None:
        self._cleared, self._part = cleared, part

    if TYPE_CHECKING:

        def __getattr__(self, key: str) -> Any: ...


class Check(NamedTuple):
    """One thing the verifier looked at, and what it found wrong."""

    name: str
    faults: list[str]


class Redispatch(NamedTuple):
    flows: dict[str, list[float]]
    """What the market's schedule would really put on each line."""
    overloads: dict[str, list[float]]
    stranded: list[str]
    """Buses whose schedule no line can carry."""
    mended: "Cleared | None"
    """`None` if no dispatch can serve the same loads, and then `message` says why."""
    message: str


@dataclass(eq=False)
class Cleared:
    case: Case
    market: Formulation
    solution: Solution
    figures: Mapping[str, type[Figures]]
    settle: Callable[["Cleared"], None]
    before: "Cleared | None" = None
    """For a later market, the one before. Its quantities are then whole positions, and its money that of the change."""
    at_two_prices: frozenset[Ref] = frozenset()
    """Those who trade their change at the worse of this market's price and the one before."""
    is_past: bool = False
    """True as the `before` of a later market."""
    hull: Hull | None = None
    redispatch: Redispatch | None = None
    status: Literal["optimal", "within_gap", "time_limit"] = "optimal"
    message: str = ""
    gap: float = 0.0
    """How far below the best possible objective this one might be, as a share of itself."""
    statistics: dict[str, float] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.totals = self.figures["market"](self, self.case)
        self.all = {
            kind: {part.id: self.figures[kind](self, part) for part in getattr(self.case, plural)}
            for kind, plural in PLURAL.items()
        }
        self.buses, self.lines, self.generators, self.loads, self.storage, *_ = self.all.values()
        self.all["owner"] = {name: self.figures["owner"](self, owner) for name, owner in self.case.owners.items()}
        self.all["market"] = {"": self.totals}
        self.shared: dict[str, Any] = {}
        """Where a rule keeps what it works out once for several quantities."""

    @cached_property
    def ledger(self) -> Ledger:
        self.ledger = Ledger(self.case.periods)  # At once, since uplift is posted from what is already there.
        self.settle(self)
        return self.ledger

    @property
    def priced(self) -> Solution:
        """The solution whose duals are the prices paid. With convex-hull prices, it is not the dispatch's own."""
        return self.hull.solution if self.hull else self.solution

    def of(self, ref: Ref) -> Figures:
        return self.all[ref.kind][ref.id]

    @property
    def built(self) -> Case:
        """The case with each candidate at the size that was built."""
        return self._built if self.market.built else self.case

    @cached_property
    def _built(self) -> Case:
        return as_built(self.case, {ref: self.solution.value(size) for ref, size in self.market.built.items()})

    def sized(self, part: T) -> T:
        """A component at the size that was built."""
        return self.built.components[part.ref] if self.market.built else part

    @property
    def objective(self) -> float:
        return float(self.totals.objective)

    @property
    def verified(self) -> bool:
        return bool(self.checks) and not any(check.faults for check in self.checks)

    def zeros(self) -> list[float]:
        return [0.0] * self.case.periods

    def objective_terms(self, ref: Ref, *names: str) -> list[float]:
        """What a component adds to cost minus benefit, by period: its `cost`, `tax`, `benefit`, or some families."""
        terms = self._terms.get(ref)
        return self.summed([terms[name] for name in names if name in terms]) if terms else self.zeros()

    @cached_property
    def _terms(self) -> dict[Ref, dict[str, list[float]]]:
        terms: dict[Ref, dict[str, list[float]]] = defaultdict(lambda: defaultdict(self.zeros))
        for variable in self.solution.program.variables:
            if variable.family.term and not (self.is_past and variable.family.own_market):
                own, amount = terms[variable.ref], self.case.hours * self.solution.amount(variable)
                own[variable.family.key][variable.period] += amount
                own["tax" if variable.family.transfer else variable.family.term][variable.period] += amount
        return terms

    def summed(self, rows: Sequence[Sequence[float]]) -> list[float]:
        """Period by period."""
        if len(rows) == 1:
            return list(rows[0])
        return list(map(sum, zip(*rows, strict=True))) if rows else self.zeros()

    def settled(self, read: Callable[..., list[float]], *arguments: Any) -> list[float]:
        """The part of `read(market, *arguments)` that this market settles: all, or in a later market the change."""
        now = read(self, *arguments)
        return list(map(operator.sub, now, read(self.before, *arguments))) if self.before else now

    def settled_mw(self, ref: Ref, key: str = "mw") -> list[float]:
        """The same, of one of a component's quantities."""
        now = getattr(self.all[ref.kind][ref.id], key)
        return list(map(operator.sub, now, getattr(self.before.of(ref), key))) if self.before else now

    def settled_terms(self, ref: Ref, *names: str) -> float:
        """The same, of its terms in the objective, over the horizon."""
        terms = self._terms.get(ref)
        now = sum([sum(terms[name]) for name in names if name in terms], 0.0) if terms else 0.0
        return now - sum(self.before.objective_terms(ref, *names)) if self.before else now

    def value(self, prices: Sequence[float | None], mw: Sequence[float]) -> list[float]:
        """Price × MW × hours. Where there is no price, no money changes hands."""
        hours = self.case.weighted_hours
        return [hours[t] * price * mw[t] if price else 0.0 for t, price in enumerate(prices)]

    def price_range(self, bus: str, period: int) -> PriceRange:
        """From the gain of a sliver of supply forced in at the bus to the cost of a sliver more load."""
        return (self.hull or self.solution).shadow_ranges([self.market.balance[self.market.node[bus], period]])[0]

    @cached_property
    def price_ranges(self) -> dict[str, list[PriceRange]]:
        """Every bus's. Where duals may not be unique, this takes two small solves per bus and period."""
        balances = self.market.balance
        found = dict(zip(balances, (self.hull or self.solution).shadow_ranges(list(balances.values())), strict=True))
        return {bus: [found[node, t] for t in self.market.periods] for bus, node in self.market.node.items()}
