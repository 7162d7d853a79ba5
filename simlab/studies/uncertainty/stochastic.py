"""Three ways to make a day-ahead schedule when later markets are alternatives, compared by expected cost."""

from dataclasses import replace
from typing import NamedTuple

from simlab.case.model import Case
from simlab.errors import CaseError
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Outcome
from simlab.program.described import Program, total
from simlab.program.optimum import optimise
from simlab.rules.formulate import formulate
from simlab.rules.regulation import FROM_SCHEDULE
from simlab.studies.uncertainty.forecast import alternatives, expected

TIE_BREAK = 1e-6
"""The weight of the day-ahead market's own cost, so that of equally good schedules the cheapest is sold."""
Schedule = dict[str, list[float]]
"""What each generator sells a day ahead, by period."""


class Plan(NamedTuple):
    schedule: Schedule | None
    """`None` with perfect foresight, or if there is none."""
    outcomes: list[Outcome]
    """One for each alternative. Its cost is everything: the schedule, and moving from it."""
    objective: float | None
    """Expected. `None` if something cannot clear, and then `message` says what."""
    message: str = ""


def plans(case: Case) -> dict[str, Plan]:
    if case.candidates or case.block_orders:
        what = (
            "investment: each alternative would build its own fleet"
            if case.candidates
            else "block orders: one program cannot keep them from a loss"
        )
        raise CaseError(f"Stochastic clearing cannot be combined with {what}. Remove that rule.")
    first = clear(expected(case))
    on_the_mean = Plan(None, [], None, first.message)
    if isinstance(first, Cleared):
        on_the_mean = _tried(case, {name: unit.mw for name, unit in first.generators.items()})
    schedule = _stochastic_schedule(case)
    stochastic = _tried(case, schedule) if schedule else Plan(None, [], None, "No schedule suits every alternative.")
    return {"expected": on_the_mean, "stochastic": stochastic, "foresight": _tried(case, None)}


def _from(case: Case, schedule: Schedule) -> Case:
    units = (replace(u, scheduled_mw=tuple(schedule[u.id])) if u.is_slow else u for u in case.generators)
    return replace(case, generators=tuple(units))


def _tried(case: Case, schedule: Schedule | None) -> Plan:
    odds, cases = zip(*alternatives(case), strict=True)
    outcomes = [clear(_from(each, schedule) if schedule else each) for each in cases]
    objective = 0.0
    for stage, probability, outcome in zip(case.stages, odds, outcomes, strict=True):
        if not isinstance(outcome, Cleared):
            return Plan(schedule, outcomes, None, f"{stage.name}: {outcome.message}")
        objective += probability * outcome.objective
    return Plan(schedule, outcomes, objective)


def _stochastic_schedule(case: Case) -> Schedule | None:
    """One program holds the day-ahead market and every alternative.

    The day-ahead market must be feasible but costs nothing itself, since each alternative counts all that it produces.
    """
    ahead = formulate(expected(case, generous=True))
    both = Program(case.periods)
    _join(both, ahead.program, TIE_BREAK)
    nothing = {unit.id: [0.0] * case.periods for unit in case.generators}
    for probability, alternative in alternatives(case):
        market = formulate(_from(alternative, nothing))
        for row in (row for row in market.program.rows if row.family is FROM_SCHEDULE):
            sold = ahead.blocks.get((row.ref, row.period), [])
            unit, down = alternative.components[row.ref], row.terms[-1][0]
            row.terms = [*row.terms, *total(sold, -1.0)]
            # A unit that has lost capacity may fall to what is left. Here it may then fall as far as it likes.
            left, had = (
                min(u.capacity_mw(row.period), u.offered_mw(row.period)) for u in (unit, ahead.case.components[row.ref])
            )
            down.high = down.high if left >= had - down.high else had
        _join(both, market.program, probability)
    if (optimum := optimise(both)) is None:
        return None
    x = optimum.point.x.round(9).tolist()
    sold_mw = {slot: sum(x[block.index] for block in blocks) for slot, blocks in ahead.blocks.items()}
    return {unit.id: [sold_mw.get((unit.ref, t), 0.0) for t in ahead.periods] for unit in case.generators}


def _join(both: Program, program: Program, weight: float) -> None:
    """Moves the variables and rows over, which leaves `program` unusable."""
    for variable in program.variables:
        variable.index, variable.cost, variable.curvature = (
            len(both.variables),
            weight * variable.cost,
            weight * variable.curvature,
        )
        both.variables.append(variable)
    for row in program.rows:
        row.index = len(both.rows)
        both.rows.append(row)
    both.eithers += program.eithers
