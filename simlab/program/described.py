"""A program in which every variable, constraint and objective term says what it is.

It minimises cost minus benefit per hour, so every dual is per MWh whatever the interval. Panels, messages and
studies read these descriptions and know nothing of the market rule that wrote them.
"""

import math
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, Protocol

from simlab.case.fields import Series, at
from simlab.case.model import Ref
from simlab.lazy import cached_property
from simlab.text import sentence

Sense = Literal["<=", ">=", "="]


@dataclass(frozen=True, kw_only=True, eq=False)
class Family:
    """A kind of variable or constraint. Its texts may use `{id}`, `{label}`, `{other}` and `{n}`, the item's number."""

    key: str
    name: str
    symbol: str
    """A variable's own symbol, or that of a constraint's dual; `^` starts a superscript."""
    meaning: str
    unit: str = "MW"
    horizon: bool = False
    """True if there is one for all periods together. Its costs and duals are then for the horizon, not per hour."""


@dataclass(frozen=True, kw_only=True, eq=False)
class ConstraintFamily(Family):
    general: str
    """The whole family as one formula, with `_{ }` and `^{ }` as in LaTeX."""
    relax: str = ""
    """What relaxing it by one unit means, as the subject of a sentence. Blank if that has no meaning."""
    field: str = ""
    """The field of the case that holds its right-hand side, such as `offers.mw`; of several, the first that does."""
    relax_in_case: bool = False
    """True if that field sets other limits too, which must move with it."""
    price_weight: float = 0.0
    """Where duals are not unique, the set with the lowest sum by this weight is reported."""
    routine: bool = False
    """True if it is bookkeeping, which a beginner need not see at first."""
    blame: str = ""
    """A clause for when it helps to make a market infeasible; `{ids}` lists the components."""
    blame_when_off: str = ""
    """The same, if a decision to be off is what makes it bind."""
    broken: tuple[str, str] = ("", "")
    """Sentences for a left side that falls `{amount}` below, and above, what it must be."""
    remedy: tuple[str, str] = ("", "")
    firmness: float = 1e3
    """An infeasible market is explained by breaking the least firm constraints."""


@dataclass(frozen=True, kw_only=True, eq=False)
class VariableFamily(Family):
    lower: ConstraintFamily | None = None
    upper: ConstraintFamily | None = None
    """What its bounds mean. A bound with no family is a convention, such as a reference angle."""
    term: Literal["", "cost", "benefit"] = ""
    transfer: bool = False
    """True of a cost that is paid to someone, as a tax is. It goes through the ledger, and is no cost of producing."""
    own_market: bool = False
    """True of a cost of trading in this market, which a later one does not inherit."""
    general: str = ""
    """Its part of the objective, for the whole family."""
    moves: tuple[str, ...] = ("{id} rises by {size}{when} at {price}", "{id} falls by {size}{when} at {price}")
    """How the explanation of a price says that it goes up, and down."""
    integer: bool = False
    seldom_at_a_bound: bool = False
    """A hint: the simplex method starts with it in the basis, and so saves a pivot for each."""
    on_a_tie: Literal["follows", "shares", "least", "stays"] = "follows"
    """Where the optimum is not unique: see ties.py."""
    favour: float = 0.0
    """Among those that share, more is taken of one with a higher favour first."""
    held: ConstraintFamily | None = None
    """What it means to fix the variable for pricing, as a decision left it."""


class Key(NamedTuple):
    """Names a variable or constraint across solves."""

    family: str
    ref: Ref
    period: int
    item: int | None = None


@dataclass(slots=True, eq=False)
class Entry:
    family: Family
    ref: Ref
    period: int
    item: int | None
    index: int
    weight: float = field(default=1.0, kw_only=True)
    """How many times its period counts. The program's costs and duals include it; rates and shadow prices do not."""
    other: Ref | None = field(default=None, kw_only=True)
    """A second component that it is about, such as the line whose outage it guards against."""

    def in_period(self, period: int | None) -> bool:
        return period in (None, self.period) or self.family.horizon

    @property
    def key(self) -> Key:
        return Key(self.family.key, self.ref, self.period, self.item)

    @property
    def name(self) -> str:
        return self.say(self.family.name)

    @property
    def meaning(self) -> str:
        return self.say(self.family.meaning)

    def say(self, template: str, **more: str) -> str:
        """Fill in a text. It gains a capital unless it starts with a user's name."""
        opening = self.ref.title if template.startswith("{label}") else self.ref.label
        more = {**more, "other": self.other.id} if self.other else more
        return sentence(template).format(id=self.ref.id, label=opening, n=(self.item or 0) + 1, **more)


