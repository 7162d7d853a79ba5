import pytest
from plotly.io.json import to_json_plotly

from simlab.lessons.glossary import split_terms
from simlab.lessons.lesson import read_lesson
from simlab.lessons.library import lessons
from simlab.ui.answer import answer
from simlab.ui.context import Context
from simlab.ui.edits import OpenStep
from simlab.ui.regions import REGIONS
from simlab.ui.view import View


@pytest.mark.parametrize("key", lessons())
def test_every_step_is_drawn_before_and_after_trying_it(key):
    for n, step in enumerate(read_lesson(lessons()[key]).steps):
        for tried in {False, bool(step.edits or step.experiment or step.question)}:
            state = answer(View(), OpenStep(key=key, step=n, tried=tried, answer="" if tried else None))
            assert "error" not in state
            context = Context(View(**state | state["setup"]))
            drawn = {region: REGIONS[region](context) for region in ("lesson", "inspector", "sheet-view")}
            assert drawn["lesson"][1].children[0].children == step.title
            assert "lesson-feedback wrong" not in to_json_plotly(drawn["lesson"])


def test_the_longest_term_is_marked_once():
    pieces = split_terms("Congestion rent is congestion rent.")
    assert [(words, term and term.term) for words, term in pieces] == [
        ("Congestion rent", "Congestion rent"),
        (" is congestion rent.", None),
    ]
