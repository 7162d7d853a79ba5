"""The best point of a program, before any choice is made among its duals."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from simlab.program.arrays import Arrays, Floats, arrays_of, touching
from simlab.program.described import Program
from simlab.program.solver import Solver


@dataclass(frozen=True)
class Optimum:
    x: Floats
    duals: Floats
    tangent: Arrays
    """The linear program that has the same optimum and duals at `x`."""
    unique_duals: bool
    """True if known to be unique; false says nothing."""
    basis: Any
    iterations: int
    solver_seconds: float


def optimise(program: Program) -> Optimum | None:
    """`None` if the program is infeasible."""
    arrays = arrays_of(program)
    solver = Solver(arrays)
    if (answer := solver.solve()) is None:
        return None
    unique = _is_simple_vertex(arrays, answer.x, solver)
    return Optimum(answer.x, answer.duals, arrays, unique, solver.basis, solver.iterations, solver.seconds)


def _is_simple_vertex(arrays: Arrays, x: Floats, solver: Solver) -> bool:
    """Duals are unique when no basic variable or basic slack is at a bound."""
    if (basic := solver.basic()) is None:
        return False
    left = arrays.times(x)
    at_bound = touching(x, arrays.low) | touching(x, arrays.high)
    tight = touching(left, arrays.row_low) | touching(left, arrays.row_high)
    return not (np.any(at_bound[basic[basic >= 0]]) or np.any(tight[-1 - basic[basic < 0]]))
