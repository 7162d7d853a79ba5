"""A MATPOWER branch's rating and angle limits, and a DC line's range, as a line's two limits."""

import math
from typing import Any

from simlab.case.limits import MAX_MAGNITUDE

Record = dict[str, Any]
NO_RANGE = (-math.inf, math.inf)


def angle_range_deg(row: list[float]) -> tuple[float, float]:
    """As in MATPOWER: two zeros mean no limits, and so does a full turn or more."""
    if len(row) < 13 or row[11] == row[12] == 0:
        return NO_RANGE
    return -math.inf if row[11] <= -360 else row[11], math.inf if row[12] >= 360 else row[12]


def flow_range_mw(angles_deg: tuple[float, float], line: Record, base_mva: float) -> tuple[float, float]:
    """In a DC power flow the angle across a line fixes its flow. The line must have a reactance."""
    flows = [base_mva * math.radians(angle - line["phase_shift_deg"]) / line["reactance"] for angle in angles_deg]
    return (flows[0], flows[1]) if line["reactance"] > 0 else (flows[1], flows[0])


def limited(line: Record, least_mw: float, most_mw: float) -> Record:
    """A line that must run backwards has its ends swapped, since only a forward flow can be forced."""
    if most_mw < 0:
        shift = {"phase_shift_deg": 0.0 - line.get("phase_shift_deg", 0.0)}
        return limited(line | shift | {"from": line["to"], "to": line["from"]}, -most_mw, -least_mw)
    forwards, backwards = min(most_mw, MAX_MAGNITUDE), min(0.0 - least_mw, MAX_MAGNITUDE)
    limit = None if forwards == MAX_MAGNITUDE else forwards
    return line | {"limit_mw": limit, "reverse_limit_mw": None if backwards == forwards else backwards}
