"""One dispatch at three sets of prices, and the cost of serving each demand with its convex hull."""

from dataclasses import replace
from typing import Any, NamedTuple

from simlab.case.model import Case, Load
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.program.solution import Solution
from simlab.rules.convex_hull import hull_of
from simlab.studies.commitment.relaxation import relaxed_solution

POINTS = 60
Point = tuple[float, float]


class _Prices(NamedTuple):
    """Stands in for a hull, to pay the dispatch at another solution's duals."""

    solution: Solution


def at_three_prices(cleared: Cleared) -> dict[str, Cleared]:
    hulled = replace(cleared.case, settings=replace(cleared.case.settings, commitment_pricing="convex_hull"))
    hull = cleared.hull or hull_of(hulled, cleared.solution)
    relaxed: Any = _Prices(relaxed_solution(cleared.solution))
    return {
        "Fixed": replace(cleared, hull=None),
        "Relaxed": replace(cleared, hull=relaxed),
        "Convex hull": replace(cleared, hull=hull),
    }


def has_one_cost_curve(case: Case) -> bool:
    """Only then is cost a function of one demand."""
    return (
        case.periods == 1
        and len(case.buses) == 1
        and not case.storage
        and not case.candidates
        and not case.block_orders
    )


class CostCurve(NamedTuple):
    points: list[tuple[float, float | None]]
    """Cost per hour against demand; `None` where that demand cannot be met."""
    hull: list[Point]


def cost_curve(cleared: Cleared) -> CostCurve:
    case, units = cleared.case, cleared.market.generators
    settings = replace(case.settings, commitment_pricing="fixed", price_cap=None)

    def cost(mw: float) -> float | None:
        loads = (Load(id="Demand", bus=case.buses[0].id, fixed_mw=mw),)
        outcome = clear(replace(case, loads=loads, settings=settings, stages=(), contracts=(), positions=()))
        return -outcome.objective / case.weighted_hours[0] if isinstance(outcome, Cleared) else None

    most = sum(min(unit.capacity_mw(0), unit.offered_mw(0)) for unit in units)
    sizes = {most * n / POINTS for n in range(POINTS + 1)} | {sum(unit.mw[0] for unit in cleared.generators.values())}
    # Cost jumps and bends where some units are at their limits, so those sums are tried, and a hair to each side.
    corners = {0.0}
    for unit in units[:4]:
        ends = {0.0, unit.least_mw(0), min(unit.capacity_mw(0), unit.offered_mw(0))}
        corners = {corner + end for corner in corners for end in ends}
    sizes |= {mw for corner in corners for mw in (corner - 0.01, corner, corner + 0.01) if 0 <= mw <= most}
    points = [(mw, cost(mw)) for mw in sorted(sizes)]
    return CostCurve(points, _lower_hull([(mw, each) for mw, each in points if each is not None]))


def _lower_hull(points: list[Point]) -> list[Point]:
    hull: list[Point] = []
    for x, y in points:
        while len(hull) > 1 and (hull[-1][1] - hull[-2][1]) * (x - hull[-2][0]) >= (y - hull[-2][1]) * (
            hull[-1][0] - hull[-2][0]
        ):
            hull.pop()
        hull.append((x, y))
    return hull
