"""What clearing a market gives. Lists have one entry per period; money is summed over the horizon."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from simlab.case.model import Case, Ref
from simlab.lazy import cached_property
from simlab.program.described import Key
from simlab.program.solution import Solution
from simlab.rules.formulation import Formulation

PriceRange = tuple[float | None, float | None]
"""Low and high; `None` is unbounded."""


@dataclass
class ClearedBlock:
    mw: list[float]
    shadow_price: list[float]


@dataclass
class ClearedBus:
    price: list[float | None]
    reserve_price: list[float]


@dataclass
class ClearedGenerator:
    mw: list[float]
    on: list[bool]
    reserve_mw: list[float]
    price: list[float | None]
    offers: list[ClearedBlock]
    reserve_offers: list[ClearedBlock]
    reserve_price: list[float]
    incremental_loss: list[float]
    cost: float
    fixed_cost: float
    """Fixed and start-up costs. Like `reserve_cost`, it is part of `cost`."""
    reserve_cost: float
    revenue: float = 0.0
    reserve_revenue: float = 0.0
    paid_price: list[float | None] = field(default_factory=list)
    """What it really trades at, which is `price` unless offers are paid as bid."""
    profit: float = 0.0
    uplift: float = 0.0


@dataclass
class ClearedLoad:
    mw: list[float]
    reserve_mw: list[float]
    price: list[float | None]
    bids: list[ClearedBlock]
    reserve_offers: list[ClearedBlock]
    reserve_price: list[float]
    benefit: float
    reserve_cost: float
    reserve_revenue: float = 0.0
    payment: float = 0.0
    surplus: float = 0.0
    paid_price: list[float | None] = field(default_factory=list)


@dataclass
class ClearedLine:
    mw: list[float]
    loss_mw: list[float]
    shadow_price: list[float]
    from_mw: list[float]
    """What leaves the `from` bus."""
    to_mw: list[float]
    """What reaches the `to` bus."""
    reserve_mw: list[float]
    """Reserve shared, positive from `from` to `to`."""
    rent: float = 0.0


@dataclass
class ClearedIsland:
    buses: list[str]
    held_mw: list[float]
    received_mw: list[float]
    """Shared in over links, and needed."""
    required_mw: list[float]
    """The largest of its risks and its fixed requirement."""
    set_by: list[list[Ref]]
    """The risks that bind; a bus stands for the fixed requirement."""


@dataclass
class ClearedStorage:
    mw: list[float]
    energy_mwh: list[float]
    price: list[float | None]
    revenue: float = 0.0
    paid_price: list[float | None] = field(default_factory=list)


@dataclass
class Totals:
    generation_mwh: float = 0.0
    load_mwh: float = 0.0
    loss_mwh: float = 0.0
    reserve_mwh: float = 0.0
    load_payment: float = 0.0
    generator_revenue: float = 0.0
    storage_revenue: float = 0.0
    grid_revenue: float = 0.0
    reserve_payment: float = 0.0
    redispatch_cost: float | None = None
    uplift: float = 0.0


@dataclass
class Statistics:
    variables: int
    constraints: int
    iterations: int
    nodes: int
    solver_seconds: float
    seconds: float = 0.0


class Check(NamedTuple):
    """One thing the verifier looked at, and what it found wrong."""

    name: str
    faults: list[str]


class Relaxation(NamedTuple):
    constraint: Key
    amount: float


@dataclass(eq=False)
class Redispatch:
    flows: dict[str, list[float]]
    """What the market's schedule would really put on each line."""
    overloads: dict[str, list[float]]
    stranded: list[str]
    """Buses whose schedule no line can carry."""
    nodal: "Outcome"
    cost: float | None
    """`None` if no dispatch can serve the same loads."""


@dataclass(eq=False)
class Cleared:
    case: Case
    market: Formulation
    solution: Solution
    benefit: float
    cost: float
    buses: dict[str, ClearedBus]
    generators: dict[str, ClearedGenerator]
    loads: dict[str, ClearedLoad]
    lines: dict[str, ClearedLine]
    storage: dict[str, ClearedStorage]
    statistics: Statistics
    status: Literal["optimal", "time_limit"] = "optimal"
    message: str = ""
    gap: float = 0.0
    """How far below the best possible objective this one might be, as a share of itself."""
    islands: dict[str, ClearedIsland] = field(default_factory=dict)
    """By the id of each of their buses."""
    redispatch: Redispatch | None = None
    totals: Totals = field(default_factory=Totals)
    checks: list[Check] = field(default_factory=list)

    @property
    def objective(self) -> float:
        return self.benefit - self.cost

    @property
    def verified(self) -> bool:
        return bool(self.checks) and not any(check.faults for check in self.checks)

    def price_range(self, bus: str, period: int) -> PriceRange:
        """From the gain of a sliver of supply forced in at the bus to the cost of a sliver more load."""
        return self.solution.shadow_ranges([self.market.balance[self.market.node[bus], period]])[0]

    @cached_property
    def price_ranges(self) -> dict[str, list[PriceRange]]:
        """Every bus's. Where duals may not be unique, this takes two small solves per bus and period."""
        balances = self.market.balance
        found = dict(zip(balances, self.solution.shadow_ranges(list(balances.values())), strict=True))
        return {bus: [found[node, t] for t in self.market.periods] for bus, node in self.market.node.items()}


class Shortfall(NamedTuple):
    """One constraint that cannot be met. `amount` is negative when there is too much rather than too little."""

    ref: Ref
    period: int
    amount: float
    constraint: str
    sentence: str
    tag: str
    """A few words for the diagram."""


@dataclass(eq=False)
class Infeasible:
    case: Case
    message: str
    shortfalls: list[Shortfall]
    blamed: list[tuple[Ref, int]]
    """The components whose limits cause the shortfalls, each with its period."""
    status: Literal["infeasible"] = "infeasible"


Outcome = Cleared | Infeasible


def is_range(prices: PriceRange) -> bool:
    low, high = prices
    return low is None or high is None or high - low > 1e-4 + 1e-7 * abs(high)
