"""The generator's problem as one mixed-integer program, with the market's KKT conditions as its constraints.

It is written from the described program, so it holds for any linear market rule. Like that program, it is per hour.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

from simlab.case.model import Case
from simlab.program.described import (
    Constraint,
    ConstraintFamily,
    Entry,
    Program,
    Sense,
    Terms,
    Variable,
    VariableFamily,
)
from simlab.rules.formulate import formulate
from simlab.rules.formulation import Formulation
from simlab.rules.limits import MAXIMUM_OUTPUT
from simlab.studies.strategy.maker import Maker
from simlab.studies.strategy.offer import capacity

MOST_BINARIES = 160


def _rows(key: str, name: str, meaning: str, general: str) -> ConstraintFamily:
    return ConstraintFamily(key=key, name=name, symbol="", meaning=meaning, general=general)


QUANTITY = VariableFamily(key="quantity", name="Quantity offered by {id}", symbol="Q", meaning="What it offers.")
BINDS = VariableFamily(key="binds", name="Whether it binds", symbol="z", unit="", meaning="1 if so.", integer=True)
CAP = replace(MAXIMUM_OUTPUT, key="offered", name="Quantity offered by {id}", symbol="κ", general="Σ_{b} p_{g,b} ≤ Q")
STATIONARY = _rows("stationary", "Stationarity", "No variable gains by moving.", "c_{j} = Σ_{k} a_{k,j} y_{k}")
PRICED = _rows("priced", "Priced only if binding", "A slack limit has no price.", "y_{k} ≤ M z_{k}")
TIGHT = _rows("tight", "Binding if priced", "A priced limit has no slack.", "s_{k} ≤ S_{k} (1 − z_{k})")
PROFIT = _rows("profit", "Profit", "Revenue, by strong duality, less cost.", "Σ_{k} b_{k} y_{k} − Σ_{j} c_{j} x_{j}")


@dataclass(frozen=True)
class Pair:
    """An inequality of the market: it has slack or a dual, and never both."""

    limit: Constraint
    dual: Variable
    binds: Variable
    priced: Constraint
    tight: Constraint


def obstacle(market: Formulation, maker: Maker) -> str:
    """Why the MILP does not apply, as a clause; blank if it does."""
    settings, program = market.case.settings, market.program
    size = sum(limit.sense != "=" for limit in program.constraints)
    unit = maker.units[0]
    reasons = {
        "the MILP is written for one generator with no contracts": maker.is_firm or bool(maker.contracts(market.case)),
        "offers are paid as bid, and not at a dual price": settings.pricing != "uniform",
        "reserve is cleared first, in a market of its own": settings.reserves == "sequential",
        "a market with on/off decisions has no KKT conditions": any(v.family.integer for v in program.variables),
        "N-1 security would need a binary for every outage": program.omitted is not None,
        "losses make the market non-linear": settings.losses != "off" or bool(market.lost),
        "sloped offers or bids make profit quadratic": program.is_curved,
        "storage must choose between charging and discharging": bool(program.eithers),
        "strong duality does not give the revenue of a unit that is a risk": unit.risk and settings.uses("reserves"),
        f"the MILP would need over {MOST_BINARIES} binaries": size > MOST_BINARIES,
    }
    return next((reason for reason, holds in reasons.items() if holds), "")


def first_big_m(program: Program) -> float:
    """Twice the spread of the case's prices. On one bus, in one period, no dual needs more than the spread."""
    prices = [0.0, *(-v.cost if v.family.term == "benefit" else v.cost for v in program.variables if v.low < v.high)]
    return max(2 * (max(prices) - min(prices)), 1.0)


