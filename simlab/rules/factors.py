"""How flows answer a transfer between two buses, or the loss of a line: shift and outage factors.

They are worked out round the network's loops, so a line with no reactance needs no care, and a line whose loss would
split the grid is simply one that lies on no loop.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from simlab.case.model import Case, Line
from simlab.lazy import cached_property
from simlab.program.arrays import Flags, Floats


class Factors:
    def __init__(self, lines: Sequence[Line]) -> None:
        self.lines = list(lines)
        self._to_root, self._root, chords = self._span()
        loops = np.zeros((len(lines), len(chords)))
        for loop, n in enumerate(chords):
            loops[:, loop] = self._along_tree(lines[n].to_bus, lines[n].from_bus)
            loops[n, loop] = 1.0
        self._reactance = np.array([line.reactance or 0.0 for line in lines])
        self._loops, self._in_loops = (
            loops,
            np.linalg.pinv(loops.T @ (self._reactance[:, None] * loops), hermitian=True),
        )

    def _span(self) -> tuple[dict[str, Floats], dict[str, str], list[int]]:
        """A tree of each island: the flows that take a MW from each bus to its root, that root, and the lines left."""
        touching = defaultdict(list)
        for n, line in enumerate(self.lines):
            touching[line.from_bus].append((n, line.to_bus, -1.0))
            touching[line.to_bus].append((n, line.from_bus, 1.0))
        to_root, root, tree = dict[str, Floats](), dict[str, str](), set()
        for start in (bus for bus in touching if bus not in root):
            to_root[start], root[start], queue = np.zeros(len(self.lines)), start, [start]
            for bus in queue:
                for n, other, way in touching[bus]:
                    if other not in root:
                        to_root[other], root[other] = to_root[bus].copy(), start
                        to_root[other][n] = way
                        tree.add(n)
                        queue.append(other)
        return to_root, root, [n for n in range(len(self.lines)) if n not in tree]

    def _along_tree(self, source: str, sink: str) -> Floats:
        return self._to_root[source] - self._to_root[sink]

    def shift(self, source: str, sink: str) -> Floats | None:
        """The share of a transfer that each line carries; `None` if AC lines do not join the two buses."""
        if source not in self._root or self._root[source] != self._root.get(sink):
            return np.zeros(len(self.lines)) if source == sink else None
        direct = self._along_tree(source, sink)
        return (direct - self._loops @ (self._in_loops @ (self._loops.T @ (self._reactance * direct)))).round(12)

    @cached_property
    def _circulating(self) -> Floats:
        """The flows that a unit of phase shift on each line drives."""
        return self._loops @ self._in_loops @ self._loops.T

    @cached_property
    def can_fail(self) -> Flags:
        """False of a line whose loss would split the grid."""
        return np.abs(np.diagonal(self._circulating)) > 1e-12

    @cached_property
    def outage(self) -> Floats:
        """`[l, k]` is the share of line k's flow that moves to line l when k fails."""
        own = np.where(self.can_fail, np.diagonal(self._circulating), np.inf)
        return (-self._circulating / own).round(12)

    def after_outages(self, flows: Floats) -> Floats:
        """`[l, k]` is the flow on line l once k has failed."""
        return flows[:, None] + self.outage * flows


def ac_lines(case: Case, period: int) -> tuple[Line, ...]:
    return tuple(line for line in case.lines if line.kind == "ac" and line.connects(period))
