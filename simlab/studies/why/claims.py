"""What an explanation asserts. Each claim is data first and words second, so that a test can check it by solving."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from simlab.case.fields import at
from simlab.case.model import Load, Ref
from simlab.case.topology import groups
from simlab.market.outcome import Cleared
from simlab.program.described import Constraint, Variable
from simlab.text import count, listing, money, mw, number, precise, sentence


class Claim(Protocol):
    def words(self, currency: str) -> str: ...


def worded(claims: list[Claim], currency: str) -> str:
    return " ".join(claim.words(currency) for claim in claims)


def _when(period: int, now: int) -> str:
    return "" if period == now else f" in period {period + 1}"


@dataclass(frozen=True)
class Full:
    lines: list[Ref]

    def words(self, currency: str) -> str:
        several = f"Lines {listing((ref.id for ref in self.lines), 4)} are full."
        return several if len(self.lines) > 1 else f"{self.lines[0].title} is full."


@dataclass(frozen=True)
class Insecure:
    """Lines that are below their limits, but could take no more after an outage."""

    limits: list[Constraint]

    def words(self, currency: str) -> str:
        pairs = (f"{row.ref.id} if {row.other.id} failed" for row in self.limits if row.other)
        first = self.limits[0]
        if len(self.limits) == 1 and first.other:
            return f"If {first.other.label} failed, {first.ref.label} would be at its emergency limit."
        return f"These lines would be at their emergency limits: {listing(pairs, 4)}."


@dataclass(frozen=True)
class BreaksEven:
    """Accepted block orders that neither gain nor lose, where nothing else holds the price."""

    blocks: list[tuple[Ref, int]]

    def words(self, currency: str) -> str:
        names = listing((f"{ref.id}'s block {n + 1}" for ref, n in self.blocks), 3)
        return f"Several prices would clear the market. This one is held by {names}, which must not make a loss"


@dataclass(frozen=True)
class Mixes:
    """Who moves for one more MW when units may be partly on: each with its MW here and now, and all that it costs."""

    way: float
    parts: list[tuple[Ref, float, float]]

    def words(self, currency: str) -> str:
        def move(ref: Ref, size: float, cost: float) -> str:
            amount = money(abs(cost), currency, trim=True)
            change = f"{'rises' if size > 0 else 'falls'} by {mw(abs(size))}" if abs(size) > 5e-3 else "adjusts"
            return f"{ref.id} {change}, which {'costs' if cost >= 0 else 'saves'} {amount}"

        lead = "To bring one more MW here" if self.way > 0 else "With one MW less load here"
        moves = "; ".join(move(ref, self.way * size, self.way * cost) for ref, size, cost in self.parts[:5])
        moves += f"; and {len(self.parts) - 5} more move" * (len(self.parts) > 5)
        about = "At convex-hull prices a unit may be partly on, so its fixed and start-up costs count."
        return f"{about} {lead}, {moves or 'no cost changes'}"


@dataclass(frozen=True)
class Whole:
    """What became of an all-or-nothing block."""

    block: Variable
    accepted: bool
    paradoxical: bool
    gain: float
    """Of the whole block, at these prices."""

    def words(self, currency: str) -> str:
        name = f"{'Offer' if self.block.family.term == 'cost' else 'Bid'} {(self.block.item or 0) + 1}"
        amount = money(abs(self.gain), currency, trim=True)
        if self.accepted:
            outcome = f"{'gains' if self.gain > -0.005 else 'loses'} {amount}"
            return f"{name} is all or nothing, and is accepted. At these prices the whole of it {outcome}."
        if self.paradoxical:
            return f"{name} is paradoxically rejected: it would gain {amount} at these prices, but it would move them."
        if self.gain > 0.005:
            return f"{name} would gain {amount}, but its group or its parent keeps it out."
        return f"{name} is all or nothing, and is rejected: at these prices it would lose {amount}."


@dataclass(frozen=True)
class Unbuilt:
    lines: list[Ref]

    def words(self, currency: str) -> str:
        return f"Nothing of {listing(dict.fromkeys(ref.label for ref in self.lines), 4)} is built."


@dataclass(frozen=True)
class Bind:
    limits: list[Constraint]
    now: int

    def words(self, currency: str) -> str:
        names = [limit.name + _when(limit.period, self.now) for limit in self.limits]
        names = [name[:1].lower() + name[1:] if name[1:2].islower() else name for name in names]
        return sentence(f"the {listing(names, 4)} {'binds' if len(names) == 1 else 'bind'}.")


@dataclass(frozen=True)
class Unsupplied:
    bus: str

    def words(self, currency: str) -> str:
        return f"No generator can reach {Ref('bus', self.bus).label}."


def unsupplied(cleared: Cleared, bus: str, period: int) -> bool:
    """Whether nothing that could supply power is joined to the bus, as this market sees the network."""
    joined = joined_to(cleared, bus, period)
    return not any(
        part.bus in joined and (not isinstance(part, Load) or at(part.fixed_mw, period) < 0)
        for part in cleared.market.devices
    )


def joined_to(cleared: Cleared, bus: str, period: int) -> set[str]:
    market = cleared.market
    first = {node: name for name, node in market.node.items()}
    pairs = [(name, first[node]) for name, node in market.node.items()]
    pairs += [(line.from_bus, line.to_bus) for line in market.lines if line.connects(period)]
    group = groups(list(market.node), pairs)
    return {name for name in group if group[name] == group[bus]}


@dataclass(frozen=True)
class AddsLosses:
    mw: float

    def words(self, currency: str) -> str:
        return f"Each MW taken here {'adds' if self.mw > 0 else 'saves'} {number(abs(self.mw), 4)} MW of losses."


@dataclass(frozen=True)
class SetsPrice:
    unit: Ref
    fuel: float
    carbon: float

    def words(self, currency: str) -> str:
        fuel, carbon = (money(part, currency, trim=True) for part in (self.fuel, self.carbon))
        return f"{self.unit.id} sets the price: {fuel} of fuel and {carbon} of carbon."


@dataclass(frozen=True)
class AddsEmissions:
    tonnes: float

    def words(self, currency: str) -> str:
        if abs(self.tonnes) < 5e-4:
            return "Another MWh here adds no CO₂."
        return f"Another MWh here {'adds' if self.tonnes > 0 else 'saves'} {number(abs(self.tonnes), 3)} t of CO₂."


class Step(NamedTuple):
    """One block's part in a price: `mw * price * factor`, where a bid served less counts as supply."""

    variable: Variable
    mw: float
    price: float
    factor: float = 1.0
    """How many times it counts for each hour of the period whose price this is."""
    carbon: float = 0.0
    """The part of `price` that is carbon."""

    @property
    def amount(self) -> float:
        return self.mw * self.price * self.factor


