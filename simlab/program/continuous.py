"""The best point of a program once its yes-or-no decisions are made, or ignored."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from simlab.program.arrays import Arrays, Floats, touching
from simlab.program.pairs import Held
from simlab.program.quadratic import STATIONARY, Quadratic, is_optimal
from simlab.program.solver import Answer, Solver
from simlab.program.squares import Squares

MOST_ROUNDS = 40
LEAST_PRICE = 0.01
NO_LOSS = 3e-7
"""MW. The solver cannot tell less from none, so a flow that loses no more can be one that it made up."""


@dataclass(frozen=True)
class Point:
    x: Floats
    duals: Floats
    cost: float
    tangent: Arrays
    """The linear program that has the same optimum and duals at `x`."""
    unique_duals: bool
    unique_dispatch: bool
    """Each is true if known to be so; false says nothing."""
    basis: Any
    convex: bool = True
    """False if the program gains by a square, so that this point may be the best only among its neighbours."""


class Continuous:
    def __init__(self, arrays: Arrays, squares: Squares) -> None:
        self.arrays, self.squares = arrays, squares
        self.solver = Solver(arrays)
        self.quadratic = Quadratic(squares)
        self.stalled = False
        self._last: Point | None = None

    def solve(self, held: Held, start: Floats | None = None) -> Point | None:
        """`None` proves that there is no feasible point only if no row has a square."""
        arrays = holding(self.arrays, held)
        if self.squares.each:
            point = self._descend(arrays, start)
            return point and self._without_trickles(arrays, point)
        if self._last and self._last.tangent is arrays:
            return self._last
        self.solver.set_bounds(arrays.low, arrays.high)
        answer = self.solver.solve()
        self._last = vertex(arrays, answer, self.solver) if answer else None
        return self._last

    def _without_trickles(self, arrays: Arrays, point: Point) -> Point:
        """The slope of a made-up flow would pin the prices, so it is stopped if that costs nothing."""
        forms = self.squares.counted(point.x).tolist()
        trickles = [
            next(iter(square.form))
            for square, form in zip(self.squares.each, forms, strict=True)
            if len(square.form) == 1
            and abs(form) > 1e-9
            and 0 < form**2 * sum(map(abs, square.rows.values())) < NO_LOSS
        ]
        if not trickles or not all(arrays.low[n] <= 0 <= arrays.high[n] for n in trickles):
            return point
        stalled, start = self.stalled, point.x.copy()
        start[trickles] = 0.0
        still = self._descend(holding(arrays, dict.fromkeys(trickles, 0.0)), start)
        self.stalled = stalled
        if still is None or still.cost > point.cost + 1e-7 + 1e-10 * abs(point.cost):
            return point
        tangent = self.squares.tangent(arrays, still.x)
        # A real flow can be as small, and cost as little to stop, but the prices then no longer fit.
        fits = is_optimal(tangent, Answer(still.x, point.duals), 100 * STATIONARY)
        return replace(still, duals=point.duals, tangent=tangent) if fits else point

    def _descend(self, arrays: Arrays, start: Floats | None) -> Point | None:
        """Sequential quadratic programming, which ends after one round if only the objective is curved."""
        squares = self.squares
        x = start if start is not None and squares.in_rows else np.zeros(len(arrays.cost))
        # Losses are weighed at a typical price until there are real ones.
        per_price = np.array([sum(map(abs, square.rows.values())) for square in squares.each])
        through_rows = per_price * max(np.abs(arrays.cost[arrays.cost != 0]).tolist() or [1.0])
        tangent = squares.tangent(arrays, x)
        for _ in range(MOST_ROUNDS):
            # A square that pays is given the opposite weight, and one that is free a little, to keep steps short.
            weights = np.maximum(np.abs(through_rows), LEAST_PRICE * per_price) * (squares.forms(x) * squares.side >= 0)
            answer = self.quadratic.solve(tangent, squares.cost + weights, x, None if x.any() else self.solver)
            if answer is None:
                return None
            x, through_rows = answer.x, squares.row_weights(answer.duals)
            if is_optimal(tangent := squares.tangent(arrays, x), answer, 10 * STATIONARY):
                cost = float(arrays.cost @ x + squares.cost @ squares.counted(x) ** 2)
                convex = bool(np.all(through_rows >= -STATIONARY * per_price))
                return Point(x, answer.duals, cost, tangent, False, False, None, convex)
        self.stalled = True
        return None


def holding(arrays: Arrays, held: Held) -> Arrays:
    if not held:
        return arrays
    low, high = arrays.low.copy(), arrays.high.copy()
    low[list(held)] = high[list(held)] = list(held.values())
    return replace(arrays, low=low, high=high)


def vertex(arrays: Arrays, answer: Answer, solver: Solver) -> Point:
    """Duals are unique if nothing basic is at a bound, and the dispatch if all else that could move has a price."""
    x, duals, unique_duals, unique_dispatch = answer.x, answer.duals, False, False
    if (place := solver.basic()) is not None:
        bounds = np.concatenate([arrays.low, arrays.row_low, arrays.high, arrays.row_high]).reshape(2, -1)
        unique_duals = not touching(np.concatenate([x, arrays.times(x)])[place], bounds[:, place]).any()
        prices = np.concatenate([arrays.cost - arrays.transposed_times(duals), duals])
        prices[place] = 1.0
        unique_dispatch = not np.any((np.abs(prices) <= 1e-7) & (bounds[0] < bounds[1]))
    return Point(x, duals, float(arrays.cost @ x), arrays, unique_duals, unique_dispatch, solver.basis)
