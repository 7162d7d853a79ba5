"""Convex-hull prices clear a market in which each unit mixes schedules that it could run, and likes equally well.

That no other schedule would pay it more rests on the solver's bound, as the best on/off decisions do.
"""

from collections.abc import Callable
from dataclasses import replace

from simlab.market.outcome import Cleared, Relaxation
from simlab.market.verify.audit import LIMITS, PRICES, Audit


def check_hull(audit: Audit, relaxation: Relaxation | None, check_dispatch: Callable[[Audit], None]) -> None:
    cleared = audit.cleared
    assert cleared.hull
    mixes = cleared.hull.schedules
    mixed = Audit(replace(cleared, solution=cleared.hull.solution, hull=None), relaxation)
    mixed.exempt = set(mixes)
    check_dispatch(mixed)
    for name, faults in mixed.faults.items():
        audit.faults[name] += [f"With units mixing their schedules: {fault}" for fault in faults]
    profits: dict[str, list[float]] = {ref.id: [] for ref in mixes if ref.kind == "generator"}
    for n in range(max(len(schedules) for _, schedules in mixes.values())):
        running = _running(cleared, n)
        alone = Audit(running, relaxation)
        alone.exempt = {ref for ref in (*cleared.case.components, *alone.node.values()) if ref not in mixes}
        alone.only_own_limits = True
        check_dispatch(alone)
        audit.faults[LIMITS] += [f"In a schedule of its mix: {fault}" for fault in alone.faults[LIMITS]]
        for name, found in profits.items():
            found.append(running.generators[name].profit)
    settings = cleared.case.settings
    plain = settings.pricing == "uniform" and settings.reserves != "sequential" and not cleared.case.positions
    for unit, sold in audit.generators if plain else ():
        if unit.id in profits and not unit.risk:
            short = max(*profits[unit.id], sold.profit) - min(profits[unit.id])
            if short > audit.price_tolerance * (1 + unit.size_mw * sum(audit.hours)):
                audit.fail(PRICES, unit.ref, 0, "a schedule of its mix earns less than another, by", short)


def _running(cleared: Cleared, n: int) -> Cleared:
    """At the same prices, with each unit on one schedule of its mix."""
    assert cleared.hull
    x = list(cleared.solution.x)
    for indices, schedules in cleared.hull.schedules.values():
        for index, value in zip(indices, schedules[n % len(schedules)][1].tolist(), strict=True):
            x[index] = value
    return replace(cleared, solution=cleared.solution.with_values(x), redispatch=None)
