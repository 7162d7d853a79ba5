"""A lesson as data: a case and a few steps, read from a JSON file that anyone can write."""

import json
from collections.abc import Callable
from difflib import get_close_matches
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from simlab.case.model import FORMAT, KINDS, VERSION, Case, Ref
from simlab.case.read import case_from_dict
from simlab.drawing.layout import with_positions
from simlab.editing.address import Address
from simlab.editing.desk import Typed
from simlab.errors import CaseError

MAX_STEPS = 50
EXPECTED = {"string_type": "text", "list_type": "a list", "dict_type": "an object", "int_type": "a whole number"}
FORMS = {
    "select": 'a kind and a name, such as ["bus", "A"]',
    "period": "a whole number, counted from 1",
    "edits": 'a list, each an object with an "op", such as "set"',
    "choices": "three different texts: for a rise, no change and a fall",
    "experiment": 'like {"bus": "A", "amount": 1, "period": 0}',
    "reasons": 'an object of texts, each with its figure, such as {"Gas sets it": "input offer Gas"}',
    "goal": 'like {"prompt": "Make it negative", "figure": "price B", "at_most": -1}, with "at_least" or "at_most"',
    "hide": "true or false",
    "minutes": "a whole number, at least 1",
}
"""What to say of any fault within these fields."""


def _case(data: Any) -> Case:
    header = {"format": FORMAT, "version": VERSION}
    return with_positions(case_from_dict(header | TypeAdapter(dict[str, Any]).validate_python(data)))


def _must(holds: Callable[[Any], Any]) -> AfterValidator:
    def check(value: Any) -> Any:
        if not holds(value):
            raise ValueError
        return value

    return AfterValidator(check)


Needed = Annotated[str, Field(min_length=1)]
LessonCase = Annotated[Case, PlainValidator(_case)]


class Question(Typed, extra="forbid"):
    prompt: Needed
    choices: Annotated[list[str], _must(lambda texts: len({*texts}) == len(texts) in (0, 3))] = []
    """None for a typed number, or three: for a figure that rises, stays and falls."""
    unit: str = ""
    answer: Needed
    """The figure that settles it, such as `price A`."""
    why: str = ""
    hint: str = ""
    """Follows a first wrong answer."""
    reasons: dict[str, str] = {}
    """Explanations to pick from, each with the figure that it would give. The right one gives the answer's."""
    hide: bool = False
    """Hides the results before the step's edits too, where they would give the answer away."""

    @property
    def picks(self) -> list[str]:
        """What the student chooses among; nothing if a number is typed."""
        return self.choices or list(self.reasons)


class Goal(Typed, extra="forbid"):
    """Met by editing the market. Its step's edits are a solution."""

    prompt: Needed
    figure: Needed
    at_least: float | None = None
    at_most: float | None = None
    may_change: list[Address] = []
    """With none, anything may."""
    hint: str = ""
    why: str = ""


class FreeOffer(Typed):
    bus: str
    amount: float
    period: int
    """Counted from 0."""
    force: bool = False


class Step(Typed, extra="forbid"):
    title: Needed
    text: str = ""
    select: Annotated[Ref, _must(lambda ref: ref.kind in KINDS)] | None = None
    tab: str = ""
    options: dict[str, Any] = {}
    period: int = Field(1, ge=1, strict=True)
    edits: list[Annotated[dict[str, Any], _must(lambda edit: isinstance(edit.get("op"), str))]] = []
    """Each is read when it is made, so that a faulty one does not close the steps before it."""
    edit_label: str = "Try it"
    experiment: Annotated[FreeOffer | None, BeforeValidator(lambda data: data or None)] = None
    question: Question | None = None
    goal: Annotated[Goal, _must(lambda goal: (goal.at_least, goal.at_most) != (None, None))] | None = None
    plot: dict[str, Any] | None = None
    case: LessonCase | None = None
    """Another market, for this step and those after it."""

    @property
    def changes_market(self) -> bool:
        return bool(self.edits or self.experiment)

    @property
    def hides_results(self) -> bool:
        """Until its question is answered. Reasons explain what is on show, and a free MW is worth the price."""
        if not (question := self.question):
            return False
        return question.hide or not (self.edits or question.reasons or (self.experiment and question.choices))


class Lesson(Typed, extra="forbid"):
    format: str
    version: int
    title: Needed
    summary: str = ""
    credit: str = ""
    unit: str = ""
    """The part of the course that it belongs to."""
    minutes: int | None = Field(None, ge=1)
    case: LessonCase = Case()
    steps: list[Step] = Field(min_length=1, max_length=MAX_STEPS)


def read_lesson(text: str) -> Lesson:
    try:
        data = json.loads(text.removeprefix("\ufeff"))
    except (ValueError, RecursionError) as error:
        raise CaseError(f"This lesson is not valid JSON: {error}.") from None
    if not isinstance(data, dict) or data.get("format") != "simlab-lesson":
        raise CaseError('This is not a lesson. A lesson file has "format": "simlab-lesson".')
    if data.get("version") != 1:
        raise CaseError('This SimLab reads lessons with "version": 1. Correct the file, or update SimLab.')
    try:
        lesson = Lesson.model_validate(data)
    except ValidationError as failure:
        raise CaseError(_message(min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden"))) from None
    for number, step in enumerate(lesson.steps, 1):
        if step.goal and (step.question or step.experiment or not step.edits):
            raise CaseError(
                f'Step {number} has a goal, so it needs "edits" that meet it, and no question or experiment.'
            )
    return lesson


def _message(error: ErrorDetails) -> str:
    path, fault, where, known = list(error["loc"]), error["type"], "The lesson", Lesson.model_fields
    if path[0] == "steps" and len(path) > 1:
        path, where, known = path[2:], f"Step {int(path[1]) + 1}", Step.model_fields
    if path[:1] == ["question"]:
        path, where, known = path[1:], f"{where}'s question", Question.model_fields
    if not path:
        return f"{where} must be an object, in curly brackets."
    key = str(path[0])
    if key in FORMS and key in known:
        return f'{where}: "{key}" must be {FORMS[key]}.'
    if fault == "extra_forbidden":
        return f'{where} has an unknown field "{key}". Did you mean "{get_close_matches(key, known, 1, 0)[0]}"?'
    if fault == "value_error":
        return f"{where}, in its case: {error['ctx']['error']}"
    if fault == "too_long":
        return f"The lesson has more than {MAX_STEPS} steps. Split it in two."
    return f'{where}: "{key}" must be {EXPECTED[fault]}.' if fault in EXPECTED else f'{where} needs "{key}". Add it.'
