"""Results as one input of the case moves over a range.

Where the program is linear in the input, its steps are calculated and results are straight between them.
Otherwise, as with slopes, commitment or a reactance, steps are found by halving the stretches that are not straight.
"""

import math
import time
from bisect import bisect_right
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from simlab.case.model import Case
from simlab.case.values import read_value
from simlab.editing.address import Address, field_at, with_value
from simlab.errors import CaseError
from simlab.studies.sweep.inputs import NUMBERS, input_name
from simlab.studies.sweep.outputs import Output
from simlab.studies.sweep.probe import Probe, Prober, Values

FIRST_STRETCHES = 12
MOST_PROBES = 2000
MOST_WHOLE_VALUES = 200
CURVE_ERROR = 5e-4
"""How far a chord may lie from a smooth curve, as a share of the result's size."""


@dataclass(frozen=True)
class Sweep:
    corners: list[Probe]
    """In order, to be joined by straight lines. Two at one place are the sides of a jump."""
    finished: bool = True
    """False if the search for steps was cut short, so that some are drawn as slopes."""

    @property
    def steps(self) -> list[float]:
        return sorted({left.at for left, right in pairwise(self.corners) if left.at == right.at})

    @property
    def infeasible(self) -> list[tuple[float, float]]:
        stretches: list[tuple[float, float]] = []
        for before, corner in pairwise([None, *self.corners]):
            if corner and corner.values is None:
                start = stretches.pop()[0] if before and before.values is None else corner.at
                stretches.append((start, corner.at))
        return stretches


def prober(case: Case, address: Address, ends: Sequence[float], outputs: Sequence[Output], period: int) -> Prober:
    field = field_at(case, address)
    if field.type not in NUMBERS or address.field == "periods":
        raise CaseError("cannot be swept. Choose a number, such as a price or a limit.", input_name(case, address))
    for end in ends:
        read_value(field, end, 1, input_name(case, address))
    return Prober(case, address, min(ends), max(ends), outputs, period)


def without_input(case: Case, address: Address, low: float, high: float) -> Case:
    """One case for all that differ only in this input, and so have the same sweep."""
    for value in (low, high):
        try:
            return with_value(case, address, value)
        except CaseError:
            continue
    return case


def trace(probe: Prober, seconds: float = math.inf, only: Sequence[float] = ()) -> Sweep:
    """With `only`, straight stretches that hold none of those values are left out."""
    low, high, halving = probe.low, probe.high, _Halving(probe, seconds)
    if probe.whole or low == high:
        values = np.linspace(low, high, min(int(high - low) + 1, MOST_WHOLE_VALUES))
        return Sweep([probe(round(at) if probe.whole else at) for at in values.tolist()])
    if (edges := _edges(probe)) is None:
        places = np.linspace(low + probe.inset, high - probe.inset, FIRST_STRETCHES + 1).tolist()
        corners = halving.between([probe(at, afresh=True) for at in places], low, high, straight=False)
        return Sweep(corners, halving.finished)
    if not edges:
        return Sweep([Probe(low, None), Probe(high, None)])
    corners = [Probe(low, None), Probe(edges[0], None)] if edges[0] > low else []
    if len(edges) == 1:
        corners.append(probe(edges[0], afresh=True))
    for start, end in pairwise(edges):
        if only and not any(start - probe.inset <= at <= end + probe.inset for at in only):
            continue
        inset = min(max(probe.inset, 1e-4 * (end - start)), (end - start) / 4)
        corners += halving.between([probe(start + inset), probe(end - inset)], start, end, straight=True)
    corners += [Probe(edges[-1], None), Probe(high, None)] if edges[-1] < high else []
    return Sweep(corners, halving.finished)