class Bilevel:
    def __init__(self, case: Case, maker: Maker, big_m: float) -> None:
        self.unit = unit = maker.units[0]
        self.big_m = big_m
        self.market = market = formulate(case)
        self.program = program = Program(case.periods)
        self.pairs: list[Pair] = []
        self.duals: list[Variable] = []
        self.primal: list[Constraint] = []
        self.stationary: list[Constraint] = []
        lower = market.program
        # The market's variables come first and keep their places, so its rows can be used as they stand.
        program.variables += [replace(variable, cost=0.0) for variable in lower.variables]
        self.free = [variable for variable in lower.variables if variable.low < variable.high]
        self.quantity = program.variable(QUANTITY, unit.ref, 0, low=0.0, high=capacity(case, maker))
        self._reach = sum(abs(end) for v in lower.variables for end in (v.low, v.high) if math.isfinite(end))
        self._gradient: defaultdict[int, Terms] = defaultdict(list)
        self.dual_value: Terms = []
        """The dual objective, without the limits that are the generator's own."""
        for row in lower.rows:
            self._add_limit(self._copy(row, row.family, row.terms, row.sense, row.rhs))
        self.caps = [self._cap(t) for t in market.periods]
        for cap in self.caps:
            self._add_limit(cap)
        for variable in self.free:
            self._add_bounds(variable)
        for v in self.free:
            self.stationary.append(self._row(v, STATIONARY, self._gradient[v.index], "=", v.cost))
        self.costs = [(variable, -variable.cost) for variable in self.free if variable.cost]
        self.constant = -sum(v.cost * v.low for v in lower.variables if v.low == v.high and v.ref == unit.ref)
        self.profit = program.constrain(PROFIT, unit.ref, 0, [*self.dual_value, *self.costs], "<=", 0.0)
        """Its left side is profit less `constant`. The solver sets its bounds."""

    def _row(self, place: Entry, family: ConstraintFamily, terms: Terms, sense: Sense, rhs: float) -> Constraint:
        return self.program.constrain(family, place.ref, place.period, terms, sense, rhs, place.item)

    def _copy(self, place: Entry, family: ConstraintFamily, terms: Terms, sense: Sense, rhs: float) -> Constraint:
        """A row of the market, with its constants moved to the right."""
        rhs -= sum(a * v.low for v, a in terms if v.low == v.high)
        self.primal.append(row := self._row(place, family, [(v, a) for v, a in terms if v.low < v.high], sense, rhs))
        return row

    def _cap(self, t: int) -> Constraint:
        slot = self.unit.ref, t
        used = [(v, 1.0) for v in (*self.market.blocks[slot], *self.market.reserve.get(slot, ())) if v.low < v.high]
        self.primal.append(row := self.program.constrain(CAP, *slot, [*used, (self.quantity, -1.0)], "<=", 0.0))
        return row

    def _add_bounds(self, v: Variable) -> None:
        ends: list[tuple[ConstraintFamily | None, Sense, float]]
        ends = [(v.family.upper, "<=", v.high), (v.family.lower, ">=", v.low)]
        for family, sense, end in ends:
            if math.isfinite(end):
                family = family or replace(CAP, symbol="μ")
                self._add_limit(Constraint(family, v.ref, v.period, v.item, v.index, [(v, 1.0)], sense, end, True))

    def _add_limit(self, limit: Constraint) -> None:
        """Its dual, its part in stationarity and in revenue, and its complementarity."""
        sign, place, equality = -limit.relaxing, (limit.ref, limit.period, limit.item), limit.sense == "="
        family = VariableFamily(key="dual", name=limit.family.name, symbol=limit.family.symbol, meaning="Its dual.")
        self.duals.append(dual := self.program.variable(family, *place, low=-math.inf if equality else 0.0))
        dual.other = limit.other
        for variable, coefficient in limit.terms:
            self._gradient[variable.index].append((dual, sign * coefficient))
        if limit.rhs and limit.ref != self.unit.ref:
            self.dual_value.append((dual, sign * limit.rhs))
        if equality:
            return
        binds = self.program.variable(BINDS, *place, low=0.0, high=1.0)
        slack = [(variable, sign * coefficient) for variable, coefficient in limit.terms]
        ends = (a * (min(v.high, self._reach) if a > 0 else max(v.low, -self._reach)) for v, a in slack)
        most = max(sum(ends) - sign * limit.rhs, 0.0)
        priced = self._row(limit, PRICED, [(dual, 1.0), (binds, -self.big_m)], "<=", 0.0)
        tight = self._row(limit, TIGHT, slack + [(binds, most)] * (most > 0), "<=", most + sign * limit.rhs)
        self.pairs.append(Pair(limit, dual, binds, priced, tight))
