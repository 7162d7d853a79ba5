"""The priced program as a maximisation, with its optimality conditions worked out afresh.

The Lagrangian is W(x) + Σ y s(x), where W is benefit minus cost per hour, y is a constraint's shadow price, and
s = relaxing × (right side − left side) is its slack.
"""

from typing import NamedTuple

from simlab.lazy import cached_property
from simlab.program.described import Constraint, Program, Variable
from simlab.program.quadratic import STATIONARY
from simlab.program.solution import Solution

TOLERANCE = 1e-6
CURVED_TOLERANCE = 100 * STATIONARY
"""A curved solve may stop when it is this near to stationary."""


class Residual(NamedTuple):
    """What should be zero, and the size of the numbers that it came from."""

    amount: float
    scale: float
    allowed: float = TOLERANCE

    @property
    def holds(self) -> bool:
        return abs(self.amount) <= self.allowed + TOLERANCE * self.scale


class Pull(NamedTuple):
    """A term of ∂L/∂x: coefficient × the constraint's dual, and × a variable if the constraint is curved."""

    coefficient: float
    constraint: Constraint
    times: Variable | None = None
    side: int = 0


def in_reading_order(program: Program) -> list[Constraint]:
    """The constraints that set the price of energy come first."""
    return sorted(program.constraints, key=lambda constraint: constraint.family.price_weight < 1)


class Conditions:
    def __init__(self, solution: Solution) -> None:
        self.solution, self.program = solution, solution.program
        self.constraints = in_reading_order(self.program)
        self.dual = {constraint: solution.dual(constraint) for constraint in self.constraints}
        bounded = {constraint.index for constraint in self.constraints if constraint.is_bound}
        self.constants = {v for v in self.program.variables if v.low == v.high and v.index not in bounded}
        self.variables = [v for v in self.program.variables if v not in self.constants]
        self._stationary_within = CURVED_TOLERANCE if self.program.is_curved else TOLERANCE
        self.objective = -sum(map(solution.amount, self.program.variables))
        self.constant = -sum(solution.amount(v) for v in self.program.variables if v in self.constants)

    @cached_property
    def pulls(self) -> dict[Variable, list[Pull]]:
        found: dict[Variable, list[Pull]] = {variable: [] for variable in self.program.variables}
        for constraint in self.constraints:
            sign = -constraint.relaxing
            for variable, coefficient in constraint.terms:
                found[variable].append(Pull(sign * coefficient, constraint))
            for first, second, coefficient, side, _ in constraint.products:
                if first is second:
                    found[first].append(Pull(2 * sign * coefficient, constraint, first, side))
                else:
                    found[first].append(Pull(sign * coefficient, constraint, second))
                    found[second].append(Pull(sign * coefficient, constraint, first))
        return found

    def factor(self, pull: Pull) -> float:
        value = self.solution.value(pull.times) if pull.times else 1.0
        return value if value * pull.side >= 0 else 0.0

    def right_side(self, constraint: Constraint) -> float:
        """With the constants moved into it."""
        return constraint.rhs - sum(size * v.low for v, size in constraint.terms if v in self.constants)

    def slack(self, constraint: Constraint) -> float:
        return constraint.relaxing * (constraint.rhs - self.solution.left(constraint))

    def stationarity(self, variable: Variable) -> Residual:
        terms = [-variable.cost, -variable.curvature * self.solution.value(variable)]
        terms += [pull.coefficient * self.dual[pull.constraint] * self.factor(pull) for pull in self.pulls[variable]]
        return Residual(sum(terms), max(map(abs, terms)), self._stationary_within)

    def feasibility(self, constraint: Constraint) -> Residual:
        slack = self.slack(constraint)
        return Residual(slack if constraint.sense == "=" else min(slack, 0.0), self._size(constraint))

    def sign(self, constraint: Constraint) -> Residual:
        """Read from the solver's own dual, since a shadow price is clipped at 0. A bound's shows in stationarity."""
        raw = 0.0 if constraint.is_bound else -constraint.relaxing * self.solution.duals[constraint.index]
        return Residual(min(raw, 0.0), 0.0)

    def complementarity(self, constraint: Constraint) -> Residual:
        return Residual(self.dual[constraint] * self.slack(constraint), self.dual[constraint] + self._size(constraint))

    @cached_property
    def residuals(self) -> dict[str, list[Residual]]:
        inequalities = [constraint for constraint in self.constraints if constraint.sense != "="]
        return {
            "Stationarity": [*map(self.stationarity, self.variables)],
            "Primal feasibility": [*map(self.feasibility, self.constraints)],
            "Dual feasibility": [*map(self.sign, inequalities)],
            "Complementarity": [*map(self.complementarity, inequalities)],
        }

    @cached_property
    def dual_terms(self) -> list[float]:
        """L − x·∇L, which is free of x in a linear program and is Wolfe's dual objective in a curved one."""
        x = self.solution.x
        terms = [
            dual * c.relaxing * (self.right_side(c) + sum(product.at(x) for product in c.products))
            for c, dual in self.dual.items()
        ]
        return [*terms, *(v.curvature * x[v.index] ** 2 / 2 for v in self.variables), self.constant]

    @property
    def gap(self) -> Residual:
        return Residual(sum(self.dual_terms) - self.objective, max(map(abs, self.dual_terms)))

    def _size(self, constraint: Constraint) -> float:
        return max([abs(constraint.rhs), *(abs(size * self.solution.value(v)) for v, size in constraint.terms)])
