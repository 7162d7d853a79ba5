"""Where the program is linear in the input, its steps are calculated, and results are straight between them."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from simlab.program.parametric import Parametric
from simlab.studies.sweep.draft import Budget, Draft
from simlab.studies.sweep.halving import corners_of, halve, roundest
from simlab.studies.sweep.probe import Probe, Prober


def edges_of(probe: Prober, line: Parametric, start: float, end: float) -> list[float] | None:
    """The ends of a feasible stretch with every step between them; `None` if they cannot be calculated."""
    slack = 1e-9 * (probe.high - probe.low)
    if end - start <= 2 * probe.inset:
        return [roundest(start, slack)]
    if (steps := line.breakpoints(start + probe.inset, end - probe.inset)) is None:
        return None
    edges: list[float] = []
    for at in (start, *steps, end):
        if not edges or at - edges[-1] > probe.inset / 10:
            edges.append(next((e for e in (probe.low, probe.high) if abs(e - at) < slack), roundest(at, slack)))
    return edges


def straight_corners(
    probe: Prober, line: Parametric, edges: list[float], budget: Budget, only: Sequence[float] = ()
) -> tuple[list[Probe], bool]:
    """The corners, and whether that is all of them. With `only`, stretches that hold none of those are left out."""
    corners, finished, warm = list[Probe](), True, partial(probe.warm, line)
    for start, end in pairwise(edges):
        if only and not any(start - probe.inset <= at <= end + probe.inset for at in only):
            continue
        inset = min(max(probe.inset, 1e-4 * (end - start)), (end - start) / 4)
        left, right = warm(start + inset), warm(end - inset)
        # Prices can step where the cost does not bend.
        halve(warm, draft := Draft([left, right], [(left, right)]), budget, probe.inset)
        corners += corners_of(draft.found, start, end, probe.inset)
        finished &= not draft.waiting
    return corners, finished
