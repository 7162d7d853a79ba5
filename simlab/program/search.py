"""The search for a program's yes-or-no decisions: its integer variables, and which side of each pair rests."""

import math
import time
from dataclasses import dataclass

import numpy as np

from simlab import watch
from simlab.errors import SolveError
from simlab.program.arrays import Extension, Flags, Floats
from simlab.program.continuous import Continuous, Point, holding
from simlab.program.described import Program
from simlab.program.envelope import Envelope
from simlab.program.pairs import Held, Pairs
from simlab.program.solver import RELATIVE_GAP, Solver

MOST_ROUNDS = 40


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
        relaxed = self.continuous.solve(self.given)
        if relaxed is None and not self.continuous.squares.in_rows:
            return None
        if relaxed:
            self.bound = relaxed.cost if relaxed.convex else -math.inf
            if not self.integers and not self.program.eithers:
                self.best = Choice(relaxed, self.given)
            elif not self.integers and not self.pairs.broken(relaxed.x).any():
                self.best = Choice(relaxed, self.given | self.pairs.settled(relaxed.x))
            elif np.allclose(relaxed.x[self.integers], np.round(relaxed.x[self.integers]), rtol=0, atol=1e-9):
                self.consider(relaxed.x)
        if self.gap > RELATIVE_GAP and not self.branch(relaxed) and not self.best:
            return None
        if self.best is None:
            raise SolveError(self.why_nothing())
        return self.best

    def branch(self, relaxed: Point | None) -> bool:
        """Solve mixed-integer programs, each closer to the truth than the last. False if one is infeasible."""
        clock, squares = watch.current(), self.continuous.squares
        # Some of the time is kept back, to price what the search finds.
        deadline = time.monotonic() + min(clock.search_seconds, 0.8 * clock.check())
        enforced = np.zeros(len(self.pairs.first), bool)
        envelope = Envelope(squares) if squares.each else None
        if relaxed:
            self.enforce(enforced, relaxed.x)
            if envelope:
                envelope.touch(relaxed.x)
        strict = False
        for _ in range(MOST_ROUNDS):
            if (found := self.master(enforced, envelope).search(deadline - time.monotonic(), strict=strict)) is None:
                return False
            self.nodes += found.nodes
            self.bound, self.cut_short = max(self.bound, found.bound), not found.proven
            if found.x is None:
                return True
            point = self.consider(guide := found.x[: len(self.program.variables)])
            if self.gap <= RELATIVE_GAP or self.cut_short:
                return True
            closer = self.enforce(enforced, guide)
            if envelope:
                closer |= envelope.cap(found.x) | envelope.touch(guide) | bool(point and envelope.touch(point.x))
            if not closer and not strict:
                strict = True
            elif not closer:
                # Nothing is left to refine, so what remains of the gap is rounding, unless the guide led nowhere.
                self.cut_short = self.gap > 100 * RELATIVE_GAP
                return True
        self.cut_short = True
        return True

    def enforce(self, enforced: Flags, x: Floats) -> bool:
        """A component that breaks one of its pairs would break another next, so all of them are enforced."""
        fresh = np.isin(self.pairs.owner, self.pairs.owner[self.pairs.broken(x)]) & ~enforced
        enforced |= fresh
        return bool(fresh.any())

    def why_nothing(self) -> str:
        if self.continuous.stalled:
            return "The iteration on losses and slopes did not converge, so there is no result. Try loss segments."
        return "The search found no workable dispatch in the time and accuracy it has. Try fewer periods or units."

    def consider(self, guide: Floats) -> Point | None:
        """Make the decisions that `guide` suggests, and keep the outcome if it is the best so far."""
        held = self.pairs.settled(guide) | {n: float(round(guide[n])) for n in self.integers} | self.given
        while point := self.continuous.solve(held, guide):
            if not (more := self.pairs.mending(point.x, guide)):
                if self.best is None or point.cost < self.best.point.cost:
                    self.best = Choice(point, self.pairs.settled(point.x) | held)
                return point
            if more.keys() <= held.keys():
                break
            held = more | held
        return None

    def master(self, enforced: Flags, envelope: Envelope | None) -> Solver:
        """The mixed-integer program, with a binary for each enforced pair."""
        arrays = holding(self.continuous.arrays, self.given)
        if not enforced.any() and not envelope:
            self.continuous.solver.set_bounds(arrays.low, arrays.high)
            return self.continuous.solver
        extension = Extension(arrays)
        if envelope:
            envelope.add_to(extension)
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
