"""Rows of cells as people fill them in, whether from a CSV file or a worksheet."""

import json
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from simlab import watch
from simlab.case.fields import Field
from simlab.case.values import read_value, shown, suggestion
from simlab.editing.typed import read_flag, read_number
from simlab.errors import CaseError

_POWERS = {"k": -3, "m": 0, "g": 3}

Rows = Iterator[tuple[int, list[Any]]]
"""Filled rows as they are read, each with its number."""


class Unreadable(NamedTuple):
    """A cell with no usable value. It matters only if something reads it."""

    why: str
    date: str = ""
    """The text of a date or a time, which only a column of periods can use."""


def date_cell(value: Any) -> Unreadable:
    return Unreadable("holds a date or time. Format the cell as text or a number, and type it again.", str(value))


@dataclass(frozen=True)
class Sheet:
    name: str
    """Blank for a CSV file."""
    rows: list[tuple[int, list[Any]]]
    """The rows that hold something, each with its number. Text is trimmed and a blank cell is `None`."""
    separator: str = ""
    """Of a CSV file."""

    @property
    def dot_may_group(self) -> bool:
        """Whether `1.200` may be 1200."""
        return self.separator == ";"

    def where(self, row: int, column: str = "") -> str:
        place = f'Sheet "{self.name}", row {row}' if self.name else f"Row {row}"
        return f"{place}, {column}" if column else place


def filled(rows: Iterable[tuple[int, Iterable[Any]]]) -> Rows:
    clock = watch.current()
    for number, row in rows:
        clock.check()
        cells = [(cell.strip().strip("\u200b\ufeff") or None) if isinstance(cell, str) else cell for cell in row]
        if cells.count(None) < len(cells):
            yield number, cells


