"""Delimited text to rows of cells, and back."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from simlab.errors import CaseError
from simlab.files.cells import Rows, Sheet, filled
from simlab.files.decode import decode
from simlab.files.guards import MAX_COLUMNS, MAX_ROWS, SHEET_ROWS, check_lines, holds_over, too_many

MAX_CELLS = 5_000_000

_FILLED_LINE = re.compile(r'[^\s,;|"][^\r\n]*')
_LONG_LINE = re.compile(rf"(?<![^\r\n])[^\r\n]{{{MAX_COLUMNS},}}")
_FORMULA = ("=", "+", "-", "@")


def inert(text: str) -> str:
    """A spreadsheet must not run a name as a formula."""
    return "'" + text if text.lstrip("' \t\r\n").startswith(_FORMULA) else text


def _restored(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and inert(cell[1:]) == cell else cell


def write_csv(rows: Iterable[Iterable[Any]]) -> bytes:
    """With a byte-order mark, without which Excel misreads accents."""
    out = io.StringIO()
    csv.writer(out).writerows([inert(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return out.getvalue().encode("utf-8-sig")


def readings(content: bytes, wanted: Callable[[Rows], Rows]) -> Iterator[Sheet]:
    """The file as split by each separator it might have. The headings tell the caller which is right."""
    text = unicodedata.normalize("NFC", decode(content)).lstrip("\ufeff").rstrip("\x1a\0")
    check_lines(text, 2 * SHEET_ROWS)
    if holds_over(MAX_ROWS, _FILLED_LINE, text):
        raise too_many("The file", MAX_ROWS, "rows", "Merge offers at the same price, or use a smaller case.")
    declared = re.match(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', text, re.IGNORECASE)
    for separator in declared[1] if declared else [mark for mark in ",;\t|" if mark in text]:
        _check_cells(text, separator)
        rows = filled(_split(text[declared.end() if declared else 0 :], separator))
        yield Sheet("", list(wanted(rows)), dot_may_group=separator == ";")


def _check_cells(text: str, separator: str) -> None:
    remedy = "Remove the columns SimLab does not need."
    if text.count(separator) <= MAX_COLUMNS:
        return
    if any(line[0].count(separator) > MAX_COLUMNS for line in _LONG_LINE.finditer(text)):
        raise too_many("A row", MAX_COLUMNS, "cells", remedy)
    if text.count(separator) > MAX_CELLS:
        cells = sum(line[0].count(separator) for line in _FILLED_LINE.finditer(text))
        if cells > MAX_CELLS:
            raise too_many("The file", MAX_CELLS, "cells", remedy)


def _split(text: str, separator: str) -> Iterator[tuple[int, Iterable[str]]]:
    has_apostrophes = "'" in text
    try:
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != " ")
        for number, row in enumerate(reader, 1):
            if any(row):
                yield number, map(_restored, row) if has_apostrophes else row
    except (csv.Error, ValueError):
        raise CaseError("The file cannot be split into cells. Check that every quote is closed.") from None
