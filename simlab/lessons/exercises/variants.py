"""The same problem in other round numbers: the same constraints bind, and it has one answer."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from random import Random

from simlab import watch
from simlab.case.read import case_from_dict
from simlab.errors import CaseError, SolveError
from simlab.lessons.exercises.inputs import Input, inputs_of, round_value_near, with_inputs
from simlab.lessons.exercises.problem import Problem, Solved, market_of, solved, subject_of
from simlab.market.outcome import Cleared, is_range
from simlab.market.stages import clear_stages
from simlab.program.described import Key

MOST_INPUTS = 500
PATIENCE = 150
"""The search ends after this many draws in a row give nothing new."""
BOLDNESS = ((1, 1, 0.35), (1, 1, 0.2), (1, 0.5, 0.2), (1, 0.2, 0.1), (1, 0, 0.2), (0.5, 0, 0.1), (0.2, 0.05, 0.1))
"""The shares of prices and of amounts to draw again, and how far. Misses move down the list, to gentler changes."""
OF_THE_DISPATCH = ("objective", "cost", "benefit", "top_price")
"""Sums of money that are the same whichever of a range of prices is chosen."""
NUDGE = 2e-4
"""In an input's own unit: enough for the solver to see, and too little to move an answer that is unique."""


def variants(original: Solved, seed: int) -> Iterator[Solved]:
    """Distinct from each other and from the original. The first n do not depend on how many are taken."""
    problem, random = original.problem, Random(seed)
    inputs = [each for each in _shared_inputs(problem) if each.value]
    if len(inputs) > MOST_INPUTS:
        raise CaseError(
            f"This market has {len(inputs):,} amounts and prices, too many to state in a question. "
            f"Take fewer periods or parts, for at most {MOST_INPUTS}."
        )
    wanted, tried, answers = _pattern(original), {problem.case}, {original.answer.value}
    misses = gentleness = 0
    while misses < PATIENCE:
        watch.current().check()
        candidate = _with(problem, _draw(inputs, random, gentleness))
        misses, gentleness = misses + 1, (gentleness + 1) % (2 * len(BOLDNESS))
        if candidate.case in tried:
            continue
        tried.add(candidate.case)
        found = _attempt(candidate)
        if not found or _pattern(found) != wanted:
            continue
        # Neighbours should seldom share an answer, so a repeated one waits for a few more draws.
        if (misses > 3 or found.answer.value not in answers) and has_one_answer(found):
            answers.add(found.answer.value)
            misses, gentleness = 0, max(0, gentleness - 4)
            yield found


def has_one_answer(found: Solved) -> bool:
    """A tie or a range of prices shows as a jump when every input is nudged one way, and then the other."""
    subject = subject_of(found.after, found.problem.ask)
    if subject.key == "price" and subject.ref.kind == "bus" and subject.market != "cournot":
        asked = found.markets if found.problem.change else [found.after]
        if any(is_range(market_of(each, subject).price_range(subject.ref.id, subject.period)) for each in asked):
            return False
    random, inputs = Random(0), _shared_inputs(found.problem)
    # Nudged prices break ties, and nudged amounts close ranges, which sway only figures that depend on prices.
    priced = "$" in found.answer.unit and subject.key not in OF_THE_DISPATCH
    inputs = [each for each in inputs if each.is_money or each.value and priced]
    nudges: dict[Hashable, float] = {}
    for each in inputs:
        nudges.setdefault(_twins(each), NUDGE * (2 * random.random() - 1))
    for way in (1, -1):
        try:
            other = solved(_with(found.problem, {each: each.value + way * nudges[_twins(each)] for each in inputs}))
        except (CaseError, SolveError):
            if any(map(_has_a_price_range, found.markets)):
                return False
            continue
        jump = abs(other.answer.value - found.answer.value)
        if jump > max(0.1, 0.001 * abs(found.answer.value)) or _decisions(other.after) != _decisions(found.after):
            return False
    return True


def _shared_inputs(problem: Problem) -> list[Input]:
    """What a lesson's edit changes keeps both its values."""
    inputs = inputs_of(problem.case)
    if not problem.edited:
        return inputs
    unedited = set(inputs_of(problem.edited))
    return [each for each in inputs if each in unedited]


def _twins(each: Input) -> Hashable:
    """Equal numbers of one part, such as a unit's maximum and the size of its offer, move together."""
    return each.ref, each.unit, each.value


def _draw(inputs: list[Input], random: Random, gentleness: int) -> dict[Input, float]:
    """Every other draw keeps all equal numbers equal, since a market may depend on that."""
    of_prices, of_amounts, spread = BOLDNESS[gentleness // 2]
    drawn: dict[Hashable, float] = {}
    values = {}
    for each in inputs:
        group = (each.unit, each.value) if gentleness % 2 else _twins(each)
        share = of_prices if each.is_money else of_amounts
        if group not in drawn:
            drawn[group] = round_value_near(each.value, spread, random) if random.random() < share else each.value
        values[each] = drawn[group]
    return values


def _with(problem: Problem, values: Mapping[Input, float]) -> Problem:
    edited = problem.edited and with_inputs(problem.edited, values)
    return replace(problem, case=with_inputs(problem.case, values), edited=edited)


def _attempt(problem: Problem) -> Solved | None:
    """`None` if the numbers contradict each other, or the market has no proven answer."""
    try:
        for case in filter(None, (problem.case, problem.edited)):
            case_from_dict(case.to_dict())
        found = solved(problem)
    except (CaseError, SolveError):
        return None
    return found if all(cleared.status == "optimal" and cleared.verified for cleared in found.markets) else None


def _pattern(found: Solved) -> list[object]:
    """What binds and what is decided, in every market that the question involves."""
    outcomes = [*found.markets, *(outcome for _, outcome in clear_stages(found.after))]
    if found.problem.ask.startswith("cournot "):
        outcomes.append(market_of(found.after, subject_of(found.after, found.problem.ask)))
    if found.after.redispatch and found.after.redispatch.mended:
        outcomes.append(found.after.redispatch.mended)
    return [(_binding(each), _decisions(each)) if isinstance(each, Cleared) else None for each in outcomes]


def _binding(cleared: Cleared) -> set[Key]:
    solution = cleared.solution
    return {limit.key for limit in solution.program.constraints if limit.sense != "=" and solution.binds(limit)}


def _decisions(cleared: Cleared) -> dict[Key, int]:
    return {key: round(value) for key, value in cleared.solution.decisions(integers_only=True).items()}


def _has_a_price_range(cleared: Cleared) -> bool:
    return any(is_range(prices) for by_period in cleared.price_ranges.values() for prices in by_period)
