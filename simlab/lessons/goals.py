"""Goal steps: whether the market that a student has made meets the step's goal."""

from simlab.case.fields import plain
from simlab.case.model import Case
from simlab.editing.address import value_at, with_value
from simlab.errors import CaseError
from simlab.lessons import play
from simlab.lessons.lesson import Goal, Lesson
from simlab.market.outcome import Cleared

NEAR = 1e-6


def goal_prompt(lesson: Lesson, n: int, goal: Goal) -> str:
    """`{target}` stands for the goal's bound, in the unit of its figure."""
    bound = goal.at_most if goal.at_least is None else goal.at_least
    target = play.figure_at(lesson, n, goal.figure)._replace(value=bound or 0.0)
    return play.words(lesson, n, goal.prompt.replace("{target}", str(target)))


def check_goal(lesson: Lesson, n: int, goal: Goal, own: Cleared) -> play.Feedback:
    if not _keeps_the_rest(play.case_at(lesson, n), own.case, goal):
        return play.Feedback(False, "You have changed something that this goal holds fixed. Undo it, or press Reset.")
    try:
        found = play.figure_at(lesson, n, goal.figure, own=own)
    except CaseError:
        return play.Feedback(False, "This market lacks what the goal measures. Undo your change, or press Reset.")
    too_low = goal.at_least is not None and found.value < goal.at_least - NEAR
    too_high = goal.at_most is not None and found.value > goal.at_most + NEAR
    if too_low or too_high:
        return play.Feedback(False, f"Not yet: it is {found}.")
    return play.Feedback(True, f"Goal met: {found}. {play.words(lesson, n, goal.why, 'after', own)}".strip())


def _keeps_the_rest(start: Case, own: Case, goal: Goal) -> bool:
    """Whether the student's values of the fields that may change account for the whole difference."""
    if not goal.may_change:
        return True
    try:
        for address in goal.may_change:
            start = with_value(start, address, plain(value_at(own, address)))
    except (CaseError, LookupError):
        return False
    return start.market == own.market
