"""Convex-hull prices, and what each unit loses by following the dispatch at whatever prices it is paid."""

import numpy as np

from simlab.case.model import Case, Generator
from simlab.errors import CaseError
from simlab.program.hull import Hull
from simlab.program.own import own_parts, payments
from simlab.program.solution import Solution
from simlab.rules.cleared import Cleared
from simlab.rules.quantity import Quantity, total_of

PRIVATE = ("generator_risk", "firm_output")
"""A unit is not charged the shadow prices of these, so they are no part of its profit."""


def hull_of(case: Case, dispatch: Solution) -> Hull | None:
    """`None` where prices are those of the dispatch itself."""
    deciding = {variable.ref for variable in dispatch.program.variables if variable.family.integer}
    if not case.settings.uses("convex_hull") or not deciding:
        return None
    if case.candidates:
        problem = "convex-hull prices would change what pays to build"
        raise CaseError(f"{problem}. Use fixed-commitment prices, or switch investment off.", "Settings, investment")
    return Hull(dispatch, deciding)


def _lost_opportunities(cleared: Cleared, case: Case) -> dict[str, float]:
    """At its own duals, a unit with nothing to decide is already where it would choose to be."""
    program, priced = cleared.solution.program, cleared.priced
    deciding = {variable.ref for variable in program.variables if variable.family.integer}
    units = [unit for unit in cleared.market.generators if cleared.hull or unit.ref in deciding or unit.risk]
    parts = own_parts(program, {unit.ref for unit in units})
    unpaid = {row.index for own in parts for row in own.rows} | {
        r.index for r in program.rows if r.family.key in PRIVATE
    }
    paid, x, found = payments(program, priced.x, priced.duals, unpaid), np.array(cleared.solution.x), {}
    for own in parts:
        prices = paid[own.indices]
        lost = case.hours * (own.cost(x[own.indices], prices) - own.cost(own.best(prices), prices))
        found[own.ref.id] = lost if lost > 1e-6 + 1e-9 * abs(cleared.generators[own.ref.id].cost) else 0.0
    return found


def _lost_opportunity(cleared: Cleared, unit: Generator) -> float:
    if not cleared.case.settings.commitment:
        return 0.0
    if "lost opportunity" not in cleared.shared:
        cleared.shared["lost opportunity"] = _lost_opportunities(cleared, cleared.case)
    return cleared.shared["lost opportunity"].get(unit.id, 0.0)


# fmt: off
QUANTITIES = [
    Quantity("generator", "lost_opportunity", "Lost opportunity", "$",
             "With commitment: its best profit at these prices, less its profit.", _lost_opportunity,
             rule="commitment", detail=True),
    Quantity("market", "lost_opportunity", "Lost opportunity", "$", "The generators'.",
             total_of("lost_opportunity", "generator"), rule="commitment", detail=True),
]
