"""Hints name the mistake that was made, and goals are judged by the solver."""

import pytest

from simlab.editing.address import Address, with_value
from simlab.lessons import play
from simlab.lessons.goals import check_goal, goal_prompt
from simlab.lessons.lesson import read_lesson
from simlab.lessons.library import lessons
from simlab.lessons.mistakes import hint_for
from simlab.market.clear import clear

COURSE = {key: read_lesson(text) for key, text in lessons().items()}
GOALS = [(key, n) for key, lesson in COURSE.items() for n, step in enumerate(lesson.steps) if step.goal]


@pytest.mark.parametrize(
    ("key", "n", "guess", "named"),
    [
        ("congestion", 0, 20, "without the line limits"),
        ("congestion", 0, (60 * 20 + 40 * 50) / 100, "the average cost"),
        ("commitment", 0, 50, "the highest accepted offer"),
        ("commitment", 1, 500 + 40 * 50, "the whole cost"),
        ("n-1", 0, 180, "if no line could fail"),
        ("carbon", 0, 30, "without a price on carbon"),
        ("price-maker", 1, 19 * 35, "the revenue"),
        ("rights", 2, 5000, "before the change"),
        ("futures", 2, 400, "not the sign"),
        ("start", 0, 999, "too high"),
        ("start", 1, "The plant that makes the most sets it", "would give $30/MWh, not $70/MWh"),
    ],
)
def test_a_hint_names_the_mistake(key, n, guess, named):
    assert named in hint_for(COURSE[key], n, str(guess))


@pytest.mark.parametrize("key", COURSE)
def test_every_typed_answer_has_a_hint_of_its_own(key):
    for n, step in enumerate(COURSE[key].steps):
        if step.question and not step.question.picks:
            hint = hint_for(COURSE[key], n, "-12345")
            assert step.question.hint and hint.startswith("That is too low.") and "{" not in hint


@pytest.mark.parametrize(("key", "n"), GOALS)
def test_a_goal_starts_unmet_and_its_solution_meets_it(key, n):
    lesson, goal = COURSE[key], COURSE[key].steps[n].goal
    assert check_goal(lesson, n, goal, play.cleared_before(lesson, n)).text.startswith("Not yet")
    met, text = check_goal(lesson, n, goal, play.cleared_after(lesson, n))
    assert met and "{" not in text + goal_prompt(lesson, n, goal) + play.words(lesson, n, goal.hint)


def test_a_goal_takes_any_solution_but_only_by_the_fields_that_it_frees():
    lesson = COURSE["pay-as-bid"]
    start, goal = play.case_at(lesson, 4), lesson.steps[4].goal
    withheld = with_value(start, Address("generator", "Hydro", "offers", 0, "mw"), 99)
    assert check_goal(lesson, 4, goal, clear(withheld)).text.startswith(f"Goal met: ${99 * (80 - 20):,}")
    more_load = with_value(start, Address("load", "Town", "fixed_mw"), 60)
    met, text = check_goal(lesson, 4, goal, clear(more_load))
    assert not met and "holds fixed" in text


def test_the_cost_of_one_more_mw_has_the_mistakes_of_a_price():
    lesson = read_lesson(lessons()["spring-washer"])
    assert "without the line limits" in hint_for(lesson, 1, "20")
    assert "highest accepted offer" in hint_for(lesson, 1, "50")
