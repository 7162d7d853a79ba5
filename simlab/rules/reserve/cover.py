"""Reserve: capacity held back, in each island, against a fixed requirement and the loss of its largest risk."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import cache, partial

from simlab.case.fields import at
from simlab.case.model import Block, Case, Generator, Line, Load, Ref
from simlab.program.described import ConstraintFamily, Terms, Variable, VariableFamily, total
from simlab.program.solution import Solution
from simlab.rules.blocks import block_family
from simlab.rules.formulation import LAST_RESORT, Formulation

_cover = partial(
    ConstraintFamily,
    price_weight=1e-3,
    firmness=0.5,
    remedy=("Offer more reserve, or lower what it must cover.", ""),
)
RESERVE = block_family(
    "reserve offer", "r C^{res} Q g ψ", "hold", "offered", blame="all the reserve offered by {ids} is held"
)
RESERVE_BID = VariableFamily(
    key="reserve_bid",
    name="{id}, reserve bid {n}",
    symbol="b",
    meaning="Reserve held beyond the requirement and the risks, which this bid values.",
    term="benefit",
    general="Σ_{n,b} U^{res}_{n,b} b_{n,b}",
    moves=(
        "{size} more reserve is kept{when} at its worth of {price}",
        "{size} of reserve is given up{when} at its worth of {price}",
    ),
    on_a_tie="shares",
    upper=ConstraintFamily(
        key="reserve_bid_size",
        name="Size of {id}'s reserve bid {n}",
        symbol="ν^res,max",
        meaning="No more reserve has this worth.",
        general="b_{n,b} ≤ D^{res}_{n,b}",
        relax="One more MW in this reserve bid",
        field="reserve_bids.mw",
    ),
    lower=ConstraintFamily(
        key="reserve_bid_floor",
        name="Zero floor of {id}'s reserve bid {n}",
        symbol="ν^res,min",
        meaning="This bid cannot clear a negative amount.",
        general="b_{n,b} ≥ 0",
        routine=True,
    ),
)
HELD = VariableFamily(key="held", name="Reserve in {id}'s island", symbol="R", meaning="All the reserve held there.")
ISLAND_RESERVE = ConstraintFamily(
    key="island_reserve",
    name="Reserve held in {id}'s island",
    symbol="λ^res",
    meaning="The island's reserve is the sum of what its offers hold. The dual is what they are paid.",
    general="Σ_{g,b in i} r_{g,b} − R_{i} = 0",
    relax="One free MW of reserve here",
)
REQUIREMENT = _cover(
    key="reserve_requirement",
    name="Reserve requirement of {id}'s island",
    symbol="ϱ",
    meaning="Reserve held, with what is shared in, is at least the fixed requirement.",
    general="R_{i} − Σ_{n,b in i} b_{n,b} + Σ_{l into i} k_{l} z_{l} ≥ R^{min}_{i}",
    relax="A requirement 1 MW lower",
    broken=("The island of {label} is short of {amount} of reserve", ""),
)
GENERATOR_RISK = _cover(
    key="generator_risk",
    name="Risk of losing {id}",
    symbol="ϱ",
    meaning="Reserve covers the unit's output, and its own reserve, which would be lost with it.",
    general="R_{i} − Σ_{n,b in i} b_{n,b} + Σ_{l into i} k_{l} z_{l} − Σ_{b} p_{g,b} − Σ_{b} r_{g,b} ≥ 0",
    relax="Leaving 1 MW of this risk uncovered",
    broken=("Reserve is {amount} short of covering the loss of {id}", ""),
)
LINK_RISK = {
    way: _cover(
        key=f"link_risk_{name}",
        name=f"Risk of losing {{id}}, {name}s",
        symbol=f"ϱ^{mark}",
        meaning="The receiving island's own reserve covers the link's import, less its subtractor.",
        general=f"R_{{i}} − Σ_{{n,b in i}} b_{{n,b}} {sign} f_{{l}} ≥ −K_{{l}}",
        relax="Leaving 1 MW more of this risk uncovered",
        broken=(f"Reserve is {{amount}} short of covering the loss of {{id}}'s {name} flow", ""),
    )
    for way, name, mark, sign in ((1, "forward", "+", "−"), (-1, "backward", "−", "+"))
}
INTERRUPTIBLE = ConstraintFamily(
    key="interruptible",
    name="Interruptible load of {id}",
    symbol="ι",
    meaning="A load can drop only what it is taking.",
    general="Σ_{b} r_{j,b} − Σ_{b} d_{j,b} ≤ F_{j}",
    relax="Counting 1 MW more reserve than it takes",
    price_weight=LAST_RESORT,
    blame="{ids} can drop no more load",
)
PLSR = ConstraintFamily(
    key="plsr",
    name="PLSR limit of {id}'s reserve offer {n}",
    symbol="ψ^plsr",
    meaning="Partly loaded spinning reserve is at most a percentage of the unit's output.",
    general="r_{g,b} − k_{g,b} Σ_{c} p_{g,c} ≤ 0",
    relax="One more MW of reserve for the same output",
    blame="the PLSR limit holds {ids} back",
)


def _sharing(name: str, mark: str, sign: str) -> tuple[VariableFamily, ConstraintFamily, ConstraintFamily]:
    def limit(key: str, title: str, meaning: str, general: str, relax: str, blame: str = "") -> ConstraintFamily:
        return ConstraintFamily(
            key=f"share_{key}_{name}",
            name=f"{title} {{id}}, {name}s",
            symbol=f"ς^{mark},{key}",
            meaning=meaning,
            general=f"z^{{{mark}}}_{{l}} {general}",
            relax=relax,
            blame=blame,
            routine=not relax,
            price_weight=1e-3 if relax else 0.0,
        )

    floor = limit("floor", "Zero floor of sharing on", "Shared reserve cannot be negative.", "≥ 0", "")
    meaning = "Reserve that one island lends the other over the link."
    return (
        VariableFamily(
            key=f"share_{name}", name=f"Reserve on {{id}}, {name}s", symbol=f"z^{mark}", meaning=meaning, lower=floor
        ),
        limit(
            "held", "Reserve to share on", "An island shares only what it holds.", "− R_{i} ≤ 0", "Sharing 1 MW more"
        ),
        limit(
            "room",
            "Room for reserve on",
            "Shared reserve must fit beside the flow.",
            f"{sign} f_{{l}} ≤ F^{{max}}_{{l}}",
            "One more MW of room for reserve",
            "{ids} has no room for more reserve",
        ),
    )


SHARING = {1: _sharing("forward", "+", "+"), -1: _sharing("backward", "−", "−")}


def hold_blocks(
    market: Formulation, family: VariableFamily, key: str, ref: Ref, t: int, blocks: tuple[Block, ...]
) -> list[Variable]:
    """A variable for each block. If an auction came first, it is fixed at what that one's `key` has."""
    variables, sign = [], -1 if family.term == "benefit" else 1
    for n, block in enumerate(blocks):
        own, low, high = family, 0.0, at(block.mw, t)
        if market.auction:
            own, low = _already_held(family), market.auction[1].value(getattr(market.auction[0], key)[ref, t][n])
            high = low
        cost, curvature = sign * at(block.price, t), abs(getattr(block, "slope", 0.0))
        variables.append(market.program.variable(own, ref, t, n, low=low, high=high, cost=cost, curvature=curvature))
    return variables


