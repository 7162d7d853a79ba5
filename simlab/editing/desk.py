"""What an edit is, and what it works on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import BaseModel, ConfigDict, model_validator

from simlab.case.checks import check_case
from simlab.case.model import Case, Ref


class Typed(BaseModel):
    """JSON data from a browser or a lesson file, parsed once. `null` stands for the default."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {key: value for key, value in data.items() if value is not None or key == "value"}


@dataclass(frozen=True)
class Desk:
    """What an edit reads and may change."""

    case: Case
    selection: Sequence[Ref] = ()
    defaults: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def after(self, edit: "Edit") -> "Desk":
        """Raises `CaseError`, and changes nothing, if the edit would leave a bad case."""
        desk = edit.apply(self)
        components = check_case(desk.case).components
        return replace(desk, selection=[ref for ref in desk.selection if ref in components])


class Edit(Typed):
    """An edit of the case alone defines `change`. One that also reads or moves the selection defines `apply`."""

    def apply(self, desk: Desk) -> Desk:
        return replace(desk, case=self.change(desk.case))

    def change(self, case: Case) -> Case:
        raise NotImplementedError
