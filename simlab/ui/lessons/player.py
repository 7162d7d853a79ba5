"""The card beside the live app: predict, see, explain."""

from typing import Any

from dash import html

from simlab.errors import CaseError
from simlab.lessons import play
from simlab.lessons.goals import check_goal, goal_prompt
from simlab.lessons.lesson import Goal, Lesson, Question
from simlab.lessons.mistakes import hint_for
from simlab.ui.context import Context
from simlab.ui.diagram.scene import changed_scene
from simlab.ui.lessons.moves import lesson_at
from simlab.ui.lessons.pictures import integer_plot
from simlab.ui.lessons.practice import another_button
from simlab.ui.parts.widgets import Node, Widget, button, icon_button, note, overlay, terms
from simlab.ui.tabs.open_view import moment_on_show
from simlab.ui.view import Place

LIVE: dict[str, Any] = {"role": "status"}


def player(context: Context) -> Node:
    if not (place := context.view.lesson):
        return None
    close = icon_button("x-lg", "Close the lesson", "lesson_close")
    try:
        lesson, n = lesson_at(place)
        goal = lesson.steps[n].goal
        standing = _standing(context, lesson, n, goal) if goal else None
        body = _body(context, lesson, n, place, standing)
    except CaseError as error:
        return html.Header([note(str(error), "bad"), close])
    count = html.Span(f"{n + 1} of {len(lesson.steps)}", className="lesson-count")
    head = html.Header([html.Span(lesson.title, className="lesson-name", title=lesson.title), count, close])
    foot = _foot(lesson, n, place, goal_met=bool(standing and standing.right))
    return [head, html.Div(body, id=f"lesson-step-{n}", className="lesson-body", tabIndex=0), foot]


def _body(context: Context, lesson: Lesson, n: int, place: Place, standing: play.Feedback | None) -> list[Node]:
    step = lesson.steps[n]
    paragraphs = play.words(lesson, n, step.text).split("\n\n")
    plot = play.plot_of(step)
    last = n == len(lesson.steps) - 1
    is_done = place.tried or not step.changes_market
    is_shown = is_done and context.market == play.case_at(lesson, n, tried=True).market
    return [
        html.H2(step.title),
        *(html.P(terms(paragraph)) for paragraph in paragraphs),
        integer_plot(plot) if plot else None,
        _question(lesson, n, place, step.question, is_shown=is_shown) if step.question else None,
        _goal(lesson, n, step.goal, standing) if step.goal and standing else None,
        html.P(lesson.credit, className="lesson-credit") if last and lesson.credit else None,
        _what_moved(context, lesson, n) if step.edits and (is_shown or step.goal) else None,
    ]


def _what_moved(context: Context, lesson: Lesson, n: int) -> Node:
    """Badges on the diagram, unless an experiment or the open view has drawn on it."""
    start = play.case_at(lesson, n)
    is_comparable = start.loads and start.periods == context.case.periods and start.market != context.market
    if not is_comparable or not context.cleared or moment_on_show(context):
        return None
    try:
        return overlay(changed_scene(context.case, play.cleared_before(lesson, n), context.cleared, context.period))
    except CaseError:  # The step's edit has mended a market that did not clear.
        return None


def _question(lesson: Lesson, n: int, place: Place, question: Question, *, is_shown: bool) -> Node:
    """`is_shown` says whether the market on screen is the one that the answer is about."""
    prompt = html.P(terms(play.words(lesson, n, question.prompt)), className="lesson-prompt")
    control, feedback = None, None
    if place.answer is None:
        control = _control(n, question, place.miss)
        if place.miss is not None:
            feedback = _feedback(hint_for(lesson, n, place.miss), "hint")
    elif is_shown:
        right, text = play.check(lesson, n, place.answer)
        if right or not place.answer:
            feedback = _feedback(text, "right" if right else "")
        else:
            feedback = _feedback(f"You said “{place.answer}”. {text}", "wrong")
    else:
        feedback = _feedback("The market on screen is not the one asked about. Reset brings the question back.", "")
    return html.Div([prompt, control, html.Div(feedback, **LIVE)], className="lesson-question")


def _control(n: int, question: Question, miss: str | None) -> Node:
    if not question.picks:
        return Widget("Prediction", id=f"prediction-{n}", answer=miss or "", unit=question.unit)
    picks = [
        button(pick, "lesson_answer", "quiet" + " missed" * (pick == miss), answer=pick) for pick in question.picks
    ]
    return html.Div(picks, className="lesson-choices")


def _feedback(text: str, look: str) -> Node:
    return html.Div([html.P(terms(text)), Widget("Reveal", when=text)], className=f"lesson-feedback {look}")


def _standing(context: Context, lesson: Lesson, n: int, goal: Goal) -> play.Feedback:
    if not context.cleared:
        return play.Feedback(False, "Not yet: there is no result to judge.")
    return check_goal(lesson, n, goal, context.cleared)


def _goal(lesson: Lesson, n: int, goal: Goal, standing: play.Feedback) -> Node:
    prompt = html.P(terms(f"Goal: {goal_prompt(lesson, n, goal)}"), className="lesson-prompt")
    hint = None
    if goal.hint and not standing.right:
        hint = html.Details([html.Summary("Hint"), html.P(terms(play.words(lesson, n, goal.hint)))])
    feedback = _feedback(standing.text, "right" if standing.right else "")
    return html.Div([prompt, html.Div(feedback, **LIVE), hint], className="lesson-question lesson-goal")


def _foot(lesson: Lesson, n: int, place: Place, *, goal_met: bool) -> Node:
    """One button leads on, so no answer or edit is passed over."""
    step = lesson.steps[n]
    is_untried = step.changes_market and not place.tried and not goal_met
    if (step.question and place.answer is None) or (step.goal and is_untried):
        onward = button("Show me", "lesson_next", "link")
    elif is_untried:
        onward = button(step.edit_label or "Try it", "lesson_next", "primary")
    elif n == len(lesson.steps) - 1:
        onward = button("Finish", "lesson_finish", "primary")
    else:
        onward = button("Next", "lesson_skip", "primary")
    parts = [
        button("Back", "lesson_back") if n else None,
        button("Reset", "lesson_reset", "link", "Put the case back as this step began"),
        another_button(lesson, n, place),
        html.Span(onward, className="lesson-onward"),
    ]
    return html.Footer(parts)
