"""Blocks from cells copied out of a spreadsheet."""

import re
from typing import Any

from simlab.editing.typed import decimal_mark, read_number, split_cells
from simlab.errors import CaseError

_HEADINGS = {
    "slope": r"slope",
    "plsr_percent": r"plsr|%",
    "price": r"price|cost|[$€£]|/\s*mwh",
    "mw": r"\bmw\b|quantity|volume|size|capacity",
}


def pasted_blocks(text: str, columns: list[str]) -> list[dict[str, Any]]:
    """One dictionary per row. Cells fill `columns` in order, unless a header row names them."""
    rows = split_cells(text)
    if len(rows) > 1 and all(len(row) == 1 and row[0].count(",") == 1 for row in rows) and "." in text:
        rows = [row[0].split(",") for row in rows]
    order: list[str | None] = list(columns)
    first = 0
    while first < len(rows) - 1 and not any(re.search(r"^\W*\d", cell) for cell in rows[first]):
        found = [_heading(cell) for cell in rows[first]]
        order = found if {"mw", "price"} <= set(found) else order
        first += 1
    mark = decimal_mark([cell for row in rows[first:] for cell in row])
    blocks = []
    for number, row in enumerate(rows[first:], first + 1):
        if any(row[len(order) :]):
            raise CaseError(f"row {number} has {len(row)} cells. Paste just two columns: quantity, then price.")
        try:
            blocks.append({key: read_number(cell, mark) for key, cell in zip(order, row, strict=False) if key and cell})
        except CaseError as error:
            raise CaseError(f"row {number}: {error.remedy}") from None
    if not blocks:
        raise CaseError("there are no numbers to paste. Copy two columns: quantity, then price.")
    return blocks


def _heading(cell: str) -> str | None:
    return next((key for key, pattern in _HEADINGS.items() if re.search(pattern, cell.lower())), None)
