"""How far each of many duals can move while the optimum stays the same, for little more than the cost of one.

Duals move only where a basic variable rests on a bound, and each of those opens one direction: its row of the inverse
basis. A dual that no direction touches is unique. The rest are bounded by small programs, one for each group of
directions that share a constraint.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from simlab.program.arrays import Arrays, Floats
from simlab.program.solver import Solver

ZERO = 1e-9
FAR = 1e10
Span = tuple[float, float]
"""Down and up from the present dual; infinite for no end."""


def dual_spans(cone: Arrays, solver: Solver, rows: Sequence[int]) -> tuple[Floats, dict[int, Span]] | None:
    """One set of duals of the cone that `solver` holds, and the span of each of these rows' that has one."""
    if (answer := solver.solve()) is None or (place := solver.basic()) is None:
        return None
    width = len(cone.cost)
    low, high = np.concatenate([cone.low, cone.row_low]), np.concatenate([cone.high, cone.row_high])
    prices = np.concatenate([cone.cost - cone.transposed_times(answer.duals), answer.duals])
    # A price may be positive only at a lower bound, and negative only at an upper one.
    least, most = (
        np.where(high == 0, -np.inf, np.minimum(-prices, 0.0)),
        np.where(low == 0, np.inf, np.maximum(-prices, 0.0)),
    )
    starts = np.searchsorted(cone.rows, np.arange(len(cone.row_low) + 1))
    directions = [
        _direction(cone, starts, solver.inverse_row(n))
        for n in np.flatnonzero((low[place] == 0) | (high[place] == 0)).tolist()
    ]
    wanted, spans = {width + row for row in rows}, dict[int, Span]()
    for group in _groups(directions):
        if asked := wanted.intersection(n for direction in group for n in direction):
            spans |= {n - width: span for n, span in _spans(group, asked, least, most).items()}
    return answer.duals, spans


def _direction(cone: Arrays, starts: np.ndarray, duals: Floats) -> dict[int, float]:
    """How the price of each column, and then of each row, changes with these duals."""
    moved = np.flatnonzero(np.abs(duals) > ZERO)
    sizes = starts[moved + 1] - starts[moved]
    entries = np.repeat(starts[moved] - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())
    columns, slot = np.unique(cone.columns[entries], return_inverse=True)
    parts = cone.values[entries] * duals[cone.rows[entries]]
    change, scale = -np.bincount(slot, parts, len(columns)), np.bincount(slot, np.abs(parts), len(columns))
    kept = np.abs(change) > ZERO * (1 + scale)
    places = [*columns[kept].tolist(), *(len(cone.cost) + moved).tolist()]
    return dict(zip(places, [*change[kept].tolist(), *duals[moved].tolist()], strict=True))


def _groups(directions: list[dict[int, float]]) -> list[list[dict[int, float]]]:
    touching = defaultdict(list)
    for n, direction in enumerate(directions):
        for place in direction:
            touching[place].append(n)
    groups, seen = [], set[int]()
    for start in (n for n in range(len(directions)) if n not in seen):
        queue = [start]
        seen.add(start)
        for n in queue:
            fresh = {other for place in directions[n] for other in touching.pop(place, ())} - seen
            seen |= fresh
            queue += sorted(fresh)
        groups.append([directions[n] for n in queue])
    return groups


def _spans(group: list[dict[int, float]], asked: set[int], least: Floats, most: Floats) -> dict[int, Span]:
    forms: dict[int, dict[int, float]] = defaultdict(dict)
    for n, direction in enumerate(group):
        for place, size in direction.items():
            forms[place][n] = size
    limits = {place: form for place, form in forms.items() if least[place] > -np.inf or most[place] < np.inf}
    reach, known, spans = _Reach(len(group), limits, least, most), dict[tuple[tuple[int, float], ...], Span](), {}
    for place in asked:
        # Buses whose prices move in proportion share one answer.
        scale = max(forms[place].values(), key=abs)
        shape = tuple((n, round(size / scale, 9)) for n, size in forms[place].items())
        if shape not in known:
            known[shape] = reach.of(dict(shape))
        spans[place] = (min(ends := [scale * end for end in known[shape]]), max(ends))
    return spans


class _Reach:
    def __init__(self, size: int, limits: dict[int, dict[int, float]], least: Floats, most: Floats) -> None:
        self.low, self.high, rows = np.full(size, -FAR), np.full(size, FAR), []
        for place, form in limits.items():
            if len(form) > 1:
                rows.append(place)
                continue
            ((n, slope),) = form.items()
            low, high = sorted((least[place] / slope, most[place] / slope))
            self.low[n], self.high[n] = max(self.low[n], low), min(self.high[n], high)
        self.solver = None
        if rows:
            entries = np.array([(row, *term) for row, place in enumerate(rows) for term in limits[place].items()]).T
            places = entries[0].astype(np.int32), entries[1].astype(np.int32)
            arrays = Arrays(np.zeros(size), self.low, self.high, least[rows], most[rows], *places, entries[2].copy())
            self.solver = Solver(arrays, helper=True)

    def of(self, form: dict[int, float]) -> Span:
        slopes, ends = np.zeros(len(self.low)), []
        slopes[list(form)] = list(form.values())
        for way in (1.0, -1.0):
            x = np.where(way * slopes > 0, self.low, self.high)
            if self.solver:
                self.solver.set_costs(way * slopes)
                x = answer.x if (answer := self.solver.solve()) else 0 * x
            end = float(slopes @ x)
            ends.append(end if abs(end) < FAR / 1e3 else -way * np.inf)
        return ends[0], ends[1]
