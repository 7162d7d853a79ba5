"""Every step of every lesson, as the screen would show it."""

import json
import re

import pytest
from plotly.io.json import to_json_plotly

from simlab.lessons import play
from simlab.lessons.glossary import split_terms
from simlab.lessons.lesson import read_lesson
from simlab.lessons.library import lessons
from simlab.ui.answer import answer
from simlab.ui.edits import OpenStep
from simlab.ui.regions import REGIONS, rendered
from simlab.ui.view import View

WORDS = {"children", "text", "note", "price", "alert", "badge", "caption", "detail", "rows", "label", "title"}


def screen(key, n, **place):
    """The state, and each part of the screen as plain data."""
    state = answer(View(), OpenStep(key=key, step=n, **place))
    assert "error" not in state
    view = View(**state | state["setup"], guessing=state["drawnGuessing"])
    drawn = {region: rendered(REGIONS[region], view) for region in ("lesson", "inspector", "sheet-view")}
    return state, json.loads(to_json_plotly(drawn | {"diagram": state["scene"], "status": state["status"]}))


def texts(data, shown=False):
    if isinstance(data, dict):
        return [text for key, value in data.items() for text in texts(value, key in WORDS)]
    if isinstance(data, list):
        return [text for value in data for text in texts(value, shown)]
    return [data] if shown and isinstance(data, str) else []


def shows(found, lines):
    """Whether the figure is among these words: as money if it is money, and otherwise as any other number."""
    numbers = re.findall(r"(\$|€|DKK.?|(?<![\w.,]))(\d[\d,]*(?:\.\d+)?)", " ".join(lines))
    alike = [number for currency, number in numbers if bool(currency) == found.unit.startswith("$")]
    return any(play.is_close(float(number.replace(",", "")), abs(found.value)) for number in alike)


def assert_answer_is_hidden(lesson, n, state, drawn):
    """An input may be the answer, as an offer is when it sets the price. No result may be."""
    step = lesson.steps[n]
    question = step.question
    quoted = play.PLACEHOLDER.findall(f"{step.text} {question.prompt} {question.hint}")
    results = [wanted for wanted in quoted if "input " not in wanted]
    assert not [wanted for wanted in results if wanted.startswith(("after ", "change "))], step.title
    if question.picks:
        assert question.reasons or step.changes_market, step.title
        return
    found = play.figure_at(lesson, n, question.answer)
    assert not shows(found, [str(play.figure_at(lesson, n, each, "before")) for each in results]), step.title
    cases = [play.case_at(lesson, n, tried=tried).market for tried in (False, True)]
    inputs = re.findall(r"\d+(?:\.\d+)?", json.dumps([case.to_dict() for case in cases]))
    if found.value and not any(play.is_close(float(each), found.value) for each in inputs):
        assert not shows(found, texts(drawn)), step.title
    elif state["scene"]["results"]:
        as_it_stands = play.figure_at(lesson, n, question.answer.removeprefix("change "), "before")
        assert not shows(found, [str(as_it_stands), *texts(drawn["diagram"]["buses"])]), step.title


@pytest.mark.parametrize("key", lessons())
def test_every_step_hides_its_answer_until_the_student_commits(key):
    lesson = read_lesson(lessons()[key])
    for n, step in enumerate(lesson.steps):
        state, drawn = screen(key, n)
        assert step.title in texts(drawn["lesson"]) and "note bad" not in json.dumps(drawn)
        if step.question:
            assert_answer_is_hidden(lesson, n, state, drawn)
        if step.question or step.changes_market:
            _, drawn = screen(key, n, **({"guess": ""} if step.question else {"tried": True}))
            assert "note bad" not in json.dumps(drawn)
            assert ("The solver's answer" in json.dumps(drawn)) == bool(step.question)


def test_a_wrong_number_gets_one_more_try_before_the_market_moves():
    opened, _ = screen("start", 0)
    missed, drawn = screen("start", 0, guess="120")
    assert missed["case"] == opened["case"] and missed["setup"]["lesson"]["answer"] is None
    assert "the most that Town would pay" in " ".join(texts(drawn["lesson"]))
    second, drawn = screen("start", 0, miss="120", guess="5")
    assert json.loads(second["case"])["loads"][0]["bids"][0]["mw"] == 130
    assert "The solver's answer: $70/MWh" in " ".join(texts(drawn["lesson"]))
    assert {"was $30.00", "+20 MW"} <= set(re.findall(r'"badge": "(.*?)"', json.dumps(drawn["lesson"])))


def test_feedback_goes_when_the_student_changes_the_market():
    state, _ = screen("start", 0, guess="70")
    view = View(**state | state["setup"] | {"case": state["case"].replace('"mw": 130', '"mw": 10')})
    card = to_json_plotly(rendered(REGIONS["lesson"], view))
    assert "not the one asked about" in card and "Right" not in card


def test_the_longest_term_is_marked_once():
    pieces = split_terms("Congestion rent is congestion rent.")
    assert [(words, term and term.term) for words, term in pieces] == [
        ("Congestion rent", "Congestion rent"),
        (" is congestion rent.", None),
    ]
