"""Entering a step, answering it and trying it."""

import json
from typing import Any

from simlab.case.model import Case
from simlab.errors import CaseError
from simlab.lessons import play
from simlab.lessons.lesson import Lesson, read_lesson
from simlab.lessons.library import lessons
from simlab.server.cache import read_cache
from simlab.ui.tabs.views import view_key
from simlab.ui.view import Place


def lesson_at(place: Place) -> tuple[Lesson, int]:
    if not (text := place.text or lessons().get(place.key)):
        raise CaseError("There is no such lesson. Choose one under Lessons.")
    lesson = read_cache(("lesson", text), 50 + len(text) // 100, lambda: read_lesson(text))
    return lesson, min(max(place.step, 0), len(lesson.steps) - 1)


def lesson_text(content: bytes) -> str | None:
    """The text of a file, if it is a lesson rather than a case."""
    if b'"steps"' not in content and b"simlab-lesson" not in content:
        return None
    try:
        data = json.loads(text := content.decode("utf-8-sig"))
    except (ValueError, RecursionError):
        return None
    return text if isinstance(data, dict) and ("steps" in data or data.get("format") == "simlab-lesson") else None


def after_guess(place: Place, guess: str) -> dict[str, Any]:
    """What changes in the place. A choice among rise, stay and fall has no second try, which would be too easy."""
    lesson, n = lesson_at(place)
    is_right = play.check(lesson, n, guess).right
    if is_right or not guess or place.miss is not None or play.question_at(lesson, n).choices:
        return {"answer": guess, "tried": True}
    return {"miss": guess}


def setup_for(place: Place, case: Case) -> dict[str, Any]:
    """What the browser's state becomes, besides the case."""
    lesson, n = lesson_at(place)
    step, tried = lesson.steps[n], place.tried
    source = {"text": place.text} if place.text else {"key": place.key}
    shape = {"steps": len(lesson.steps), "asks": bool(step.question), "tries": step.changes_market}
    progress = {"step": n, "answer": place.answer, "miss": place.miss, "tried": tried}
    selection = [step.select._asdict()] if step.select and step.select in case.components else []
    # A bus's inspector explains its price, so it waits until the student has answered.
    waits = bool(step.question and not tried and selection and selection[0]["kind"] == "bus")
    return {
        "lesson": source | shape | progress | {"hides": step.hides_results},
        "selection": [] if waits else selection,
        "tab": view_key(step.tab, step.options, case),
        "options": step.options,
        "period": min(step.period, case.periods) - 1,
        "experiment": step.experiment.model_dump() if tried and step.experiment else None,
        "page": None,
    }
