"""The card beside the live app: predict, try it, see why."""

from typing import Any

from dash import html

from simlab.errors import CaseError
from simlab.lessons import play
from simlab.lessons.lesson import Lesson, Question
from simlab.ui.context import Context
from simlab.ui.lessons.moves import lesson_at
from simlab.ui.lessons.pictures import integer_plot
from simlab.ui.parts.widgets import Node, Widget, button, icon_button, note, terms
from simlab.ui.view import Place


def player(context: Context) -> Node:
    if not (place := context.view.lesson):
        return None
    close = icon_button("x-lg", "Close the lesson", "lesson_close")
    try:
        lesson, n = lesson_at(place)
        body = _body(lesson, n, place)
    except CaseError as error:
        return html.Header([note(str(error), "bad"), close])
    count = html.Span(f"{n + 1} of {len(lesson.steps)}", className="lesson-count")
    head = html.Header([html.Span(lesson.title, className="lesson-name", title=lesson.title), count, close])
    return [head, html.Div(body, id=f"lesson-step-{n}", className="lesson-body", tabIndex=0), _foot(lesson, n, place)]


def _body(lesson: Lesson, n: int, place: Place) -> list[Node]:
    step = lesson.steps[n]
    paragraphs = play.words(lesson, n, step.text).split("\n\n")
    plot = play.plot_of(step)
    last = n == len(lesson.steps) - 1
    return [
        html.H2(step.title),
        *(html.P(terms(paragraph)) for paragraph in paragraphs),
        integer_plot(plot) if plot else None,
        _question(lesson, n, place.answer),
        html.P(lesson.credit, className="lesson-credit") if last and lesson.credit else None,
    ]


def _question(lesson: Lesson, n: int, answer: str | None) -> Node:
    """An empty answer asks to be shown."""
    if not (question := lesson.steps[n].question):
        return None
    prompt = play.words(lesson, n, question.prompt)
    control: Node
    if question.choices:
        choices = [
            button(choice, "lesson_answer", "quiet" + " chosen" * (choice == answer), answer=choice)
            for choice in question.choices
        ]
        control = html.Div(choices, className="lesson-choices")
    else:
        control = Widget("Prediction", id=f"prediction-{n}", answer=answer or "", unit=question.unit or "")
    live: dict[str, Any] = {"role": "status"}
    feedback = html.Div(None if answer is None else _feedback(lesson, n, question, str(answer)), **live)
    return html.Div([html.P(terms(prompt), className="lesson-prompt"), control, feedback], className="lesson-question")


def _feedback(lesson: Lesson, n: int, question: Question, answer: str) -> Node:
    try:
        right, text = play.check(lesson, n, answer or next(iter(question.choices), "0"))
        look = "" if not answer else "right" if right else "wrong"
        words = terms(text if answer else "The solver's answer:" + text.partition(":")[2])
    except CaseError as error:
        look, words = "wrong", error.remedy
    return html.Div([html.P(words), Widget("Reveal", when=answer)], className=f"lesson-feedback {look}")


def _foot(lesson: Lesson, n: int, place: Place) -> Node:
    """The one primary button is what a clicker would do next."""
    step = lesson.steps[n]
    guessing = bool(step.question) and place.answer is None
    untried = bool(step.edits or step.experiment) and not place.tried
    onward = "quiet" if guessing or untried else "primary"
    last = n == len(lesson.steps) - 1
    doing = None
    if guessing:
        doing = button("Show me", "lesson_next", "link")
    elif untried:
        doing = button(step.edit_label or "Try it", "lesson_try", "primary")
    parts = [
        button("Back", "lesson_back") if n else None,
        button("Reset", "lesson_reset", "link", "Put the case back as this step began"),
        html.Span(doing, className="lesson-try"),
        button("Finish", "lesson_finish", onward) if last else button("Next", "lesson_skip", onward),
    ]
    return html.Footer(parts)