def folded(text: Any) -> str:
    """Without letter case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", str(text)).casefold())


def split_heading(cell: Any) -> tuple[str, str]:
    """`Price ($/MWh)` is `price` and `$/MWh`."""
    text = cell[:200] if isinstance(cell, str) else ""
    found = re.fullmatch(r"(.*?)[(\[](.*)[)\]][\s*:]*", text, re.DOTALL)
    return (folded(found[1]), found[2].strip()) if found else (folded(text), "")


def power_of_ten(unit: str, field: Field) -> int:
    """What turns a heading's unit into the field's own: -3 for kW."""
    given, own = (re.sub(r"[\s.]", "", u.lower().replace(" per ", "/")) for u in (unit, field.unit))
    given = {"deg": "°", "degrees": "°", "min": "minutes"}.get(given, given)
    if not given or given == own or field.type not in ("number", "series", "integer"):
        return 0
    if given[0] in _POWERS and own[:2] == "mw" and given[1:] in (own[1:], own[1:] + "h" * (field.key == "mw")):
        return _POWERS[given[0]]
    money, _, per = given.partition("/")
    if own.startswith("$") and not re.search(r"^(c|ct|p|cents?|pence|øre|öre|k|m)$|¢|\d|^[km][$€£]|[$€£][km]$", money):
        if per == own.partition("/")[2] or not per and not re.fullmatch(r"[kmg]wh?|%", money):
            return 0
        if own == "$/mwh" and per in ("kwh", "gwh", "mw"):
            return -_POWERS[per[0]]
    raise CaseError(f"the unit {shown(unit)} does not fit. Give the values in {field.unit or 'plain numbers'}.")


def quoted(text: str) -> str:
    """Text that trimming or a workbook would change goes in quotes, which `as_text` takes off."""
    if text and text == text.strip() and text[0] != '"' and "_x" not in text and text.replace("\n", "").isprintable():
        return text
    escaped = (json.dumps(letter, ensure_ascii=not letter.isprintable())[1:-1] for letter in text)
    return f'"{"".join(escaped)}"'.replace("_x", "\\u005fx")


def as_text(cell: Any) -> str:
    if isinstance(cell, str) and cell[0] == '"':
        with suppress(ValueError):
            return str(json.loads(cell))
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


class Column(NamedTuple):
    position: int
    heading: str
    field: Field
    power: int = 0


class Table:
    """The rows under a heading row. Whatever is wrong with a cell is told by sheet, row and column."""

    def __init__(self, sheet: Sheet, start: int, columns: Mapping[str, Column]) -> None:
        self.sheet, self.columns, self.rows = sheet, columns, sheet.rows[start + 1 :]
        self.clock = watch.current()
        numeric = [c.position for c in columns.values() if c.field.type in ("number", "series")]
        texts = {row[n] for _, row in self.rows for n in numeric if n < len(row) and isinstance(row[n], str)}
        marks = {mark for text in texts if (mark := shown_mark(text))}
        self.mark = marks.pop() if len(marks) == 1 else ""
        headings = sheet.rows[start][1]
        for number, row in self.rows:
            self.clock.check()
            for n, cell in enumerate(row):
                if cell is not None and (n >= len(headings) or headings[n] is None):
                    remedy = f"{shown(cell)} has no heading above it. Remove it, or give its column a heading."
                    raise CaseError(remedy, sheet.where(number))

    def cell(self, row: list[Any], key: str) -> Any:
        column = self.columns.get(key)
        return row[column.position] if column and column.position < len(row) else None

    def read(self, number: int, row: list[Any], key: str, column: Column | None = None) -> Any:
        """A cell as JSON data, or `None` if it is blank. `column` says what it holds, if its row decides that."""
        self.clock.check()
        if (column := column or self.columns.get(key)) is None:
            return None
        try:
            if (cell := self.cell(row, key)) is None:
                if column.field.required:
                    raise CaseError("is blank. Fill it in, or remove the row.")
                return None
            value = self._convert(cell, column)
            read_value(column.field, value, 1, "")
        except CaseError as error:
            raise CaseError(error.remedy, self.sheet.where(number, column.heading)) from None
        return value

    def _convert(self, cell: Any, column: Column) -> Any:
        field = column.field
        if isinstance(cell, Unreadable):
            raise CaseError(cell.why)
        if field.type == "flag":
            return read_flag(as_text(cell))
        if field.type == "choice":
            return next((choice for choice in field.choices if folded(choice) == folded(cell)), as_text(cell))
        if field.type in ("name", "text", "bus", "party"):
            return as_text(cell)
        power = column.power
        if isinstance(cell, str):
            if power and re.search(r"mw", cell, re.IGNORECASE):
                raise CaseError(f"{shown(cell)} is not in the unit of its heading. Type the number alone.")
            power -= 2 * (cell.endswith("%") and field.unit != "%")
            cell = read_number(cell, self.mark)
        return float(Decimal(repr(cell)).scaleb(power)) if power and type(cell) in (int, float) else cell


def shown_mark(text: str) -> str:
    """The decimal mark, if this number alone leaves no doubt of it."""
    found = re.fullmatch(r"\D*(?:[\d' ]*|[\d.]*\.\d{3}(?=,)|[\d,]*,\d{3}(?=\.))([.,])(\d+)\D*", text[:80])
    doubtful = re.fullmatch(r"\D*[1-9]\d{0,2}[.,]\d{3}\D*", text[:80])
    return found[1] if found and not doubtful else ""


def column_at(sheet: Sheet, number: int, position: int, heading: str, field: Field, unit: str) -> Column:
    try:
        return Column(position, heading, field, power_of_ten(unit, field))
    except CaseError as error:
        raise CaseError(error.remedy, sheet.where(number, heading)) from None


def by_spelling(fields: Mapping[str, Field]) -> dict[str, str]:
    """A field goes by its label, or by its name in a case file."""
    return {folded(word): key for key, field in fields.items() for word in (key, field.label)}


def find_table(sheet: Sheet, fields: Mapping[str, Field]) -> Table:
    """The heading row is the first to name every required field. A column of notes is passed over."""
    spellings = by_spelling(fields)
    required = [key for key, field in fields.items() if field.required]
    for start, (number, row) in enumerate(sheet.rows):
        watch.current().check()
        if not {spellings.get(split_heading(cell)[0]) for cell in row}.issuperset(required):
            continue
        columns: dict[str, Column] = {}
        for position, cell in enumerate(row):
            word, unit = split_heading(cell)
            if cell is None or word in ("note", "notes", "comment", "comments", "help"):
                continue
            if (key := spellings.get(word)) is None:
                advice = suggestion(cell, (field.label for field in fields.values()))
                raise CaseError(f"{shown(cell)} is not a column of this sheet. {advice}", sheet.where(number))
            if key in columns:
                raise CaseError(f"{shown(cell)} heads two columns. Remove one.", sheet.where(number))
            columns[key] = column_at(sheet, number, position, cell, fields[key], unit)
        return Table(sheet, start, columns)
    labels = ", ".join(fields[key].label for key in required)
    raise CaseError(f"no row holds the headings {labels}. Add them above the data.", f'Sheet "{sheet.name}"')
