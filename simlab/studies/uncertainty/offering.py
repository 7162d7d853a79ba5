"""One generator's expected profit against what it offers a day ahead."""

from dataclasses import replace
from typing import NamedTuple

from simlab.case.model import Case, Generator
from simlab.editing.address import with_component
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.market.stages import clear_stages
from simlab.studies.uncertainty.forecast import alternatives, expected

POINTS = 20


class Offered(NamedTuple):
    mw: float
    profits: list[float]
    """In each alternative: both markets' revenue, less its cost."""
    expected: float


def uncertain_units(case: Case) -> list[Generator]:
    named = {change.ref for stage in case.stages for change in stage.changes}
    return [unit for unit in case.generators if unit.ref in named and unit.in_service and unit.offers]


def offer_curve(case: Case, unit: Generator, period: int) -> list[Offered]:
    """Its offer varies in one period. Everything else is offered as expected, and prices move as the markets clear."""
    odds, cases = zip(*alternatives(case), strict=True)
    mean = expected(case)
    usual, roomy = (each.components[unit.ref] for each in (mean, expected(case, generous=True)))
    outputs = [_usable_mw(each.components[unit.ref], period) for each in (*cases, mean)]
    sizes = sorted({round(mw, 6) for mw in (*outputs, *(max(outputs) * n / POINTS for n in range(POINTS + 1)))})
    found = []
    for size in sizes:
        limits = tuple(size if t == period else _usable_mw(usual, t) for t in range(case.periods))
        offers = tuple(replace(o, mw=tuple(roomy.block_mw(o, t) for t in range(case.periods))) for o in roomy.offers)
        first = clear(with_component(mean, replace(roomy, offers=offers, availability=1.0, max_mw=limits)))
        later = [outcome for _, outcome in clear_stages(first, case)] if isinstance(first, Cleared) else []
        cleared = [each for each in later if isinstance(each, Cleared)]
        if isinstance(first, Cleared) and len(cleared) == len(odds):
            profits = [first.generators[unit.id].profit + each.generators[unit.id].profit for each in cleared]
            found.append(Offered(size, profits, sum(p * profit for p, profit in zip(odds, profits, strict=True))))
    return found


def _usable_mw(unit: Generator, period: int) -> float:
    return min(unit.capacity_mw(period), unit.offered_mw(period)) * unit.in_service
