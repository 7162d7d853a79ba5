"""A set of exercises on one market."""

from itertools import islice
from typing import NamedTuple

from simlab.case.model import Case
from simlab.errors import CaseError
from simlab.lessons.exercises.problem import Problem, Solved, solved
from simlab.lessons.exercises.solution import solution_of
from simlab.lessons.exercises.statement import Statement, statement_of
from simlab.lessons.exercises.variants import has_one_answer, variants
from simlab.lessons.figures import Figure
from simlab.text import count

MOST_EXERCISES = 500


class Exercise(NamedTuple):
    case: Case
    statement: Statement
    answer: Figure
    solution: list[str]


class Quiz(NamedTuple):
    title: str
    exercises: list[Exercise]


def make_quiz(case: Case, ask: str, wanted: int, seed: int) -> Quiz:
    if not 1 <= wanted <= MOST_EXERCISES:
        raise CaseError(f"Ask for 1 to {MOST_EXERCISES} questions.")
    if seed < 0:
        raise CaseError("The seed must be a whole number, 0 or more.")
    try:
        original = solved(Problem(case, ask.strip()))
    except CaseError as error:
        raise CaseError(str(error).replace("The lesson asks", "The quiz asks")) from None
    found = list(islice(variants(original, seed), wanted))
    if len(found) < wanted:
        raise _too_few(original, len(found))
    exercises = [Exercise(each.problem.case, statement_of(each), each.answer, solution_of(each)) for each in found]
    return Quiz(case.name or "Electricity market", exercises)


def _too_few(original: Solved, found: int) -> CaseError:
    if found:
        return CaseError(
            f"Too few variants: the search found only {count(found, 'set')} of round numbers in which the same "
            f"constraints bind and the answer is unique. Ask for {found} or fewer, or give the market more room."
        )
    if not has_one_answer(original):
        return CaseError(
            "There are no variants, because the answer is not unique: a range of prices or a tie sways it. "
            "Move demand off the step, or give tied offers different prices, or ask for another figure."
        )
    return CaseError(
        "There are no variants: other round numbers change which constraints bind. Give the market more room."
    )
