"""One dispatch from among several that are equally good, so that the answer does not depend on the solver's path.

Whatever has a shadow price is held, which leaves exactly the optimal dispatches. Among those, in this order:

1. the program's aims are missed by least;
2. the least load is shed and the most served to bids, and variables that `share` do so in proportion to their sizes:
   Σ x² / size is least;
3. the sum of the sizes of those marked `least` is least.

Variables that `stay` move only for the first, so a battery is not cycled to even out shares. Curved ones never move.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from simlab.errors import SolveError
from simlab.program.arrays import Arrays, Extension, Flags, Floats, face, restricted
from simlab.program.described import Program, Variable
from simlab.program.movable import movable, runs_of
from simlab.program.optimum import Optimum
from simlab.program.quadratic import Quadratic
from simlab.program.solver import Solver
from simlab.program.squares import Square, Squares

UNPRICED = 1e-7
SERVING = 100.0
"""A MW of a favoured variable outweighs anything that its supply adds to Σ x² / size."""
BATCH = 120
"""Variables. Independent periods are solved together up to about this many."""


def break_ties(program: Program, optimum: Optimum) -> tuple[Floats, list[Variable]]:
    """The chosen dispatch, and the variables that shared."""
    point, variables = optimum.point, program.variables
    if point.unique_dispatch or not variables:
        return point.x, []
    role = np.array([variable.family.on_a_tie for variable in variables])
    still = (role == "stays") & (not program.aims)
    still[[column for square in optimum.squares.each for column in square.form]] = True
    best = _held(face(point.tangent, point.x, point.duals, UNPRICED), point.x, still)
    if point.basis is not None:
        best = _held(best, point.x, ~movable(program, best, point.basis))
    x, tied = point.x.copy(), list[Variable]()
    for columns in _independent_parts(program, best):
        own = [variables[n] for n in columns.tolist()]
        if program.aims or (role[columns] == "shares").sum() > 1 or (role[columns] == "least").any():
            chosen = x.copy()
            try:
                chosen[columns] = _choose(
                    restricted(best, columns, x), own, role[columns], x[columns], _aims(program, own, x)
                )
            except SolveError:
                continue  # Rounding defeated the solver. The dispatch it found first is as good.
            if not optimum.pairs.broken(chosen).any():
                tied, x = tied + _sharers(own, x, chosen), chosen
    return x, tied


def even_change(program: Program, cone: Arrays, change: Floats) -> Floats:
    """One change of dispatch from among the equally cheap ones in `cone`, chosen as a dispatch would be."""
    role = np.array([variable.family.on_a_tie for variable in program.variables])
    cone, chosen = _held(cone, change, role == "stays"), change.copy()
    for columns in _independent_parts(program, cone):
        if np.abs(change[columns]).max() > 0:
            own = [program.variables[n] for n in columns.tolist()]
            with suppress(SolveError):
                chosen[columns] = _choose(restricted(cone, columns, change), own, role[columns], change[columns], [])
    return chosen


def _independent_parts(program: Program, best: Arrays) -> Iterator[np.ndarray]:
    """The variables that can still move, a few runs at a time."""
    columns = np.flatnonzero(best.low < best.high)
    if not len(columns):
        return
    run = runs_of(program, best)[columns]
    columns, start = columns[np.argsort(run, kind="stable")], 0
    for stop in np.cumsum(np.unique(run, return_counts=True)[1]).tolist():
        if stop - start >= BATCH or stop == len(columns):
            yield np.sort(columns[start:stop])
            start = stop


def _aims(program: Program, own: list[Variable], x: Floats) -> list[tuple[dict[int, float], float]]:
    place, aims = {variable.index: n for n, variable in enumerate(own)}, []
    for terms, target in program.aims:
        if moving := {place[v.index]: size for v, size in terms if v.index in place}:
            aims.append((moving, target - sum(size * x[v.index] for v, size in terms if v.index not in place)))
    return aims


def _choose(
    arrays: Arrays, own: list[Variable], role: np.ndarray, x: Floats, aims: list[tuple[dict[int, float], float]]
) -> Floats:
    if aims:
        arrays, x = _nearest(arrays, aims)
        role = np.concatenate([role, np.full(len(x) - len(role), "follows")])
        arrays = _held(arrays, x, role == "stays")
    sharing = np.flatnonzero((role == "shares") & (arrays.low < arrays.high)).tolist()
    sharing = [n for n in sharing if own[n].high > 0]
    if len(sharing) > 1:
        cost = np.zeros(len(x))
        cost[sharing] = [-SERVING * own[n].family.favour for n in sharing]
        x = share(replace(arrays, cost=cost), {n: own[n].high for n in sharing})
        arrays = _held(arrays, x, role == "shares")
    if least := np.flatnonzero(role == "least").tolist():
        x = _nearest(arrays, [({n: 1.0}, 0.0) for n in least])[1]
    return x[: len(own)]


def share(arrays: Arrays, sizes: dict[int, float]) -> Floats:
    """The point with the least cost plus Σ x² / size."""
    squares = Squares([Square({n: 1.0}, 0, 0.0, size) for n, size in sizes.items()], arrays)
    # Scaled so that the solver's tolerance on slopes is one of a millionth of a MW.
    scale = max(sizes.values())
    weights = scale / np.array(list(sizes.values()))
    answer = Quadratic(squares).solve(replace(arrays, cost=scale * arrays.cost), weights, np.zeros(len(arrays.cost)))
    if answer is None:
        raise SolveError("No dispatch is left to choose from.")
    return np.clip(answer.x, arrays.low, arrays.high)


def _nearest(arrays: Arrays, aims: list[tuple[dict[int, float], float]]) -> tuple[Arrays, Floats]:
    """All the points that miss the aims by least in sum, and one of them. Each aim adds two columns."""
    extension = Extension(replace(arrays, cost=np.zeros(len(arrays.cost))))
    for terms, target in aims:
        misses = {extension.column(0.0, np.inf, 1.0): way for way in (1.0, -1.0)}
        extension.row(terms | misses, target, target)
    if (answer := Solver(extended := extension.arrays(), helper=True).solve()) is None:
        raise SolveError("No dispatch is left to choose from.")
    return face(extended, answer.x, answer.duals, UNPRICED), answer.x


def _held(arrays: Arrays, x: Floats, which: Flags) -> Arrays:
    return replace(arrays, low=np.where(which, x, arrays.low), high=np.where(which, x, arrays.high))


def _sharers(own: list[Variable], before: Floats, after: Floats) -> list[Variable]:
    """Those that moved, with any others that clear at the same price as one of them."""
    blocks = [variable for variable in own if variable.family.on_a_tie == "shares"]
    moved = {(v.period, v.cost) for v in blocks if abs(after[v.index] - before[v.index]) > 1e-6}
    return [v for v in blocks if (v.period, v.cost) in moved and after[v.index] > 1e-6]