@dataclass(frozen=True)
class Marginal:
    """Who moves when the load at a bus changes by a MW. It ends without a stop, for the arithmetic to follow."""

    way: float
    possible: bool
    named: list[Step]
    others: list[Step]
    stored: list[tuple[Variable, float]]
    """Charging and discharging that costs nothing by itself, with its change."""
    now: int
    places: int

    def words(self, currency: str) -> str:
        moves = [self._move(step, currency) for step in self.named]
        moves += [f"{count(len(self.others), 'other block')} move"] * bool(self.others)
        moves += [self._store(variable, change, 3) for variable, change in self.stored]
        lead = "To bring one more MW here" if self.way > 0 else "With one MW less load here"
        if not self.possible:
            lead = (
                "The price is not unique. If limits that are only just reached gave way, then to bring one more MW here"
            )
        return f"{lead}, {listing(moves, 10) or 'no offer or bid has to move'}{', which saves' * (self.way < 0)}"

    def _move(self, step: Step, currency: str) -> str:
        variable, price = step.variable, money(step.price, currency, trim=True)
        if variable.family.key == "discharge":
            words = f"{self._store(variable, step.mw * self.way, self.places)} at {price}"
        else:
            rises = (step.mw * self.way > 0) != (variable.family.term == "benefit")
            size, when = f"{number(abs(step.mw), self.places)} MW", _when(variable.period, self.now)
            words = variable.family.moves[not rises].format(id=variable.ref.id, size=size, when=when, price=price)
        if step.carbon and len(self.named) > 1:
            words += f" ({money(step.carbon, currency, trim=True)} of it carbon)"
        if variable.family.horizon:
            return f"{words} (spread over this period's {precise(1 / step.factor)} h)"
        return words if step.factor == 1 else f"{words} (which counts {precise(step.factor)} times as much)"

    def _store(self, variable: Variable, change: float, places: int) -> str:
        size = f"{number(abs(change), places)} MW {'more' if change > 0 else 'less'}"
        return f"{variable.ref.id} {variable.family.key}s {size}{_when(variable.period, self.now)}"


@dataclass(frozen=True)
class Clears:
    """How much of a block cleared, and how its own price stands to the market's."""

    block: Variable
    size: float
    taken: float
    own: float
    price: float | None
    held_by: list[Constraint]
    """Why it did not clear as the two prices alone would have it."""
    off: bool = False
    unsupplied: bool = False
    carbon: float = 0.0
    """The part of `own` that is carbon."""
    priced_apart: bool = False
    """True if it goes against a convex-hull price, which plays no part in the dispatch."""

    def words(self, currency: str) -> str:
        name = f"{'Offer' if self.block.family.term == 'cost' else 'Bid'} {(self.block.item or 0) + 1}"
        partly = 1e-6 <= self.taken <= self.size - 1e-6
        extent = f"clears {mw(self.taken)}" if partly else "does not clear" if self.taken < 1e-6 else "clears in full"
        if self.size < 1e-6:
            return f"{name} {extent}: none of it is built."
        if self.unsupplied:
            return f"{name} {extent}: no generator can reach it."
        if self.off:
            return f"{name} {extent}: the unit is off."
        if self.price is None:
            return f"{name} {extent}: nothing can trade here."
        mine, theirs = (money(value, currency, trim=True) for value in (self.own, self.price))
        level, mine = mine == theirs, mine + " with carbon" * bool(self.carbon)
        comparison = "by then " if self.block.curvature and self.taken else ""
        comparison += f"its {mine} is {'below' if self.own < self.price else 'above'} the price of {theirs}"
        if level:
            comparison = f"at {mine} it is level with the price" + ", so it is at the margin" * partly
        if self.priced_apart:
            return f"{name} {extent} although {comparison}: convex-hull prices do not set the dispatch."
        if not self.held_by:
            return f"{name} {extent}: {comparison}."
        limits = (limit.name + _when(limit.period, self.block.period) for limit in self.held_by)
        return f"{name} {extent} although {comparison}. What holds it there: {listing(limits, 3)}."


@dataclass(frozen=True)
class SameBetween:
    """The dispatch stays a best one for any price of the block between these; `None` is no end."""

    block: Variable
    low: float | None
    high: float | None
    same_units: bool

    def words(self, currency: str) -> str:
        low, high = (None if end is None else money(end, currency, trim=True) for end in (self.low, self.high))
        if low and low == high:
            return "Any change in its price would move the dispatch."
        span = f"from {low} to {high}" if low and high else f"above {low}" if low else f"below {high}"
        prices = f"{'offer' if self.block.family.term == 'cost' else 'bid'} {span}" if low or high else "price"
        return f"The dispatch would be the same at any {prices}{', while the same units are on' * self.same_units}."