def values_at(probe: Prober, places: Sequence[float]) -> list[Values | None]:
    """What clearing gives at each place. It is read off the sweep where that is exact, and cleared where not."""
    corners = trace(probe, only=places).corners if probe.line else []
    starts = [corner.at for corner in corners]

    def read(at: float) -> Values | None:
        if 0 < (n := bisect_right(starts, at)) < len(corners):
            left, right = corners[n - 1], corners[n]
            if left.regime == right.regime and left.at + probe.inset < at < right.at - probe.inset:
                return _along(left, right, at)
        return probe(at, afresh=True).values

    return [read(at) for at in places]


def _edges(probe: Prober) -> list[float] | None:
    """The ends of the feasible stretch with every step between them; `None` if they cannot be calculated."""
    if not probe.line:
        return None
    ends = probe.line.feasible(probe.low, probe.high)
    slack = 1e-9 * (probe.high - probe.low)
    if ends is None or ends[1] - ends[0] <= 2 * probe.inset:
        return [_roundest(ends[0], slack)] if ends else []
    if (steps := probe.line.breakpoints(ends[0] + probe.inset, ends[1] - probe.inset)) is None:
        return None
    edges: list[float] = []
    for at in (ends[0], *steps, ends[1]):
        if not edges or at - edges[-1] > probe.inset / 10:
            edges.append(next((e for e in (probe.low, probe.high) if abs(e - at) < slack), _roundest(at, slack)))
    return edges


class _Halving:
    def __init__(self, probe: Prober, seconds: float) -> None:
        self.probe, self.until, self.left = probe, time.monotonic() + seconds, MOST_PROBES
        self.finished = True

    def between(self, probes: list[Probe], start: float, end: float, *, straight: bool) -> list[Probe]:
        """Corners from start to end. If `straight`, results are known to be so within one regime."""
        waiting, inset = deque(pairwise(probes)), self.probe.inset
        while waiting:
            left, right = waiting.popleft()
            same = left.regime == right.regime
            if right.at - left.at <= inset or same and (straight or left.values is None):
                continue
            if self.left <= 0 or time.monotonic() > self.until:
                self.finished = False
                break
            self.left -= 1
            probes.append(middle := self.probe((left.at + right.at) / 2, afresh=not straight))
            smooth = same and middle.regime == left.regime
            if not _close(middle.values, _along(left, right, middle.at), CURVE_ERROR if smooth else 1e-9):
                waiting += [(left, middle), (middle, right)]
        probes.sort(key=lambda each: each.at)
        places = [start, *(each.at for each in probes[1:-1]), end]
        for n, (left, right) in enumerate(pairwise(probes)):
            if right.at - left.at <= inset and left.regime != right.regime and 0 < n < len(probes) - 2:
                places[n] = places[n + 1] = _roundest((left.at + right.at) / 2, 0.6 * (right.at - left.at))
        return [self._moved(probes, n, at) for n, at in enumerate(np.maximum.accumulate(places).tolist())]

    @staticmethod
    def _moved(probes: list[Probe], n: int, at: float) -> Probe:
        """A probe carried the last sliver to its corner, along the line from a neighbour in its regime."""
        probe = probes[n]
        others = (other for other in probes[max(n - 1, 0) : n + 2] if other.at != probe.at)
        other = next((other for other in others if other.regime == probe.regime), None)
        return Probe(at, other and _along(probe, other, at) or probe.values, probe.regime)


def _along(left: Probe, right: Probe, at: float) -> Values | None:
    if left.values is None or right.values is None:
        return None
    share, pairs = (at - left.at) / (right.at - left.at), zip(left.values, right.values, strict=True)
    return tuple(None if a is None or b is None else a + share * (b - a) for a, b in pairs)


def _close(found: Values | None, expected: Values | None, error: float) -> bool:
    if found is None or expected is None:
        return False
    pairs = zip(found, expected, strict=True)
    return all(a is b if a is None or b is None else math.isclose(a, b, rel_tol=error, abs_tol=1e-6) for a, b in pairs)


def _roundest(value: float, slack: float) -> float:
    """The number with the fewest decimals within `slack` of the value."""
    return next((near + 0.0 for places in range(13) if abs((near := round(value, places)) - value) <= slack), value)
