"""A program in two whole numbers, worked out by listing its corners and points, to show why rounding fails."""

from dataclasses import dataclass
from itertools import combinations, product
from math import atan2, floor, isfinite
from typing import Any

from simlab.errors import CaseError
from simlab.text import number

Point = tuple[float, float]
SIDE = 30
NEAR = 1e-9


@dataclass(frozen=True)
class IntegerPlot:
    corners: list[Point]
    """Of the feasible region, anticlockwise."""
    lattice: list[Point]
    """The feasible whole-number points."""
    relaxed: Point
    rounded: Point
    """The relaxed optimum rounded to the nearest, which may be infeasible."""
    best: Point
    caption: str


def integer_plot(program: dict[str, Any]) -> IntegerPlot:
    """Maximises `maximise` · x over x ≥ 0 and each `[a, b, most]` of `limits`."""
    try:
        c1, c2 = map(float, program["maximise"])
        rows = [(float(a), float(b), float(most)) for a, b, most in program["limits"]]
        if len(rows) > SIDE or not isfinite(c1 + c2 + sum(map(sum, rows))):
            raise ValueError
    except (KeyError, TypeError, ValueError, OverflowError):
        raise CaseError('Write a plot as {"maximise": [1, 5], "limits": [[1, 10, 20], [1, 0, 2]]}.') from None
    rows += [(-1, 0, 0), (0, -1, 0), (1, 0, SIDE + 1), (0, 1, SIDE + 1)]

    def allowed(point: Point) -> bool:
        return all(a * point[0] + b * point[1] <= most + NEAR for a, b, most in rows)

    def worth(point: Point) -> float:
        return c1 * point[0] + c2 * point[1]

    def said(point: Point) -> str:
        value = f"worth {number(worth(point))}" if allowed(point) else "which breaks a limit"
        return f"({number(point[0])}, {number(point[1])}), {value}"

    crossings = [
        ((p * d - b * q) / det, (a * q - p * c) / det)
        for (a, b, p), (c, d, q) in combinations(rows, 2)
        if abs(det := a * d - b * c) > NEAR
    ]
    corners = list({(round(x, 10) + 0.0, round(y, 10) + 0.0) for x, y in filter(allowed, crossings)})
    lattice: list[Point] = [(x, y) for x, y in product(range(SIDE + 1), repeat=2) if allowed((x, y))]
    if not lattice or max(map(max, corners)) > SIDE:
        raise CaseError(f"The plot's limits must allow a whole-number point and keep x1 and x2 within {SIDE}.")
    x0, y0 = (sum(axis) / len(corners) for axis in zip(*corners, strict=True))
    corners.sort(key=lambda point: atan2(point[1] - y0, point[0] - x0))
    relaxed, best = max(corners, key=worth), max(lattice, key=worth)
    rounded = (floor(relaxed[0] + 0.5), floor(relaxed[1] + 0.5))
    down = (floor(relaxed[0]), floor(relaxed[1]))
    caption = f"With fractions the best point is {said(relaxed)}. Rounding gives {said(rounded)}"
    caption += f"; rounding down gives {said(down)}" if down != rounded else ""
    return IntegerPlot(corners, lattice, relaxed, rounded, best, f"{caption}. The best whole numbers are {said(best)}.")
