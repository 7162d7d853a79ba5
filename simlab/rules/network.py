"""Lines: any flow within its limit, and on AC lines the flow that the angles dictate."""

import math
import operator
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from simlab.case.model import Case, Line
from simlab.case.topology import ac_islands
from simlab.errors import CaseError
from simlab.program.described import ConstraintFamily, Product, VariableFamily
from simlab.rules.cleared import Cleared
from simlab.rules.formulation import Formulation, Slot
from simlab.rules.ledger import ENERGY, NETWORK, OPERATOR, RENT
from simlab.rules.quantity import Quantity, energy_of, received, series

NO_REACTANCE = 1e-9
MOST_MW_PER_RADIAN = 9.99e14
"""HiGHS refuses larger numbers."""

_limit = partial(
    ConstraintFamily, relax="One more MW of room on this line", field="limit_mw", blame="{ids} can carry no more"
)
FLOW = VariableFamily(
    key="flow",
    name="Flow on {id}",
    symbol="f",
    meaning="Power on the line, positive from its first bus to its second.",
    seldom_at_a_bound=True,
    upper=_limit(
        key="line_forward",
        name="Limit of {id}, forwards",
        symbol="η^+",
        meaning="Flow from its first bus to its second stays within the limit.",
        general="f_{l} ≤ F^{max}_{l}",
    ),
    lower=_limit(
        key="line_backward",
        name="Limit of {id}, backwards",
        symbol="η^−",
        meaning="Flow from its second bus to its first stays within the limit.",
        general="f_{l} ≥ −F^{rev}_{l}",
        field="reverse_limit_mw limit_mw",
    ),
)
STEERED_FLOW = replace(FLOW, on_a_tie="least", seldom_at_a_bound=False)
FORCED_FLOW = replace(
    STEERED_FLOW,
    lower=_limit(
        key="line_backward",
        name="Forced flow of {id}",
        symbol="η^−",
        meaning="Its reverse limit is negative, so it must carry at least that much forwards.",
        general="f_{l} ≥ −F^{rev}_{l}",
        relax="Forcing 1 MW less along this line",
        field="reverse_limit_mw",
        blame="{ids} must carry its forced flow",
    ),
)
ANGLE = VariableFamily(
    key="angle",
    name="Angle at {id}",
    symbol="θ",
    unit="rad",
    meaning="The voltage angle. The first bus of each island is the reference, at 0.",
    seldom_at_a_bound=True,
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
    """Where all flows follow from the angles they are unique, and no tie among them needs breaking."""
    case = market.case
    steered = case.settings.network != "nodal" or not all(map(_has_reactance, market.lines))
    for line in market.lines:
        start, end = market.node[line.from_bus], market.node[line.to_bus]
        for t, (backwards, forwards) in enumerate(line.limits_mw(market.periods)):
            family = FORCED_FLOW if backwards < 0 else STEERED_FLOW if steered else FLOW
            flow = market.program.variable(family, line.ref, t, low=0.0 - backwards, high=forwards)
            market.flow[line.ref, t] = flow
            market.injections[start, t].append((flow, -1.0))
            market.injections[end, t].append((flow, 1.0))


def _has_reactance(line: Line) -> bool:
    return line.kind == "ac" and abs(line.reactance or 0.0) >= NO_REACTANCE


def _mw_per_radian(case: Case, line: Line) -> float | None:
    """`None` for a link, or a line with no reactance."""
    if not _has_reactance(line):
        return None
    stiffness = case.base_mva / (line.reactance or 0.0)
    if abs(stiffness) > MOST_MW_PER_RADIAN:
        problem = f"{line.reactance:g} is too small for the solver at a base_mva of {case.base_mva:g}."
        raise CaseError(
            f"{problem} Use 0 for no reactance, or a usual base such as 100.", f'Line "{line.id}", reactance'
        )
    return stiffness


def add_power_flow(market: Formulation) -> None:
    """Between zones, every line is a free path."""
    if market.case.settings.network != "nodal":
        return
    program, lines = market.program, [line for line in market.lines if line.kind == "ac"]
    connected = {bus for line in lines for bus in (line.from_bus, line.to_bus)}
    buses = [bus.ref for bus in market.case.buses if bus.id in connected]
    outages = any(line.availability != 1 for line in lines)
    physics = [(line, _mw_per_radian(market.case, line), math.radians(line.phase_shift_deg)) for line in lines]
    for t in market.periods:
        if t == 0 or outages:
            reference = ac_islands(market.case, t if outages else None)
        angle = {}
        for bus in buses:
            reach = 0.0 if reference[bus.id] == bus.id else math.inf
            angle[bus.id] = program.variable(ANGLE, bus, t, low=-reach, high=reach)
        for line, mw_per_radian, shift in physics:
            if outages and not line.connects(t):
                continue
            start, end = angle[line.from_bus], angle[line.to_bus]
            if mw_per_radian:
                terms = [(market.flow[line.ref, t], 1.0), (start, -mw_per_radian), (end, mw_per_radian)]
                row = program.constrain(POWER_FLOW, line.ref, t, terms, "=", -mw_per_radian * shift)
            else:
                row = program.constrain(SAME_ANGLE, line.ref, t, [(start, 1.0), (end, -1.0)], "=", shift)
            # Only a phase shift can make these rows impossible, so only as much as it drives can be at fault.
            row.give = (abs(row.rhs), abs(row.rhs)) if shift else (0.0, 0.0)


def post_rent(cleared: Cleared) -> None:
    """A line buys at one end and sells at the other. The network as a whole gets whatever else energy leaves."""
    ledger, buses, hours = cleared.ledger, cleared.buses, cleared.case.weighted_hours
    for line in cleared.market.lines if cleared.case.settings.pricing == "uniform" else ():
        start, end = buses[line.from_bus].price, buses[line.to_bus].price
        if cleared.market.lost or cleared.before:
            sold = cleared.value(end, cleared.settled_mw(line.ref, "to_mw"))
            bought = cleared.value(start, cleared.settled_mw(line.ref, "from_mw"))
            ledger.post(OPERATOR, line.ref, RENT, list(map(operator.sub, sold, bought)))
        elif start != end:
            flow = cleared.lines[line.id].mw
            rents = [((end[t] or 0.0) - (start[t] or 0.0)) * flow[t] * each for t, each in enumerate(hours)]
            ledger.post(OPERATOR, line.ref, RENT, rents)
    left = cleared.summed([ledger.received_by_period(OPERATOR, purpose) for purpose in (ENERGY, RENT)])
    ledger.post(OPERATOR, NETWORK, RENT, [amount if abs(amount) > 1e-6 else 0.0 for amount in left])


def _flow(cleared: Cleared, line: Line) -> list[float]:
    flows, x = cleared.market.flow, cleared.solution.x
    return [x[flows[line.ref, t].index] for t in cleared.market.periods] if (line.ref, 0) in flows else cleared.zeros()


def _shadow_price(cleared: Cleared, line: Line) -> list[float]:
    if (line.ref, 0) not in cleared.market.flow:
        return cleared.zeros()
    price, flows = cleared.priced.bound_price, cleared.market.flow
    return [abs(price(flows[line.ref, t])) if line.connects(t) else 0.0 for t in cleared.market.periods]


def _lost_at(cleared: Cleared, line: Line, *ends: str) -> list[float]:
    """The part of its loss that is drawn from these buses."""
    lost, x = cleared.zeros(), cleared.solution.x
    for t in cleared.market.periods:
        for bus, term in cleared.market.lost.get((line.ref, t), ()):
            if bus in ends:
                lost[t] -= term.at(x) if isinstance(term, Product) else x[term[0].index] * term[1]
    return lost


def _loss(cleared: Cleared, line: Line) -> list[float]:
    return _lost_at(cleared, line, line.from_bus, line.to_bus) if cleared.market.lost else cleared.zeros()


def _sent(cleared: Cleared, line: Line) -> list[float]:
    flow = cleared.lines[line.id].mw
    return list(map(operator.add, flow, _lost_at(cleared, line, line.from_bus))) if cleared.market.lost else flow


def _arriving(cleared: Cleared, line: Line) -> list[float]:
    flow = cleared.lines[line.id].mw
    return list(map(operator.sub, flow, _lost_at(cleared, line, line.to_bus))) if cleared.market.lost else flow


def _rent_of_limits(cleared: Cleared, case: Case) -> float:
    """With no losses, what the other constraints on lines leave is the full lines' too: a phase shift moves it."""
    if case.settings.pricing != "uniform":
        return 0.0
    if not cleared.market.lost and case.settings.losses != "formula":
        return _from_the_network(cleared)
    priced = cleared.priced
    worth = {slot: priced.bound_price(flow) for slot, flow in cleared.market.flow.items()}
    for row in priced.program.written.values():
        for flow, size in (term for term in row.terms if not term[0].family.horizon):
            worth[flow.ref, flow.period] += priced.shadow_price(row) * size
    shifts = [row for row in priced.program.rows if row.family in (POWER_FLOW, SAME_ANGLE)]
    shifted = 0.0 if cleared.before else sum(priced.duals[row.index] * row.rhs for row in shifts)
    return rent_at(cleared, worth) - case.hours * shifted


def _from_the_network(cleared: Cleared) -> float:
    return cleared.totals.grid_revenue - cleared.totals.reserve_rent - cleared.totals.imbalance_surplus


def rent_at(cleared: Cleared, worth: Mapping[Slot, float]) -> float:
    """The flows that this market settles, each at some worth per MWh."""
    flows = {line.ref: cleared.settled_mw(line.ref) for line in cleared.market.lines}
    hours = cleared.case.weighted_hours
    return sum([hours[t] * price * flows[ref][t] for (ref, t), price in worth.items()], 0.0)


def _total_loss(cleared: Cleared, case: Case) -> float:
    if case.settings.losses != "formula":
        return float(energy_of("loss_mw", "line")(cleared, case))
    return sum([part.SUPPLIES * case.energy(cleared.of(part.ref).mw) for part in case.devices], 0.0)


# fmt: off
QUANTITIES = [
    series("line", "mw", "Flow", "MW", "Positive away from its `from` bus.", _flow),
    series("line", "loss_mw", "Loss", "MW", "What it draws, less what it delivers.", _loss, rule="line_losses"),
    series("line", "shadow_price", "Shadow price", "$/MWh", "The worth of one more MW of limit.", _shadow_price),
    series("line", "from_mw", "Sent", "MW", "What leaves its `from` bus.", _sent, detail=True),
    series("line", "to_mw", "Arrives", "MW", "What reaches its `to` bus.", _arriving, detail=True),
    Quantity("line", "rent", "Rent", "$",
             "What arrives at the price there, less what is sent at the price where it leaves.", received(RENT)),
    Quantity("market", "congestion_rent", "Congestion rent", "$", "What full lines earn of all that the grid keeps.",
             _rent_of_limits, detail=True),
    Quantity("market", "loss_surplus", "Loss surplus", "$", "The part that comes of pricing losses at the margin.",
             lambda c, case: _from_the_network(c) - c.totals.congestion_rent, detail=True),
    Quantity("market", "loss_mwh", "Losses", "MWh", "All energy lost in the network.", _total_loss),
]
