"""Edits that need more than the case: opening another, the user's defaults, a design, keeping an experiment."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import Base64Bytes

from simlab.case.model import Case
from simlab.editing import edits
from simlab.editing.defaults import DEFAULTS
from simlab.editing.desk import Desk, Edit
from simlab.editing.typed import read_entry
from simlab.errors import CaseError
from simlab.files.formats import read_files
from simlab.files.link import from_link
from simlab.files.tables.choices import Choices
from simlab.lessons import play
from simlab.lessons.library import examples
from simlab.studies.designs.compare import settings_under
from simlab.studies.experiment.relax import Experiment
from simlab.ui.context import case_of
from simlab.ui.lessons.moves import after_guess, lesson_at
from simlab.ui.lessons.practice import practice_text
from simlab.ui.view import Place


class Opening(Edit):
    """Replaces the whole case; as it stands, with an empty one."""

    def change(self, case: Case) -> Case:
        return Case()


class OpenFile(Opening):
    """One file by its `name` and `content`, or any number as `files`."""

    name: str = ""
    content: Base64Bytes = b""
    files: dict[str, Base64Bytes] = {}
    choices: Choices | None = None

    @property
    def contents(self) -> dict[str, bytes]:
        return self.files or {self.name: self.content}

    def change(self, case: Case) -> Case:
        first, *others = self.contents
        title = first.partition("/")[0] if "/" in first else "these files" if others else first
        try:
            case = read_files(self.contents, self.choices)
        except CaseError as error:
            raise type(error)(str(error), f"Could not open {title}") from None
        return case if case.name or others and "/" not in first else replace(case, name=Path(title).stem[:100])


class OpenExample(Opening):
    key: str

    def change(self, case: Case) -> Case:
        return examples()[self.key]


class OpenLink(Opening):
    code: str

    def change(self, case: Case) -> Case:
        return from_link(self.code)


class OpenStep(Opening, Place):
    guess: str | None = None

    def judged(self) -> "OpenStep":
        """The place that the guess leads to."""
        return self if self.guess is None else self.model_copy(update=after_guess(self, self.guess))

    def change(self, case: Case) -> Case:
        return play.case_at(*lesson_at(self), tried=self.tried)


class Practise(OpenStep):
    """Opens the step's question in other numbers."""

    def judged(self) -> OpenStep:
        return OpenStep(text=practice_text(self))


class Restore(Opening):
    case: str

    def change(self, case: Case) -> Case:
        return case_of(self.case)


class SetDefault(Edit):
    kind: str
    key: str
    value: Any

    def apply(self, desk: Desk) -> Desk:
        value = read_entry(DEFAULTS[self.kind][self.key], self.value, "Defaults")
        own = {**desk.defaults.get(self.kind, {}), self.key: value}
        return replace(desk, defaults={**desk.defaults, self.kind: own})


class ResetDefaults(Edit):
    def apply(self, desk: Desk) -> Desk:
        return replace(desk, defaults={})


class UseDesign(Edit):
    key: str

    def change(self, case: Case) -> Case:
        return replace(case, settings=settings_under(case, self.key))


class Keep(Edit):
    def keep(self, desk: Desk, trial: Experiment | None) -> Desk:
        if not trial or not trial.kept:
            raise CaseError("There is no experiment to keep. Run one first.")
        places = {bus.id: bus for bus in desk.case.buses}
        buses = tuple(replace(bus, x=places[bus.id].x, y=places[bus.id].y) for bus in trial.kept.buses)
        kept = replace(trial.kept, name=desk.case.name, description=desk.case.description, buses=buses)
        return replace(desk, case=kept, selection=[trial.added] if trial.added else desk.selection)


# fmt: off
EDITS: dict[str, type[Edit]] = edits.EDITS | {
    "new": Opening, "open": OpenFile, "example": OpenExample, "link": OpenLink, "restore": Restore,
    "lesson": OpenStep, "lesson_try": OpenStep, "practice": Practise,
    "default": SetDefault, "reset_defaults": ResetDefaults, "design": UseDesign, "keep": Keep,
}
