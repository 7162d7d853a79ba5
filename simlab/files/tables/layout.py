"""Find the tables on a sheet: under titles, beside or below each other, on their side, with totals and notes."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import zip_longest
from statistics import median_low
from typing import Any

from simlab import watch
from simlab.case.values import shown
from simlab.errors import CaseError
from simlab.files.cells import Sheet
from simlab.files.guards import MAX_CELLS, SMALLER_CASE, too_many
from simlab.files.tables.headings import read_heading
from simlab.files.tables.meanings import DEMAND, MEANINGS, fit, is_heading
from simlab.files.tables.shapes import Row, part_named, reshaped
from simlab.files.tables.table import Table, column, is_number, number_in, text_of
from simlab.files.tables.times import are_periods
from simlab.files.tables.words import sells

HEAD_ROWS, HEAD_CELLS = 100, 300
"""How far down and across to look for headings."""
SCORED_CELLS = 30
MOST_SUMS = 40
"""How many rows are checked for being the sum of those above."""
MAX_TABLES = 200
_TOTAL = re.compile(
    r"(?i)\W*(?:(?:grand|sub)[ -]?)?(?:totals?|totale|sum|summe|gesamt|insgesamt|average|mean|all)\b.*|.*\btotal\W*"
)
_NOTE = re.compile(r"(?i)[*†‡¹²³]|(?:source|note|quelle|fuente)s?\s*\d*\s*:|\(?\w\)\s|\[\w\]\s")
_RULE = re.compile(r"[-=:+_ ]{3,}")


def find_tables(sheet: Sheet, name: str, hint: str, place: str) -> list[Table]:
    rows = [row for row in sheet.rows if not _is_comment(row[1])]
    tables: list[Table] = []
    for band in _side_by_side(rows):
        for part in _stacked(band):
            for each in reshaped(part, hint):
                tables += _table(each, sheet, name, hint, place)
            if len(tables) > MAX_TABLES:
                raise too_many("A sheet", MAX_TABLES, "tables", SMALLER_CASE)
    if len(tables) > 1:
        for number, table in enumerate(tables, 1):
            table.name = f"{name}, table {number}"
    return tables


def heading_score(cells: list[Any]) -> int:
    """How many of a row's cells are headings that SimLab knows. A row that is mostly numbers has none."""
    cells = [cell for cell in cells[:HEAD_CELLS] if cell is not None][:SCORED_CELLS]
    if len(cells) > 3 and part_named(cells[0]) and are_periods(list(map(text_of, cells[1:25]))):
        return 2
    if len(cells) > 1 and any(map(is_number, cells)) and not _starts_with_time(cells):
        return 0
    return sum(is_heading(cell) for cell in set(cells) if isinstance(cell, str))


def _starts_with_time(cells: list[Any]) -> bool:
    """As does `Hour, 1, 2, 3`, where buses are numbered."""
    return re.match(r"(?i)(hour|period|time|date|snapshot|t$)", text_of(cells[0])) is not None


def _filled(cells: list[Any]) -> list[Any]:
    return [cell for cell in cells if cell is not None]


def _is_comment(cells: list[Any]) -> bool:
    """Or the ruled line of a table typed as text."""
    first = cells[0] if cells[0] is not None else _filled(cells)[0]
    if not isinstance(first, str) or first[0] not in "#-=:+_":
        return False
    filled = _filled(cells)
    return len(filled) == 1 and first[0] == "#" or all(_RULE.fullmatch(text_of(cell)) for cell in filled)


def _side_by_side(rows: list[Row]) -> list[list[Row]]:
    """An empty column parts two tables if each side has headings of its own, and they repeat or end apart."""
    head = [cells for _, cells in rows[:HEAD_ROWS] if len(_filled(cells)) > 1]
    used = sorted({n for cells in head for n, cell in enumerate(cells[:HEAD_CELLS]) if cell is not None})
    for gap in (n + 1 for n, after in zip(used, used[1:], strict=False) if after > n + 1):
        left = [(number, cells[:gap]) for number, cells in rows if _filled(cells[:gap])]
        right = [(number, cells[gap:]) for number, cells in rows if _filled(cells[gap:])]
        tops = [max((cells for _, cells in side[:10]), key=heading_score) for side in (left, right)]
        units = [{read_heading(text_of(cell)).unit or text_of(cell) for cell in _filled(top)} for top in tops]
        starts_anew = _starts_with_time(_filled(tops[1])) or all(part_named(_filled(top)[0]) for top in tops)
        stand_apart = len(left) != len(right) or len(units[0] & units[1]) > 1 or starts_anew
        if stand_apart and heading_score(tops[0]) > 1 and heading_score(tops[1]) > 1:
            return [left, *_side_by_side(right)]
    return [rows] if rows else []


