"""A program as bare arrays, for the solver and for arithmetic on a solution."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from simlab.program.described import Program

Floats = NDArray[np.float64]
Integers = NDArray[np.int32]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Arrays:
    """Minimise `cost @ x` with `row_low <= A @ x <= row_high`; `A[rows, columns] = values`, sorted by row."""

    cost: Floats
    low: Floats
    high: Floats
    row_low: Floats
    row_high: Floats
    rows: Integers
    columns: Integers
    values: Floats

    def times(self, x: Floats) -> Floats:
        return np.bincount(self.rows, self.values * x[self.columns], len(self.row_low)).astype(float)

    def transposed_times(self, y: Floats) -> Floats:
        return np.bincount(self.columns, self.values * y[self.rows], len(self.cost)).astype(float)


def arrays_of(program: Program) -> Arrays:
    variables, rows = program.variables, program.rows
    return Arrays(
        cost=np.array([v.cost for v in variables], float),
        low=np.array([v.low for v in variables], float),
        high=np.array([v.high for v in variables], float),
        row_low=np.array([-np.inf if row.sense == "<=" else row.rhs for row in rows], float),
        row_high=np.array([np.inf if row.sense == ">=" else row.rhs for row in rows], float),
        rows=np.repeat(np.arange(len(rows), dtype=np.int32), np.array([len(row.terms) for row in rows], int)),
        columns=np.array([v.index for row in rows for v, _ in row.terms], np.int32),
        values=np.array([value for row in rows for _, value in row.terms], float),
    )


def touching(values: Floats, bounds: Floats) -> Flags:
    """Which values are at their bounds, to the solver's accuracy."""
    return np.abs(values - bounds) <= 2e-7 + 1e-10 * np.abs(values)
