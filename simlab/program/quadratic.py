"""A convex quadratic program: a linear one, plus a weighted square of each form's distance from a centre."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from simlab.program.arrays import Arrays, Extension, Floats, touching
from simlab.program.solver import Answer, Solver
from simlab.program.squares import Squares

DIRECT_UP_TO = 2500
"""Variables. HiGHS's quadratic solver slows sharply beyond this."""
STATIONARY = 1e-6
CORNERS = np.concatenate([[0.0], 4.0 ** np.arange(-9, 11)])


class Quadratic:
    def __init__(self, squares: Squares) -> None:
        self.squares = squares
        self.solvers: list[Solver] = []

    def solve(self, arrays: Arrays, weights: Floats, centre: Floats, solver: Solver | None = None) -> Answer | None:
        """`solver` already holds these rows, if given. `None` if there is no feasible point."""
        if len(arrays.cost) <= DIRECT_UP_TO:
            if solver is None:
                self.solvers.append(solver := Solver(arrays, helper=True))
            solver.set_bounds(arrays.low, arrays.high)
            cost = arrays.cost - self.squares.spread(2 * weights * self.squares.forms(centre), len(centre))
            answer = solver.solve_quadratic(cost, self._hessian(weights))
            if answer and is_optimal(self._moved(arrays, weights, answer.x - centre), answer):
                return answer
        return self._by_segments(arrays, weights, centre)

    def _moved(self, arrays: Arrays, weights: Floats, step: Floats) -> Arrays:
        return replace(
            arrays, cost=arrays.cost + self.squares.spread(2 * weights * self.squares.forms(step), len(step))
        )

    def _hessian(self, weights: Floats) -> dict[tuple[int, int], float]:
        entries: dict[tuple[int, int], float] = defaultdict(float)
        for square, weight in zip(self.squares.each, weights.tolist(), strict=True):
            for column, a in square.form.items() if weight else ():
                for row, b in square.form.items():
                    if row >= column:
                        entries[column, row] += 2 * weight * a * b
        return entries

    def _by_segments(self, arrays: Arrays, weights: Floats, centre: Floats) -> Answer | None:
        """HiGHS's quadratic solver can cycle on ties, where the simplex method does not.

        Each square becomes chords that are tiny near the last answer and grow away from it, so every round closes
        most of the distance that is left.
        """
        extension, curved = Extension(arrays), np.flatnonzero(weights)
        widths = [*np.diff(CORNERS)[:-1].tolist(), np.inf]
        slopes = (CORNERS[1:] + CORNERS[:-1]).tolist()
        for n in curved:
            chords = {
                extension.column(0.0, width, weights[n] * slope): way
                for way in (-1.0, 1.0)
                for width, slope in zip(widths, slopes, strict=True)
            }
            extension.row(self.squares.each[n].form | chords)
        whole = extension.arrays()
        self.solvers.append(solver := Solver(whole, helper=True))
        x, answer = centre, None
        for _ in range(80):
            here = self.squares.forms(x)[curved]
            solver.set_row_bounds(np.concatenate([arrays.row_low, here]), np.concatenate([arrays.row_high, here]))
            solver.set_costs(self._moved(arrays, weights, x - centre).cost)
            if (found := solver.solve()) is None:
                return None
            answer = Answer(x := found.x[: len(x)], found.duals[: len(arrays.row_low)])
            if is_optimal(self._moved(arrays, weights, x - centre), answer, STATIONARY / 4):
                break
            if np.abs(self.squares.forms(x)[curved] - here).max(initial=0.0) < 1e-9:
                break
        return answer


def is_optimal(tangent: Arrays, answer: Answer, tolerance: float = STATIONARY) -> bool:
    """Whether the Karush-Kuhn-Tucker conditions hold."""
    x, duals = answer.x, answer.duals
    tolerance += 1e-9 * np.abs(duals).max(initial=0.0)
    for value, low, high, dual in (
        (x, tangent.low, tangent.high, tangent.cost - tangent.transposed_times(duals)),
        (tangent.times(x), tangent.row_low, tangent.row_high, duals),
    ):
        at_low, at_high = touching(value, low), touching(value, high)
        if np.any(~at_low & ((value < low) | (dual > tolerance)) | ~at_high & ((value > high) | (dual < -tolerance))):
            return False
    return bool(np.isfinite(x).all() and np.isfinite(duals).all())
