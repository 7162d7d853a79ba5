"""The periods of a table, from its columns of numbers, dates or times."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from typing import Any

from simlab.case.limits import MAX_PERIODS
from simlab.errors import CaseError
from simlab.files.guards import too_many
from simlab.files.tables.table import Column, Table, text_of

_CLOCK = r"(\d{1,2}):(\d\d)(?::\d\d(?:\.\d+)?)?\s*([ap]m)?"
_TIME = re.compile(rf"(?i){_CLOCK}(?:\s*[-–].*)?")
_DATE = re.compile(rf"(?i)(\d{{1,4}})[-./](\d{{1,2}})[-./](\d{{1,4}})(?:[ T,]+{_CLOCK}.*)?")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAMED_DATE = re.compile(
    rf"(?i)(?:(\d\d?)\W{{0,2}})?({'|'.join(_MONTHS)})[a-z]*\W{{1,2}}(?:(\d\d?)\W{{1,2}})?(\d{{4}}|\d\d)(?![\d:])"
)
_EXCEL_EPOCH = datetime(1899, 12, 30)
_ANY_DAY = datetime(2000, 1, 1)


@dataclass(frozen=True)
class Periods:
    of_row: list[int]
    """Each row's period, from 0."""
    keys: list[tuple[Any, ...]]
    """What the table calls each period."""
    minutes: float | None = None
    is_uneven: bool = False


def holds_times(column: Column) -> bool:
    texts = [_in_figures(text_of(cell)) for cell in column.sample[:20]]
    return bool(texts) and all(_DATE.fullmatch(text) or _TIME.fullmatch(text) for text in texts)


def are_periods(texts: list[str]) -> bool:
    """Headings such as `1, 2, 3`, or `H1, H2`, or `Demand_t1, Demand_t2`, or times of day."""
    stems = r"(?i)^(?:(?:.{0,30}[ _])?(?:h|t|hr|hour|hora|period))[ _]?0?(?=\d)"
    numbers = [re.sub(stems, "", text) for text in texts]
    counts = any(numbers == [str(n + start) for n in range(len(texts))] for start in (0, 1))
    are_times = all(re.match(r"\d\d?:\d\d", text) for text in texts)
    return len(texts) > 1 + (numbers == texts) and (counts or are_times)


def read_periods(table: Table, columns: list[Column], *, one_a_row: bool) -> Periods:
    """In order of time where that can be read, and otherwise as they come."""
    rows = range(len(table.row_numbers))
    values = [_values(table, column) for column in columns] or [list(rows)]
    keys = list(zip(*values, strict=True))
    if one_a_row and len(set(keys)) < len(keys):  # The clocks went back, or each day counts its hours from 1.
        order, of_row = keys, list(rows)
    else:
        order = list(dict.fromkeys(keys))
        is_sortable = not any(isinstance(each[0], str) for each in values if each)
        is_clock = len(columns) == 1 and bool(_TIME.fullmatch(text_of(columns[0].cells[0])))
        if is_sortable and not is_clock and (len(columns) == 1 or _dates_lead(values)):
            order.sort()
        places = {key: n for n, key in enumerate(order)}
        of_row = [places[key] for key in keys]
    if len(order) > MAX_PERIODS:
        raise too_many(table.place or "The table", MAX_PERIODS, "periods", "Use a shorter time, or longer periods.")
    return Periods(of_row, order, *_spacing(order))


def _dates_lead(values: list[list[Any]]) -> bool:
    return len(values) == 2 and isinstance(values[0][0], datetime)


