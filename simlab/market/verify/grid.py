"""Kirchhoff's two laws hold, and no other flows would earn the grid more at the prices."""

import math
from collections import defaultdict

from simlab.case.fields import at
from simlab.case.model import Line, Ref
from simlab.market.verify.audit import BALANCE, FLOWS, PRICES, Audit


def check_balance(audit: Audit, system_losses: list[float]) -> None:
    for t in audit.periods:
        net = dict.fromkeys((bus.id for bus in audit.case.buses), 0.0)
        for part in audit.case.devices:
            net[part.bus] += part.SUPPLIES * audit.cleared.of(part.ref).mw[t]
        for line, flow in audit.lines:
            net[line.from_bus] -= flow.from_mw[t]
            net[line.to_bus] += flow.to_mw[t]
        by_node = dict.fromkeys(audit.node.values(), -system_losses[t])
        for bus, mw in net.items():
            by_node[audit.node[bus]] += mw
        for node, mw in by_node.items():
            audit.equal(BALANCE, node, t, "the balance", mw + audit.allowance("balance", node, t))


def check_loops(audit: Audit) -> None:
    """Angles are rebuilt from the flows along a spanning tree; every other line must then agree with them."""
    every = [(line, flow) for line, flow in audit.lines if line.kind == "ac" and audit.case.settings.network == "nodal"]
    outages = any(line.availability != 1 for line, _ in every)
    radians_per_mw = sum(abs(line.reactance or 0.0) for line, _ in every) / audit.case.base_mva
    for t in audit.periods:
        lines = [(line, flow) for line, flow in every if line.availability == 1 or at(line.availability, t)]
        if t == 0 or outages:
            tree = _spanning_tree([line for line, _ in lines])
        drop = {}
        for line, flow in lines:
            natural, shift = flow.mw[t], math.radians(line.phase_shift_deg)
            if audit.relaxed:
                natural += audit.allowance("power_flow", line.ref, t)
                shift -= audit.allowance("same_angle", line.ref, t)
            drop[line.id] = natural * (line.reactance or 0.0) / audit.case.base_mva + shift
        angle: dict[str, float] = defaultdict(float)
        for line, known, new in tree:
            angle[new] = angle[known] - drop[line.id] * (1 if known == line.from_bus else -1)
        for line, flow in lines:
            gap = angle[line.from_bus] - angle[line.to_bus] - drop[line.id]
            if abs(gap) > 1e-9 + 1e-11 * abs(flow.mw[t]) + audit.mw_tolerance * radians_per_mw:
                audit.fail(FLOWS, line.ref, t, "the angles round its loop, in radians, are out by", gap)


def check_lines(audit: Audit) -> None:
    for t in audit.periods:
        price = {bus: audit.price(bus, t) for bus in audit.node}
        pull: dict[str, float] = defaultdict(float)
        stiffness: dict[str, float] = defaultdict(float)
        for line, flow in audit.lines:
            gain = price[line.to_bus] - price[line.from_bus] + audit.extra_worth.get((line.ref, t), 0.0)
            gain -= audit.limit("line_forward", line.ref, t, line.most_mw(t) - flow.mw[t])
            gain += audit.limit("line_backward", line.ref, t, line.most_mw(t, -1) + flow.mw[t])
            follows_angles = line.kind == "ac" and audit.case.settings.network == "nodal" and line.connects(t)
            if follows_angles and line.reactance and abs(line.reactance) >= 1e-9:
                susceptance = audit.case.base_mva / line.reactance
                per_radian = gain * susceptance
            else:
                audit.indifferent(line.ref, t, gain)
                susceptance, per_radian = 1.0, audit.shadow("same_angle", line.ref, t)
            pull[line.from_bus] += per_radian
            pull[line.to_bus] -= per_radian
            stiffness[line.from_bus] += abs(susceptance)
            stiffness[line.to_bus] += abs(susceptance)
        for bus, amount in pull.items():
            if abs(amount) > audit.price_tolerance * stiffness[bus]:
                audit.fail(PRICES, Ref("bus", bus), t, "turning its angle would gain, per MW,", amount / stiffness[bus])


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