@dataclass(slots=True, eq=False)
class Variable(Entry):
    family: VariableFamily
    low: float
    high: float
    cost: float
    curvature: float = 0.0
    """It adds `cost * x + curvature * x**2 / 2` to the objective."""
    held: bool = False

    def rate(self, value: float = 0.0) -> float:
        """What one more unit costs per hour, at this value."""
        return (self.cost + self.curvature * value) / self.weight


Terms = list[tuple[Variable, float]]


class Product(NamedTuple):
    """A term of a row that is not linear."""

    first: Variable
    second: Variable
    coefficient: float
    side: int
    """For a square, 1 or -1 to count it only while the variable has that sign; otherwise 0."""
    reach: float
    """A size that neither variable can pass."""

    def at(self, x: list[float]) -> float:
        first = x[self.first.index]
        return self.coefficient * first * x[self.second.index] if first * self.side >= 0 else 0.0


class Either(NamedTuple):
    """One of two variables must rest: `first` at its lower bound (its upper, if `full`), or `second` at its lower."""

    first: Variable
    full: bool
    second: Variable


@dataclass(slots=True, eq=False)
class Constraint(Entry):
    """A row of the program or, if `is_bound`, a bound on the variable whose index it shares."""

    family: ConstraintFamily
    terms: Terms
    sense: Sense
    rhs: float
    is_bound: bool = False
    products: tuple[Product, ...] = ()
    give: tuple[float, float] = (math.inf, math.inf)
    """How far below and above its right side it can plausibly be broken: a bus sheds only the load it has."""

    @property
    def relaxing(self) -> int:
        """The way the right side moves to relax it. An equality is relaxed downwards: a balance gets a free MW."""
        return 1 if self.sense == "<=" else -1


class Lump(NamedTuple):
    """Variables that are taken together or not at all, and never at a loss."""

    decision: Variable
    share: Variable
    """How much of it is taken: the decision itself, unless a part will do."""
    ties: list[Constraint]
    """Each reads `member - size * share = 0`."""
    parent: int | None
    """The index of the decision of a lump that this one needs, and whose loss it may cover."""
    paid_by: tuple[str, ...]
    """The families of the rows whose duals are its prices."""


class Omitted(Protocol):
    """Rows too many to write down, of which few bind."""

    def reached(self, x: Sequence[float], written: Container[Key]) -> tuple[list[Key], list[Key]]:
        """Of those not yet written, the worst that this point breaks, and all that it just meets."""

    def row(self, key: Key) -> Constraint | None: ...

    def keys(self) -> Iterable[Key]: ...


