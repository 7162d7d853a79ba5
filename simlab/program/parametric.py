"""A linear program whose costs, limits or coefficients move with one number."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from simlab.lazy import cached_property
from simlab.program.arrays import Arrays, Extension, Floats
from simlab.program.continuous import Point, vertex
from simlab.program.solver import Solver

MOVING = ("cost", "low", "high", "row_low", "row_high")


class Tangent(NamedTuple):
    at: float
    cost: float
    slope: float


class Parametric:
    """Holds a live solver, so each solve starts from the last."""

    def __init__(self, origin: float, base: Arrays, rates: dict[str, Floats]) -> None:
        self.origin, self.base, self.rates = origin, base, rates

    @cached_property
    def solver(self) -> Solver:
        return Solver(self.base, helper=True)

    @classmethod
    def through(cls, samples: dict[float, Arrays]) -> "Parametric | None":
        """`None` unless the samples lie on one straight line, with the same matrix."""
        (start, first), *others = samples.items()
        end, last = others[-1]
        for _, other in others:
            if not all(np.array_equal(getattr(first, n), getattr(other, n)) for n in ("rows", "columns", "values")):
                return None
            if not all(np.array_equal(np.isinf(getattr(first, n)), np.isinf(getattr(other, n))) for n in MOVING):
                return None
        rates = {n: (_finite(getattr(last, n)) - _finite(getattr(first, n))) / (end - start) for n in MOVING}
        if rates["cost"].any() and any(rates[n].any() for n in MOVING[1:]):
            return None
        line = cls(start, first, rates)
        pairs = ((getattr(line.arrays(at), n), getattr(other, n)) for at, other in others for n in MOVING)
        return line if all(np.allclose(*pair, rtol=1e-11, atol=1e-9) for pair in pairs) else None

    def arrays(self, at: float) -> Arrays:
        moved = {name: getattr(self.base, name) + (at - self.origin) * rate for name, rate in self.rates.items()}
        return replace(self.base, **moved)

    def solve(self, at: float) -> Point | None:
        arrays, solver = self.arrays(at), self.solver
        solver.set_costs(arrays.cost)
        solver.set_bounds(arrays.low, arrays.high)
        solver.set_row_bounds(arrays.row_low, arrays.row_high)
        if (answer := solver.solve()) is None:
            return None
        return vertex(arrays, answer, solver)

    def feasible(self, low: float, high: float) -> tuple[float, float] | None:
        """The one stretch that has a feasible point, found by making the number a variable."""
        base, rates = self.base, self.rates
        lows, highs = np.where(rates["low"], -np.inf, base.low), np.where(rates["high"], np.inf, base.high)
        extension = Extension(replace(base, low=lows, high=highs))
        step = extension.column(low - self.origin, high - self.origin)
        by_row = np.where(rates["row_low"], rates["row_low"], rates["row_high"])
        for row in np.flatnonzero(by_row).tolist():
            extension.entry(row, step, -by_row[row])
        for side in ("low", "high"):
            for column in np.flatnonzero(rates[side]).tolist():
                extension.row({column: 1.0, step: -rates[side][column]}, **{side: getattr(base, side)[column]})
        solver, ends = Solver(extension.arrays(), helper=True), []
        for way in (1.0, -1.0):
            solver.set_costs(np.append(np.zeros(step), way))
            if (answer := solver.solve()) is None:
                return None
            ends.append(self.origin + float(answer.x[step]))
        return ends[0], ends[1]

    def breakpoints(self, low: float, high: float) -> list[float] | None:
        """Where the optimal cost bends, or `None` if a solve fails.

        The cost is convex or concave, so if it meets two tangents where they cross, it follows them all the way.
        """
        found, waiting = [], [(self._tangent(low), self._tangent(high))]
        while waiting:
            left, right = waiting.pop()
            if left is None or right is None:
                return None
            turn, width = left.slope - right.slope, right.at - left.at
            if abs(turn) <= 1e-8 * (1 + abs(left.slope)):
                continue
            step = min(max((right.cost - left.cost - right.slope * width) / turn, 0.0), width)
            middle, expected = self._tangent(left.at + step), left.cost + left.slope * step
            at_an_end = min(step, width - step) <= 1e-9 * (high - low)
            if middle and (at_an_end or abs(middle.cost - expected) <= 1e-8 + 1e-12 * abs(expected)):
                found.append(middle.at)
            else:
                waiting += [(middle, right), (left, middle)]
        return sorted(found)

    def _tangent(self, at: float) -> Tangent | None:
        if (point := self.solve(at)) is None:
            return None
        rates, duals = self.rates, point.duals
        reduced = point.tangent.cost - point.tangent.transposed_times(duals)
        slope = rates["cost"] @ point.x + duals @ np.where(duals > 0, rates["row_low"], rates["row_high"])
        return Tangent(at, point.cost, float(slope + reduced @ np.where(reduced > 0, rates["low"], rates["high"])))


class Bent:
    """A program in which some coefficients are inversely proportional to the number, and nothing else moves."""

    def __init__(self, base: Arrays, sizes: Floats) -> None:
        self.base, self.sizes = base, sizes
        self._basis: Any = None

    @classmethod
    def through(cls, samples: dict[float, Arrays]) -> "Bent | None":
        """`None` unless the samples are of that form."""
        (start, first), *others = samples.items()
        for _, other in others:
            if not all(np.array_equal(getattr(first, n), getattr(other, n)) for n in ("rows", "columns", *MOVING)):
                return None
        moves = first.values != others[-1][1].values
        bent = cls(replace(first, values=first.values * ~moves), first.values * moves * start)
        fits = (np.allclose(bent.arrays(at).values, other.values, rtol=1e-11, atol=0) for at, other in others)
        return bent if all(fits) else None

    def arrays(self, at: float) -> Arrays:
        return replace(self.base, values=self.base.values + self.sizes / at)

    def solve(self, at: float) -> Point | None:
        """Each solve starts from the basis of the last."""
        solver = Solver(arrays := self.arrays(at), helper=True)
        solver.start_from(self._basis)
        if (answer := solver.solve()) is None:
            return None
        self._basis = solver.basis
        return vertex(arrays, answer, solver)


def with_constants(arrays: Arrays, decided: Floats) -> Arrays:
    """The integer variables take these values and move to the right sides, so a unit's size becomes a plain limit."""
    if not arrays.integers:
        return arrays
    integers, x = list(arrays.integers), np.zeros(len(arrays.cost))
    low, high = arrays.low.copy(), arrays.high.copy()
    x[integers] = low[integers] = high[integers] = decided
    constant, kept = arrays.times(x), ~np.isin(arrays.columns, integers)
    bounds = low, high, arrays.row_low - constant, arrays.row_high - constant
    return Arrays(arrays.cost, *bounds, arrays.rows[kept], arrays.columns[kept], arrays.values[kept], arrays.integers)


def _finite(values: Floats) -> Floats:
    return np.where(np.isinf(values), 0.0, values)
