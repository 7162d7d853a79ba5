"""Lines: any flow within its limit, and on AC lines the flow that the angles dictate."""

import math

from simlab.case.fields import at
from simlab.case.model import Ref
from simlab.case.topology import ac_islands
from simlab.program.described import ConstraintFamily, VariableFamily
from simlab.rules.formulation import Formulation

NO_REACTANCE = 1e-9

FLOW = VariableFamily(
    key="flow",
    name="Flow on {id}",
    symbol="f",
    meaning="Power on the line, positive from its first bus to its second.",
    upper=ConstraintFamily(
        key="line_forward",
        name="Limit of {id}, forwards",
        symbol="η^+",
        meaning="Flow from its first bus to its second stays within the limit.",
        general="f_{l} ≤ F^{max}_{l}",
        relax="One more MW of room on this line",
        field="limit_mw",
        blame="{ids} can carry no more",
    ),
    lower=ConstraintFamily(
        key="line_backward",
        name="Limit of {id}, backwards",
        symbol="η^−",
        meaning="Flow from its second bus to its first stays within the limit.",
        general="f_{l} ≥ −F^{max}_{l}",
        relax="One more MW of room on this line",
        field="limit_mw",
        blame="{ids} can carry no more",
    ),
)
ANGLE = VariableFamily(
    key="angle",
    name="Angle at {id}",
    symbol="θ",
    unit="rad",
    meaning="The voltage angle. The first bus of each island is the reference, at 0.",
)
POWER_FLOW = ConstraintFamily(
    key="power_flow",
    name="Power flow on {id}",
    symbol="γ",
    meaning="AC flow is base power × angle difference / reactance; it cannot be steered.",
    general="f_{l} − B_{l} (θ_{from} − θ_{to}) = −B_{l} φ_{l}",
    relax="Steering 1 MW off this line's forward flow, as a phase shifter would,",
    routine=True,
    broken=("Phase shifts drive {amount} more round the loop through {label} than its lines can carry",) * 2,
    remedy=("Reduce the phase shift, or raise the limits.",) * 2,
    firmness=1e2,
)
SAME_ANGLE = ConstraintFamily(
    key="same_angle",
    name="Angles across {id}",
    symbol="γ",
    unit="rad",
    meaning="A line with no reactance holds its two ends at the same angle, but for its phase shift.",
    general="θ_{from} − θ_{to} = φ_{l}",
    relax="One radian less of phase shift",
    routine=True,
    broken=("The phase shifts round the loop through {label} disagree by {amount}",) * 2,
    remedy=("Give the line a reactance, or remove the phase shift.",) * 2,
    firmness=1e5,
)


def add_flows(market: Formulation) -> None:
    for line in market.lines:
        for t in market.periods:
            limit = math.inf if line.limit_mw is None else at(line.limit_mw, t)
            flow = market.flow[line.ref, t] = market.program.variable(FLOW, line.ref, t, low=-limit, high=limit)
            market.inject(line.from_bus, t, [(flow, -1.0)])
            market.inject(line.to_bus, t, [(flow, 1.0)])


def add_power_flow(market: Formulation) -> None:
    """Between zones, every line is a free path."""
    if market.case.settings.network != "nodal":
        return
    program, reference = market.program, ac_islands(market.case)
    lines = [line for line in market.lines if line.kind == "ac"]
    connected = {bus for line in lines for bus in (line.from_bus, line.to_bus)}
    buses: list[Ref] = [bus.ref for bus in market.case.buses if bus.id in connected]
    for t in market.periods:
        angle = {}
        for bus in buses:
            reach = 0.0 if reference[bus.id] == bus.id else math.inf
            angle[bus.id] = program.variable(ANGLE, bus, t, low=-reach, high=reach)
        for line in lines:
            start, end, shift = angle[line.from_bus], angle[line.to_bus], math.radians(line.phase_shift_deg)
            if not line.reactance or abs(line.reactance) < NO_REACTANCE:
                row = program.constrain(SAME_ANGLE, line.ref, t, [(start, 1.0), (end, -1.0)], "=", shift)
            else:
                mw_per_radian = market.case.base_mva / line.reactance
                terms = [(market.flow[line.ref, t], 1.0), (start, -mw_per_radian), (end, mw_per_radian)]
                row = program.constrain(POWER_FLOW, line.ref, t, terms, "=", -mw_per_radian * shift)
            # Only a phase shift can make these rows impossible, so only as much as it drives can be at fault.
            row.give = abs(row.rhs), abs(row.rhs)
