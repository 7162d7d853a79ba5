"""Results as one input of the case moves over a range.

Where the program is linear in the input, its steps are calculated: at once, or for each set of on/off decisions in
turn. Otherwise, as with slopes or a reactance, they are found by halving the stretches that are not straight.
"""

import math
import time
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from simlab.case.model import Case
from simlab.case.values import read_value
from simlab.editing.address import Address, field_at, with_value
from simlab.errors import CaseError
from simlab.studies.sweep.draft import Budget, Draft
from simlab.studies.sweep.halving import along, corners_of, halve
from simlab.studies.sweep.inputs import NUMBERS, input_name
from simlab.studies.sweep.outputs import Output
from simlab.studies.sweep.probe import Probe, Prober
from simlab.studies.sweep.reactance import Reactances
from simlab.studies.sweep.straight import edges_of, straight_corners
from simlab.studies.sweep.switches import follow_switches, has_switches

FIRST_STRETCHES = 12
MOST_WHOLE_VALUES = 200
LEAST_REACTANCE = 1e-4
STRAIGHT_SECONDS = 6.0
"""A calculated sweep is made in one sitting, which may last this long whatever the budget."""


@dataclass(frozen=True)
class Sweep:
    corners: list[Probe]
    """In order, to be joined by straight lines. Two at one place are the sides of a jump."""
    finished: bool = True
    """False if the search for steps was cut short, so that some are drawn as slopes."""
    unsettled: tuple[tuple[float, float], ...] = ()
    """The stretches that it has yet to look into."""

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


def trace(probe: Prober, seconds: float = math.inf) -> Sweep:
    """The whole sweep in one sitting. Its first even stretches are probed even if that takes longer."""
    at_least = MOST_WHOLE_VALUES if probe.whole else FIRST_STRETCHES
    return refine(probe, Draft(), Budget(seconds, at_least))


def refine(probe: Prober, draft: Draft, budget: Budget) -> Sweep:
    """Take an unfinished draft as far as the budget allows. An empty one gains at least one point."""
    began = time.monotonic()
    found = _whole_values(probe, draft, budget) if probe.whole or probe.low == probe.high else None
    found = found or _calculated(probe, max(budget.seconds, STRAIGHT_SECONDS)) or _searched(probe, draft, budget)
    draft.seconds += time.monotonic() - began
    return found


def _whole_values(probe: Prober, draft: Draft, budget: Budget) -> Sweep:
    values = np.linspace(probe.low, probe.high, min(int(probe.high - probe.low) + 1, MOST_WHOLE_VALUES)).tolist()
    for at in values[len(draft.found) :]:
        if draft.found and not budget.spend():
            return Sweep(list(draft.found), finished=False, unsettled=((draft.found[-1].at, probe.high),))
        draft.found.append(probe.afresh(round(at) if probe.whole else at))
    return Sweep(list(draft.found))


def _calculated(probe: Prober, seconds: float, only: Sequence[float] = ()) -> Sweep | None:
    low, high = probe.low, probe.high
    if not probe.line:
        return None
    if (ends := probe.line.feasible(low, high)) is None:
        return Sweep([Probe(low, None), Probe(high, None)])
    if (edges := edges_of(probe, probe.line, *ends)) is None:
        return None
    corners, finished = straight_corners(probe, probe.line, edges, Budget(seconds), only)
    before = [Probe(low, None), Probe(edges[0], None)] if edges[0] > low else []
    after = [Probe(edges[-1], None), Probe(high, None)] if edges[-1] < high else []
    return Sweep(before + (corners if len(edges) > 1 else [probe.afresh(edges[0])]) + after, finished)


def _searched(probe: Prober, draft: Draft, budget: Budget) -> Sweep:
    grid = np.linspace(probe.low + probe.inset, probe.high - probe.inset, FIRST_STRETCHES + 1).tolist()
    switches = has_switches(probe, grid)

    def clear_at(at: float) -> Probe:
        return probe.warm(probe.bent, at) if probe.bent else probe.afresh(at)

    if not draft.waiting:
        draft.found = draft.found or [clear_at(grid[-1])]
        if not budget.spend():
            return Sweep(list(draft.found), finished=False, unsettled=((probe.low, probe.high),))
        draft.waiting = [(clear_at(grid[0]), draft.found[0])]
        draft.found = [] if switches else list(draft.waiting[0])
    if switches:
        follow_switches(probe, draft, budget, grid)
        searched = {each.at: each for ends in draft.waiting for each in ends}
        corners = draft.found + [each for at, each in searched.items() if not draft.found or at > draft.found[-1].at]
    else:
        halve(clear_at, draft, budget, probe.inset, grid)
        corners = corners_of(draft.found, probe.low, probe.high, probe.inset)
    return Sweep(corners, not draft.waiting, tuple((left.at, right.at) for left, right in draft.waiting))


def probes_at(probe: Prober, places: Sequence[float]) -> list[Probe]:
    """What clearing gives at each place. It is read off the sweep where that is exact, and cleared where not."""
    if probe.bent:
        # A line with next to no reactance is written down otherwise.
        usual = sorted({at for at in places if at >= LEAST_REACTANCE})
        known = dict(zip(usual, Reactances(probe, probe.bent).at(usual), strict=True))
        return [known.get(at) or probe.afresh(at) for at in places]
    found = _calculated(probe, math.inf, only=places)
    corners = found.corners if found else []
    starts = [corner.at for corner in corners]

    def read(at: float) -> Probe:
        if 0 < (n := bisect_right(starts, at)) < len(corners):
            left, right = corners[n - 1], corners[n]
            if left.regime == right.regime and left.at + probe.inset < at < right.at - probe.inset:
                return Probe(at, along(left, right, at), left.regime)
        return probe.afresh(at)

    return [read(at) for at in places]
