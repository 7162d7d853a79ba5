"""Kirchhoff's two laws hold, and no other flows would earn the grid more at the prices."""

import math
import operator
from collections import defaultdict
from collections.abc import Iterable

from simlab.case.fields import at
from simlab.case.model import Line, Ref
from simlab.market.verify.audit import BALANCE, FLOWS, PRICES, Audit


def check_balance(audit: Audit, system_losses: list[float]) -> None:
    inflows = {node: [[0.0] * len(system_losses)] for node in audit.node.values()}
    outflows = {node: [system_losses] for node in inflows}
    for part in audit.case.devices:
        (inflows if part.SUPPLIES > 0 else outflows)[audit.node[part.bus]].append(audit.cleared.of(part.ref).mw)
    for line, flow in audit.lines:
        outflows[audit.node[line.from_bus]].append(flow.from_mw)
        inflows[audit.node[line.to_bus]].append(flow.to_mw)
    for node, coming in inflows.items():
        for t, net in enumerate(map(operator.sub, _totals(coming), _totals(outflows[node]))):
            audit.equal(BALANCE, node, t, "the balance", net + audit.allowance("balance", node, t))


def _totals(rows: list[list[float]]) -> Iterable[float]:
    return map(sum, zip(*rows, strict=True)) if len(rows) > 1 else rows[0]


def check_loops(audit: Audit) -> None:
    """Angles are rebuilt from the flows along a spanning tree; every other line must then agree with them."""
    every = [(line, flow) for line, flow in audit.lines if line.kind == "ac" and audit.case.settings.network == "nodal"]
    outages = any(line.availability != 1 for line, _ in every)
    per_mw = {line.id: (line.reactance or 0.0) / audit.case.base_mva for line, _ in every}
    tolerance = 1e-9 + audit.mw_tolerance * sum(map(abs, per_mw.values()))
    for t in audit.periods:
        if t == 0 or outages:
            lines = [(line, flow) for line, flow in every if not outages or at(line.availability, t)]
            tree = _spanning_tree([line for line, _ in lines])
        drop = {line.id: flow.mw[t] * per_mw[line.id] + math.radians(line.phase_shift_deg) for line, flow in lines}
        for line, _ in lines if audit.relaxed else ():
            drop[line.id] += audit.allowance("power_flow", line.ref, t) * per_mw[line.id]
            drop[line.id] -= audit.allowance("same_angle", line.ref, t)
        angle: dict[str, float] = defaultdict(float)
        for line, known, new in tree:
            angle[new] = angle[known] - drop[line.id] * (1 if known == line.from_bus else -1)
        for line, flow in lines:
            gap = angle[line.from_bus] - angle[line.to_bus] - drop[line.id]
            if abs(gap) > tolerance + 1e-11 * abs(flow.mw[t]):
                audit.fail(FLOWS, line.ref, t, "the angles round its loop, in radians, are out by", gap)


def check_lines(audit: Audit) -> None:
    prices = {bus: [audit.price(bus, t) for t in audit.periods] for bus in audit.node}
    pull, stiffness = ({bus: [0.0] * len(audit.periods) for bus in audit.node} for _ in range(2))
    priced = audit.slots_of("line_forward", "line_backward")
    for line, flow in audit.lines:
        ref, start, end, flows = line.ref, line.from_bus, line.to_bus, flow.mw
        reactance = line.reactance or 0.0
        follows_angles = line.kind == "ac" and audit.case.settings.network == "nodal" and abs(reactance) >= 1e-9
        for t, (backwards, forwards) in enumerate(line.limits_mw(audit.periods)):
            mw, gain = flows[t], prices[end][t] - prices[start][t] + audit.extra_worth.get((ref, t), 0.0)
            if (ref, t) in priced or not -backwards <= mw <= forwards:
                gain -= audit.limit("line_forward", ref, t, forwards - mw)
                gain += audit.limit("line_backward", ref, t, backwards + mw)
            if follows_angles and (line.availability == 1 or line.connects(t)):
                susceptance = audit.case.base_mva / reactance
                per_radian, size = gain * susceptance, abs(susceptance)
            else:
                audit.indifferent(ref, t, gain)
                per_radian, size = audit.shadow("same_angle", ref, t), 1.0
            pull[start][t] += per_radian
            pull[end][t] -= per_radian
            stiffness[start][t] += size
            stiffness[end][t] += size
    for bus, amounts in pull.items():
        for t, amount in enumerate(amounts):
            if abs(amount) > audit.price_tolerance * stiffness[bus][t]:
                per_mw = amount / stiffness[bus][t]
                audit.fail(PRICES, Ref("bus", bus), t, "turning its angle would gain, per MW,", per_mw)


def _spanning_tree(lines: list[Line]) -> list[tuple[Line, str, str]]:
    """Lines in an order that reaches each bus once: the line, the bus already reached and the new one."""
    touching = defaultdict(list)
    for line in lines:
        touching[line.from_bus].append((line, line.to_bus))
        touching[line.to_bus].append((line, line.from_bus))
    tree, reached = [], set()
    for root in touching:
        queue = [] if root in reached else [root]
        reached.add(root)
        for bus in queue:
            for line, other in touching[bus]:
                if other not in reached:
                    reached.add(other)
                    queue.append(other)
                    tree.append((line, bus, other))
    return tree
