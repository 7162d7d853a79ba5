"""Every lesson, played to its end against the solver."""

import json
import re

import pytest

from simlab.errors import CaseError
from simlab.lessons.lesson import read_lesson
from simlab.lessons.library import lessons
from simlab.lessons.play import PLACEHOLDER, case_at, check, plot_of, words
from simlab.market.clear import clear
from simlab.ui.tabs.views import view_key

UP, SAME, DOWN = "It rises", "It stays the same", "It falls"
NEXT_MW = "The plant that would make one more MW sets it"
CURVES = (100 / 20 + 5 / 15 + 10 / 10) / (1 / 20 + 1 / 15 + 1 / 10)
SENT = (1 - (1 - 4 * 0.0003 * 100) ** 0.5) / (2 * 0.0003)
ANSWERS = {
    "start": [70, NEXT_MW],
    "prices": [70, 70, SAME],
    "merit-order": [0, 30, 30],
    "welfare": [504 - 100, 3 * (6 - 4.5), SAME],
    "curves": [(100 - CURVES) ** 2 / 20 / 2, DOWN, 10 * 15 / (10 + 15)],
    "congestion": [50, 60 * (50 - 20), 50 - 20, DOWN],
    "spring-washer": [2 * 50 - 20, DOWN, UP],
    "losses": [UP, 100 * 70 / (1 - 2 * 0.0003 * SENT) - 70 * SENT, UP, 7.85 + 0.00388 * 300],
    "n-1": [120, 60],
    "europe-us": [60 * (50 - 20), UP, 60],
    "reserve": [90, 5 + 90 - 50, 20 + 10, 100 - 0.8 * 60],
    "ramps-storage": [590 - 500 - 50, 30 + 30 - 25, UP],
    "commitment": [20, 500 + 40 * (50 - 20), 500 + 40 * 50 - 20 * 20],
    "convex-hull": [1500 + 40 * (50 - 20), 50 + 1500 / 100, 20 * (65 - 20)],
    "block-orders": [80, 50 * (45 - 10)],
    "wind": [70, (55 - 40) * 70, DOWN],
    "pay-as-bid": [50 * 80, 50 * 20 + 50 * 80, 50 * 79 + 50 * 80],
    "price-maker": [19 * (35 - 30), DOWN, 100 - 80],
    "cournot": [35, (140 - 2 * 35 + 20) / (3 * 0.2)],
    "futures": [100 * (70 - 50), SAME, 40 * 90 - 100 * (90 - 50)],
    "rights": [60 * (70 - 20), 70 * (70 - 20)],
    "scarcity": [3000, 20 * 150 * (3000 - 140), 20 * 150 * (1000 - 140)],
    "screening": [(110_000 - 50_000) / (140 - 60), 600, 0],
    "capacity": [UP, 50_000 - 2 * (1000 - 140), 50_000],
    "carbon": [30 + 0.9 * 40, (55 - 30) / (0.9 - 0.4)],
    "kkt": [20, 20 - 0, 0],
    "simplex": [160 - 70, 250, 160],
}
TYPED_INPUTS = {
    *("prices", "merit-order", "welfare", "curves", "congestion", "spring-washer", "losses", "europe-us", "reserve"),
    *("ramps-storage", "commitment", "pay-as-bid", "price-maker", "kkt", "simplex"),
}
"""These state their cases' inputs in words. No other lesson has a typed number."""


def test_the_course_is_in_teaching_order():
    assert list(lessons()) == list(ANSWERS)


@pytest.mark.parametrize("key", ANSWERS)
def test_a_lesson_plays_to_its_end(key):
    lesson = read_lesson(lessons()[key])
    asked = [n for n, step in enumerate(lesson.steps) if step.question]
    for n, answer in zip(asked, ANSWERS[key], strict=True):
        right, text = check(lesson, n, str(answer))
        assert right and "{" not in text, text
        picks = lesson.steps[n].question.picks
        wrong = {*picks} - {answer} if picks else {answer * 1.01 + 0.1, answer * 0.99 - 0.1}
        assert not any(check(lesson, n, str(each)).right for each in wrong)
    for n, step in enumerate(lesson.steps):
        case = case_at(lesson, n)
        assert "{" not in words(lesson, n, step.text)
        assert not step.select or step.select in case.components
        named = [step.tab or "results", *(value for name, value in step.options.items() if name.endswith("_view"))]
        assert view_key(step.tab, step.options, case) in (*named, "design-table", "problem", "simplex")
        for each in (case, case_at(lesson, n + 1)):
            assert not each.loads or clear(each).verified


@pytest.mark.parametrize("key", sorted({*ANSWERS} - TYPED_INPUTS))
def test_figures_are_computed_and_not_typed(key):
    for step in read_lesson(lessons()[key]).steps:
        asked = step.question or step.goal
        text = " ".join([step.text, *([asked.prompt, asked.hint, asked.why] if asked else [])])
        assert not re.search(r"\d", PLACEHOLDER.sub("", text).replace("N-1", "")), text


def test_rounding_misses_the_best_whole_numbers():
    (plot,) = filter(None, map(plot_of, read_lesson(lessons()["commitment"]).steps))
    assert (plot.relaxed, plot.rounded, plot.best) == ((2, 1.8), (2, 2), (0, 2))
    assert plot.corners == [(0, 0), (2, 0), (2, 1.8), (0, 2)]
    assert len(plot.lattice) == 3 + 2 + 2


def test_an_answer_may_carry_its_unit_but_must_be_a_number():
    lesson = read_lesson(lessons()["prices"])
    assert check(lesson, 2, " $70/MWh ").right
    assert check(read_lesson(lessons()["congestion"]), 1, "$1,800").right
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
        ({"text": "{input offer Town}"}, "does not have"),
        ({"text": "{input technology Gas}"}, "does not have"),
        ({"text": "{later price A}"}, "no such market"),
        ({"goal": {"prompt": "Go", "figure": "price A"}}, '"at_least" or "at_most"'),
        ({"goal": {"prompt": "Go", "figure": "price A", "at_most": 0}}, 'needs "edits" that meet it'),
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
