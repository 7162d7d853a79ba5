"""What each participant would choose by itself at given prices, beside what the market tells it to do.

A participant keeps its own variables and rows. Every row that it shares with others becomes a price.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from simlab.case.model import KINDS, Ref
from simlab.errors import SolveError
from simlab.market.outcome import Cleared
from simlab.program.described import Constraint, Either, Program, Variable
from simlab.program.optimum import optimise
from simlab.program.own import gradient

NUDGE = 1e-5
"""A range of indifference runs between the choices at prices this much lower and higher."""
Values = dict[int, float]
"""By the index of a variable in the market's program."""


class Response(NamedTuple):
    """MW are those of one period, and for a load what it takes. `forgone` is over all periods."""

    ref: Ref
    price: float | None
    dispatch: float
    low: float
    high: float
    forgone: float
    lumpy: bool
    """It is off at one end of the range and on at the other, so not everything between is possible."""
    switches: list[tuple[int, bool]]
    """The periods in which it would gain by a different on/off decision, each with the one it prefers."""
    charged: list[str]
    """The shared constraints of its own, such as its risk, whose shadow prices it is taken to pay."""

    @property
    def content(self) -> bool:
        return not self.forgone


@dataclass(frozen=True)
class Equilibrium:
    responses: list[Response]

    @property
    def excess(self) -> tuple[float, float]:
        """The least and most by which supply would exceed demand, with losses as cleared."""
        ends = [
            sorted(KINDS[r.ref.kind].SUPPLIES * (mw - r.dispatch) for mw in (r.low, r.high)) for r in self.responses
        ]
        return round(sum(low for low, _ in ends), 5) + 0.0, round(sum(high for _, high in ends), 5) + 0.0


def price_span(cleared: Cleared, period: int) -> tuple[float, float] | None:
    """The lowest and highest price of a period, equal if there is one price; `None` if there is none."""
    known = [price for bus in cleared.buses.values() if (price := bus.price[period]) is not None]
    if not known:
        return None
    return min(known), max(known) if max(known) - min(known) > 1e-7 else min(known)


def equilibrium(cleared: Cleared, period: int, shift: float = 0.0) -> Equilibrium:
    """Best responses with every energy price of the period moved by `shift`. Other prices stay as cleared."""
    choices = _Choices(cleared, period, shift)
    parts = cleared.market.devices
    deciding = [part.ref for part in parts if choices.decides(part.ref)]
    # Participants are independent, so all that need no search share a solve.
    groups = [[part.ref for part in parts if part.ref not in deciding], *([ref] for ref in deciding)]
    found = {response.ref: response for group in groups for response in choices.responses(group)}
    return Equilibrium([found[part.ref] for part in parts])


