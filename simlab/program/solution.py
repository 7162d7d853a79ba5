"""A solved program: the value of each variable, and the slack and shadow price of each constraint."""

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from simlab.case.model import Ref
from simlab.lazy import cached_property
from simlab.program.arrays import touching
from simlab.program.described import Constraint, Key, Program, Variable
from simlab.program.dual_face import dual_spans
from simlab.program.margin import Margin
from simlab.program.optimum import Optimum
from simlab.program.ties import break_ties

BINDING = 1e-6
MANY_RANGES = 16
"""From this many on, ranges are found together."""


class Solution:
    def __init__(self, program: Program, optimum: Optimum, *, breaks_ties: bool = True) -> None:
        self.program, self.optimum = program, optimum
        self.solver_seconds = optimum.solver_seconds
        duals, self.unpriced = optimum.point.duals, set[int]()
        """The rows, among those that set a price, whose dual is unbounded both ways."""
        self.at_a_loss = False
        """True if decisions that were forced on the program leave a lump at a loss at any prices."""
        if not optimum.point.unique_duals or self._has_lumps:
            weights = np.array([row.family.price_weight * row.relaxing / row.weight for row in program.rows], float)
            priced = np.array([row.sense == "=" and row.family.price_weight > 0 for row in program.rows], bool)
            weights /= np.abs(weights[priced]).min() if priced.any() else 1.0
            margin = self.margin()
            duals, unpriced = margin.lowest_duals(weights, priced)
            self.unpriced = set(np.flatnonzero(unpriced).tolist())
            self.solver_seconds += margin.solver.seconds
        self.tied: list[Variable] = []
        if breaks_ties:
            x, self.tied = break_ties(program, optimum)
            self.optimum = optimum = replace(optimum, point=replace(optimum.point, x=x))
        self.x = _tidy(optimum.point.x)
        self._set_duals(duals)
        self._describe_decisions()

    def margin(self) -> Margin:
        lossy = self.program.variables if self.optimum.squares.in_rows else []
        margin = Margin(self.optimum, {variable.index for variable in lossy if variable.family.on_a_tie == "least"})
        if self._has_lumps:
            self.at_a_loss = not margin.bar_losses(self.program, self.optimum.point.x)
        return margin

    @property
    def _has_lumps(self) -> bool:
        return bool(self.program.lumps and self.optimum.point.tangent.integers)

    def _set_duals(self, duals: np.ndarray) -> None:
        """Only what binds has a price. A curved solve leaves traces of one elsewhere."""
        tangent, x = self.optimum.point.tangent, self.optimum.point.x
        reduced_costs = tangent.cost - tangent.transposed_times(duals)
        if self.optimum.point.basis is None:
            duals = _where_binding(duals, tangent.times(x), tangent.row_low, tangent.row_high)
            # The resting side of a pair may well gain by moving.
            paired = np.concatenate([self.optimum.pairs.first, self.optimum.pairs.second])
            kept = paired[(touching(x, tangent.low) | touching(x, tangent.high))[paired]]
            cleaned = _where_binding(reduced_costs, x, tangent.low, tangent.high)
            cleaned[kept] = reduced_costs[kept]
            reduced_costs = cleaned
        self.duals, self.reduced_costs = _tidy(duals), _tidy(reduced_costs)
        self.__dict__.pop("shadow_prices", None)

    def with_duals(self, duals: np.ndarray) -> "Solution":
        """The same optimum at another of its sets of prices."""
        other = copy(self)
        other._set_duals(duals)
        return other

    def with_values(self, x: list[float]) -> "Solution":
        """Another point, only to be read."""
        other = copy(self)
        other.x = x
        return other

    def _describe_decisions(self) -> None:
        """Each integer becomes a constraint, and so does the resting side of a pair if it would gain by moving."""
        for index in self.optimum.point.tangent.integers:
            self.program.hold(self.program.variables[index], self.x[index])
        for first, _, second in self.program.eithers:
            for variable in (first, second):
                value, pull = self.x[variable.index], -self.reduced_costs[variable.index]
                if abs(pull) > 1e-7 and abs((variable.high if pull > 0 else variable.low) - value) > BINDING:
                    self.program.hold(variable, value)

    def decisions(self, *, integers_only: bool = False) -> dict[Key, float]:
        """What another solve needs to reach this optimum, or one with the same on/off decisions, with no search."""
        held = self.optimum.point.tangent.integers if integers_only else self.optimum.held
        return {self.program.variables[index].key: self.optimum.held[index] for index in held}

    def value(self, variable: Variable) -> float:
        return self.x[variable.index]

    def amount(self, variable: Variable) -> float:
        """What the variable adds to the program's objective, weight included."""
        value = self.x[variable.index]
        return (variable.cost + variable.curvature * value / 2) * value

    def left(self, constraint: Constraint) -> float:
        linear = sum(coefficient * self.x[variable.index] for variable, coefficient in constraint.terms)
        return linear + sum(product.at(self.x) for product in constraint.products)

    def slack(self, constraint: Constraint) -> float:
        slack = (constraint.rhs - self.left(constraint)) * constraint.relaxing
        return slack if constraint.sense != "=" and slack > BINDING else 0.0

    def binds(self, constraint: Constraint) -> bool:
        return self.slack(constraint) == 0

    def dual(self, constraint: Constraint) -> float:
        """The gain in the program's objective per unit that the constraint is relaxed."""
        dual = (self.reduced_costs if constraint.is_bound else self.duals)[constraint.index]
        return dual if constraint.sense == "=" else max(0.0, -constraint.relaxing * dual)

    def shadow_price(self, constraint: Constraint) -> float:
        """The same for each hour that its period stands for."""
        return self.dual(constraint) / constraint.weight

    def has_price(self, constraint: Constraint) -> bool:
        return constraint.is_bound or constraint.index not in self.unpriced

    def bound_price(self, variable: Variable) -> float:
        """The shadow price of its upper bound, or less that of its lower."""
        moving = self.program.moving_bounds.get(variable.index)
        rows = sum(self.duals[row.index] for row in moving.values()) if moving else 0.0
        return (0.0 - self.reduced_costs[variable.index] - rows) / variable.weight

    def upper_shadow_price(self, variable: Variable) -> float:
        return max(0.0, self.bound_price(variable))

    def upper_shadow_prices(self, variables: Sequence[Variable]) -> list[float]:
        if self.program.moving_bounds:
            return list(map(self.upper_shadow_price, variables))
        reduced = self.reduced_costs
        return [-reduced[v.index] / v.weight if reduced[v.index] < 0 else 0.0 for v in variables]

    def size(self, variable: Variable) -> float:
        """Its upper bound, wherever that has moved to."""
        row = self.program.moving_bounds.get(variable.index, {}).get("<=")
        return self.value(variable) + self.slack(row) if row else variable.high

    @cached_property
    def shadow_prices(self) -> dict[tuple[str, Ref, int, int | None], float]:
        """Those that are not zero, by `Key`."""
        found = {
            (row.family.key, row.ref, row.period, row.item): self.shadow_price(row)
            for row, dual in zip(self.program.rows, self.duals, strict=True)
            if dual
        }
        for variable, reduced in zip(self.program.variables, self.reduced_costs, strict=True):
            if reduced and variable.held and (family := variable.family.held):
                found[family.key, variable.ref, variable.period, variable.item] = reduced / variable.weight
            elif reduced and (family := variable.family.lower if reduced > 0 else variable.family.upper):
                found[family.key, variable.ref, variable.period, variable.item] = abs(reduced) / variable.weight
        return found

    def shadow_ranges(self, constraints: list[Constraint]) -> list[tuple[float | None, float | None]]:
        """For each, the lowest and highest shadow price that fits this optimum; `None` for unbounded."""
        if self.optimum.point.unique_duals and not self._has_lumps:
            return [(self.shadow_price(constraint),) * 2 for constraint in constraints]
        margin = self.margin()

        known = self._many_ranges(margin, constraints) if len(constraints) >= MANY_RANGES else {}

        def spread(constraint: Constraint) -> tuple[float | None, float | None]:
            if not constraint.family.relax:
                return (self.shadow_price(constraint),) * 2
            if not self.has_price(constraint):
                return None, None
            low, high = known.get(constraint) or margin.shadow_range(constraint)
            return low and low / constraint.weight, high and high / constraint.weight

        ranges = map(spread, constraints)
        return [(low and round(low, 9) + 0.0, high and round(high, 9) + 0.0) for low, high in ranges]

    def _many_ranges(
        self, margin: Margin, constraints: list[Constraint]
    ) -> dict[Constraint, tuple[float | None, float | None]]:
        """Of equalities, but for any range that an either-or condition may widen, as it can at a price of zero."""
        rows = [row for row in constraints if row.sense == "=" and not row.is_bound]
        if (found := dual_spans(margin.cone, margin.solver, [row.index for row in rows])) is None:
            return {}
        duals, spans = found
        ends = {row: [float(duals[row.index]) + step for step in spans.get(row.index, (0.0, 0.0))] for row in rows}
        paired = {pair.first.period for pair in self.program.eithers}
        doubtful = any(low <= BINDING for row, (low, _) in ends.items() if row.period in paired)
        return {
            row: (low if math.isfinite(low) else None, high if math.isfinite(high) else None)
            for row, (low, high) in ends.items()
            if not (doubtful and row.index in spans)
        }


def _where_binding(prices: np.ndarray, values: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    return np.where((low == high) | touching(values, np.where(prices > 0, low, high)), prices, 0.0)


def _tidy(values: np.ndarray) -> list[float]:
    """Drop the solver's last digits, and with them -0.0."""
    return (np.round(values, 10) + 0.0).tolist()
