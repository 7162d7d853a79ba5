"""The least and most a generator produces, and the least a load takes."""

from dataclasses import replace

from simlab.case.fields import at
from simlab.case.model import Generator
from simlab.program.described import ConstraintFamily, VariableFamily, total
from simlab.rules.formulation import LAST_RESORT, Formulation

MAXIMUM_OUTPUT = ConstraintFamily(
    key="max_output",
    name="Maximum output of {id}",
    symbol="α^max",
    meaning="Its offers together cannot clear more than its capacity.",
    general="Σ_{b} p_{g,b} ≤ P^{max}_{g}",
    relax="One more MW of capacity",
    field="offer_limit_mw max_mw",
    price_weight=LAST_RESORT,
    blame="{ids} cannot go above maximum output",
    firmness=1e5,
)
MINIMUM_OUTPUT = ConstraintFamily(
    key="min_output",
    name="Minimum output of {id}",
    symbol="α^min",
    meaning="While it is on, it produces at least this much.",
    general="Σ_{b} p_{g,b} ≥ P^{min}_{g}",
    relax="A minimum 1 MW lower",
    field="min_mw",
    blame="{ids} cannot go below minimum output",
    broken=("{label} falls {amount} short of its minimum output", ""),
    remedy=("Lower the minimum, or let it produce more.", ""),
)
COMMITTED_MAXIMUM = replace(
    MAXIMUM_OUTPUT,
    meaning="It produces up to its capacity while on, and nothing while off.",
    general="Σ_{b} p_{g,b} − P^{max}_{g} u_{g} ≤ 0",
    relax="Allowing 1 MW more, whether it is on or off,",
    field="",
    blame_when_off="{ids} cannot be on (see its minimum output, ramps and up and down times)",
)
COMMITTED_MINIMUM = replace(MINIMUM_OUTPUT, general="Σ_{b} p_{g,b} − P^{min}_{g} u_{g} ≥ 0", price_weight=LAST_RESORT)
WITH_RESERVE = {
    family: replace(
        family,
        name="Capacity of {id}",
        meaning="Its output and its reserve share its capacity.",
        general=family.general.replace("p_{g,b}", "p_{g,b} + Σ_{b} r_{g,b}"),
        blame="{ids} has no capacity to spare",
    )
    for family in (MAXIMUM_OUTPUT, COMMITTED_MAXIMUM)
}
STANDING_BY = replace(
    WITH_RESERVE[MAXIMUM_OUTPUT],
    key="standing_by",
    name="Capacity of {id}, on or off",
    symbol="α^all",
    meaning="Reserve that need not spin can be held while it is off, but still shares its capacity.",
    field="",
)
WITH_DOWN_RESERVE = {
    family: replace(
        family,
        name="Room to turn {id} down",
        meaning="Its output, less its downward reserve, is at least its minimum.",
        general=family.general.replace("p_{g,b}", "p_{g,b} − Σ_{b} o_{g,b}"),
    )
    for family in (MINIMUM_OUTPUT, COMMITTED_MINIMUM)
}
MINIMUM_DEMAND = ConstraintFamily(
    key="min_demand",
    name="Minimum demand of {id}",
    symbol="β",
    meaning="Its bids must clear enough, on top of its fixed load, to reach its minimum.",
    general="Σ_{b} d_{j,b} ≥ D^{min}_{j} − F_{j}",
    relax="A minimum 1 MW lower",
    field="min_mw",
    price_weight=LAST_RESORT,
    blame="{ids} cannot go below minimum demand",
    broken=("{label} falls {amount} short of its minimum demand", ""),
    remedy=("Lower the minimum, or bid for more.", ""),
)
ALWAYS_ON = VariableFamily(
    key="always_on",
    name="{id}, fixed cost",
    symbol="u",
    unit="",
    meaning="Always 1: the unit is on, and pays its fixed cost.",
    term="cost",
    general="Σ_{g} C^{fix}_{g} u_{g}",
)


def add_output_limits(market: Formulation) -> None:
    program = market.program
    for unit in market.generators:
        for t in market.periods if _has_limits(market, unit) else ():
            output = total(market.blocks[unit.ref, t])
            reserve = market.reserve.get((unit.ref, t), [])
            used = output + total(reserve)
            down = market.down_reserve.get((unit.ref, t), [])
            lowest = output + total(down, -1.0)
            if on := market.on.get((unit.ref, t)):
                # A capacity far beyond the offers could never bind, and would only blur "off" for the solver.
                most = min(unit.capacity_mw(t), 100 * sum(block.high for block, _ in used) + 1e4)
                family = WITH_RESERVE[COMMITTED_MAXIMUM] if reserve else COMMITTED_MAXIMUM
                spinning = [block for block in reserve if unit.reserve_offers[block.item or 0].spinning]
                program.constrain(family, unit.ref, t, [*output, *total(spinning), (on, -most)], "<=", 0.0)
                if len(spinning) < len(reserve):
                    program.constrain(STANDING_BY, unit.ref, t, used, "<=", unit.capacity_mw(t))
                if (least := unit.least_mw(t)) or down:
                    family = WITH_DOWN_RESERVE[COMMITTED_MINIMUM] if down else COMMITTED_MINIMUM
                    program.constrain(family, unit.ref, t, [*lowest, *[(on, -least)] * bool(least)], ">=", 0.0)
                continue
            if unit.max_mw is not None or unit.offer_limit_mw is not None or reserve:
                family = WITH_RESERVE[MAXIMUM_OUTPUT] if reserve else MAXIMUM_OUTPUT
                program.constrain(family, unit.ref, t, used, "<=", unit.capacity_mw(t))
            if unit.least_mw(t) > 0 or down:
                family = WITH_DOWN_RESERVE[MINIMUM_OUTPUT] if down else MINIMUM_OUTPUT
                program.constrain(family, unit.ref, t, lowest, ">=", unit.least_mw(t))
            if unit.fixed_cost_per_h and not unit.is_out(t):
                program.variable(ALWAYS_ON, unit.ref, t, low=1.0, high=1.0, cost=unit.fixed_cost_per_h)


def _has_limits(market: Formulation, unit: Generator) -> bool:
    """Whether anything but the sizes of its offers could bound it, or cost it money."""
    is_capped = (unit.max_mw, unit.offer_limit_mw) != (None, None)
    has_rules = market.case.settings.commitment or market.case.settings.reserves != "off"
    return bool(is_capped or has_rules or unit.min_mw or unit.fixed_cost_per_h)


def add_minimum_demand(market: Formulation) -> None:
    for load in market.loads:
        for t in market.periods:
            if load.min_mw is not None:
                beyond_fixed = at(load.min_mw, t) - at(load.fixed_mw, t)
                bids = list(market.traded[load.ref, t])
                market.program.constrain(MINIMUM_DEMAND, load.ref, t, bids, ">=", beyond_fixed)
