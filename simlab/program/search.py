"""The search for a program's yes-or-no decisions: its integer variables, and which side of each pair rests."""

import math
import time
from dataclasses import dataclass

import numpy as np

from simlab.errors import SolveError
from simlab.program import watch
from simlab.program.arrays import Extension, Flags, Floats
from simlab.program.continuous import Continuous, Point, holding
from simlab.program.described import Program
from simlab.program.pairs import Held, Pairs
from simlab.program.solver import RELATIVE_GAP, Solver


@dataclass(frozen=True)
class Choice:
    point: Point
    held: Held


class Search:
    def __init__(self, program: Program, continuous: Continuous, given: Held, integers: list[int]) -> None:
        self.program, self.continuous, self.given, self.integers = program, continuous, given, integers
        self.pairs = Pairs(program)
        self.best: Choice | None = None
        self.bound = -math.inf
        """No point costs less than this."""
        self.nodes = 0
        self.masters: list[Solver] = []
        self.cut_short = False

    @property
    def gap(self) -> float:
        cost = self.best.point.cost if self.best else math.inf
        return max(0.0, cost - self.bound) / max(abs(cost), 1.0) if self.best else math.inf

    def run(self) -> Choice | None:
        """`None` if the program is infeasible."""
        if (relaxed := self.continuous.solve(self.given)) is None:
            return None
        self.bound = relaxed.cost
        if np.allclose(relaxed.x[self.integers], np.round(relaxed.x[self.integers]), rtol=0, atol=1e-9):
            if not self.integers and not self.pairs.broken(relaxed.x).any():
                self.best = Choice(relaxed, self.given | self.pairs.settled(relaxed.x))
                return self.best
            self.consider(relaxed.x)
        clock = watch.current()
        # Some of the time is kept back, to price what the search finds.
        deadline = time.monotonic() + min(clock.search_seconds, 0.8 * clock.check())
        enforced = np.zeros(len(self.pairs.first), bool)
        x = relaxed.x
        while self.gap > RELATIVE_GAP and not self.cut_short:
            enforced |= np.isin(self.pairs.owner, self.pairs.owner[self.pairs.broken(x)])
            found = self.master(enforced).search(deadline - time.monotonic())
            if found is None:
                return self.best
            self.nodes += found.nodes
            self.bound, self.cut_short = max(self.bound, found.bound), not found.proven
            if found.x is not None:
                self.consider(x := found.x[: len(x)])
                if not (self.pairs.broken(x) & ~enforced).any():
                    break
        if self.best is None:
            reason = "within the time limit" if self.cut_short else "to the solver's accuracy"
            raise SolveError(f"No workable on/off decisions were found {reason}. Try fewer periods or units.")
        return self.best

    def consider(self, guide: Floats) -> None:
        """Make the decisions that `guide` suggests, and keep the outcome if it is the best so far."""
        held = self.pairs.settled(guide) | {n: float(round(guide[n])) for n in self.integers} | self.given
        while point := self.continuous.solve(held):
            if not (more := self.pairs.mending(point.x, guide)):
                if self.best is None or point.cost < self.best.point.cost:
                    self.best = Choice(point, self.pairs.settled(point.x) | held)
                return
            if more.keys() <= held.keys():
                return
            held = more | held

    def master(self, enforced: Flags) -> Solver:
        """The mixed-integer program, with a binary for each enforced pair."""
        arrays = holding(self.continuous.arrays, self.given)
        if not enforced.any():
            self.continuous.solver.set_bounds(arrays.low, arrays.high)
            return self.continuous.solver
        extension = Extension(arrays)
        for n in np.flatnonzero(enforced):
            first, full, second = self.program.eithers[n]
            first_rests = extension.column(0.0, 1.0, integer=True)
            span = first.high - first.low
            if full:
                extension.row({first.index: 1.0, first_rests: -span}, low=first.low)
            else:
                extension.row({first.index: 1.0, first_rests: span}, high=first.high)
            extension.row({second.index: 1.0, first_rests: second.low - second.high}, high=second.low)
        self.masters.append(Solver(extension.arrays(), helper=True))
        return self.masters[-1]