@dataclass(eq=False)
class Program:
    periods: int = 1
    variables: list[Variable] = field(default_factory=list)
    rows: list[Constraint] = field(default_factory=list)
    eithers: list[Either] = field(default_factory=list)
    aims: list[tuple[Terms, float]] = field(default_factory=list)
    """Sums that stay as near these values as costs nothing."""
    weights: Series = 1.0
    hours: float = 1.0
    """The length of a period. The objective times this is money."""
    moving_bounds: dict[int, dict[Sense, Constraint]] = field(default_factory=dict)
    """By variable: the rows that stand in for bounds that depend on another variable."""
    lumps: list[Lump] = field(default_factory=list)
    omitted: Omitted | None = None
    written: dict[Key, Constraint] = field(default_factory=dict)
    """Those of the omitted rows that have been added."""
    unheld: dict[int, tuple[float, float]] = field(default_factory=dict)
    """The bounds that each held variable had."""
    enough_gap: float = 0.0
    """A search may stop this near the best possible, as a share of the objective."""
    tighter_rows: Callable[[], Iterable[Terms]] | None = None
    """For the search alone: sums that are at most 0 at every point with whole integers that is worth having."""

    def weight(self, family: Family, period: int) -> float:
        return 1 / self.hours if family.horizon else at(self.weights, period)

    def variable(
        self,
        family: VariableFamily,
        ref: Ref,
        period: int,
        item: int | None = None,
        *,
        low: float = -math.inf,
        high: float = math.inf,
        cost: float = 0.0,
        curvature: float = 0.0,
    ) -> Variable:
        added = Variable(family, ref, period, item, len(self.variables), low, high, cost, curvature)
        if family.horizon or self.weights != 1:
            weight = added.weight = self.weight(family, period)
            added.cost, added.curvature = cost * weight, curvature * weight
        self.variables.append(added)
        return added

    def constrain(
        self,
        family: ConstraintFamily,
        ref: Ref,
        period: int,
        terms: Terms,
        sense: Sense,
        rhs: float,
        item: int | None = None,
    ) -> Constraint:
        """Add a row. A variable may appear in `terms` only once."""
        added = Constraint(family, ref, period, item, len(self.rows), terms, sense, rhs)
        if family.horizon or self.weights != 1:
            added.weight = self.weight(family, period)
        self.rows.append(added)
        return added

    def write(self, keys: Iterable[Key]) -> None:
        """Add those of these rows that were omitted."""
        for key in keys if self.omitted else ():
            if key not in self.written and self.omitted and (row := self.omitted.row(key)):
                row.index, self.written[key] = len(self.rows), row
                self.rows.append(row)
        self._forget_views()

    def free(self, variable: Variable) -> Variable:
        """A copy, with the bounds that it had before any decision held it."""
        low, high = self.unheld.get(variable.index, (variable.low, variable.high))
        return replace(variable, low=low, high=high, held=False)

    def relax(self, key: Key, amount: float) -> None:
        self.write([key])
        self.tighter_rows = None  # They follow from the constraints as first written.
        constraint = self.constraint[key]
        constraint.rhs += constraint.relaxing * amount
        if constraint.is_bound:
            setattr(self.variables[constraint.index], "high" if constraint.sense == "<=" else "low", constraint.rhs)

    @property
    def is_curved(self) -> bool:
        return any(variable.curvature for variable in self.variables) or any(row.products for row in self.rows)

    def hold(self, variable: Variable, value: float) -> None:
        """Put a decision in place of the variable's bounds."""
        self.unheld.setdefault(variable.index, (variable.low, variable.high))
        variable.low, variable.high, variable.held = value, value, True
        self._forget_views()

    def unheld_copy(self) -> "Program":
        """Rows name variables by their index, so they can stay as they are."""
        variables = list(map(self.free, self.variables))
        eithers = [Either(variables[a.index], full, variables[b.index]) for a, full, b in self.eithers]
        return replace(
            self, variables=variables, rows=list(self.rows), eithers=eithers, written=dict(self.written), unheld={}
        )

    def release(self) -> None:
        """Undo every hold."""
        for index, (low, high) in self.unheld.items():
            variable = self.variables[index]
            variable.low, variable.high, variable.held = low, high, False
        self.unheld.clear()
        self._forget_views()

    def _forget_views(self) -> None:
        for view in ("constraints", "constraint", "constraint_count"):
            self.__dict__.pop(view, None)

    def constraints_in(self, period: int | None) -> list[Constraint]:
        if period is None or self.periods == 1:
            return self.constraints
        bounds = (
            bound for variable in self.variables if variable.in_period(period) for bound in self._bounds(variable)
        )
        return [*(row for row in self.rows if row.in_period(period)), *bounds]

    # The views below are cached, so read them only once the program is complete.

    @cached_property
    def constraints(self) -> list[Constraint]:
        """The rows, then every described bound."""
        return [*self.rows, *(bound for variable in self.variables for bound in self._bounds(variable))]

    @cached_property
    def constraint(self) -> dict[Key, Constraint]:
        return {constraint.key: constraint for constraint in self.constraints}

    @cached_property
    def constraint_count(self) -> int:
        if self.moving_bounds:
            return len(self.constraints)
        return len(self.rows) + sum(
            v.held or bool(v.family.lower and v.low > -math.inf) + bool(v.family.upper and v.high < math.inf)
            for v in self.variables
        )

    def _bounds(self, variable: Variable) -> Iterable[Constraint]:
        family, moving = variable.family, self.moving_bounds.get(variable.index, ())
        ends: list[tuple[ConstraintFamily | None, Sense, float]]
        ends = [(family.upper, "<=", variable.high), (family.lower, ">=", variable.low)]
        if variable.held and family.held:
            ends = [(family.held, "=", variable.low)]
        place = variable.ref, variable.period, variable.item, variable.index
        for own, sense, end in ends:
            if own and math.isfinite(end) and sense not in moving:
                yield Constraint(own, *place, [(variable, 1.0)], sense, end, is_bound=True, weight=variable.weight)


def total(variables: Iterable[Variable], coefficient: float = 1.0) -> Terms:
    return [(variable, coefficient) for variable in variables]
