"""Delimited text to rows of cells, and back."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import Any

from simlab.errors import CaseError
from simlab.files.cells import Sheet, filled
from simlab.files.decode import decode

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


def readings(content: bytes) -> Iterator[Sheet]:
    """The file as split by each separator it might have. The headings tell the caller which is right."""
    text = unicodedata.normalize("NFC", decode(content)).lstrip("\ufeff").rstrip("\x1a\0")
    declared = re.match(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', text, re.IGNORECASE)
    for separator in declared[1] if declared else [mark for mark in ",;\t|" if mark in text]:
        lines = io.StringIO(text[declared.end() if declared else 0 :], newline="")
        try:
            reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
            rows = filled((number, map(_restored, row)) for number, row in enumerate(reader, 1) if row)
        except (csv.Error, ValueError):
            raise CaseError("The file cannot be split into cells. Check that every quote is closed.") from None
        yield Sheet("", rows, dot_may_group=separator == ";")