@cache
def _already_held(family: VariableFamily) -> VariableFamily:
    return replace(family, meaning="Fixed: the reserve auction cleared it first.", lower=None, upper=None)


def add_blocks(market: Formulation, part: Generator | Load, t: int) -> list[Variable]:
    market.reserve[part.ref, t] = hold_blocks(market, RESERVE, "reserve", part.ref, t, part.reserve_offers)
    return market.reserve[part.ref, t]


def add_reserve_bids(market: Formulation) -> None:
    for bus in (bus for bus in market.case.buses if bus.reserve_bids and market.island):
        for t in market.periods:
            market.reserve_bids[bus.ref, t] = hold_blocks(
                market, RESERVE_BID, "reserve_bids", bus.ref, t, bus.reserve_bids
            )


def add_reserve_offers(market: Formulation) -> None:
    parts: list[Generator | Load] = [*market.generators, *market.loads] if market.island else []
    for part in parts:
        for t in market.periods if part.reserve_offers else ():
            held = add_blocks(market, part, t)
            energy = market.blocks[part.ref, t]
            if isinstance(part, Load):
                fixed = at(part.fixed_mw, t) if energy else max(at(part.fixed_mw, t), 0.0)
                taken = [(variable, -sign) for variable, sign in market.traded[part.ref, t]]
                market.program.constrain(INTERRUPTIBLE, part.ref, t, total(held) + taken, "<=", fixed)
            elif market.case.settings.plsr_percent:
                for n, offer in enumerate(part.reserve_offers):
                    if offer.plsr_percent is not None:
                        terms = [(held[n], 1.0), *total(energy, -offer.plsr_percent / 100)]
                        market.program.constrain(PLSR, part.ref, t, terms, "<=", 0.0, n)


