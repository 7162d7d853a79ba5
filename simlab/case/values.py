"""Check raw JSON values against their fields' descriptions."""

import difflib
import json
import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from simlab.case.fields import Field, fields_of
from simlab.case.limits import MAX_BLOCKS, MAX_NAME_LENGTH, MAX_TEXT_LENGTH
from simlab.errors import CaseError
from simlab.text import count, listing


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
    """`Did you mean ...?`, or else the choices."""
    by_case = {name.lower(): name for name in known}
    if close := difflib.get_close_matches(str(word)[:MAX_NAME_LENGTH].lower(), by_case, n=1, cutoff=0.6):
        return f'Did you mean "{by_case[close[0]]}"?'
    return f"Choose from {listing(by_case.values(), most=16)}." if by_case else "Add it first."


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
        raise CaseError(f"must be a list in [ ], not {shown(raw)}.", where)
    return list(raw or ())


def read_record(cls: type, raw: Any, periods: int, where: str) -> Any:
    """A component, a block or the settings."""
    fields = fields_of(cls)
    raw = read_object(raw, fields, where)
    values = {fields[key].attribute: read_value(fields[key], value, periods, where) for key, value in raw.items()}
    try:
        return cls(**values)
    except TypeError:
        missing = next(key for key, field in fields.items() if field.required and key not in raw)
        raise CaseError(f'"{missing}" is missing. Add it.', where) from None


def read_value(field: Field, raw: Any, periods: int, where: str) -> Any:
    """The value of one field. `None` stands for its default."""
    if raw is None and not field.required:
        return field.default
    if field.type == "blocks":
        blocks = read_list(raw, f"{where}, {field.key}")
        if len(blocks) > MAX_BLOCKS:
            raise CaseError(f"has over {MAX_BLOCKS:,} blocks. Merge some.", f"{where}, {field.key}")
        noun = field.label.lower().removesuffix("s")
        return tuple(read_record(field.block, b, periods, f"{where}, {noun} {n}") for n, b in enumerate(blocks, 1))
    try:
        return _read_plain(field, raw, periods)
    except CaseError as error:
        raise CaseError(error.remedy, f"{where}, {field.key}") from None


def _read_plain(field: Field, raw: Any, periods: int) -> Any:
    if field.type == "series" and isinstance(raw, list | tuple):
        if len(raw) != periods:
            have, need = count(len(raw), "value"), count(periods, "period")
            raise CaseError(f"has {have} but the case has {need}. Give one number, or one per period.")
        return tuple(_read_number(field, item) for item in raw)
    if field.type in ("series", "number"):
        return _read_number(field, raw)
    if field.type == "integer":
        if not (number := _read_number(field, raw)).is_integer():
            raise CaseError(f"must be a whole number, not {shown(raw)}.")
        return int(number)
    if field.type == "flag":
        if not isinstance(raw, bool):
            raise CaseError(f"must be true or false, not {shown(raw)}.")
        return raw
    if field.type == "choice":
        if not isinstance(raw, str) or raw not in field.choices:
            raise CaseError(f"cannot be {shown(raw)}. {suggestion(raw, field.choices)}")
        return raw
    return _read_text(field, raw)


def _read_number(field: Field, raw: Any) -> float:
    if type(raw) not in (int, float) and (isinstance(raw, bool) or not isinstance(raw, Real)):
        raise CaseError(f"must be a number, not {shown(raw)}.")
    if field.low <= raw <= field.high:
        return float(raw) + 0.0
    if raw != raw or raw in (math.inf, -math.inf):
        raise CaseError(f"must be a finite number, not {shown(raw)}.")
    word, bound = ("more", field.low) if raw < field.low else ("less", field.high)
    raise CaseError(f"must be {f'{bound:,f}'.rstrip('0').rstrip('.')} or {word}, not {shown(raw)}.")


def _read_text(field: Field, raw: Any) -> str:
    if field.type != "text" and type(raw) is int and abs(raw) < 1e18:
        return str(raw)
    if not isinstance(raw, str):
        raise CaseError(f"must be text, not {shown(raw)}.")
    most = MAX_TEXT_LENGTH if field.key == "description" else MAX_NAME_LENGTH
    if len(raw) > most:
        raise CaseError(f"is longer than {most:,} characters. Shorten it.")
    if field.type != "text" and not raw.strip():
        raise CaseError("cannot be blank. Type a name.")
    # These cannot be written to an SVG, a spreadsheet or a UTF-8 file.
    if not raw.isprintable() and any(c < " " and c not in "\t\n\r" or "\ud800" <= c <= "\udfff" for c in raw):
        raise CaseError("holds a control character. Type it again without.")
    return raw