def _stacked(rows: list[Row]) -> Iterator[list[Row]]:
    """A new table starts at a row of headings that follows data, and an empty row or a title."""
    start, has_data, seen = 0, False, list[list[Any]]()
    for n, (number, cells) in enumerate(rows):
        if not has_data:
            has_data = bool(seen) and any(map(is_number, cells))
            seen += [cells] if not has_data and n - start < HEAD_ROWS and heading_score(cells) > 1 else []
            continue
        has_title = len(_filled(rows[n - 1][1])) == 1
        if (has_title or number > rows[n - 1][0] + 1) and heading_score(cells) > 1:
            watch.current().check()
            is_repeat = cells in seen and not (has_title and is_heading(text_of(_filled(rows[n - 1][1])[0])))
            if not is_repeat and any(is_number(cell) for _, row in rows[n : n + 3] for cell in row):
                yield rows[start : n - has_title]
                start, has_data, seen = n - has_title, False, [cells]
    yield rows[start:]


def _heading_row(rows: list[Row]) -> int:
    head = [cells for _, cells in rows[:HEAD_ROWS]]
    widths = [len(_filled(cells)) for cells in head]
    usual = Counter(widths).most_common(1)[0][0]
    best, most = None, 0
    for n, cells in enumerate(head):
        if most > 1 and any(map(is_number, cells)) and 2 * widths[n] > usual:
            break
        if (widths[n] > 1 or usual == 1 or len(cells) == usual) and (score := heading_score(cells)) > most:
            best, most = n, score
    first_wide = next(n for n, width in enumerate(widths) if width >= usual - (usual > 2 or len(head[n]) == usual))
    return first_wide if best is None or most == 1 and best > first_wide + 1 and widths[best] < usual else best


def _turned(rows: list[Row]) -> list[Row] | None:
    """The table with its columns as rows, if its headings run down its side."""
    wide = [cells for _, cells in rows[: HEAD_CELLS + 1] if len(_filled(cells)) > 1]
    if len(wide) < 2 or len(rows) > HEAD_CELLS or not any(is_number(cell) for cells in wide for cell in cells):
        return None
    left = min(next(n for n, cell in enumerate(cells) if cell is not None) for cells in wide)
    side = [cells[left] for cells in wide]
    top = [text_of(cell) for cell in wide[0][left + 1 :] if cell is not None]
    counts, labels = are_periods(top), list(map(text_of, side[1:]))
    if any(map(is_number, labels)) or any(re.match(r"\d", label) for label in labels):
        if not counts or not (part := part_named(side[0])) or top == labels:
            return None
        says = re.sub(r"(?i)(?:(?<![a-z])(?:t|h|hr|hour|period))?[\W_]*[\d:]+$", "", top[0])  # As `Demand_t1` does.
        heads = ["Period", *(f"{says.strip(' _')} {part} {label}".strip() for label in labels)]
        periods = zip_longest(*(cells[left + 1 :] for cells in wide))
        return [(n, cells) for n, cells in enumerate([heads, *map(list, periods)], 1) if _filled(cells)]
    if top and top[0].lower() == "value" and any(_states_setting(_filled(cells)) for cells in wide):
        return None
    across = max(map(heading_score, wide[:10]))
    down = heading_score(side) if heading_score([label for label in labels if len(label) > 1]) else 0
    if not counts and (down < 2 or down / len(side) <= across / (len(top) + 1) or 2 * down < len(side) or across > 2):
        return None
    if counts and down < 3 and not re.search(r"(?i)cost|price|capacity|max", " ".join(map(text_of, side))):
        wide[0] = [*wide[0][:left], "Period", *wide[0][left + 1 :]]
    return [(n, list(cells)) for n, cells in enumerate(zip_longest(*wide), 1) if _filled(list(cells))]


