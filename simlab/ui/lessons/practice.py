"""Another like this: the button, and the lesson that it opens."""

import secrets

from simlab.lessons.exercises.practice import another_like, can_vary
from simlab.lessons.lesson import Lesson
from simlab.ui.lessons.moves import lesson_at
from simlab.ui.parts.widgets import Node, button
from simlab.ui.view import Place


def another_button(lesson: Lesson, n: int, place: Place) -> Node:
    """Once the question is answered."""
    question = lesson.steps[n].question
    if not question or not can_vary(question) or place.answer is None:
        return None
    hint = "The same question with other numbers"
    return button("Another like this", "edit", hint=hint, op="practice", key=place.key, text=place.text, step=n)


def practice_text(place: Place) -> str:
    return another_like(*lesson_at(place), seed=secrets.randbits(32))
