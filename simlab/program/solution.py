"""A solved program: the value of each variable, and the slack and shadow price of each constraint."""

from functools import cached_property

import numpy as np

from simlab.program.described import Constraint, Key, Program, Variable
from simlab.program.margin import Margin
from simlab.program.optimum import Optimum

BINDING = 1e-6


class Solution:
    def __init__(self, program: Program, optimum: Optimum) -> None:
        self.program, self.optimum = program, optimum
        self.solver_seconds = optimum.solver_seconds
        duals, self.unpriced = optimum.duals, set[int]()
        """The rows, among those that set a price, whose dual is unbounded both ways."""
        if not optimum.unique_duals:
            weights = np.array([row.family.price_weight * row.relaxing for row in program.rows], float)
            priced = np.array([row.sense == "=" and row.family.price_weight > 0 for row in program.rows], bool)
            margin = Margin(optimum)
            duals, unpriced = margin.lowest_duals(weights, priced)
            self.unpriced = set(np.flatnonzero(unpriced).tolist())
            self.solver_seconds += margin.solver.seconds
        tangent = optimum.tangent
        self.x: list[float] = _tidy(optimum.x)
        self.duals: list[float] = _tidy(duals)
        self.reduced_costs: list[float] = _tidy(tangent.cost - tangent.transposed_times(duals))

    def value(self, variable: Variable) -> float:
        return self.x[variable.index]

    def amount(self, variable: Variable) -> float:
        """What the variable adds to cost minus benefit, per hour."""
        return variable.cost * self.x[variable.index]

    def left(self, constraint: Constraint) -> float:
        return sum(coefficient * self.x[variable.index] for variable, coefficient in constraint.terms)

    def slack(self, constraint: Constraint) -> float:
        slack = (constraint.rhs - self.left(constraint)) * constraint.relaxing
        return slack if constraint.sense != "=" and slack > BINDING else 0.0

    def binds(self, constraint: Constraint) -> bool:
        return self.slack(constraint) == 0

    def shadow_price(self, constraint: Constraint) -> float:
        """The gain in the objective per hour, per unit that the constraint is relaxed."""
        dual = (self.reduced_costs if constraint.is_bound else self.duals)[constraint.index]
        return dual if constraint.sense == "=" else max(0.0, -constraint.relaxing * dual)

    def has_price(self, constraint: Constraint) -> bool:
        return constraint.is_bound or constraint.index not in self.unpriced

    def upper_shadow_price(self, variable: Variable) -> float:
        return max(0.0, -self.reduced_costs[variable.index])

    @cached_property
    def shadow_prices(self) -> dict[Key, float]:
        """Those that are not zero."""
        found = {row.key: self.shadow_price(row) for row in self.program.rows if self.duals[row.index]}
        for variable, reduced in zip(self.program.variables, self.reduced_costs, strict=True):
            if reduced and (family := variable.family.lower if reduced > 0 else variable.family.upper):
                found[Key(family.key, variable.ref, variable.period, variable.item)] = abs(reduced)
        return found

    def shadow_ranges(self, constraints: list[Constraint]) -> list[tuple[float | None, float | None]]:
        """For each, the lowest and highest shadow price that fits this optimum; `None` for unbounded."""
        if self.optimum.unique_duals:
            return [(self.shadow_price(constraint),) * 2 for constraint in constraints]
        margin = Margin(self.optimum)
        ranges = (margin.shadow_range(c) if self.has_price(c) else (None, None) for c in constraints)
        return [(low and round(low, 9) + 0.0, high and round(high, 9) + 0.0) for low, high in ranges]


def _tidy(values: np.ndarray) -> list[float]:
    """Drop the solver's last digits, and with them -0.0."""
    tidy: list[float] = (np.round(values, 10) + 0.0).tolist()
    return tidy
