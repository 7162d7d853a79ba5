"""Every lesson, played to its end against the solver."""

import json

import pytest

from simlab.errors import CaseError
from simlab.lessons.lesson import read_lesson
from simlab.lessons.library import lessons
from simlab.lessons.play import case_at, check, plot_of, words
from simlab.market.clear import clear
from simlab.ui.tabs.views import view_key

UP, SAME, DOWN = "It rises", "It stays the same", "It falls"
CURVES = (100 / 20 + 5 / 15 + 10 / 10) / (1 / 20 + 1 / 15 + 1 / 10)
SENT = (1 - (1 - 4 * 0.0003 * 100) ** 0.5) / (2 * 0.0003)
ANSWERS = {
    "prices": [70, 70, SAME],
    "merit-order": [0, 30, 30],
    "welfare": [504 - 100, 3 * (6 - 4.5), SAME],
    "curves": [(100 - CURVES) ** 2 / 20 / 2, DOWN, 10 * 15 / (10 + 15)],
    "kkt": [20, 20 - 0, 0],
    "congestion": [50, 60 * (50 - 20), 50 - 20, DOWN],
    "spring-washer": [2 * 50 - 20, DOWN, UP],
    "losses": [UP, 100 * 70 / (1 - 2 * 0.0003 * SENT) - 70 * SENT, UP, 7.85 + 0.00388 * 300],
    "reserve": [90, 5 + 90 - 50, 20 + 10, 100 - 0.8 * 60],
    "ramps-storage": [590 - 500 - 50, 30 + 30 - 25, UP],
    "commitment": [20, 500 + 40 * (50 - 20), 500 + 40 * 50 - 20 * 20],
    "pay-as-bid": [50 * 80, 50 * 20 + 50 * 80, 50 * 79 + 50 * 80],
    "price-maker": [19 * (35 - 30), DOWN, 100 - 80],
    "europe-us": [60 * (50 - 20), UP, 60],
    "simplex": [160 - 70, 250, 160],
}


def test_the_course_is_in_teaching_order():
    assert list(lessons()) == list(ANSWERS)


@pytest.mark.parametrize("key", ANSWERS)
def test_a_lesson_plays_to_its_end(key):
    lesson = read_lesson(lessons()[key])
    asked = [n for n, step in enumerate(lesson.steps) if step.question]
    for n, answer in zip(asked, ANSWERS[key], strict=True):
        right, text = check(lesson, n, str(answer))
        assert right and "{" not in text, text
        wrong = {UP, SAME, DOWN} - {answer} if isinstance(answer, str) else {answer * 1.01 + 0.1, answer * 0.99 - 0.1}
        assert not any(check(lesson, n, str(each)).right for each in wrong)
    for n, step in enumerate(lesson.steps):
        case = case_at(lesson, n)
        assert "{" not in words(lesson, n, step.text)
        assert not step.select or step.select in case.components
        named = [step.tab or "results", *(value for name, value in step.options.items() if name.endswith("_view"))]
        assert view_key(step.tab, step.options, case) in (*named, "design-table", "problem", "simplex")
        for each in (case, case_at(lesson, n + 1)):
            assert not each.loads or clear(each).verified


def test_rounding_misses_the_best_whole_numbers():
    (plot,) = filter(None, map(plot_of, read_lesson(lessons()["commitment"]).steps))
    assert (plot.relaxed, plot.rounded, plot.best) == ((2, 1.8), (2, 2), (0, 2))
    assert plot.corners == [(0, 0), (2, 0), (2, 1.8), (0, 2)]
    assert len(plot.lattice) == 3 + 2 + 2


def test_an_answer_may_carry_its_unit_but_must_be_a_number():
    lesson = read_lesson(lessons()["prices"])
    assert check(lesson, 2, " $70/MWh ").right
    with pytest.raises(CaseError, match="as a number"):
        check(lesson, 2, "seventy")


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ({"txet": "Hello"}, 'Did you mean "text"'),
        ({"text": 3}, '"text" must be text'),
        ({"select": ["A"]}, "a kind and a name"),
        ({"period": 0}, "counted from 1"),
        ({"question": {"prompt": "Why?"}}, 'needs "answer"'),
        ({"text": "{prize A}"}, "not a figure"),
        ({"text": "{price Z}"}, "does not have"),
        ({"text": "{price A @2}"}, "does not have"),
        ({"edits": [{"op": "set"}]}, 'faulty "set" edit'),
        ({"plot": {"maximise": [1, 1], "limits": []}}, "within 30"),
    ],
)
def test_a_faulty_lesson_says_what_to_mend(step, message):
    text = json.dumps({**json.loads(lessons()["merit-order"]), "steps": [{"title": "One", **step}]})
    with pytest.raises(CaseError, match=message):
        lesson = read_lesson(text)
        words(lesson, 0, lesson.steps[0].text)
        case_at(lesson, 1)
        plot_of(lesson.steps[0])
