"""After the loss of any one AC line, the same injections overload no other. Flows are solved for afresh, by angles."""

from collections.abc import Sequence

import numpy as np

from simlab.case.model import Line
from simlab.case.topology import groups
from simlab.market.verify.audit import LIMITS, Audit

WAYS = {"line_outage_forward": 1, "line_outage_backward": -1}


def check_security(audit: Audit) -> None:
    settings = audit.case.settings
    if settings.security == "off" or settings.network != "nodal" or settings.losses == "formula":
        return
    known: dict[tuple[str, ...], tuple[np.ndarray, np.ndarray]] = {}
    listed = [key for key in audit.priced_or_relaxed() if key.family in WAYS]
    for t in audit.periods:
        if not (live := [(line, flow) for line, flow in audit.lines if line.kind == "ac" and line.connects(t)]):
            continue
        lines, place = [line for line, _ in live], {line.id: n for n, (line, _) in enumerate(live)}
        if tuple(place) not in known:
            known[tuple(place)] = _moved_by_outages(lines)
        moved, can_fail = known[tuple(place)]
        flows = np.array([flow.mw[t] for _, flow in live])
        after = flows[:, None] + moved * flows
        for name, way in WAYS.items():
            room = np.array([line.emergency_mw(t, way) for line in lines])[:, None] - way * after
            room[:, ~can_fail] = room[np.diag_indices(len(lines))] = np.inf
            for key in (key for key in listed if (key.family, key.period) == (name, t)):
                failed = audit.case.lines[key.item or 0]
                pair = place[key.ref.id], place[failed.id]
                shadow, room[pair] = audit.limit(name, key.ref, t, float(room[pair]), key.item), np.inf
                audit.extra_worth[key.ref, t] -= way * shadow
                audit.extra_worth[failed.ref, t] -= way * shadow * float(moved[pair])
            watched, lost = np.unravel_index(room.argmin(), room.shape)
            if room[watched, lost] < -audit.mw_tolerance:
                words = f"if {lines[lost].id} fails, its emergency limit is passed by"
                audit.fail(LIMITS, lines[watched].ref, t, words, -float(room[watched, lost]))


def _moved_by_outages(lines: Sequence[Line]) -> tuple[np.ndarray, np.ndarray]:
    """The share of each column's flow that each row takes up when it fails, and which lines leave the grid whole."""
    carried = _transfers(lines, lines)
    elsewhere = 1 - np.diagonal(carried)
    can_fail = np.abs(elsewhere) > 1e-6
    moved = carried / np.where(can_fail, elsewhere, np.inf)
    for n in np.flatnonzero(~can_fail).tolist():
        # A line with no reactance carries all of its own transfer too, without being a spur.
        if abs(lines[n].reactance or 0.0) < 1e-4:
            others = [*lines[:n], *lines[n + 1 :]]
            group = _groups(others, [lines[n]])
            if group[lines[n].from_bus] == group[lines[n].to_bus]:
                moved[:, n], can_fail[n] = np.insert(_transfers(others, [lines[n]])[:, 0], n, 0.0), True
    return moved, can_fail


def _groups(lines: Sequence[Line], more: Sequence[Line] = ()) -> dict[str, str]:
    buses = dict.fromkeys(bus for line in (*lines, *more) for bus in (line.from_bus, line.to_bus))
    return groups(list(buses), ((line.from_bus, line.to_bus) for line in lines))


def _transfers(lines: Sequence[Line], between: Sequence[Line]) -> np.ndarray:
    """The flows of a MW sent between the ends of each of `between`: reactance × flow = angle drop; buses balance."""
    free = {bus: n for n, bus in enumerate(bus for bus, first in _groups(lines).items() if bus != first)}

    def ends(chosen: Sequence[Line]) -> np.ndarray:
        matrix = np.zeros((len(chosen), len(free) + 1))
        for n, line in enumerate(chosen):
            matrix[n, free.get(line.from_bus, -1)], matrix[n, free.get(line.to_bus, -1)] = 1.0, -1.0
        return matrix[:, :-1]

    incidence, reactances = ends(lines), np.diag([line.reactance or 0.0 for line in lines])
    system = np.block([[reactances, -incidence], [incidence.T, np.zeros((len(free), len(free)))]])
    injected = np.vstack([np.zeros((len(lines), len(between))), ends(between).T])
    try:
        return np.linalg.solve(system, injected)[: len(lines)]
    except np.linalg.LinAlgError:  # A loop with no reactance.
        return np.linalg.lstsq(system, injected, rcond=None)[0][: len(lines)]