class _Choices:
    def __init__(self, cleared: Cleared, period: int, shift: float) -> None:
        self.cleared, self.period, self.shift = cleared, period, shift
        solution, program = cleared.solution, cleared.solution.program
        self.variables: dict[Ref, list[Variable]] = defaultdict(list)
        self.rows: dict[Ref, list[Constraint]] = defaultdict(list)
        self.eithers: dict[Ref, list[Either]] = defaultdict(list)
        self.charged: dict[Ref, list[str]] = defaultdict(list)
        self.cost = [variable.cost for variable in program.variables]
        """Each variable's own cost, less what the prices pay for it."""
        self.sold: Values = defaultdict(float)
        """What one unit of a variable adds to the period's balances."""
        for variable in program.variables:
            self.variables[variable.ref].append(program.free(variable))
        for pair in program.eithers:
            self.eithers[pair.first.ref].append(pair)
        balances = {row.index for (_, t), row in cleared.market.balance.items() if t == period}
        for row in program.rows:
            if row.products or any(variable.ref != row.ref for variable, _ in row.terms):
                self._price(row, moves=row.index in balances and solution.has_price(row))
            elif row.terms:
                self.rows[row.ref].append(row)

    def _price(self, row: Constraint, *, moves: bool) -> None:
        dual = self.cleared.priced.duals[row.index] + self.shift * moves * row.weight
        for variable, slope in gradient(row, self.cleared.priced.x):
            self.cost[variable.index] -= dual * slope
            self.sold[variable.index] += slope * moves * row.weight
        if abs(dual) > 1e-7 and row.name not in self.charged[row.ref]:
            self.charged[row.ref].append(row.name)

    def decides(self, ref: Ref) -> bool:
        return bool(self.eithers[ref]) or any(variable.family.integer for variable in self.variables[ref])

    def responses(self, group: list[Ref]) -> Iterator[Response]:
        best = self._best(group, 0.0, {})
        ends = [self._end(group, nudge, best) for nudge in (-NUDGE, NUDGE)]
        return (self._response(ref, best, ends) for ref in group)

    def _end(self, group: list[Ref], nudge: float, best: Values) -> Values:
        """Sloped blocks leave no indifference, so they stay put unless the nudge changes an on/off decision."""
        own = [variable for ref in group for variable in self.variables[ref]]
        sloped = {v.index: best[v.index] for v in own if v.curvature}
        if sloped and any(v.family.integer for v in own):
            end = self._best(group, nudge, {})
            if any(abs(end[v.index] - best[v.index]) > 0.5 for v in own if v.family.integer):
                return end
        return self._best(group, nudge, sloped)

    def _best(self, group: list[Ref], nudge: float, fixed: Values) -> Values:
        program, copies = Program(self.cleared.case.periods), dict[int, Variable]()
        for ref in group:
            for v in self.variables[ref]:
                copy = replace(v, index=len(copies), cost=self.cost[v.index] - nudge * self.sold[v.index])
                if v.index in fixed:
                    copy.low, copy.high, copy.cost, copy.curvature = fixed[v.index], fixed[v.index], 0.0, 0.0
                copies[v.index] = copy
            for row in self.rows[ref]:
                terms = [(copies[variable.index], value) for variable, value in row.terms]
                program.constrain(row.family, ref, row.period, terms, row.sense, row.rhs, row.item)
            program.eithers += [Either(copies[a.index], full, copies[b.index]) for a, full, b in self.eithers[ref]]
        if not copies:
            return {}
        program.variables += copies.values()
        if (optimum := optimise(program)) is None:
            raise SolveError("The solver found no best response, though the dispatch itself is a possible one.")
        return dict(zip(copies, optimum.point.x.tolist(), strict=True))

    def _response(self, ref: Ref, best: Values, ends: list[Values]) -> Response:
        cleared, t, own = self.cleared, self.period, self.variables[ref]
        given = {v.index: cleared.solution.value(v) for v in own}
        costs = [[(self.cost[v.index] + v.curvature * x[v.index] / 2) * x[v.index] for v in own] for x in (given, best)]
        forgone = sum(costs[0]) - sum(costs[1])
        if forgone <= 1e-6 * (1 + sum(v.weight * (abs(given[v.index]) + abs(best[v.index])) for v in own)):
            forgone = 0.0
        chosen = [best, *ends, *([] if forgone else [given])]
        dispatch = cleared.of(ref).mw[t]
        terms = cleared.market.traded[ref, t]
        mw = [round(dispatch + sum(k * (x[v.index] - given[v.index]) for v, k in terms), 6) + 0.0 for x in chosen]
        decisions = [v for v in own if v.family.integer]
        lumpy = any(len({round(x[v.index]) for x in chosen}) > 1 for v in decisions if v.in_period(t))
        flipped = [v for v in decisions if forgone and abs(best[v.index] - given[v.index]) > 0.5]
        price = cleared.buses[cleared.case.components[ref].bus].price[t]
        if price is not None:
            lost = cleared.generators[ref.id].incremental_loss[t] if ref.kind == "generator" else 0.0
            price = (price + self.shift) * (1 - lost)
        return Response(
            ref=ref,
            price=price,
            dispatch=dispatch,
            low=min(mw),
            high=max(mw),
            forgone=forgone * cleared.case.hours,
            lumpy=lumpy and max(mw) > min(mw),
            switches=[(v.period, best[v.index] > 0.5) for v in flipped if not v.family.horizon],
            charged=self.charged[ref],
        )
