"""Check JSON data against the descriptions of fields, and say what is wrong in a user's words.

The descriptions become schemas for pydantic's core. Its higher-level models would add a tenth of a second to every
command, and a field would then be described twice.
"""

import difflib
import json
from collections.abc import Iterable, Mapping
from functools import lru_cache, partial
from typing import Any

from pydantic_core import CoreSchema, ErrorDetails, SchemaValidator, ValidationError
from pydantic_core import core_schema as schema

from simlab.case.fields import Field, fields_of
from simlab.case.limits import MAX_BLOCKS, MAX_NAME_LENGTH, MAX_TEXT_LENGTH
from simlab.errors import CaseError
from simlab.text import count, listing

MOST_CHOICES = 6
CONTROL = r"\x00-\x08\x0b\x0c\x0e-\x1f"
"""These cannot be written to an SVG or a spreadsheet."""
NAME = rf"^[^{CONTROL}]*[^\s{CONTROL}][^{CONTROL}]*$"
_NOT_A_LIST = "must be a list in [ ], not {}."
_EXPECTED = {"float_type": "a number", "finite_number": "a finite number", "multiple_of": "a whole number"}
_EXPECTED |= {"bool_type": "true or false", "string_type": "text"}


def shown(raw: Any) -> str:
    """A bad value, short enough to quote in a message."""
    if isinstance(raw, list | tuple | Mapping):
        return "an object" if isinstance(raw, Mapping) else "a list"
    if isinstance(raw, int) and abs(raw) > 1e30:
        return "a number that large"
    if isinstance(raw, float) and raw.is_integer() and abs(raw) < 1e15:
        raw = int(raw)
    text = json.dumps(raw, ensure_ascii=False, default=repr).encode("utf-8", "backslashreplace").decode()
    return text if len(text) <= 60 else text[:59] + "…"


def suggestion(word: Any, known: Iterable[str]) -> str:
    """`Did you mean ...?`, or else the choices if they are few, or else the nearest."""
    by_case = {name.lower(): name for name in known}
    typed = str(word)[:MAX_NAME_LENGTH].lower()
    if close := difflib.get_close_matches(typed, by_case, n=1, cutoff=0.6):
        return f'Did you mean "{by_case[close[0]]}"?'
    if len(by_case) <= MOST_CHOICES:
        return f"Choose from {listing(by_case.values())}." if by_case else "Add it first."
    nearest = difflib.get_close_matches(typed, list(by_case)[:2000], n=3, cutoff=0)
    return f"The nearest are {listing(shown(by_case[name]) for name in nearest)}."


def read_object(raw: Any, known: Iterable[str], where: str) -> Mapping[str, Any]:
    """A JSON object with no unknown field."""
    if not isinstance(raw, Mapping):
        raise CaseError(f"must be an object in {{ }}, not {shown(raw)}.", where)
    for key in raw:
        if key not in known:
            raise CaseError(f"unknown field {shown(key)}. {suggestion(key, known)}", where)
    return raw


def read_list(raw: Any, where: str) -> list[Any]:
    if raw is not None and not isinstance(raw, list | tuple):
        raise CaseError(_NOT_A_LIST.format(shown(raw)), where)
    return list(raw or ())


def read_record(cls: type, raw: Any, periods: int, where: str) -> Any:
    """A component, a block or the settings."""
    try:
        return _validator(cls, periods).validate_python(raw)
    except ValidationError as error:
        raise _refusal(error, cls, None, periods, where) from None


def read_value(field: Field, raw: Any, periods: int, where: str) -> Any:
    """The value of one field. `None` stands for its default."""
    if raw is None and not field.required:
        return field.default
    try:
        return _validator(field, periods).validate_python(raw)
    except ValidationError as error:
        raise _refusal(error, Field, field, periods, where) from None


@lru_cache(maxsize=512)
def _validator(what: type | Field, periods: int) -> SchemaValidator:
    return SchemaValidator(_field_schema(what, periods) if isinstance(what, Field) else record_schema(what, periods))


