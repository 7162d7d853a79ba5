"""Everything in a program that is not linear, as squares of linear forms.

A sloped block is the square of its variable, a line's loss that of its flow (perhaps on one side of zero only), and
a matrix of loss coefficients splits into squares along its eigenvectors.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from simlab.program.arrays import Arrays, Floats
from simlab.program.described import Constraint, Program, Variable


@dataclass
class Square:
    form: dict[int, float]
    side: int
    low: float
    high: float
    """The form cannot pass these."""
    cost: float = 0.0
    rows: dict[int, float] = field(default_factory=dict)


class Squares:
    def __init__(self, each: list[Square], arrays: Arrays) -> None:
        self.each = each
        self.in_rows = any(square.rows for square in each)
        if not each:
            return
        self.side = np.array([square.side for square in each], float)
        self.cost = np.array([square.cost for square in each])
        self._form = _columns([(n, *term) for n, s in enumerate(each) for term in s.form.items()], 3)
        self._use = _columns([(n, *use) for n, s in enumerate(each) for use in s.rows.items()], 3)
        slopes = [
            (n, row, column, coefficient * weight)
            for n, square in enumerate(each)
            for row, coefficient in square.rows.items()
            for column, weight in square.form.items()
        ]
        self._slope_of, rows, columns, self._slope = _columns(slopes, 4)
        width = len(arrays.cost)
        places = np.concatenate([arrays.rows.astype(int) * width + arrays.columns, rows * width + columns])
        places, self._slot = np.unique(places, return_inverse=True)
        self._rows, self._columns = (part.astype(np.int32) for part in np.divmod(places, width))

    def forms(self, x: Floats) -> Floats:
        square, column, weight = self._form
        return np.bincount(square, weight * x[column], len(self.each)).astype(float)

    def counted(self, x: Floats) -> Floats:
        """Each form, or zero where it is on the side that does not count."""
        return np.where((z := self.forms(x)) * self.side < 0, 0.0, z)

    def spread(self, amounts: Floats, size: int) -> Floats:
        """An amount for each form, passed on to its variables."""
        square, column, weight = self._form
        return np.bincount(column, weight * amounts[square], size).astype(float)

    def in_each_row(self, values: Floats, size: int) -> Floats:
        """What squares of these values add to the rows."""
        square, row, coefficient = self._use
        return np.bincount(row, coefficient * values[square], size).astype(float)

    def row_weights(self, duals: Floats) -> Floats:
        """What each square costs through the rows it is in."""
        square, row, coefficient = self._use
        return -np.bincount(square, coefficient * duals[row], len(self.each)).astype(float)

    def tangent(self, arrays: Arrays, x: Floats) -> Arrays:
        """The linear program that touches the true one at `x`."""
        z = self.counted(x)
        shift = self.in_each_row(z**2, len(arrays.row_low))
        values = np.concatenate([arrays.values, 2 * z[self._slope_of] * self._slope])
        return replace(
            arrays,
            cost=arrays.cost + self.spread(2 * self.cost * z, len(x)),
            row_low=arrays.row_low + shift,
            row_high=arrays.row_high + shift,
            rows=self._rows,
            columns=self._columns,
            values=np.bincount(self._slot, values, len(self._rows)).astype(float),
        )


def _columns(records: Sequence[tuple[float, ...]], count: int) -> list[np.ndarray]:
    """Whole numbers, but for the last."""
    table = np.reshape(np.array(records, float), (-1, count)).T
    return [*table[:-1].astype(int), table[-1]]


def squares_of(program: Program) -> list[Square]:
    single: dict[tuple[int, int], Square] = {}
    mixed: list[Square] = []

    def of(variable: Variable, side: int, reach: float = np.inf) -> Square:
        ends = max(variable.low, -reach), min(variable.high, reach)
        return single.setdefault((variable.index, side), Square({variable.index: 1.0}, side, *ends))

    for variable in program.variables:
        if variable.curvature:
            of(variable, 0).cost = variable.curvature / 2
    for row in (row for row in program.rows if row.products):
        if any(product.first is not product.second for product in row.products):
            mixed += _along_eigenvectors(row)
            continue
        for product in row.products:
            rows = of(product.first, product.side, product.reach).rows
            rows[row.index] = rows.get(row.index, 0.0) + product.coefficient
    return [*single.values(), *mixed]


def _along_eigenvectors(row: Constraint) -> list[Square]:
    reach: dict[int, float] = defaultdict(float)
    for product in row.products:
        for variable in product[:2]:
            reach[variable.index] = max(reach[variable.index], product.reach)
    place = {index: n for n, index in enumerate(reach)}
    matrix = np.zeros((len(place), len(place)))
    for product in row.products:
        matrix[place[product.first.index], place[product.second.index]] += product.coefficient
    values, vectors = np.linalg.eigh((matrix + matrix.T) / 2)
    return [
        Square(dict(zip(place, vector.tolist(), strict=True)), 0, -most, most, rows={row.index: float(value)})
        for value, vector, most in zip(values, vectors.T, np.abs(vectors.T) @ list(reach.values()), strict=True)
        if abs(value) > 1e-12 * np.abs(values).max()
    ]
