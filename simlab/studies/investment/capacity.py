"""Three ways to pay for the peak, and the supply of firm capacity."""

from dataclasses import replace
from typing import Any, NamedTuple

from simlab.case.model import Case
from simlab.editing.address import Address
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Outcome
from simlab.studies.sweep.outputs import Output
from simlab.studies.sweep.trace import prober, trace

USUAL_LOST_LOAD, USUAL_LOW_CAP = 10_000.0, 1_000.0


class Adequacy(NamedTuple):
    energy_only: Outcome
    capped: Outcome
    with_capacity: Outcome
    missing_money: float | None
    """What the low cap would take from the fleet that the energy-only market builds."""


def usual_caps(case: Case) -> tuple[float, float]:
    """The value of lost load, and a low cap. The case's own cap is whichever it is nearer to."""
    cap = case.settings.price_cap
    if cap is None:
        return USUAL_LOST_LOAD, USUAL_LOW_CAP
    return (cap, cap / 10) if cap >= USUAL_LOST_LOAD / 2 else (USUAL_LOST_LOAD, cap)


def firm_mw(cleared: Cleared) -> float:
    return sum(unit.firm_mw for unit in cleared.generators.values())


def _under(case: Case, **settings: Any) -> Case:
    return replace(case, settings=replace(case.settings, **settings), stages=())


def adequacy(case: Case, lost_load: float, low_cap: float) -> Adequacy:
    """The requirement is the case's own, or else the firm capacity that the energy-only market builds."""
    free, missing, required = _under(case, capacity_requirement_mw=None), None, case.settings.capacity_requirement_mw
    if isinstance(energy_only := clear(_under(free, price_cap=lost_load)), Cleared):
        required = firm_mw(energy_only) if required is None else required
        units = energy_only.generators.values()
        missing = sum(
            case.energy(max((p or 0.0) - low_cap, 0.0) * mw for p, mw in zip(u.price, u.mw, strict=True)) for u in units
        )
    capped = _under(free, price_cap=low_cap)
    return Adequacy(energy_only, clear(capped), clear(_under(capped, capacity_requirement_mw=required)), missing)


def capacity_supply(cleared: Cleared, seconds: float) -> list[tuple[float, float]]:
    """The capacity price at which each amount of firm capacity would stand."""
    case = _under(cleared.case, capacity_slope=None)
    ends = 0.0, 1.35 * max(case.settings.capacity_requirement_mw or 0.0, firm_mw(cleared), 1.0)
    address, price = Address("settings", "", "capacity_requirement_mw"), Output("market", "", "capacity_price")
    corners = trace(prober(case, address, ends, [price], 0), seconds).corners
    return [(corner.at, corner.values[0] or 0.0) for corner in corners if corner.values]
