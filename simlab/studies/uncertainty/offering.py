"""One generator's expected profit against what it offers a day ahead."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from simlab.case.model import Case, Generator
from simlab.editing.address import with_component
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.market.stages import clear_stages
from simlab.studies.uncertainty.forecast import alternatives, expected

POINTS = 20
HALVINGS = 7
"""Enough to bring the stretches beside the best offer down to its last digit."""


class Offered(NamedTuple):
    mw: float
    profits: list[float]
    """In each alternative: both markets' revenue, less its cost."""
    expected: float


def uncertain_units(case: Case) -> list[Generator]:
    """Not a candidate, whose offer would set the most that may be built."""
    named = {change.ref for stage in case.stages for change in stage.changes} - {part.ref for part in case.candidates}
    return [unit for unit in case.generators if unit.ref in named and unit.in_service and unit.offers]


def offer_curve(case: Case, unit: Generator, period: int) -> list[Offered]:
    """Its offer varies in one period. Everything else is offered as expected, and prices move as the markets clear."""
    odds, cases = zip(*alternatives(case), strict=True)
    mean = expected(case)
    usual, roomy = (each.components[unit.ref] for each in (mean, expected(case, generous=True)))
    outputs = [_usable_mw(each.components[unit.ref], period) for each in (*cases, mean)]
    sizes = sorted({round(mw, 6) for mw in (*outputs, *(max(outputs) * n / POINTS for n in range(POINTS + 1)))})
    offers = tuple(replace(o, mw=tuple(roomy.block_mw(o, t) for t in range(case.periods))) for o in roomy.offers)

    def offered(size: float) -> Offered | None:
        limits = tuple(size if t == period else _usable_mw(usual, t) for t in range(case.periods))
        first = clear(with_component(mean, replace(roomy, offers=offers, availability=1.0, max_mw=limits)))
        later = [outcome for _, outcome in clear_stages(first, case)] if isinstance(first, Cleared) else []
        cleared = [each for each in later if isinstance(each, Cleared)]
        if not isinstance(first, Cleared) or len(cleared) < len(odds):
            return None
        profits = [first.generators[unit.id].profit + each.generators[unit.id].profit for each in cleared]
        return Offered(size, profits, sum(p * profit for p, profit in zip(odds, profits, strict=True)))

    tried = {size: offered(size) for size in sizes}
    # Profit often peaks just short of a step in the price, which even steps pass over.
    for _ in range(HALVINGS):
        tried |= {size: offered(size) for size in _beside_the_best(tried) if size not in tried}
    return sorted(filter(None, tried.values()))


def best_of(curve: Iterable[Offered]) -> Offered:
    """The smallest of equals."""
    return max(sorted(curve), key=lambda point: round(point.expected, 6))


def _beside_the_best(tried: dict[float, Offered | None]) -> set[float]:
    """Half way to each of its neighbours, to the third digit of the largest offer."""
    sizes = sorted(tried)
    if not any(tried.values()) or sizes[-1] <= 0:
        return set()
    n = sizes.index(best_of(filter(None, tried.values())).mw)
    places = 2 - math.floor(math.log10(sizes[-1]))
    halves = {round((sizes[n] + other) / 2, places) for other in sizes[max(n - 1, 0) : n + 2] if other != sizes[n]}
    return {size for size in halves if size <= sizes[-1]}


def _usable_mw(unit: Generator, period: int) -> float:
    return min(unit.capacity_mw(period), unit.offered_mw(period)) * unit.in_service
