"""Straight lines that enclose each square, so that a mixed-integer solve can bound a curved program.

Tangents hold a square up from below. Where the program gains by overstating one, as it does a loss at a negative
price, chords hold it down from above, at the cost of a binary each. Both are added only where a solve has been.
"""

from itertools import pairwise

import numpy as np

from simlab.program.arrays import Extension, Floats
from simlab.program.squares import Square, Squares


class Envelope:
    def __init__(self, squares: Squares) -> None:
        self.squares = squares
        self.tangents = [_first_tangents(square) for square in squares.each]
        self.corners: list[set[float]] = [set() for _ in squares.each]
        self.scales = [max(abs(value) for value in (s.cost, *s.rows.values())) for s in squares.each]
        """A square's column holds it times this, which keeps it near the size of the MW and money around it."""
        self.columns: list[int] = []
        self.switches: dict[int, int] = {}
        """For a variable that is 0 unless a binary is 1, that binary. Its tangents are then higher while partly on."""

    def add_to(self, extension: Extension) -> None:
        self.columns = []
        for square, scale, tangents, corners in zip(
            self.squares.each, self.scales, self.tangents, self.corners, strict=True
        ):
            self.columns.append(height := extension.column(0.0, np.inf, square.cost / scale))
            for row, coefficient in square.rows.items():
                extension.entry(row, height, coefficient / scale)
            switch = self.switches.get(next(iter(square.form))) if len(square.form) == 1 else None
            for z in sorted(z for z in tangents if z and z * square.side >= 0):
                form = {column: -2 * scale * z * weight for column, weight in square.form.items()}
                if switch is None:
                    extension.row(form | {height: 1.0}, low=-scale * z * z)
                else:
                    extension.row(form | {height: 1.0, switch: scale * z * z}, low=0.0)
            if corners:
                _add_chords(extension, square, scale, height, sorted(corners))

    def touch(self, x: Floats) -> bool:
        """Make the envelope exact at `x`, and say whether that changed it."""
        changed = False
        for z, tangents, corners in zip(self.squares.forms(x).tolist(), self.tangents, self.corners, strict=True):
            changed |= _include(tangents, z)
            if corners and min(corners) < z < max(corners):
                changed |= _include(corners, z)
        return changed

    def touch_when_on(self, x: Floats) -> bool:
        """The same for a point at which binaries may be fractions."""
        wholly_on = x.copy()
        for column, switch in self.switches.items():
            wholly_on[column] = x[column] / x[switch] if x[switch] > 1e-3 else 0.0
        return self.touch(wholly_on)

    def cap(self, x: Floats) -> bool:
        """Give chords to the squares that this solution of the last extension overstated."""
        changed = False
        for n, z in enumerate(self.squares.counted(x).tolist()):
            square = self.squares.each[n]
            if square.rows and not self.corners[n] and x[self.columns[n]] > self.scales[n] * z * z + 1e-7:
                inner = (z for z in self.tangents[n] if square.low < z < square.high)
                self.corners[n], changed = {square.low, square.high}, True
                for corner in inner:
                    _include(self.corners[n], corner)
        return changed


def _first_tangents(square: Square) -> set[float]:
    is_bounded = np.isfinite(square.high - square.low)
    return {0.0, *np.linspace(square.low, square.high, 7).tolist()} if is_bounded else {0.0}


def _include(points: set[float], z: float) -> bool:
    if new := all(abs(z - other) > 1e-4 for other in points):
        points.add(z)
    return new


def _add_chords(extension: Extension, square: Square, scale: float, height: int, corners: list[float]) -> None:
    def value(z: float) -> float:
        return scale * z * z if z * square.side >= 0 else 0.0

    pieces = {extension.column(0.0, end - start): (start, end) for start, end in pairwise(corners)}
    extension.row(square.form | dict.fromkeys(pieces, -1.0), corners[0], corners[0])
    slopes = {piece: (value(start) - value(end)) / (end - start) for piece, (start, end) in pieces.items()}
    extension.row(slopes | {height: 1.0}, high=value(corners[0]))
    for (piece, (start, middle)), (following, (_, end)) in pairwise(pieces.items()):
        full = extension.column(0.0, 1.0, integer=True)
        extension.row({piece: 1.0, full: start - middle}, low=0.0)
        extension.row({following: 1.0, full: middle - end}, high=0.0)
