"""The best choice of lumps at which some prices leave none of those taken at a loss.

No row can say that, since it is about duals. So this is a branch and bound on the lumps' decisions, in which a whole
choice counts only if such prices exist: if the program would gain nothing by giving up a sliver of any lump taken.
"""

import heapq
import math
import time
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from simlab import watch
from simlab.errors import SolveError
from simlab.program.arrays import Arrays, Floats, arrays_of
from simlab.program.continuous import Continuous
from simlab.program.described import Program
from simlab.program.margin import Margin
from simlab.program.optimum import Decisions, Optimum, optimise
from simlab.program.search import Search
from simlab.program.solver import RELATIVE_GAP, Solver
from simlab.program.squares import Squares, squares_of

WHOLE = 1e-7


class Relaxed(NamedTuple):
    cost: float
    taken: Floats
    gain: Floats
    """What taking more of each lump would gain, if that is known."""


class _General:
    """With other decisions, curves, or limits on a lump's members, each node is a search of its own."""

    supersets_fail = False

    def __init__(self, program: Program, given: Decisions) -> None:
        self.program, self.given = program, given
        self.places = [lump.decision.index for lump in program.lumps]
        self.held = {v.index: given[v.key] for v in program.variables if v.key in given}
        arrays = arrays_of(program)
        arrays = replace(arrays, integers=tuple(n for n in arrays.integers if n not in self.places))
        self.continuous = Continuous(arrays, Squares(squares_of(program), arrays))

    def relax(self, low: Floats, high: Floats) -> Relaxed | None:
        held = self.held | {n: float(at) for n, at, top in zip(self.places, low, high, strict=True) if at == top}
        integers = [n for n in self.continuous.arrays.integers if n not in held]
        choice = Search(self.program, self.continuous, held, integers).run()
        return Relaxed(choice.point.cost, choice.point.x[self.places], np.zeros(len(low))) if choice else None

    def has_prices(self, found: Relaxed) -> bool:
        optimum = optimise(self.program, _decided(self.program, self.given, found.taken))
        return optimum is not None and Margin(optimum).bar_losses(self.program, optimum.point.x)


class _Linear:
    """One small LP, solved again in place: each lump's members are folded into its share."""

    supersets_fail = True
    """If a node's best choice has no such prices, nor has any choice in it that takes those lumps and more. That one
    would be as good as its own relaxation, and so better than the best."""

    def __init__(self, program: Program) -> None:
        arrays, ties = arrays_of(program, relaxed=True), [row for lump in program.lumps for row in lump.ties]
        home, size = np.arange(len(arrays.cost)), np.ones(len(arrays.cost))
        for (member, _), (share, minus_size) in (row.terms for row in ties):
            home[member.index], size[member.index] = share.index, -minus_size
        columns, place = np.unique(home, return_inverse=True)
        rows = np.setdiff1d(np.arange(len(arrays.row_low)), [row.index for row in ties])
        kept = np.isin(arrays.rows, rows) & (size[arrays.columns] != 0)
        self.arrays = Arrays(
            np.bincount(place, size * arrays.cost).astype(float),
            *(arrays.low[columns], arrays.high[columns], arrays.row_low[rows], arrays.row_high[rows]),
            np.searchsorted(rows, arrays.rows[kept]).astype(np.int32),
            place[arrays.columns[kept]].astype(np.int32),
            (arrays.values * size[arrays.columns])[kept],
        )
        self.places = place[[lump.decision.index for lump in program.lumps]]
        self.solver = Solver(self.arrays, helper=True)

    @staticmethod
    def fits(program: Program) -> bool:
        decisions = {lump.decision.index for lump in program.lumps}
        members = {row.terms[0][0].index for lump in program.lumps for row in lump.ties}
        usual = {*program.lumps[0].paid_by, program.lumps[0].ties[0].family.key}
        limits = (row for row in program.rows if row.family.key not in usual)
        if program.is_curved or program.eithers or any(v.index in members for row in limits for v, _ in row.terms):
            return False
        return all(v.index in decisions for v in program.variables if v.family.integer)

    def relax(self, low: Floats, high: Floats) -> Relaxed | None:
        self.solver.set_some_bounds(self.places, low, high)
        if (answer := self.solver.solve()) is None:
            return None
        gain = (self.arrays.transposed_times(answer.duals) - self.arrays.cost)[self.places]
        return Relaxed(float(self.arrays.cost @ answer.x), answer.x[self.places], gain)

    def has_prices(self, found: Relaxed) -> bool:
        taken = found.taken.round()
        if (found.gain * taken).min() >= -1e-9:
            return True
        freed = self.relax(np.zeros(len(taken)), taken)
        return freed is not None and freed.cost >= found.cost - 1e-7 - 1e-11 * abs(found.cost)


def _decided(program: Program, given: Decisions, taken: Floats) -> Decisions:
    return {**given, **{lump.decision.key: float(at) for lump, at in zip(program.lumps, taken.round(), strict=True)}}


def choose_lumps(program: Program, given: Decisions) -> Optimum | None:
    """`None` if there is no such choice."""
    nodes = _Linear(program) if _Linear.fits(program) else _General(program, given)
    low = np.array([given.get(lump.decision.key, 0.0) for lump in program.lumps])
    high = np.array([given.get(lump.decision.key, lump.decision.high) for lump in program.lumps])
    clock, order = watch.current(), count()
    deadline = time.monotonic() + min(clock.search_seconds, 0.8 * clock.check())
    best: Relaxed | None = None
    waiting, visited, cutoff = [(-math.inf, next(order), low, high)], 0, math.inf
    while waiting and waiting[0][0] < cutoff and time.monotonic() < deadline:
        _, _, low, high = heapq.heappop(waiting)
        # Dive, leaving the other branches for later. Rejecting first soon gives a choice that has prices.
        while (found := nodes.relax(low, high)) and found.cost < cutoff:
            visited += 1
            hopeless = (np.abs(found.gain) > cutoff - found.cost) & (low < high)
            low, high = (
                np.where(hopeless & (found.gain > 0), 1.0, low),
                np.where(hopeless & (found.gain < 0), 0.0, high),
            )
            doubt = np.minimum(found.taken, 1 - found.taken)
            if doubt.max() > WHOLE:
                n, first = int(doubt.argmax()), 0.0
            elif nodes.has_prices(found):
                best, cutoff = found, found.cost - RELATIVE_GAP / 2 * max(abs(found.cost), 1.0)
                break
            else:
                open_ = (low < high) & ((found.taken > 0.5) | (not nodes.supersets_fail))
                if not open_.any():
                    break
                n = int(np.where(open_, found.gain - found.taken, np.inf).argmin())
                first = 1 - round(found.taken[n])
            heapq.heappush(waiting, (found.cost, next(order), *_fixing(low, high, n, 1 - first)))
            low, high = _fixing(low, high, n, first)
    bound = min(waiting[0][0] if waiting else math.inf, cutoff)
    if best is None and waiting:
        raise SolveError("The search found no choice of block orders in the time it has. Try fewer of them.")
    if best is None or (optimum := optimise(program, _decided(program, given, best.taken))) is None:
        return None
    gap = max(optimum.gap, (best.cost - bound) / max(abs(best.cost), 1.0) if bound < cutoff else 0.0)
    return replace(optimum, gap=gap, proven=optimum.proven and bound >= cutoff, nodes=optimum.nodes + visited)


def _fixing(low: Floats, high: Floats, n: int, value: float) -> tuple[Floats, Floats]:
    low, high = low.copy(), high.copy()
    low[n] = high[n] = value
    return low, high
