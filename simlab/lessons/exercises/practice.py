"""A lesson's numeric question in other numbers, as a lesson of one step."""

import json
from itertools import islice
from typing import Any

from simlab.errors import CaseError
from simlab.lessons.exercises.problem import Problem, solved
from simlab.lessons.exercises.solution import solution_of
from simlab.lessons.exercises.statement import statement_of
from simlab.lessons.exercises.variants import variants
from simlab.lessons.lesson import Lesson, Question
from simlab.lessons.play import case_at

DRAWS = 3
"""It takes the first of this many variants whose answer is new."""


def can_vary(question: Question) -> bool:
    return not question.picks and "input" not in question.answer.split()[:2]


def another_like(lesson: Lesson, n: int, seed: int) -> str:
    """The text of the new lesson's file."""
    step, original = lesson.steps[n], solved(problem_at(lesson, n))
    found = None
    for found in islice(variants(original, seed), DRAWS):
        if found.answer != original.answer:
            break
    if not found:
        raise CaseError("This question works only with its own numbers. Try another in the lesson.")
    problem, statement = found.problem, statement_of(found)
    question = {
        "prompt": _literal(statement.prompt),
        "answer": "change " * problem.change + problem.ask,
        "unit": found.answer.unit.replace("$", problem.case.currency),
        "hide": True,
        "why": _literal(" ".join(solution_of(found))),
    }
    new: dict[str, Any] = {"title": "Practice", "text": _literal(statement.setting), "question": question}
    new |= {"select": step.select, "tab": step.tab, "options": step.options, "period": step.period}
    if problem.edited:
        new["edits"] = step.edits
    if problem.offer:
        new["experiment"] = problem.offer.model_dump()
    header = {"format": "simlab-lesson", "version": 1, "title": lesson.title}
    return json.dumps(header | {"case": problem.case.to_dict(), "steps": [new]})


def problem_at(lesson: Lesson, n: int) -> Problem:
    """A question about where an edit leaves a figure is one about the edited market alone."""
    step = lesson.steps[n]
    if not step.question or not can_vary(step.question):
        raise CaseError("Only a question whose answer is a number that the market gives has variants.")
    when, _, ask = step.question.answer.partition(" ")
    if when not in ("before", "after", "change"):
        when, ask = "after", step.question.answer
    before, after = case_at(lesson, n), case_at(lesson, n, tried=True)
    if when == "change":
        return Problem(before, ask, after if step.edits else None, step.experiment, change=True)
    return Problem(before, ask) if when == "before" else Problem(after, ask, offer=step.experiment)


def _literal(words: str) -> str:
    """An invisible word joiner keeps curly brackets in a user's name from being read as a figure."""
    return words.replace("{", "{\u2060")
