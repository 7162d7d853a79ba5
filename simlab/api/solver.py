"""Watch the simplex method, and branch and bound, from Python."""

from typing import Any

from simlab.api.clearing import Result, checked, finishing_in, outcome_of
from simlab.case.fields import at
from simlab.case.model import Case
from simlab.errors import CaseError
from simlab.market.outcome import Cleared
from simlab.rules.formulate import formulate
from simlab.studies.commitment.tree import grow
from simlab.studies.simplex import words
from simlab.studies.simplex.form import ZERO, exact
from simlab.studies.simplex.walk import RHS, Step, Walk, walk


def simplex(
    case: Case | Result, *, keep: str = "all", order: str = "ascending", time_limit_s: float | None = None
) -> dict[str, Any]:
    """Every step of the simplex method, in `Fraction`s. On/off decisions are fixed as the market made them.

    `objective` is over the whole horizon, as `solve` gives it; tableaux are per hour, so prices are per MWh.
    """
    with finishing_in(time_limit_s):
        outcome, case = outcome_of(case), checked(case)
        market = outcome.market if isinstance(outcome, Cleared) else formulate(case)
        found = walk(market.program, keep, order)
    last = found.steps[-1]
    optimal = last.move == "optimal"
    if optimal and not isinstance(outcome, Cleared):
        raise CaseError(f"The market cannot clear, so it has no decisions to fix. {outcome.message}")
    prices = {
        bus: [
            found.shadow_price(last, market.balance[node, t]) / exact(at(case.period_weights, t))
            for t in market.periods
        ]
        for bus, node in (market.node.items() if optimal else ())
    }
    slacks = range(len(found.form.columns), len(found.columns) - 1)
    shadow_prices = {words.label(found, n): y for n, y in zip(slacks, found.duals(last), strict=True)}
    return {
        "status": last.move,
        "objective": last.objective.get(RHS, ZERO) * exact(case.hours) if optimal else None,
        "prices": prices,
        "shadow_prices": shadow_prices if optimal else {},
        "symbols": {words.label(found, n): words.describe(found, n) for n in range(len(found.columns))},
        "steps": [_step(found, step, case.currency) for step in found.steps],
        "csv": words.to_csv(found, case.currency),
    }


def _step(found: Walk, step: Step, currency: str) -> dict[str, Any]:
    basis = [words.label(found, n) for n in step.basis]
    columns = {words.label(found, n): n for n in words.shown_columns(found, step)} | {"value": RHS}
    rows = words.labelled(found, step) if step.tableau is not None else []
    return {
        "phase": step.phase,
        "sentence": words.sentence(found, step, currency),
        "entering": None if step.entering is None else words.label(found, step.entering),
        "leaving": None if step.row is None else basis[step.row],
        "ratios": {basis[n]: ratio for n, ratio in step.ratios.items()},
        "basis": dict(zip(basis, step.values, strict=True)),
        "tableau": {row.name: {name: row.line.get(n, ZERO) for name, n in columns.items()} for row in rows} or None,
    }


def branch_and_bound(case: Case | Result, *, time_limit_s: float | None = None) -> dict[str, Any]:
    """The tree of on/off decisions. With status `node_limit`, the objective is the best found so far, if any."""
    with finishing_in(time_limit_s):
        tree = grow(checked(case))
    return {
        "status": "node_limit" if not tree.complete else "optimal" if tree.best else "infeasible",
        "objective": tree.best.bound if tree.best else None,
        "nodes": [
            {
                "node": node.number,
                "parent": node.parent,
                "decision": tree.decision(node),
                "relaxation": {tree.unit(variable): value for variable, value in node.relaxation.items()},
                "bound": node.bound,
                "outcome": node.fate,
                "reason": tree.reason(node),
            }
            for node in tree.nodes
        ],
    }
