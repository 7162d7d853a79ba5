"""The best point of a program once its yes-or-no decisions are made, or ignored."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from simlab.program.arrays import Arrays, Floats, touching
from simlab.program.pairs import Held
from simlab.program.solver import Solver


@dataclass(frozen=True)
class Point:
    x: Floats
    duals: Floats
    cost: float
    tangent: Arrays
    """The linear program that has the same optimum and duals at `x`."""
    unique_duals: bool
    """True if known to be unique; false says nothing."""
    basis: Any


class Continuous:
    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.solver = Solver(arrays)

    def solve(self, held: Held) -> Point | None:
        arrays = holding(self.arrays, held)
        self.solver.set_bounds(arrays.low, arrays.high)
        if (answer := self.solver.solve()) is None:
            return None
        unique = _is_simple_vertex(arrays, answer.x, self.solver)
        return Point(answer.x, answer.duals, float(arrays.cost @ answer.x), arrays, unique, self.solver.basis)


def holding(arrays: Arrays, held: Held) -> Arrays:
    if not held:
        return arrays
    low, high = arrays.low.copy(), arrays.high.copy()
    low[list(held)] = high[list(held)] = list(held.values())
    return replace(arrays, low=low, high=high)


def _is_simple_vertex(arrays: Arrays, x: Floats, solver: Solver) -> bool:
    """Duals are unique when no basic variable or basic slack is at a bound."""
    if (basic := solver.basic()) is None:
        return False
    left = arrays.times(x)
    at_bound = touching(x, arrays.low) | touching(x, arrays.high)
    tight = touching(left, arrays.row_low) | touching(left, arrays.row_high)
    return not (np.any(at_bound[basic[basic >= 0]]) or np.any(tight[-1 - basic[basic < 0]]))