def _with_subheadings(written: list[str], cells: list[Any]) -> list[str] | None:
    """Where a merged cell such as `Capacity` spans `Min` and `Max` in the row below."""
    pairs = list(zip_longest(written, map(text_of, cells), fillvalue=""))
    spans = any(below and not above for above, below in pairs[1:])
    if (
        not spans
        or pairs[0][1]
        or any(map(is_number, cells))
        or _is_unit_row([c for c in cells if c not in ("Min", "min")])
    ):
        return None
    joined, group = [], ""
    for above, below in pairs:
        group = above or group
        joined.append(f"{below} {group}".strip() if below else above)
    return joined


def _top_of_headings(rows: list[Row], start: int) -> int:
    """Where a row of headings is mostly units, their words are in the rows above it."""
    cells, top = rows[start][1][:HEAD_CELLS], start
    bare = [n for n, cell in enumerate(cells) if cell is not None and not read_heading(text_of(cell)).words]
    while len(bare) > 1 and top > max(start - 3, 0) and _is_unit_row(cells):
        above = rows[top - 1][1]
        if any(map(is_number, above)) or len(_filled([above[n] for n in bare if n < len(above)])) < 2:
            break
        top -= 1
    return top


def _is_unit_row(cells: list[Any]) -> bool:
    texts = [text_of(cell).strip("()[]") for cell in _filled(cells)]
    units = [read_heading(f"x ({text})") for text in texts]
    known = sum(bool(each.unit) and is_heading(text) for each, text in zip(units, texts, strict=True))
    symbols = sum(text in ("%", "h", "$", "€", "-") for text in texts)
    return not any(map(is_number, texts)) and known + symbols > 0 and 2 * (known + symbols) >= len(texts)


def _table(rows: list[Row], sheet: Sheet, name: str, hint: str, place: str) -> list[Table]:
    watch.current().check()
    turned = _turned(rows)
    title = [text_of(_filled(cells)[0]) for _, cells in rows[:1] if turned and len(_filled(cells)) == 1]
    rows = turned or rows
    start = 0 if turned else _heading_row(rows)
    top = _top_of_headings(rows, start)
    (number, headings), above, body = (rows[top][0], rows[start][1]), rows[:top], rows[start + 1 :]
    if not turned and not heading_score(headings) and is_number(_filled(headings)[-1]) and headings[0] is not None:
        headings, body = [None] * max(len(cells) for _, cells in rows[start:]), rows[start:]
    stacks = zip_longest(*(cells for _, cells in rows[top:start]), headings)
    written = [" ".join(" ".join(map(text_of, stack)).split()) for stack in stacks]
    body = [row for row in body if row[1] != headings]
    if body and (joined := _with_subheadings(written, body[0][1])):
        written, body = joined, body[1:]
    if body and _is_unit_row(body[0][1]):
        units = [text_of(cell).strip("()[]-") for cell in body.pop(0)[1]]
        written = [f"{text} ({unit})" if unit else text for text, unit in zip_longest(written, units, fillvalue="")]
    body, left_out = _without_totals_and_notes(body)
    is_parameters = len(written) > 1 and written[1].lower() == "value"
    settings = [row for row in above + body * is_parameters if _states_setting(_filled(row[1]))]
    above, body = ([row for row in each if row not in settings] if settings else each for each in (above, body))
    left_out[:0] = [text_of(_filled(cells)[0]) for _, cells in above if any(map(is_number, _filled(cells)[1:]))]
    titles = [text_of(_filled(cells)[0]) for _, cells in above[-1:] if len(_filled(cells)) == 1]
    numbers = [n for n, _ in body]
    table = Table(
        name,
        "\n".join([*title, *titles, hint]),
        place,
        number,
        numbers,
        [],
        sheet.dot_may_group,
        bool(turned),
        left_out,
    )
    _add_columns(table, written, [cells for _, cells in body], sheet.separator == "," and not turned)
    tables = [table] if body or not settings else []
    for n, cells in settings:
        label, value, *unit = _filled(cells)[:3]
        text = f"{label} ({unit[0]})" if unit else label
        tables.append(Table(name, label, place, n, [n], [column(text, [value], text)], sheet.dot_may_group))
    return tables


