"""A market as PuLP can hold it: linear, with binaries only where it has decisions to make."""

import math
from dataclasses import replace
from typing import Any

from simlab.case.model import Case
from simlab.errors import CaseError
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Outcome
from simlab.program.described import ConstraintFamily, Program
from simlab.program.named import add_binaries
from simlab.program.optimum import optimise
from simlab.program.pairs import Pairs
from simlab.program.solver import named_problem
from simlab.rules.formulate import formulate
from simlab.rules.formulation import Formulation
from simlab.text import listing

DECIDED = ConstraintFamily(
    key="decided",
    name="Decision on {id}'s block {n}",
    symbol="",
    horizon=True,
    meaning="Block orders as SimLab's search decided them: that none makes a loss is no linear constraint.",
    general="",
)


def linear_market(case: Case, known: Outcome | None = None) -> Formulation:
    """Either-or conditions are dropped if they do not change the objective, so that the problem stays an LP.

    `known` is the outcome of the case, if it has been cleared already.
    """
    market = formulate(case)
    program = market.program
    if sloped := dict.fromkeys(variable.ref.label for variable in program.variables if variable.curvature):
        raise CaseError(
            f"PuLP holds only linear problems, and the slopes of {listing(sloped, 4)} make this objective quadratic. "
            "Use several flat blocks, or take the LP or MPS file, which can hold slopes."
        )
    if program.is_curved:
        raise CaseError(
            "PuLP holds only linear problems, and these losses grow with the square of the power, so they are "
            "quadratic. Use loss segments, or switch losses off."
        )
    if case.buses and not market.balance:
        raise CaseError(clear(case).message, "Reserve clears first and cannot, so there is no energy market to write")
    if program.lumps:
        keep_rejected(program, known := known or clear(case))
    if program.eithers and _needs_eithers(program, known):
        add_binaries(program)
    return market


def keep_rejected(program: Program, cleared: Outcome) -> None:
    """No row can say that a block must not make a loss, so what the search decided is written in."""
    if not program.lumps:
        return
    if not isinstance(cleared, Cleared):
        raise CaseError(cleared.message, "Block orders are decided first and cannot be, so there is no market to write")
    for decision in (lump.decision for lump in program.lumps):
        found = cleared.solution.value(decision)
        program.constrain(DECIDED, decision.ref, 0, [(decision, 1.0)], "=", found, decision.item)


def _needs_eithers(program: Program, known: Outcome | None) -> bool:
    if isinstance(known, Cleared) and any(variable.family.integer for variable in program.variables):
        # Rather than search again, ask whether they matter to the decisions that were found.
        decisions = known.solution.decisions(integers_only=True)
    else:
        decisions = {}
    if (without := optimise(replace(program, eithers=[]), decisions)) is None:
        return False
    if not Pairs(program).broken(without.point.x).any():
        return False
    kept = optimise(program, decisions)
    return kept is None or not math.isclose(kept.point.cost, without.point.cost, rel_tol=1e-9, abs_tol=1e-6)


def pulp_problem(case: Case, known: Outcome | None = None) -> Any:
    return named_problem(linear_market(case, known).program, case.hours)
