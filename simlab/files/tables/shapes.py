"""Grids of numbers, laid out again as the lists that they stand for."""

import re
from typing import Any

from simlab.files.tables.glossary import english_words
from simlab.files.tables.meanings import BUYER, PLACE, SELLER
from simlab.files.tables.table import is_number, text_of
from simlab.files.tables.times import are_periods

Row = tuple[int, list[Any]]
_MOST_BUSES = 200


def part_named(cell: Any) -> str:
    """`bus` of `Bus/Hour` or `IdBus`: the word for the parts in a column, if it is one."""
    words = english_words(cell[:80]) if isinstance(cell, str) else ()
    if not words or re.search(r"\d", "".join(words)) or words[0] in ("hour", "period", "time", "t"):
        return ""
    return next((word for word in words if re.fullmatch(f"{PLACE}|{BUYER}|{SELLER}|line", word)), "")


def reshaped(rows: list[Row], hint: str) -> list[list[Row]]:
    """The rows of each table that these hold. Unless they are a grid, that is themselves."""
    (number, top), body = rows[0], rows[1:]
    heads = list(map(text_of, top))
    if len(top) > 3 and not body and all(map(is_number, top)):
        return [[(number, [cell]) for cell in top]]
    if not body or len(heads) < 3:
        return [rows]
    if re.fullmatch("date|day", "".join(english_words(heads[0]))) and len(heads) > 23 and are_periods(heads[1:]):
        return [[(number, [heads[0], "Hour", "Value"]), *_unpivoted(heads, body)]]
    is_of_loads = re.fullmatch(BUYER, part_named(top[0])) and all(cells[0] is not None for _, cells in body)
    if is_of_loads and len(heads) > 4 and part_named(top[1]) and are_periods(heads[2:]):
        return [[(n, cells[:2]) for n, cells in rows], [(n, cells[:1] + cells[2:]) for n, cells in rows]]
    is_square = len(body) < _MOST_BUSES and heads[1:] == [text_of(cells[0]) for _, cells in body]
    if is_square and re.search("ntc|atc|transfer|transmission|interconn|capacit|limit", " ".join(english_words(hint))):
        links = _unpivoted(heads, body)
        joined = {frozenset((text_of(start), end)) for _, (start, end, mw) in links if mw not in (None, 0, "0", "-")}
        kept = [(n, [start, end, mw or 0]) for n, (start, end, mw) in links if {text_of(start), end} in joined]
        return [[(number, ["From", "To", "Limit"]), *(row for row in kept if text_of(row[1][0]) != row[1][1])]]
    return [rows]


def _unpivoted(heads: list[str], body: list[Row]) -> list[Row]:
    """A row for each cell: its row's label, its column's heading, and itself."""
    return [(n, [cells[0], head, cell]) for n, cells in body for head, cell in zip(heads[1:], cells[1:], strict=False)]
