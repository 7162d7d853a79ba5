"""Which variables differ among equally good dispatches. Most do not, and showing that is far quicker than choosing.

`best` is the program with everything that has a shadow price held. No step here rules out a variable that can move.
"""

from typing import Any

import numpy as np

from simlab.program.arrays import Arrays, Flags, Floats, Integers
from simlab.program.described import Program
from simlab.program.solver import Solver

PINNING_ROUNDS = 4
WORTH_TWO_SOLVES = 120
"""Variables."""


def movable(program: Program, best: Arrays, basis: Any) -> Flags:
    free, solver = best.low < best.high, Solver(best, helper=True)
    solver.start_from(basis)
    if (basic := solver.basic()) is None:
        return free
    uneven = np.random.default_rng(0).uniform(1, 2, len(free) + len(basic))
    free = _not_pinned(best, free & _moved_by_a_step(best, solver, basic, uneven))
    if program.periods > 1 and free.sum() >= WORTH_TWO_SOLVES:
        return free & _in_an_open_run(program, best, solver, free, uneven[: len(free)])
    return free


def _moved_by_a_step(best: Arrays, solver: Solver, basic: Integers, uneven: Floats) -> Flags:
    """Basic variables move only to make room for others. An uneven step in all of those shows which ones do."""
    width = len(best.cost)
    step = np.concatenate([best.low < best.high, best.row_low < best.row_high]) * uneven
    step[basic] = 0.0
    step[basic] = solver.solve_basis(best.times(step[:width]) + step[width:])
    largest_entry = np.ones(width)
    np.maximum.at(largest_entry, best.columns, np.abs(best.values))
    return np.abs(step[:width]) * largest_entry > 1e-9


def _not_pinned(best: Arrays, free: Flags) -> Flags:
    """An equality with only one variable left to move pins it."""
    in_equality = (best.row_low == best.row_high)[best.rows] & (np.abs(best.values) > 1e-9)
    for _ in range(PINNING_ROUNDS):
        moving = in_equality & free[best.columns]
        alone = moving & (np.bincount(best.rows[moving], minlength=len(best.row_low)) == 1)[best.rows]
        if not alone.any():
            break
        free[best.columns[alone]] = False
    return free


def _in_an_open_run(program: Program, best: Arrays, solver: Solver, free: Flags, uneven: Floats) -> Flags:
    """Where an uneven sum is least and greatest at the same point, a run of periods has no other."""
    bounded = np.isfinite(best.high - best.low)
    unbounded = (program.variables[n] for n in np.flatnonzero(free & ~bounded).tolist())
    if any(program.aims or variable.family.on_a_tie != "follows" for variable in unbounded):
        return free
    ends = []
    for way in (1.0, -1.0):
        solver.set_costs(way * uneven * (free & bounded))
        if (answer := solver.solve_from_feasible()) is None:
            return free
        ends.append(answer.x)
    run = runs_of(program, best)
    return np.isin(run, run[np.abs(ends[0] - ends[1]) > 1e-7])


def runs_of(program: Program, best: Arrays) -> np.ndarray:
    """For each variable, the last period of its run. No row ties what can still move in one run to another."""
    free, period = best.low < best.high, np.array([variable.period for variable in program.variables])
    rows, periods = best.rows[free[best.columns]], period[best.columns[free[best.columns]]]
    first, reach = np.full(len(best.row_low), program.periods), np.arange(program.periods)
    np.minimum.at(first, rows, periods)
    np.maximum.at(reach, first[rows], periods)
    ends = np.flatnonzero(np.maximum.accumulate(reach) == np.arange(program.periods))
    return ends[np.searchsorted(ends, period)]
