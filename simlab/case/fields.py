"""How a field of a case is described. One description feeds validation, files, forms and docs."""

import dataclasses
from functools import cache
from typing import Any, Literal

from simlab.case.limits import MAX_MAGNITUDE

FieldType = Literal["name", "text", "bus", "party", "number", "series", "integer", "flag", "choice", "blocks"]
Series = float | tuple[float, ...]
"""One number for every period, or one number per period."""


def at(value: Series, period: int) -> float:
    """The value in a period, counted from 0."""
    return value[period] if isinstance(value, tuple) else value


def largest(value: Series) -> float:
    return max(value) if isinstance(value, tuple) else value


def times(value: Series, factor: float) -> Series:
    return tuple(each * factor for each in value) if isinstance(value, tuple) else value * factor


@dataclasses.dataclass(frozen=True, kw_only=True)
class Field:
    type: FieldType
    label: str
    help: str
    key: str = ""
    """The name in a file."""
    attribute: str = ""
    default: Any = None
    required: bool = False
    always_written: bool = False
    unit: str = ""
    """`$` stands for the case's currency."""
    low: float = -MAX_MAGNITUDE
    high: float = MAX_MAGNITUDE
    choices: tuple[str, ...] = ()
    block: Any = None
    """The class of each item of a `blocks` field."""
    rule: str = ""
    """The rule that reads the field (see `Settings.uses`); forms hide it while that rule is off."""
    rare: bool = False
    """Few markets need it, so forms fold it away until it is set."""
    only_for: str = ""
    """For a field of a line or a contract, the kinds that it applies to, separated by spaces."""

    @property
    def only_words(self) -> str:
        return self.only_for and f"{self.only_for.upper().replace(' ', ' and ')} only."

    def applies_to(self, record: object) -> bool:
        return not self.only_for or getattr(record, "kind", "") in self.only_for.split()


def describe(type: FieldType, label: str, help: str, default: Any = None, **more: Any) -> Any:
    """A dataclass field that carries its description."""
    field = Field(type=type, label=label, help=help, default=default, **more)
    return dataclasses.field(default=dataclasses.MISSING if field.required else default, metadata={"field": field})


@cache
def fields_of(owner: type) -> dict[str, Field]:
    """The described fields of a class of the model, by their names in a file."""
    described = [(f.name, f.metadata["field"]) for f in dataclasses.fields(owner) if "field" in f.metadata]
    return {f.key or name: dataclasses.replace(f, key=f.key or name, attribute=name) for name, f in described}


def record_to_dict(record: Any) -> dict[str, Any]:
    """A component, a block or the settings as JSON data. Defaults are left out, so files and links stay short."""
    data = {}
    for key, field in fields_of(record.__class__).items():
        value = getattr(record, field.attribute)
        if value != field.default or field.always_written:
            data[key] = plain(value)
    return data


def plain(value: Any) -> Any:
    """A field's value as JSON data."""
    if isinstance(value, float):
        return int(value) if value.is_integer() else value
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    return record_to_dict(value) if dataclasses.is_dataclass(value) else value


def by_period(value: Series, periods: int) -> tuple[float, ...]:
    return value if isinstance(value, tuple) else (value,) * periods
