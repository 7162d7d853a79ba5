"""A lesson as data: a case and a few steps, read from a JSON file that anyone can write."""

import json
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from simlab.case.model import KINDS, Case, Ref
from simlab.case.read import case_from_dict
from simlab.drawing.layout import with_positions
from simlab.errors import CaseError

MAX_STEPS = 50
TYPES = {str: "text", list: "a list", dict: "an object", int: "a whole number"}
LESSON = {"format": str, "version": int, "title": str, "summary": str, "credit": str, "case": dict, "steps": list}
STEP = {
    **dict.fromkeys(("title", "text", "tab", "edit_label"), str),
    **dict.fromkeys(("options", "experiment", "question", "plot", "case"), dict),
    "select": list,
    "edits": list,
    "period": int,
}
QUESTION = {"prompt": str, "choices": list, "unit": str, "answer": str, "why": str}


@dataclass(frozen=True)
class Question:
    prompt: str
    choices: list[str] = field(default_factory=list)
    """None for a typed number, or three: for a figure that rises, stays and falls."""
    unit: str = ""
    answer: str = ""
    """The figure that settles it, such as `price A`."""
    why: str = ""


@dataclass(frozen=True)
class Step:
    title: str
    text: str = ""
    select: Ref | None = None
    tab: str = ""
    options: dict[str, Any] = field(default_factory=dict)
    period: int | None = None
    """Counted from 0 here, and from 1 in the file."""
    edits: list[dict[str, Any]] = field(default_factory=list)
    edit_label: str = "Try it"
    experiment: dict[str, Any] | None = None
    question: Question | None = None
    plot: dict[str, Any] | None = None
    case: Case | None = None
    """Another market, for this step and those after it."""


@dataclass(frozen=True)
class Lesson:
    title: str
    summary: str
    credit: str
    case: Case
    steps: list[Step]


def read_lesson(text: str) -> Lesson:
    try:
        data = json.loads(text.removeprefix("\ufeff"))
    except (ValueError, RecursionError) as error:
        raise CaseError(f"This lesson is not valid JSON: {error}.") from None
    if not isinstance(data, dict) or data.get("format") != "simlab-lesson":
        raise CaseError('This is not a lesson. A lesson file has "format": "simlab-lesson".')
    if data.get("version") != 1:
        raise CaseError('This SimLab reads lessons with "version": 1. Correct the file, or update SimLab.')
    data = _fields(data, LESSON, ("title", "steps"), "The lesson")
    if len(data["steps"]) > MAX_STEPS:
        raise CaseError(f"The lesson has more than {MAX_STEPS} steps. Split it in two.")
    steps = [_step(each, f"Step {n}") for n, each in enumerate(data["steps"], 1)]
    case = _case(data.get("case", {}), "The lesson")
    return Lesson(data["title"], data.get("summary", ""), data.get("credit", ""), case, steps)


def _fields(data: Any, types: dict[str, Any], required: tuple[str, ...], where: str) -> dict[str, Any]:
    if not isinstance(data, dict):
        raise CaseError(f"{where} must be an object, in curly brackets.")
    for key, value in data.items():
        if key not in types:
            nearest = get_close_matches(key, types, 1, 0)[0]
            raise CaseError(f'{where} has an unknown field "{key}". Did you mean "{nearest}"?')
        if value is not None and type(value) is not types[key]:
            raise CaseError(f'{where}: "{key}" must be {TYPES[types[key]]}.')
    for key in required:
        if not data.get(key):
            raise CaseError(f'{where} needs "{key}". Add it.')
    return {key: value for key, value in data.items() if value is not None}


def _case(data: dict[str, Any], where: str) -> Case:
    try:
        return with_positions(case_from_dict({"format": "simlab-case", "version": 1, **data}))
    except CaseError as error:
        raise CaseError(f"{where}, in its case: {error}") from None


def _step(data: Any, where: str) -> Step:
    step = _fields(data, STEP, ("title",), where)
    if (ref := step.get("select")) is not None:
        if [type(each) for each in ref] != [str, str] or ref[0] not in KINDS:
            raise CaseError(f'{where}: "select" must be a kind and a name, such as ["bus", "A"].')
        step["select"] = Ref(*ref)
    if "period" in step:
        if step["period"] < 1:
            raise CaseError(f'{where}: "period" is counted from 1.')
        step["period"] -= 1
    if not all(isinstance(edit, dict) and isinstance(edit.get("op"), str) for edit in step.get("edits", [])):
        raise CaseError(f'{where}: each of its "edits" must be an object with an "op", such as "set".')
    if "case" in step:
        step["case"] = _case(step["case"], where)
    if "question" in step:
        asked = Question(**_fields(step["question"], QUESTION, ("prompt", "answer"), f"{where}'s question"))
        if asked.choices and not ([type(each) for each in asked.choices] == [str] * 3 and len({*asked.choices}) == 3):
            raise CaseError(f'{where}: "choices" must be three different texts: for a rise, no change and a fall.')
        step["question"] = asked
    return Step(**step)
