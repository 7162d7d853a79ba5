"""A sweep of a market with on/off decisions, in few searches.

With its decisions made, the market is a linear program, whose steps can be calculated. So between two searches, each
one's decisions are taken to hold for as long as they cost less than the other's. One more search at the switch
between them either confirms that or finds better decisions, and then each half is treated alike.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from simlab.program.parametric import Parametric
from simlab.studies.sweep.draft import Budget, Draft
from simlab.studies.sweep.halving import close, middle_of, roundest
from simlab.studies.sweep.probe import Probe, Prober
from simlab.studies.sweep.straight import edges_of, straight_corners

BESIDE = 1e-4
"""A search stands this share of the range from a jump in cost. Any nearer, its tolerances could hide the jump."""


class Switch(NamedTuple):
    """The left decisions hold up to `leaves`, and the right ones from `enters`. In between, neither can clear."""

    leaves: float
    enters: float
    jumps: bool = True
    """False if the two cost the same there."""


def has_switches(probe: Prober, grid: Sequence[float]) -> bool:
    """Whether the market has decisions, and is linear in the input once they are made, but perhaps for a few kinks."""
    if not (probe.case.settings.commitment or probe.case.storage or probe.samples and probe.samples.decides):
        return False
    return bool(probe.linear_within(*grid[-2:]) or probe.linear_within(*grid[:2]))


def follow_switches(probe: Prober, draft: Draft, budget: Budget, grid: Sequence[float]) -> None:
    """After a rough look at the whole range it works from left to right, so `draft.found` gains corners in order."""
    while draft.waiting:
        wide = (n for n, (left, right) in enumerate(draft.waiting) if right.at - left.at > (grid[-1] - grid[0]) / 3)
        n = next(wide, 0)
        left, right = draft.waiting[n]
        if (place := middle_of(grid, left, right)) is None:
            stretch = _Stretch(probe, left, right)
            if (place := stretch.place_to_search()) is None:
                _append(draft.found, stretch.corners())
                del draft.waiting[n]
                continue
        if not budget.spend():
            return
        middle = probe.afresh(place)
        draft.waiting[n : n + 1] = [(left, middle), (middle, right)]


def _append(found: list[Probe], corners: list[Probe]) -> None:
    """The place of a search is no step unless results jump there, and no corner at all within one regime."""
    if found and corners and found[-1].at == corners[0].at:
        before, after = found[-1], corners[0]
        if before.values is after.values or close(before.values, after.values, 1e-6):
            found.pop()
            corners = corners[1:] if before.regime == after.regime and (after.regime or not after.values) else corners
    found += corners


class _Stretch:
    """From one search to the next."""

    def __init__(self, probe: Prober, left: Probe, right: Probe) -> None:
        self.left, self.right = left, right
        # The outermost searches stand a little inside the range.
        self.start = probe.low if left.at <= probe.low + probe.inset else left.at
        self.end = probe.high if right.at >= probe.high - probe.inset else right.at
        linear = probe.linear_within(self.start, self.end)
        self.probe, self.is_linear = linear or probe, bool(linear)
        self.first, self.second = self._line(left), self._line(right)
        self.switch = self._switch()

    def _line(self, searched: Probe) -> Parametric | None:
        samples = self.probe.samples
        return samples.line(searched.decisions) if samples and self.is_linear and searched.values else None

    def _switch(self) -> Switch:
        start, end, slack = self.start, self.end, 1e-9 * (self.probe.high - self.probe.low)
        if self.first and self._first_is_cheaper(end):
            return Switch(end, end, jumps=False)
        first = self.first and self.first.feasible(start, end)
        second = self.second and self.second.feasible(start, end)
        leaves, enters = roundest(first[1], slack) if first else start, roundest(second[0], slack) if second else end
        if leaves <= enters:
            return Switch(leaves, enters)
        low, high = enters, leaves
        while high - low > self.probe.inset / 100:
            middle = (low + high) / 2
            low, high = (middle, high) if self._first_is_cheaper(middle) else (low, middle)
        if low == enters or high == leaves:
            at = enters if low == enters else leaves
            return Switch(at, at)
        at = roundest(low, self.probe.inset / 10)
        return Switch(at, at, jumps=False)

    def _first_is_cheaper(self, at: float) -> bool:
        """Or as cheap."""
        first, second = _cost(self.first, at), _cost(self.second, at)
        return first < math.inf and first <= second + 1e-8 + 1e-12 * abs(first)

    def place_to_search(self) -> float | None:
        """`None` once the switch has been searched beside, or if there is none."""
        leaves, enters, jumps = self.switch
        beside = max(BESIDE * (self.probe.high - self.probe.low), self.probe.inset)
        places = [leaves + beside, enters - beside, leaves - beside, enters + beside] if jumps else [leaves]
        if self.left.values is None and self.right.values is None:
            return None
        if not self.is_linear:
            # A kink is usually at a round number, and a search right on it leaves both sides linear.
            places = [roundest((self.start + self.end) / 2, (self.end - self.start) / 3)]
        return next((at for at in places if self.left.at + beside < at < self.right.at - beside), None)

    def corners(self) -> list[Probe]:
        if not self.is_linear:
            # It is a sliver round a kink by now, or cannot clear at either end.
            return [Probe(self.start, self.left.values), Probe(self.end, self.right.values)]
        leaves, enters, _ = self.switch
        infeasible = [Probe(leaves, None), Probe(enters, None)] if enters - leaves > self.probe.inset else []
        corners = self._along(self.first, self.start, leaves) + infeasible + self._along(self.second, enters, self.end)
        return [corner._replace(proven=self.left.proven and self.right.proven) for corner in corners]

    def _along(self, line: Parametric | None, start: float, end: float) -> list[Probe]:
        if not line or end - start <= 2 * self.probe.inset:
            return []
        inner = (edges_of(self.probe, line, start, end) or [])[1:-1]
        return straight_corners(self.probe, line, [start, *inner, end], Budget())[0]


def _cost(line: Parametric | None, at: float) -> float:
    point = line.solve(at) if line else None
    return point.cost if point else math.inf
