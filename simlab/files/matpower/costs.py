"""A MATPOWER unit's cost curve as offers, and as bids where its output is negative."""

from itertools import pairwise
from typing import Any, NamedTuple

from simlab.errors import CaseError


class Piece(NamedTuple):
    """A stretch of output over which marginal cost is `price + slope * output`."""

    start: float
    end: float
    price: float
    slope: float


class Curve(NamedTuple):
    at_zero: float
    pieces: list[Piece]

    def blocks(self, reach: float) -> list[dict[str, Any]]:
        """Offers from zero up to a positive `reach`, or bids from zero down to a negative one."""
        blocks = []
        for start, end, price, slope in self.pieces if reach > 0 else reversed(self.pieces):
            low, high = max(start, min(reach, 0.0)), min(end, max(reach, 0.0))
            if high > low:
                first = price + slope * (low if reach > 0 else high)
                blocks.append({"mw": round(high - low, 9), "price": first, "slope": slope if reach > 0 else -slope})
        return blocks


def cost_curve(row: list[float], where: str) -> Curve:
    model, count = row[0], row[3]
    if model not in (1, 2) or not 0 <= count <= len(row) or count != int(count):
        raise CaseError("the cost model must be 1 or 2, followed in column 4 by a whole count.", where)
    numbers = row[4 : 4 + int(count) * (2 if model == 1 else 1)]
    if len(numbers) < count * (2 if model == 1 else 1):
        raise CaseError(f"column 4 promises {count:g} cost terms or points, but the row has fewer. Add them.", where)
    return _piecewise(numbers, where) if model == 1 else _polynomial(numbers, where)


def _polynomial(highest_first: list[float], where: str) -> Curve:
    constant, linear, square, *higher = [*reversed(highest_first), 0.0, 0.0, 0.0]
    if any(higher) or square < 0:
        raise CaseError("its cost is cubic or bends downwards. Give a convex quadratic or piecewise cost.", where)
    return Curve(constant, [Piece(-float("inf"), float("inf"), linear, 2 * square)])


def _piecewise(numbers: list[float], where: str) -> Curve:
    """As in MATPOWER, the first and last segments carry on past their points."""
    points = list(dict.fromkeys(zip(numbers[::2], numbers[1::2], strict=True)))
    if len(points) < 2 or any(not b[0] > a[0] for a, b in pairwise(points)):
        raise CaseError("a piecewise cost needs two or more points, in rising order of MW.", where)
    prices = [(b[1] - a[1]) / (b[0] - a[0]) for a, b in pairwise(points)]
    if any(later < earlier - 1e-3 * max(1.0, abs(earlier)) for earlier, later in pairwise(prices)):
        raise CaseError("its piecewise cost bends downwards. Make each segment as steep as the last.", where)
    edges = [-float("inf"), *(mw for mw, _ in points[1:-1]), float("inf")]
    pieces = [Piece(start, end, price, 0.0) for (start, end), price in zip(pairwise(edges), prices, strict=True)]
    at_zero = next(cost - p.price * mw for p, (mw, cost) in zip(pieces, points, strict=False) if p.end >= 0)
    return Curve(at_zero, pieces)
