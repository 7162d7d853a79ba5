"""How far a cost or a right-hand side can move before the answer changes.

The solver's own ranging holds for one basis, which at a tie is narrower than the truth, so these are solved for.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simlab.program.arrays import Arrays, Extension, Floats
from simlab.program.continuous import holding
from simlab.program.described import Constraint, Key, Variable
from simlab.program.margin import Margin
from simlab.program.quadratic import Quadratic
from simlab.program.solution import Solution
from simlab.program.solver import Solver
from simlab.program.ties import even_change

Reach = tuple[float | None, float | None]
"""How far down, and how far up; `None` for no end."""
FAR = 1e9
PRICED = 1e-6


def cost_reach(margin: Margin, variable: Variable) -> Reach:
    """How far its cost can fall, and rise, with the same dispatch still the best."""
    cone, n, still = margin.cone, variable.index, np.zeros(len(margin.cone.row_low))
    moves = (
        margin.push(still, holding(cone, {n: way})) if cone.low[n] <= way <= cone.high[n] else None
        for way in (1.0, -1.0)
    )
    down, up = (None if move is None else max(move.cost, 0.0) for move in moves)
    return down, up


def shadow_reach(solution: Solution, constraint: Constraint) -> Reach:
    """How far it can be tightened, and relaxed, with every shadow price staying as it is."""
    point = solution.optimum.point
    face = _face(solution, point.tangent, point.x, point.tangent.times(point.x))
    curved = {column for square in solution.optimum.squares.each for column in square.form}
    face = holding(face, {column: float(point.x[column]) for column in curved})
    n = constraint.index
    if constraint.is_bound and n not in curved:
        # The bound becomes a row below. The other one stays, as does a hold that only it explains.
        keeps = abs(solution.reduced_costs[n]) > 10 * PRICED and solution.dual(constraint) <= PRICED
        low, high = (face.low[n], face.high[n]) if keeps else (point.tangent.low[n], point.tangent.high[n])
        face.low[n] = low if keeps or constraint.sense == "<=" else -np.inf
        face.high[n] = high if keeps or constraint.sense == ">=" else np.inf
    extension = Extension(replace(face, cost=np.zeros(len(face.cost)), integers=()))
    shift = extension.column(-FAR, FAR)
    if constraint.is_bound:
        tight = solution.dual(constraint) > PRICED
        low = constraint.rhs if tight or constraint.sense == ">=" else -np.inf
        high = constraint.rhs if tight or constraint.sense == "<=" else np.inf
        extension.row({n: 1.0, shift: -constraint.relaxing}, low, high)
    else:
        extension.entry(n, shift, -constraint.relaxing)
    solver, ends, written = Solver(extension.arrays(), helper=True), [], set(solution.program.written)
    for way in (1.0, -1.0):
        solver.set_costs(cost := np.append(np.zeros(shift), way))
        while (found := solver.solve()) and _add_broken(solution, extension, found.x, written):
            solver = Solver(replace(extension.arrays(), cost=cost), helper=True)
        reach = abs(float(found.x[shift])) if found else 0.0
        ends.append(None if reach > FAR / 2 else reach)
    return ends[0], ends[1]


def _add_broken(solution: Solution, extension: Extension, x: Floats, written: set[Key]) -> bool:
    """A row that the optimum had no need of may bind further on."""
    omitted = solution.program.omitted
    broken = omitted.reached(x.tolist(), written)[0] if omitted else []
    for key in broken:
        if omitted and (row := omitted.row(key)):
            extension.row({variable.index: size for variable, size in row.terms}, high=row.rhs)
    written.update(broken)
    return bool(broken)


class Response(NamedTuple):
    change: Floats
    way: float
    """1 or -1: the way in which the row's right side moves."""
    possible: bool
    """False if limits that are just reached, and have no price, block both ways. The change then ignores them."""


def response(solution: Solution, row: Constraint) -> Response | None:
    """A change of dispatch whose cost is exactly the row's dual.

    Only what is at the margin moves, and limits with a shadow price stay tight.
    """
    margin = Margin(solution.optimum)
    size = len(margin.cone.cost)
    cone = _face(solution, margin.cone, np.zeros(size), np.zeros(len(margin.cone.row_low)))
    cone = replace(cone, cost=np.zeros(size))
    fixed, tight = cone.low == cone.high, cone.row_low == cone.row_high
    reach, row_reach = np.where(fixed, 0.0, np.inf), np.where(tight, 0.0, np.inf)
    loose = replace(cone, low=-reach, high=reach, row_low=-row_reach, row_high=row_reach)
    margin.solver.set_costs(cone.cost)
    for way, arrays in ((1.0, cone), (-1.0, cone), (1.0, loose)):
        push = np.zeros(len(cone.row_low))
        push[row.index] = way
        if move := margin.push(push, arrays):
            pushed = replace(arrays, row_low=arrays.row_low + push, row_high=arrays.row_high + push)
            shared = _shared(solution, pushed, move.change) if arrays is cone else move.change
            return Response(move.change if margin.moved_both(shared).any() else shared, way, arrays is cone)
    return None


def _shared(solution: Solution, cone: Arrays, change: Floats) -> Floats:
    """Curved units all stand at the margin, and share so that their prices stay level. Tied blocks share by size."""
    squares, point = solution.optimum.squares, solution.optimum.point
    if squares.each:
        counts = squares.forms(point.x) * squares.side >= 0
        weights = (squares.cost + np.abs(squares.row_weights(np.array(solution.duals)))) * counts
        if weights.any() and (level := Quadratic(squares).solve(cone, weights / weights.max(), np.zeros(len(change)))):
            change = level.x
        cone = holding(cone, {column: float(change[column]) for square in squares.each for column in square.form})
    return change if point.unique_dispatch else even_change(solution.program, cone, change)


def _face(solution: Solution, arrays: Arrays, x: Floats, left: Floats) -> Arrays:
    """The program with everything that has a shadow price held where it is."""
    fixed, tight = np.abs(solution.reduced_costs) > 10 * PRICED, np.abs(solution.duals) > PRICED
    tight &= arrays.row_low != arrays.row_high
    return replace(
        arrays,
        low=np.where(fixed, x, arrays.low),
        high=np.where(fixed, x, arrays.high),
        row_low=np.where(tight, left, arrays.row_low),
        row_high=np.where(tight, left, arrays.row_high),
    )