def _states_setting(cells: list[Any]) -> bool:
    """A row such as `Demand, 500, MW` or `Carbon price, 80`, above a table or in a list of parameters."""
    if len(cells) < 2 or not isinstance(cells[0], str) or not is_number(cells[1]) or any(map(is_number, cells[2:])):
        return False
    return bool(fit(read_heading(cells[0]), f"{DEMAND}|{MEANINGS['costs']['carbon_price'].pattern}"))


def _add_columns(table: Table, written: list[str], rows: list[list[Any]], split_at_commas: bool) -> None:
    width = max(map(len, [written, *rows]))
    if width * len(rows) > MAX_CELLS:
        raise too_many("A table", MAX_CELLS, "cells", "Remove the columns SimLab does not need.")
    last = max((n for n, text in enumerate(written) if text), default=width)
    taken = Counter[str]()
    columns = zip_longest(*rows) if rows else [()] * width
    for n, (text, cells) in enumerate(zip_longest(written, columns)):
        cells = list(cells or [None] * len(rows))
        if not text and cells.count(None) == len(cells):
            continue
        if n > last and split_at_commas:
            row = next(row for row, cell in enumerate(cells) if cell is not None)
            raise CaseError(
                f"{shown(text_of(cells[row]))} has no heading above it. Remove it, or give its column a heading. "
                "A cell that holds a comma needs quotes round it.",
                table.where(row),
            )
        title = text or f"Column {n + 1}"
        taken[title] += 1
        table.columns.append(column(title if taken[title] == 1 else f"{title} #{taken[title]}", cells, text or ""))


def _without_totals_and_notes(body: list[Row]) -> tuple[list[Row], list[str]]:
    if not body:
        return [], []
    sample = [cells for _, cells in body[:HEAD_ROWS] if any(map(is_number, cells))] or [body[0][1]]
    usual_numbers = median_low(sum(map(is_number, cells)) for cells in sample)
    usual_cells = median_low(len(_filled(cells)) for cells in sample)
    kept: list[Row] = []
    left_out, since, sums = list[str](), 0, 0
    for n, (number, cells) in enumerate(body):
        first = cells[0] if cells[0] is not None else _filled(cells)[0]
        label = first if isinstance(first, str) else ""
        is_short = len(cells) - cells.count(None) < usual_cells
        is_late = n >= len(body) - 20
        if _TOTAL.fullmatch(label[:80]):
            sums += 1
            drop = sum(map(is_number, cells)) < usual_numbers
            has_side = any(sells(cell) is not None for cell in cells[1:SCORED_CELLS] if isinstance(cell, str))
            is_described = has_side or not is_short and usual_cells - usual_numbers > 1
            if not drop and not is_described:  # Otherwise it is a firm called Total.
                drop = is_short and len(label.split()) == 1
                drop = drop or sums <= MOST_SUMS and (_adds_up(cells, kept[since:]) or _adds_up(cells, kept))
            since = len(kept) if drop else since
        elif is_short and usual_numbers and not is_number(first):
            is_text = not any(map(is_number, cells))
            drop = is_text and (is_late or len(_filled(cells)) == 1) or is_late and bool(_NOTE.match(label))
        else:
            is_stray = len(kept) > 20 and all(row[0] is not None for _, row in kept[-20:])
            drop = is_late and is_short and cells[0] is None and (is_stray or _adds_up(cells, kept))
        if drop:
            left_out.append(text_of(first))
        else:
            kept.append((number, cells))
    return kept, left_out


def _adds_up(cells: list[Any], above: list[Row]) -> bool:
    """Whether one of the row's numbers is the sum of those above it."""
    for n, cell in enumerate(cells[:SCORED_CELLS]):
        for mark in ".," if len(above) > 1 and is_number(cell) else "":
            with suppress(CaseError):
                parts = (row[n] for _, row in above if n < len(row) and is_number(row[n]))
                watch.current().check()
                total = sum(number_in(part, mark) or 0 for part in parts)
                if total and abs((number_in(cell, mark) or 0) - total) <= 1e-3 * abs(total):
                    return True
    return False