def _spacing(order: list[tuple[Any, ...]]) -> tuple[float | None, bool]:
    """The usual step in minutes, if the periods tell, and whether any step differs from it."""
    if len(order) < 2:
        return None, False
    stamps = [n for n, part in enumerate(order[0]) if isinstance(part, datetime)]
    if not stamps:
        numbers = [key[0] for key in order if len(key) == 1 and isinstance(key[0], float)]
        return None, len({round(b - a, 6) for a, b in pairwise(numbers) if b > a}) > 1
    per_day = Counter(key[stamps[0]] for key in order).most_common(1)[0][1]
    if len(stamps) == 1 and per_day > 2:  # A date, and the number of the period within it.
        return next((1440 / usual for usual in (24, 48, 96, 288) if abs(per_day - usual) <= usual / 24), None), False
    position = max(stamps, key=lambda n: sum(a[n] != b[n] for a, b in pairwise(order[:200])))
    steps = [(b[position] - a[position]).total_seconds() / 60 for a, b in pairwise(order)]
    counted = Counter(step % 1440 if step < 0 else step for step in steps)
    usual = counted.most_common(1)[0][0]
    return (usual if 0 < usual <= 1440 else None), len(counted) > 1 or usual > 1440


def _values(table: Table, column: Column) -> list[Any]:
    """Numbers, or times, or else the text. A blank repeats the cell above, as under merged cells."""
    texts: list[str] = []
    for row, cell in enumerate(column.cells):
        if not text_of(cell) and not texts:
            raise CaseError("is blank. Give the period, or remove the row.", table.where(row, column.title))
        texts.append(text_of(cell) or texts[-1])
    distinct = list(dict.fromkeys(texts))
    read = _serial_dates(distinct) or _numbers(distinct) or _stamps(list(map(_in_figures, distinct))) or distinct
    values = dict(zip(distinct, read, strict=True))
    return [values[text] for text in texts]


def _in_figures(text: str) -> str:
    """`13 Jan 2030` and `January 13, 2030` are `2030-1-13`."""
    found = _NAMED_DATE.match(text)
    if not found or not (day := found[1] or found[3]):
        return text
    year = found[4] if len(found[4]) == 4 else f"20{found[4]}"
    return f"{year}-{_MONTHS.index(found[2].lower()) + 1}-{day}{text[found.end() :]}"


def _serial_dates(texts: list[str]) -> list[Any]:
    """Days since 1900, as a spreadsheet shows a time that has lost its format."""
    if not any("." in text for text in texts) or not all(re.fullmatch(r"[3-6]\d{4}(\.\d+)?", text) for text in texts):
        return []
    return [_EXCEL_EPOCH + timedelta(minutes=round(float(text) * 1440)) for text in texts]


def _numbers(texts: list[str]) -> list[Any]:
    """Also of `t1` and `Hour 2`."""
    found = [re.fullmatch(r"([^\W\d]*) ?(\d{1,12}(?:\.\d{1,9})?)", text) for text in texts]
    numbered = [each for each in found if each]
    is_numbered = len(numbered) == len(texts) and len({each[1].lower() for each in numbered}) == 1
    return [float(each[2]) for each in numbered] if is_numbered else []


def _stamps(texts: list[str]) -> list[Any]:
    """Where the day and the month could be either way round, the reading that spans less time is taken."""
    with suppress(ValueError, OverflowError):
        stamps = map(datetime.fromisoformat, texts)
        return [stamp.astimezone(UTC).replace(tzinfo=None) if stamp.tzinfo else stamp for stamp in stamps]
    readings = []
    for day_first in (True, False):
        with suppress(ValueError, OverflowError):
            readings.append([_stamp(text, day_first) for text in texts])
    return min(readings, key=lambda stamps: max(stamps) - min(stamps), default=[])


def _stamp(text: str, day_first: bool) -> datetime:
    if found := _DATE.fullmatch(text):
        first, second, third = map(int, found.groups()[:3])
        if len(found[1]) == 4:
            day = datetime(first, second, third)
        else:
            year = third + 2000 * (third < 100)
            day = datetime(year, second, first) if day_first else datetime(year, first, second)
    elif found := _TIME.fullmatch(text):
        day = _ANY_DAY
    else:
        raise ValueError(text)
    hours, minutes, half = found.groups()[-3:]
    hour = int(hours) % 12 + 12 * (half.lower() == "pm") if half else int(hours or 0)
    return day + timedelta(hours=hour, minutes=int(minutes or 0))
