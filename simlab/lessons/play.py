"""Playing a lesson: the case at each step, its words and its answers. Steps are counted from 0."""

import re
from functools import lru_cache
from typing import NamedTuple

from simlab.case.model import Case
from simlab.drawing.layout import with_positions
from simlab.editing.desk import Desk
from simlab.editing.edits import apply
from simlab.editing.typed import read_number
from simlab.errors import CaseError
from simlab.lessons.figures import Figure, figure
from simlab.lessons.integer_plot import IntegerPlot, integer_plot
from simlab.lessons.lesson import Lesson, Question, Step
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Outcome
from simlab.studies.experiment.relax import add_free_mw
from simlab.text import MINUS

PLACEHOLDER = re.compile(r"\{([a-z][^{}]*)\}")
THOUSANDS = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
"""A field refuses 1,800 as ambiguous, but a lesson writes its own figures so."""
CENT = 0.0051
SHARE = 0.002
"""A typed answer may be out by this share, or by half a cent."""


class Feedback(NamedTuple):
    right: bool
    text: str


def case_at(lesson: Lesson, n: int, *, tried: bool = False) -> Case:
    """The case as step `n` opens or, if `tried`, after its own edits."""
    case = lesson.case
    for k, step in enumerate(lesson.steps[: n + 1]):
        case = step.case or case
        if k < n or tried:
            case = _edited(case, step)
    return case


def _edited(case: Case, step: Step) -> Case:
    desk = Desk(case, [step.select] if step.select in case.components and step.select else [])
    for edit in step.edits:
        try:
            desk = apply(desk, edit)
        except CaseError as error:
            raise CaseError(f'The step "{step.title}" cannot make its edit. {error}') from None
        except (LookupError, TypeError, ValueError, AttributeError):
            raise CaseError(f'The step "{step.title}" has a faulty "{edit["op"]}" edit. Check its fields.') from None
    return with_positions(desk.case)


def _solved(outcome: Outcome) -> Cleared:
    if not isinstance(outcome, Cleared):
        raise CaseError(f"The lesson quotes a market that does not clear. {outcome.message}")
    return outcome


@lru_cache(maxsize=8)
def _cleared(case: Case) -> Cleared:
    return _solved(clear(case))


def cleared_before(lesson: Lesson, n: int) -> Cleared:
    return _cleared(case_at(lesson, n))


def cleared_after(lesson: Lesson, n: int) -> Cleared:
    step = lesson.steps[n]
    cleared = _cleared(case_at(lesson, n, tried=True))
    if not (asked := step.experiment):
        return cleared
    return _solved(add_free_mw(cleared, asked.bus, asked.amount, asked.period, force=asked.force).after)


def figure_at(lesson: Lesson, n: int, wanted: str, when: str = "after", own: Cleared | None = None) -> Figure:
    """`wanted` may start with `before`, `after` or `change`, which overrides `when`.

    `own` is a market that stands in for the one after the step.
    """
    first, _, rest = wanted.partition(" ")
    if first in ("before", "after", "change"):
        when, wanted = first, rest
    if when == "before":
        return figure(cleared_before(lesson, n), wanted)
    after = figure(own or cleared_after(lesson, n), wanted)
    if when == "after":
        return after
    return after._replace(value=after.value - figure_at(lesson, n, wanted, "before").value)


def words(lesson: Lesson, n: int, template: str, when: str = "before", own: Cleared | None = None) -> str:
    """Fills each `{figure}`, by default from the market as the step opens."""
    return PLACEHOLDER.sub(lambda found: str(figure_at(lesson, n, found[1], when, own)), template)


def is_close(guess: float, value: float) -> bool:
    return abs(guess - value) <= max(CENT, SHARE * abs(value))


def read_guess(answer: str, found: Figure) -> float:
    typed = answer.replace(MINUS, "-").strip().removesuffix(found.unit.removeprefix("$"))
    for unit in ("/MWh", "MW", found.currency, "$"):
        typed = typed.replace(unit, "")
    typed = typed.strip()
    if THOUSANDS.fullmatch(typed):
        typed = typed.replace(",", "")
    try:
        return read_number(typed)
    except CaseError:
        raise CaseError("Type your answer as a number, such as 25 or -3.5.") from None


def question_at(lesson: Lesson, n: int) -> Question:
    if not (question := lesson.steps[n].question):
        raise CaseError("This step has no question.")
    return question


def right_answer(lesson: Lesson, n: int) -> str:
    """The choice, the reason or the figure with its unit."""
    question = question_at(lesson, n)
    if question.choices:
        change = figure_at(lesson, n, question.answer, "change").value
        return question.choices[0 if change > CENT else 2 if change < -CENT else 1]
    found = figure_at(lesson, n, question.answer)
    if not question.reasons:
        return str(found)
    gives = {reason: figure_at(lesson, n, wanted).value for reason, wanted in question.reasons.items()}
    fitting = [reason for reason, value in gives.items() if is_close(value, found.value)]
    if len(fitting) != 1:
        raise CaseError(f"Exactly one of the question's reasons must give {found}, but {len(fitting)} do.")
    return fitting[0]


def check(lesson: Lesson, n: int, answer: str) -> Feedback:
    """An empty answer asks to be shown. Raises `CaseError` if another is not a number, or not one of the choices."""
    question, correct = question_at(lesson, n), right_answer(lesson, n)
    if not answer:
        right = False
    elif question.picks:
        if answer not in question.picks:
            raise CaseError("Pick one of the choices.")
        right = answer == correct
    else:
        found = figure_at(lesson, n, question.answer)
        right = is_close(read_guess(answer, found), found.value)
    verdict = f"Right: {correct}." if right else f"The solver's answer: {correct}."
    return Feedback(right, f"{verdict} {words(lesson, n, question.why, 'after')}".strip())


def plot_of(step: Step) -> IntegerPlot | None:
    return None if step.plot is None else integer_plot(step.plot)
