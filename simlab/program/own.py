"""One component's part of a program, and what it would choose by itself at given duals."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from simlab.case.model import Ref
from simlab.errors import SolveError
from simlab.program.arrays import Floats, arrays_of
from simlab.program.continuous import Continuous
from simlab.program.described import Constraint, Program, Variable
from simlab.program.search import Search
from simlab.program.squares import Squares, squares_of


class Own:
    """Its variables, and the rows that hold nothing else. Vectors are in the order of `indices`."""

    def __init__(self, whole: Program, ref: Ref, indices: list[int], rows: list[Constraint]) -> None:
        self.ref, self.indices, self.rows = ref, indices, rows
        copies = {n: replace(whole.free(whole.variables[n]), index=place) for place, n in enumerate(indices)}
        self.program = Program(whole.periods, list(copies.values()))
        for row in rows:
            terms = [(copies[variable.index], size) for variable, size in row.terms]
            self.program.rows.append(replace(row, terms=terms, index=len(self.program.rows)))
        self._arrays = arrays_of(self.program)
        self._curvature = np.array([variable.curvature for variable in self.program.variables])
        self._continuous = Continuous(self._arrays, Squares(squares_of(self.program), self._arrays))

    def cost(self, x: Floats, paid: Floats | float = 0.0) -> float:
        """Less what each of its variables is paid."""
        return float((self._arrays.cost - paid + self._curvature * x / 2) @ x)

    def best(self, paid: Floats) -> Floats:
        continuous = self._continuous
        continuous.arrays = replace(self._arrays, cost=self._arrays.cost - paid)
        continuous.solver.set_costs(continuous.arrays.cost)
        if (choice := Search(self.program, continuous, {}, list(self._arrays.integers)).run()) is None:
            raise SolveError("The solver found no best response, though the dispatch itself is a possible one.")
        return choice.point.x


def own_parts(program: Program, refs: Collection[Ref]) -> list[Own]:
    indices, rows = defaultdict[Ref, list[int]](list), defaultdict[Ref, list[Constraint]](list)
    for variable in program.variables:
        if variable.ref in refs:
            indices[variable.ref].append(variable.index)
    for row in program.rows:
        if row.ref in refs and not row.products and all(variable.ref == row.ref for variable, _ in row.terms):
            rows[row.ref].append(row)
    return [Own(program, ref, own, rows[ref]) for ref, own in indices.items()]


def payments(program: Program, x: Sequence[float], duals: Sequence[float], unpaid: Collection[int]) -> Floats:
    """What the duals of all but the `unpaid` rows pay for one unit of each variable."""
    paid = np.zeros(len(program.variables))
    for row, dual in zip(program.rows, duals, strict=False):
        for variable, slope in gradient(row, x) if dual and row.index not in unpaid else ():
            paid[variable.index] += dual * slope
    return paid


def gradient(row: Constraint, x: Sequence[float]) -> Iterator[tuple[Variable, float]]:
    """A price taker does not see that its own output bends the loss curve."""
    yield from row.terms
    for first, second, coefficient, side, _ in row.products:
        if x[first.index] * side >= 0:
            yield first, coefficient * x[second.index]
            yield second, coefficient * x[first.index]
