"""The market chooses the size of each candidate, and a capacity requirement pays for firm size.

The other rules write a candidate at its full size. This one then makes every limit of it grow with the MW built.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from simlab.case.model import Case, Generator, Line, Storage
from simlab.errors import CaseError
from simlab.program.described import Constraint, ConstraintFamily, Sense, Variable, VariableFamily
from simlab.rules.blocks import cost_of
from simlab.rules.cleared import Cleared
from simlab.rules.formulation import LAST_RESORT, SYSTEM, Formulation
from simlab.rules.ledger import OPERATOR, Purpose
from simlab.rules.quantity import Quantity, paid_out, received, total_of
from simlab.text import listing

Candidate = Generator | Storage | Line
UNSCALED = ("power_flow", "same_angle", "forward_segment", "backward_segment")
"""The physics of a line does not grow with it."""
LEVELS = ("inflow", "stored_energy", "final_level", "min_level", "max_level")
"""Nor do these, for a store with fixed levels."""

BUILT = VariableFamily(
    key="built",
    name="{id}, built",
    symbol="y",
    horizon=True,
    meaning="How much of this candidate is built.",
    term="cost",
    general="Σ_{i} (C^{build}_{i} / h) y_{i}",
    moves=("{size} more of {id} is built at {price} per MW", "{size} less of {id} is built at {price} per MW"),
    on_a_tie="least",
    upper=ConstraintFamily(
        key="built_most",
        name="Most that can be built of {id}",
        symbol="υ^max",
        horizon=True,
        meaning="No more is built than its size.",
        general="y_{i} ≤ Y_{i}",
        relax="Room to build one more MW",
        blame="all of {ids} is built",
    ),
    lower=ConstraintFamily(
        key="built_least",
        name="Least that is built of {id}",
        symbol="υ^min",
        horizon=True,
        meaning="At least this much is built. The dual is what each MW of it loses.",
        general="y_{i} ≥ Y^{min}_{i}",
        routine=True,
    ),
)
CAPACITY_SHORT = VariableFamily(
    key="capacity_short",
    name="Capacity short",
    symbol="q",
    horizon=True,
    meaning="How far firm capacity falls short of a sloped requirement.",
    term="cost",
    general="(Z / 2h) (q)^{2}",
    moves=("firm capacity falls by {size} at {price} per MW", "firm capacity rises by {size} at {price} per MW"),
)
REQUIREMENT = ConstraintFamily(
    key="capacity_requirement",
    name="Capacity requirement",
    symbol="ϰ",
    horizon=True,
    meaning="Firm capacity reaches the requirement. The dual is the capacity price.",
    general="Σ_{g} K^{firm}_{g} y_{g} + q ≥ K^{req}",
    relax="A requirement 1 MW lower",
    field="capacity_requirement_mw",
    price_weight=LAST_RESORT,
    broken=("With everything built, firm capacity is {amount} short of the capacity requirement", ""),
    remedy=("Lower the requirement, or add or enlarge a candidate.", ""),
    firmness=0.1,
)
CAPACITY_CHARGE = Purpose("Capacity charge", apart=True, by_period=False)
CAPACITY = Purpose("Capacity", by_period=False, charge=CAPACITY_CHARGE)


def add_investment(market: Formulation) -> None:
    program = market.program
    if not market.case.candidates:
        return
    _refuse_what_cannot_scale(market)
    sizes = {part.ref: part.size_mw for part in market.case.candidates}
    fixed = {store.ref: UNSCALED + LEVELS for store in market.storage if store.fixed_levels}
    variables, rows = list(program.variables), list(program.rows)
    for part in market.case.candidates:
        bounds = {"low": part.min_built_mw, "high": part.size_mw, "cost": part.build_cost_per_mw or 0.0}
        market.built[part.ref] = program.variable(BUILT, part.ref, 0, None, **bounds)
    for row in rows:
        if row.ref in sizes and row.rhs and row.family.key not in fixed.get(row.ref, UNSCALED):
            row.terms = [*row.terms, (market.built[row.ref], -row.rhs / sizes[row.ref])]
            row.family, row.rhs = _growing(row.family), 0.0
    for variable in variables:
        if variable.ref in sizes and variable.family.key not in fixed.get(variable.ref, UNSCALED):
            _move_bounds(market, variable, sizes[variable.ref])


def _move_bounds(market: Formulation, variable: Variable, size: float) -> None:
    """Each bound but zero becomes a row. What is left on the variable is too wide ever to bind."""
    ends: list[tuple[ConstraintFamily | None, Sense, float]]
    ends = [(variable.family.upper, "<=", variable.high), (variable.family.lower, ">=", variable.low)]
    moved: dict[Sense, Constraint] = {}
    for family, sense, end in ends:
        if family and end and math.isfinite(end):
            terms = [(variable, 1.0), (market.built[variable.ref], -end / size)]
            moved[sense] = market.program.constrain(
                _growing(family), variable.ref, variable.period, terms, sense, 0.0, variable.item
            )
            moved[sense].give = 0.0, 0.0
    if "<=" in moved:
        variable.high = 2 * max(variable.high, 0.0) + 1e-3
    if ">=" in moved:
        variable.low = 2 * min(variable.low, 0.0) - 1e-3
    market.program.moving_bounds[variable.index] = moved


@cache
def _growing(family: ConstraintFamily) -> ConstraintFamily:
    general = family.general if family.general.endswith(" 0") else f"{family.general} y_{{i}} / Y_{{i}}"
    meaning = f"{family.meaning} This grows with what is built."
    return replace(family, general=general, meaning=meaning, field="", relax_in_case=False, firmness=1e5)


def _refuse_what_cannot_scale(market: Formulation) -> None:
    if market.auction:
        problem = "a reserve auction that comes first cannot know what will be built"
        raise CaseError(f"{problem}. Clear reserve with energy, or switch investment off.", "Settings, reserves")
    for part in market.case.candidates:
        if (part.ref, 0) in market.on:
            problem = "a candidate cannot also be switched on and off: its size times its state is not linear"
            remedy = "Take away its minimum output and its fixed and start-up costs, or its build cost."
            raise CaseError(f"{problem}. {remedy}", f'Generator "{part.id}", build_cost_per_mw')


def add_capacity_requirement(market: Formulation) -> None:
    settings = market.case.settings
    if not settings.uses("capacity"):
        return
    terms = [(market.built[unit.ref], unit.capacity_credit) for unit in market.generators if unit.ref in market.built]
    standing = sum(unit.capacity_credit * unit.size_mw for unit in market.generators if unit.ref not in market.built)
    if settings.capacity_slope:
        terms.append((market.program.variable(CAPACITY_SHORT, SYSTEM, 0, curvature=settings.capacity_slope), 1.0))
    needed = (settings.capacity_requirement_mw or 0.0) - standing
    market.singles[REQUIREMENT.key] = market.program.constrain(REQUIREMENT, SYSTEM, 0, terms, ">=", needed)


def post_capacity(cleared: Cleared) -> None:
    """A later market buys none."""
    for unit in cleared.market.generators if cleared.case.settings.uses("capacity") and not cleared.before else ():
        amount = cleared.totals.capacity_price * cleared.generators[unit.id].firm_mw
        cleared.ledger.post(OPERATOR, unit.ref, CAPACITY, [amount])


def _built(cleared: Cleared, part: Candidate) -> float | None:
    if part.ref in cleared.market.built:
        return cleared.solution.value(cleared.market.built[part.ref])
    return None if part.build_cost_per_mw is None else part.size_mw * part.in_service


def _firm(cleared: Cleared, unit: Generator) -> float:
    built = cleared.generators[unit.id].built_mw
    return unit.in_service * unit.capacity_credit * (unit.size_mw if built is None else float(built))


def _capacity_price(cleared: Cleared, case: Case) -> float:
    row = cleared.market.singles.get(REQUIREMENT.key)
    return cleared.solution.shadow_price(row) if row else 0.0


def case_warnings(case: Case) -> Iterator[str]:
    parts: list[Candidate] = [*case.generators, *case.storage, *case.lines]
    names = [part.id for part in parts if part.build_cost_per_mw is not None and part.in_service]
    if names and not case.settings.investment:
        yield f"Investment is off, so {listing(names, 4)} stand at full size and cost nothing to build."
    if case.settings.capacity_requirement_mw is not None and not case.settings.investment:
        yield "Investment is off, so the capacity requirement is not used."
    ac = [part.id for part in case.candidates if isinstance(part, Line) and part.kind == "ac"]
    if ac and case.settings.network == "nodal":
        yield f"The reactance of {listing(ac, 4)} stays whatever is built: even at 0 MW it ties its ends' angles."


# fmt: off
QUANTITIES = [
    Quantity("generator storage line", "built_mw", "Built", "MW", "Null unless it is a candidate.", _built,
             rule="investment"),
    Quantity("generator storage line", "build_cost", "Build cost", "$", "Part of its cost.", cost_of(BUILT.key),
             rule="investment"),
    Quantity("generator", "firm_mw", "Firm capacity", "MW", "Its capacity credit times its size.", _firm,
             rule="capacity"),
    Quantity("generator", "capacity_revenue", "Capacity revenue", "$", "Part of its profit.", received(CAPACITY),
             rule="capacity"),
    Quantity("load", "capacity_charge", "Capacity charge", "$", "Its share of the capacity payments, by energy.",
             received(CAPACITY_CHARGE, -1), rule="capacity"),
    Quantity("market", "build_cost", "Build cost", "$", "Of all that is built.",
             total_of("build_cost", "generator", "storage", "line"), rule="investment"),
    Quantity("market", "capacity_price", "Capacity price", "$/MW", "The shadow price of the requirement.",
             _capacity_price, rule="capacity"),
    Quantity("market", "capacity_payment", "Paid for capacity", "$", "Loads fund it.", paid_out(CAPACITY),
             rule="capacity"),
]
