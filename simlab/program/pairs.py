"""A program's either-or conditions as arrays.

They are nearly always met unasked, since breaking one wastes energy. So they cost a binary only once broken.
"""

import numpy as np

from simlab.program.arrays import Flags, Floats, touching
from simlab.program.described import Program

Held = dict[int, float]
"""Variables fixed at a value, by index."""


class Pairs:
    def __init__(self, program: Program) -> None:
        eithers = program.eithers
        self.first = np.array([pair.first.index for pair in eithers], int)
        self.second = np.array([pair.second.index for pair in eithers], int)
        self.first_rest = np.array([pair.first.high if pair.full else pair.first.low for pair in eithers], float)
        self.second_rest = np.array([pair.second.low for pair in eithers], float)
        owners = {pair.first.ref: n for n, pair in enumerate(eithers)}
        self.owner = np.array([owners[pair.first.ref] for pair in eithers], int)

    def resting(self, x: Floats) -> tuple[Flags, Flags]:
        return touching(x[self.first], self.first_rest), touching(x[self.second], self.second_rest)

    def broken(self, x: Floats) -> Flags:
        first, second = self.resting(x)
        return ~first & ~second

    def hold(self, first: Flags, second: Flags) -> Held:
        columns = [*self.first[first].tolist(), *self.second[second].tolist()]
        return dict(zip(columns, [*self.first_rest[first].tolist(), *self.second_rest[second].tolist()], strict=True))

    def settled(self, x: Floats) -> Held:
        """Where one side has left its rest, the other must stay at its own."""
        first, second = self.resting(x)
        return self.hold(first & ~second, second & ~first)

    def mending(self, x: Floats, guide: Floats) -> Held:
        """For each pair that `x` breaks, hold the side that is nearer its rest at `guide`."""
        first_gap = np.abs(guide[self.first] - self.first_rest)
        first_nearer = first_gap < np.abs(guide[self.second] - self.second_rest) - 1e-6
        return self.hold(self.broken(x) & first_nearer, self.broken(x) & ~first_nearer)
