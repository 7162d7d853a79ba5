"""Results at many values of a reactance, from a few of them.

One reactance is in one row of each period. So for as long as the same limits bind, dispatch and prices all move in
proportion to one number, their progress, which is a ratio of two linear functions of the reactance. Money is a price
times a quantity, and so a parabola in the progress. Three results fix those parabolas and a fourth must confirm them.
"""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from simlab.program.arrays import Floats
from simlab.program.continuous import Point
from simlab.program.parametric import Bent
from simlab.studies.sweep.halving import close
from simlab.studies.sweep.probe import Probe, Prober, regime_of

FEWEST_WORTH_FITTING = 6


class Reactances:
    def __init__(self, probe: Prober, bent: Bent) -> None:
        self.point, self.probe = cache(bent.solve), cache(partial(probe.warm, bent))

    def at(self, places: Sequence[float]) -> list[Probe]:
        """The places rise, and are above 0."""
        found: list[Probe] = []
        while rest := places[len(found) :]:
            found += self._within_regime(rest[: self._same_regime(rest)])
        return found

    def _same_regime(self, places: Sequence[float]) -> int:
        """How many are like the first. Solving the program costs far less than reading a result from it."""
        first, same, other = self._regime(places[0]), 0, len(places)
        if first is None:
            return 1
        if self._regime(places[-1]) == first:
            return len(places)
        while other - same > 1:
            middle = (same + other) // 2
            same, other = (middle, other) if self._regime(places[middle]) == first else (same, middle)
        return other

    def _regime(self, at: float) -> str | None:
        point = self.point(at)
        return regime_of(point, point.duals) if point else None

    def _within_regime(self, places: Sequence[float]) -> list[Probe]:
        if len(places) < FEWEST_WORTH_FITTING:
            return list(map(self.probe, places))
        half = len(places) // 2
        return self._fitted(places) or self._within_regime(places[: half + 1])[:-1] + self._within_regime(places[half:])

    def _fitted(self, places: Sequence[float]) -> list[Probe] | None:
        """`None` if the fit fails, as it does where each period has a progress of its own."""
        nodes, check = [0, len(places) // 2, len(places) - 1], len(places) // 4
        probes = [self.probe(places[n]) for n in (*nodes, check)]
        points = [point for n in nodes if (point := self.point(places[n]))]
        if len(points) < 3 or len({each.regime for each in probes}) > 1:
            return None
        if (progress := _progress(np.array(places), nodes[1], points)) is None:
            return None
        known = np.array([each.values for each in probes[:3]], float)  # A result with no value is NaN.
        fitted = np.vander(progress, 3) @ np.linalg.solve(np.vander(progress[nodes], 3), known - known[0]) + known[0]
        rows = np.where(np.isnan(fitted), np.array(None), fitted).tolist()
        if not close(tuple(rows[check]), probes[3].values, 1e-9):
            return None
        return [Probe(at, tuple(row), probes[0].regime) for at, row in zip(places, rows, strict=True)]


def _progress(places: Floats, middle: int, points: list[Point]) -> Floats | None:
    """From 0 at the first place to 1 at the last, read off whatever moves most. `None` if it does not only rise."""
    first, between, last = (np.append(point.x, point.duals) for point in points)
    share, n = (places - places[0]) / (places[-1] - places[0]), np.abs(last - first).argmax()
    if abs(last[n] - first[n]) < 1e-7:
        return share
    if not 1e-6 < (reached := (between[n] - first[n]) / (last[n] - first[n])) < 1 - 1e-6:
        return None
    lag = share[middle] * (1 - reached) / (reached * (1 - share[middle]))
    return np.asarray(share / (share + lag * (1 - share)))
