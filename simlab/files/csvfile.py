"""Delimited text to rows of cells, and back."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from simlab.errors import CaseError
from simlab.files.cells import Sheet, filled
from simlab.files.guards import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, SHEET_ROWS, check_lines, holds_over, too_many

HEAD_CHARACTERS = 200_000
_FILLED_LINE = re.compile(r'[^\s,;|"][^\r\n]*')
_LONG_LINE = re.compile(rf"(?<![^\r\n])[^\r\n]{{{MAX_COLUMNS},}}")
_SPACES = "spaces"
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


def read_csv(text: str, heading_score: Callable[[list[Any]], int]) -> Sheet:
    """Split by the separator that gives the most known headings, and then the most even rows."""
    text = unicodedata.normalize("NFC", text).lstrip("\ufeff").rstrip("\x1a\0")
    check_lines(text, 2 * SHEET_ROWS)
    if holds_over(MAX_ROWS, _FILLED_LINE, text):
        raise too_many("The file", MAX_ROWS, "rows", "Merge offers at the same price, or use a smaller case.")
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text[:HEAD_CHARACTERS], heading_score)
    if separator == _SPACES:
        separator, text = "\t", _tabbed(text)
    _check_cells(text, separator)
    return Sheet("", list(filled(_split(text, separator))), separator)


def _separator(head: str, heading_score: Callable[[list[Any]], int]) -> str:
    def merit(mark: str) -> tuple[bool, int, int]:
        rows: list[list[Any]] = []
        with suppress(CaseError):
            split = _split(_tabbed(head), "\t") if mark == _SPACES else _split(head, mark)
            rows.extend(cells for _, cells in islice(filled(split), 100))
        if not rows:
            return False, 0, 0
        width, alike = Counter(map(len, rows)).most_common(1)[0]
        known = max(heading_score(cells) if len(cells) > 1 else 0 for cells in rows)
        is_table = width > 1 and (mark != _SPACES or alike >= 0.8 * len(rows)) or known > 1 and mark != _SPACES
        return is_table, known, alike

    merits = {mark: merit(mark) for mark in "\t;,|" if mark in head}
    best = max(merits, key=lambda mark: merits[mark], default="")
    if best and merits[best][0]:
        is_one_column = best == "," and re.fullmatch(r"[^,\r\n]+(\s+-?\d+(,\d+)?)+\s*", head[:2000])
        if not is_one_column:
            return best
    return _SPACES if merit(_SPACES)[:2] > (True, 1) else "\t"


def _tabbed(text: str) -> str:
    """Columns that are lined up with spaces. Where all are two or more apart, a single space is part of a name."""
    lines = [line.strip() for line in text.splitlines()]
    head = [line for line in lines[:100] if line]
    is_wide = 5 * sum("  " in line for line in head) >= 4 * len(head)
    gaps = Counter(len(re.findall("  +", line)) for line in head)
    gap = re.compile("  +" if is_wide and len(gaps) <= 2 else r" +(?![(\[])")
    return "\n".join(gap.sub("\t", line) for line in lines)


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
