"""What several views say about zones, and about the flows that a schedule made without the lines would cause."""

from simlab.case.model import Case, Line
from simlab.market.outcome import Cleared
from simlab.rules.formulation import UNZONED

TINTS = ("#0b7a53", "#b45f06", "#2355d8", "#a1367f", "#0e7c8c", "#7a6a00", "#6b4bc2", "#8c564b")


def zones_of(case: Case) -> dict[str, list[str]]:
    """The buses of each zone."""
    zones: dict[str, list[str]] = {}
    for bus in case.buses:
        zones.setdefault(bus.zone or UNZONED, []).append(bus.id)
    return zones


def zone_colours(case: Case) -> dict[str, str]:
    """Empty unless the market is zonal, since only then do a zone's buses share a price."""
    names = zones_of(case) if case.settings.uses("zones") else {}
    return {name: TINTS[n % len(TINTS)] for n, name in enumerate(names)}


def physical_flows(cleared: Cleared) -> dict[str, list[float]]:
    """Of each line that has one. In a nodal market they are the market's own."""
    if cleared.redispatch:
        return cleared.redispatch.flows
    return {line.id: cleared.lines[line.id].mw for line in cleared.market.lines}


def overload(cleared: Cleared, line: str, period: int) -> float:
    """The MW by which the schedule would exceed the line's limit, or 0."""
    over = cleared.redispatch.overloads.get(line) if cleared.redispatch else None
    return over[period] if over and over[period] > 1e-6 else 0.0


def as_it_flows(cleared: Cleared, line: Line, period: int) -> tuple[str, str, float, float]:
    """The bus that sends and the one that receives, and the MW at each."""
    flow = cleared.lines[line.id]
    if flow.mw[period] >= 0:
        return line.from_bus, line.to_bus, flow.from_mw[period], flow.to_mw[period]
    return line.to_bus, line.from_bus, -flow.to_mw[period], -flow.from_mw[period]