def add_reserve_cover(market: Formulation) -> None:
    """In a reserve auction no energy has cleared yet, so each risk counts at its full size."""
    if market.auction:
        _keep_room_for_sharing(market, *market.auction)
        return
    program, island, full = market.program, market.island, market.case.settings.reserves == "sequential"
    links = [line for line in market.lines if island and island[line.from_bus] != island[line.to_bus]]
    for t in market.periods if island else ():
        held = _add_island_totals(market, t)
        spare: dict[Ref, Terms] = {name: [(variable, 1.0)] for name, variable in held.items()}
        for bus in market.case.buses:
            spare[island[bus.id]] += total(market.reserve_bids.get((bus.ref, t), ()), -1.0)
        counted = {name: list(terms) for name, terms in spare.items()}
        for line in links:
            for way, sender, receiver in ((1, line.from_bus, line.to_bus), (-1, line.to_bus, line.from_bus)):
                if market.case.settings.reserve_sharing:
                    shared = _add_sharing(market, line, t, way, held[island[sender]])
                    counted[island[receiver]].append((shared, line.sharing_factor))
                if line.risk:
                    terms = [*spare[island[receiver]], *([] if full else [(market.flow[line.ref, t], -way)])]
                    size = full_size_mw(market.case, line, t, way)
                    row = program.constrain(
                        LINK_RISK[way], line.ref, t, terms, ">=", full * size - line.risk_subtractor_mw
                    )
                    market.covers[island[receiver], t].append(row)
        required: dict[Ref, float] = defaultdict(float)
        for bus in market.case.buses:
            required[island[bus.id]] += at(bus.reserve_requirement_mw, t)
        for name, mw in required.items():
            if mw or len(spare[name]) > 1:
                market.covers[name, t].append(program.constrain(REQUIREMENT, name, t, counted[name], ">=", mw))
        for unit in (unit for unit in market.generators if unit.risk):
            lost = [] if full else total([*market.blocks[unit.ref, t], *market.reserve.get((unit.ref, t), ())], -1.0)
            terms = counted[island[unit.bus]] + lost
            row = program.constrain(GENERATOR_RISK, unit.ref, t, terms, ">=", full * unit.capacity_mw(t))
            market.covers[island[unit.bus], t].append(row)


def full_size_mw(case: Case, link: Line, t: int, way: int) -> float:
    """The most that a link could bring in."""
    return case.peak_demand_mw if link.most_mw(t, way) == math.inf else link.most_mw(t, way)


def _add_island_totals(market: Formulation, t: int) -> dict[Ref, Variable]:
    offered: dict[Ref, list[Variable]] = {name: [] for name in market.island.values()}
    for part in market.case.devices:
        offered[market.island[part.bus]] += market.reserve.get((part.ref, t), ())
    held = {name: market.program.variable(HELD, name, t) for name in offered}
    for name, blocks in offered.items():
        row = market.program.constrain(ISLAND_RESERVE, name, t, [*total(blocks), (held[name], -1.0)], "=", 0.0)
        row.give, market.island_reserve[name, t] = (0.0, 0.0), row
    return held


def _add_sharing(market: Formulation, line: Line, t: int, way: int, at_sender: Variable) -> Variable:
    family, within_held, within_room = SHARING[way]
    flow = market.flow.get((line.ref, t))
    # An auction does not see what room on the link is worth, so a trifle stops it taking more than it needs.
    shared = market.program.variable(family, line.ref, t, low=0.0, cost=0.0 if flow else 1e-5)
    market.shared[line.ref, t, way] = shared
    market.program.constrain(within_held, line.ref, t, [(shared, 1.0), (at_sender, -1.0)], "<=", 0.0)
    if (limit := line.most_mw(t, way)) < math.inf:
        terms = [(shared, 1.0), *([(flow, float(way))] if flow else [])]
        market.program.constrain(within_room, line.ref, t, terms, "<=", limit if flow else max(limit, 0.0))
    return shared


def _keep_room_for_sharing(market: Formulation, auction: Formulation, solution: Solution) -> None:
    for (ref, t, way), shared in auction.shared.items():
        if (limit := market.case.components[ref].most_mw(t, way)) < math.inf and solution.value(shared) > 0:
            room = limit - solution.value(shared)
            market.program.constrain(SHARING[way][2], ref, t, [(market.flow[ref, t], way)], "<=", room)
