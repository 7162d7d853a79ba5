"""The flows that some injections would cause, whatever the market made of the network."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from simlab.case.model import Case
from simlab.program.described import ConstraintFamily, VariableFamily
from simlab.program.optimum import optimise
from simlab.rules import network
from simlab.rules.formulation import Formulation

_SLACK = VariableFamily(key="slack", name="Slack", symbol="s", meaning="What does not fit.")
_ROW = ConstraintFamily(key="fit", name="Fit", symbol="y", meaning="", general="")
STRANDED = 1e4
OVERLOADED = 1e2


class Carried(NamedTuple):
    flows: dict[str, list[float]]
    overloads: dict[str, list[float]]
    """Only of the lines that have one."""
    stranded: list[str]
    """The buses, or zones, whose injection no line can carry."""


def carried(case: Case, injections: Sequence[Mapping[str, float]], steered: Mapping[str, list[float]]) -> Carried:
    """Lossless flows, for net injections by period and bus.

    AC lines take whatever comes. Links that are `steered` keep their limits, and go beyond those flows only to
    overload AC lines less.
    """
    lines = tuple(
        replace(line, limit_mw=None, reverse_limit_mw=None) if line.kind == "ac" or line.id not in steered else line
        for line in case.lines
    )
    losses = "formula" if case.settings.losses == "formula" else "off"
    grid = Formulation(replace(case, lines=lines, period_weights=1.0, settings=replace(case.settings, losses=losses)))
    network.add_flows(grid)
    network.add_power_flow(grid)
    program, slacks, real = grid.program, [], [case.components[line.ref] for line in grid.lines]
    for t in grid.periods:
        net = dict.fromkeys(grid.node.values(), 0.0)
        for bus, mw in injections[t].items():
            net[grid.node[bus]] += mw
        for node, mw in net.items():
            pair = [(program.variable(_SLACK, node, t, low=0.0, cost=STRANDED), way) for way in (1.0, -1.0)]
            program.constrain(_ROW, node, t, grid.injections[node, t] + pair, "=", -mw)
            slacks += [variable for variable, _ in pair]
        for line in real:
            scheduled = line.kind == "hvdc" and line.id in steered
            beyond = program.variable(_SLACK, line.ref, t, low=0.0, cost=1.0 if scheduled else OVERLOADED)
            for way in (1.0, -1.0):
                if (room := way * steered[line.id][t] if scheduled else line.most_mw(t, way)) < math.inf:
                    program.constrain(_ROW, line.ref, t, [(grid.flow[line.ref, t], way), (beyond, -1.0)], "<=", room)
    if (optimum := optimise(program)) is None:
        return Carried({}, {}, [])
    x = optimum.point.x.round(9).tolist()
    flows = {line.id: [x[grid.flow[line.ref, t].index] + 0.0 for t in grid.periods] for line in real}
    overloads = {}
    for line in real:
        over = [max(mw - line.most_mw(t), -mw - line.most_mw(t, -1)) for t, mw in enumerate(flows[line.id])]
        if max(over) > 1e-5:
            overloads[line.id] = [mw if mw > 1e-5 else 0.0 for mw in over]
    return Carried(flows, overloads, list(dict.fromkeys(slack.ref.id for slack in slacks if x[slack.index] > 1e-5)))
