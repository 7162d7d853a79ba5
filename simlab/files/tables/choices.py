"""The answers to an import's questions, as they are saved in a file."""

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from simlab.case.limits import MAX_MAGNITUDE
from simlab.errors import CaseError


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")


class ColumnChoice(_Strict):
    meaning: str
    unit: str = ""
    """Blank, or one that does not fit the meaning, is read from the heading."""


class TableChoice(_Strict):
    kind: str
    columns: dict[str, ColumnChoice] = {}
    """By heading. A column that is left out, or whose meaning is of another kind of table, is guessed."""
    decimal_mark: Literal["", ".", ","] = ""
    """Only for a table whose numbers do not show it."""


class Choices(_Strict):
    demand_mw: float | None = Field(default=None, ge=0, le=MAX_MAGNITUDE, allow_inf_nan=False)
    encodings: dict[str, str] = {}
    tables: dict[str, TableChoice] = {}


def read_choices(data: Mapping[str, Any]) -> Choices:
    try:
        return Choices.model_validate(data)
    except ValidationError as failure:
        error = failure.errors()[0]
        if error["loc"] == ("demand_mw",):
            raise CaseError("must be a number of MW from 0 to 1,000,000,000.", "The demand") from None
        where = ", ".join(["The choices", *(str(step)[:60] for step in error["loc"])])
        raise CaseError(f"{error['msg']}. Save them again from the app's preview.", where) from None
