"""The flows that a schedule would really cause, whatever the market made of the network."""

import math
from dataclasses import replace

from simlab.market.outcome import Cleared
from simlab.program.described import ConstraintFamily, VariableFamily
from simlab.program.optimum import optimise
from simlab.rules import network
from simlab.rules.formulation import Formulation

_SLACK = VariableFamily(key="slack", name="Slack", symbol="s", meaning="What does not fit.")
_ROW = ConstraintFamily(key="fit", name="Fit", symbol="y", meaning="", general="")
STRANDED = 1e4
OVERLOADED = 1e2


def physical_flows(cleared: Cleared) -> tuple[dict[str, list[float]], list[str]]:
    """Lossless DC flows by line, and the buses whose schedule no line can carry.

    AC lines take whatever comes. HVDC links keep their limits, and are steered to overload the AC lines least.
    """
    case = cleared.case
    lines = tuple(
        replace(line, limit_mw=None, reverse_limit_mw=None) if line.kind == "ac" else line for line in case.lines
    )
    grid = Formulation(replace(case, lines=lines, settings=replace(case.settings, network="nodal", losses="off")))
    network.add_flows(grid)
    network.add_power_flow(grid)
    program, slacks = grid.program, []
    for t in grid.periods:
        for bus, mw in _scheduled(cleared, t).items():
            pair = [(program.variable(_SLACK, grid.node[bus], t, low=0.0, cost=STRANDED), way) for way in (1.0, -1.0)]
            program.constrain(_ROW, grid.node[bus], t, grid.injections[grid.node[bus], t] + pair, "=", -mw)
            slacks += [variable for variable, _ in pair]
        for line in (line for line in case.lines if line.in_service):
            flow, scheduled = grid.flow[line.ref, t], cleared.lines[line.id].mw[t]
            beyond = program.variable(_SLACK, line.ref, t, low=0.0, cost=1.0 if line.kind == "hvdc" else OVERLOADED)
            for way in (1.0, -1.0):
                if (room := way * scheduled if line.kind == "hvdc" else line.most_mw(t, way)) < math.inf:
                    program.constrain(_ROW, line.ref, t, [(flow, way), (beyond, -1.0)], "<=", room)
    if (optimum := optimise(program)) is None:
        return {}, []
    x = optimum.point.x.round(9).tolist()
    flows = {line.id: [x[grid.flow[line.ref, t].index] + 0.0 for t in grid.periods] for line in grid.lines}
    return flows, list(dict.fromkeys(slack.ref.id for slack in slacks if x[slack.index] > 1e-5))


def _scheduled(cleared: Cleared, t: int) -> dict[str, float]:
    """Net injections, with each loss of the market drawn where the market drew it."""
    case = cleared.case
    net = dict.fromkeys((bus.id for bus in case.buses), 0.0)
    for part in case.devices:
        net[part.bus] += part.SUPPLIES * cleared.of(part.ref).mw[t]
    for line in case.lines:
        flow = cleared.lines[line.id]
        net[line.from_bus] -= flow.from_mw[t] - flow.mw[t]
        net[line.to_bus] -= flow.mw[t] - flow.to_mw[t]
    return net
