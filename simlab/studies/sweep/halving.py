"""Find steps by halving every stretch that is not straight."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from simlab.studies.sweep.draft import Budget, Draft
from simlab.studies.sweep.probe import Probe, Values

CURVE_ERROR = 5e-4
"""How far a chord may lie from a smooth curve, as a share of the result's size."""


def halve(
    probe: Callable[[float], Probe], draft: Draft, budget: Budget, inset: float, grid: Sequence[float] = ()
) -> None:
    """Every place of the `grid` is probed. Without one, results are known to be straight within one regime."""
    while draft.waiting:
        left, right = draft.waiting[0]
        same, place = left.regime == right.regime, middle_of(grid, left, right)
        if place is None and (right.at - left.at <= inset or same and (not grid or left.values is None)):
            del draft.waiting[0]
            continue
        if not budget.spend():
            return
        del draft.waiting[0]
        draft.found.append(middle := probe((left.at + right.at) / 2 if place is None else place))
        error = CURVE_ERROR if same and middle.regime == left.regime else 1e-9
        if place is not None or not close(middle.values, along(left, right, middle.at), error):
            draft.waiting += [(left, middle), (middle, right)]


def middle_of(grid: Sequence[float], left: Probe, right: Probe) -> float | None:
    inside = [at for at in grid if left.at < at < right.at]
    return inside[len(inside) // 2] if inside else None


def corners_of(found: list[Probe], start: float, end: float, inset: float) -> list[Probe]:
    """The outer probes are carried to the ends, and those on the two sides of a step to the step."""
    probes = sorted(found, key=lambda each: each.at)
    places = [start, *(each.at for each in probes[1:-1]), end]
    for n, (left, right) in enumerate(pairwise(probes)):
        if right.at - left.at <= inset and left.regime != right.regime and 0 < n < len(probes) - 2:
            places[n] = places[n + 1] = roundest((left.at + right.at) / 2, 0.6 * (right.at - left.at))
    return [_moved(probes, n, at, inset) for n, at in enumerate(np.maximum.accumulate(places).tolist())]


def _moved(probes: list[Probe], n: int, at: float, inset: float) -> Probe:
    """A probe carried the last sliver to its corner, along the line from a neighbour with no step in between."""
    probe = probes[n]
    others = [other for other in probes[max(n - 1, 0) : n + 2] if other.at != probe.at]
    alike = [other for other in others if other.regime == probe.regime]
    other = next(iter(alike or [other for other in others if abs(other.at - probe.at) > inset]), None)
    return Probe(at, other and along(probe, other, at) or probe.values, probe.regime, proven=probe.proven)


def along(left: Probe, right: Probe, at: float) -> Values | None:
    if left.values is None or right.values is None:
        return None
    share, pairs = (at - left.at) / (right.at - left.at), zip(left.values, right.values, strict=True)
    return tuple(None if a is None or b is None else a + share * (b - a) for a, b in pairs)


def close(found: Values | None, expected: Values | None, error: float) -> bool:
    if found is None or expected is None:
        return False
    pairs = zip(found, expected, strict=True)
    return all(a is b if a is None or b is None else math.isclose(a, b, rel_tol=error, abs_tol=1e-6) for a, b in pairs)


def roundest(value: float, slack: float) -> float:
    """The number with the fewest decimals within `slack` of the value."""
    return next((near + 0.0 for places in range(13) if abs((near := round(value, places)) - value) <= slack), value)
