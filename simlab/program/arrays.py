"""A program as bare arrays, for the solver and for arithmetic on a solution."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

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
    integers: tuple[int, ...] = ()

    def times(self, x: Floats) -> Floats:
        return np.bincount(self.rows, self.values * x[self.columns], len(self.row_low)).astype(float)

    def transposed_times(self, y: Floats) -> Floats:
        return np.bincount(self.columns, self.values * y[self.rows], len(self.cost)).astype(float)


def arrays_of(program: Program, *, relaxed: bool = False) -> Arrays:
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
        integers=() if relaxed else tuple(v.index for v in variables if v.family.integer),
    )


class Extension:
    """Columns and rows to add to a program."""

    def __init__(self, base: Arrays) -> None:
        self._base = base
        self._columns: list[tuple[float, float, float]] = []
        self._integers: list[int] = []
        self._rows: list[tuple[float, float]] = []
        self._entries: list[tuple[int, int, float]] = []

    def column(self, low: float, high: float, cost: float = 0.0, *, integer: bool = False) -> int:
        index = len(self._base.cost) + len(self._columns)
        self._columns.append((cost, low, high))
        self._integers += [index] * integer
        return index

    def row(self, terms: Mapping[int, float], low: float = -np.inf, high: float = np.inf) -> None:
        self._entries += [(len(self._base.row_low) + len(self._rows), *term) for term in terms.items()]
        self._rows.append((low, high))

    def entry(self, row: int, column: int, value: float) -> None:
        """Put a new column into an old row."""
        self._entries.append((row, column, value))

    def arrays(self) -> Arrays:
        base = self._base
        cost, low, high = np.hstack([[base.cost, base.low, base.high], np.reshape(self._columns, (-1, 3)).T])
        row_low, row_high = np.hstack([[base.row_low, base.row_high], np.reshape(self._rows, (-1, 2)).T])
        entries = np.hstack(
            [np.array([base.rows, base.columns, base.values], float), np.reshape(self._entries, (-1, 3)).T]
        )
        rows, columns, values = entries[:, np.argsort(entries[0], kind="stable")]
        places = rows.astype(np.int32), columns.astype(np.int32)
        return Arrays(cost, low, high, row_low, row_high, *places, values.copy(), (*base.integers, *self._integers))


def touching(values: Floats, bounds: Floats) -> Flags:
    """Which values are at their bounds, to the solver's accuracy."""
    return np.abs(values - bounds) <= 2e-7 + 1e-10 * np.abs(values)


def face(arrays: Arrays, x: Floats, duals: Floats, unpriced: float) -> Arrays:
    """The program with everything that has a shadow price above `unpriced` held where it is at `x`."""
    fixed = np.abs(arrays.cost - arrays.transposed_times(duals)) > unpriced
    left, tight = arrays.times(x), (np.abs(duals) > unpriced) & (arrays.row_low != arrays.row_high)
    bounds = {"low": np.where(fixed, x, arrays.low), "high": np.where(fixed, x, arrays.high)}
    bounds |= {"row_low": np.where(tight, left, arrays.row_low), "row_high": np.where(tight, left, arrays.row_high)}
    return replace(arrays, integers=(), **bounds)


def restricted(arrays: Arrays, columns: NDArray[np.int_], x: Floats) -> Arrays:
    """The program in these columns alone, with the others as they are at `x`."""
    place = np.full(len(x), -1, np.int32)
    place[columns] = np.arange(len(columns))
    kept = place[arrays.columns] >= 0
    rows, entries = np.unique(arrays.rows[kept], return_inverse=True)
    others = arrays.times(np.where(place >= 0, 0.0, x))[rows]
    bounds = arrays.low[columns], arrays.high[columns], arrays.row_low[rows] - others, arrays.row_high[rows] - others
    return Arrays(
        arrays.cost[columns], *bounds, entries.astype(np.int32), place[arrays.columns[kept]], arrays.values[kept]
    )