def record_schema(cls: type, periods: int | None) -> CoreSchema:
    """With no number of periods, a series may have any length."""
    fields, entries = fields_of(cls), {}
    for key, field in fields.items():
        value = _field_schema(field, periods)
        value = value if field.required else schema.nullable_schema(value)
        entries[key] = schema.typed_dict_field(value, required=field.required)

    def build(values: dict[str, Any]) -> Any:
        return cls(**{fields[key].attribute: value for key, value in values.items() if value is not None})

    return schema.no_info_after_validator_function(build, schema.typed_dict_schema(entries, extra_behavior="forbid"))


def _field_schema(field: Field, periods: int | None) -> CoreSchema:
    number = partial(schema.float_schema, strict=True, allow_inf_nan=False, ge=field.low, le=field.high)
    several = partial(schema.tuple_schema, variadic_item_index=0, fail_fast=True)
    match field.type:
        case "number":
            return number()
        case "integer":
            return schema.no_info_after_validator_function(int, number(multiple_of=1))
        case "series":
            each = several([number()], min_length=periods, max_length=periods)
            return schema.union_schema([(number(), "one"), (each, "each")], mode="left_to_right")
        case "flag":
            return schema.bool_schema(strict=True)
        case "choice":
            return schema.literal_schema(list(field.choices))
        case "blocks":
            return several([record_schema(field.block, periods)], max_length=MAX_BLOCKS)
        case "text":
            return schema.str_schema(strict=True, max_length=_longest(field), pattern=f"^[^{CONTROL}]*$")
    name = schema.str_schema(strict=True, max_length=MAX_NAME_LENGTH, pattern=NAME)
    numbered = schema.no_info_after_validator_function(str, schema.int_schema(strict=True, gt=-(10**18), lt=10**18))
    return schema.union_schema([name, numbered], mode="left_to_right")


def _longest(field: Field) -> int:
    return MAX_TEXT_LENGTH if field.key == "description" else MAX_NAME_LENGTH


def _refusal(failure: ValidationError, record: type, field: Field | None, periods: int, where: str) -> CaseError:
    """One error is enough to act on. A misspelt field comes first, since it may explain a missing one."""
    errors = [error for error in failure.errors() if not _of_the_other_form(error)]
    error = min(errors, key=lambda error: error["type"] != "extra_forbidden")
    for step in error["loc"]:
        if field is None:
            if step not in fields_of(record):
                return CaseError(f"unknown field {shown(step)}. {suggestion(step, fields_of(record))}", where)
            field = fields_of(record)[str(step)]
        elif field.type == "blocks":
            where, record, field = (
                f"{where}, {field.label.lower().removesuffix('s')} {int(step) + 1}",
                field.block,
                None,
            )
    if field is None:
        return CaseError(f"must be an object in {{ }}, not {shown(error['input'])}.", where)
    if error["type"] == "missing":
        return CaseError(f'"{field.key}" is missing. Add it.', where)
    return CaseError(_remedy(field, error["type"], error["input"], periods), f"{where}, {field.key}")


def _of_the_other_form(error: ErrorDetails) -> bool:
    """A series fails both as one number and as a list. Only the form that the user wrote counts."""
    form = error["loc"][-1:]
    return (
        form == ("one",)
        and isinstance(error["input"], list | tuple)
        or form == ("each",)
        and error["type"] == "tuple_type"
    )


def _remedy(field: Field, fault: str, raw: Any, periods: int) -> str:
    if field.type == "blocks":
        return f"has over {MAX_BLOCKS:,} blocks. Merge some." if fault == "too_long" else _NOT_A_LIST.format(shown(raw))
    if field.type == "choice":
        return f"cannot be {shown(raw)}. {suggestion(raw, field.choices)}"
    if fault in ("too_short", "too_long"):
        sizes = f"has {count(len(raw), 'value')} but the case has {count(periods, 'period')}"
        return f"{sizes}. Give one number, or one per period."
    if fault in ("greater_than_equal", "less_than_equal") or fault == "float_type" and type(raw) is int:
        word, bound = ("more", field.low) if raw < field.low else ("less", field.high)
        return f"must be {f'{bound:,f}'.rstrip('0').rstrip('.')} or {word}, not {shown(raw)}."
    if fault in _EXPECTED:
        return f"must be {_EXPECTED[fault]}, not {shown(raw)}."
    if fault == "string_too_long":
        return f"is longer than {_longest(field):,} characters. Shorten it."
    return "holds a control character. Type it again without." if raw.strip() else "cannot be blank. Type a name."
