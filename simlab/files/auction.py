"""A plain list of offers and bids, which is a market at one bus."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from typing import Any

from simlab.case.fields import Field, fields_of, plain
from simlab.case.limits import MAX_BLOCKS, MAX_COMPONENTS
from simlab.case.model import FORMAT, KINDS, VERSION, Bid, Case, Generator, Offer, Settings
from simlab.case.read import case_from_dict
from simlab.case.values import shown
from simlab.errors import CaseError
from simlab.files.cells import Column, Rows, Sheet, Table, Unreadable, column_at, folded, quoted, split_heading
from simlab.files.csvfile import readings, write_csv
from simlab.files.guards import too_many
from simlab.text import listing

BUS = "Market"
HEAD_ROWS, HEAD_CELLS = 100, 20_000
_FIELDS = {
    "name": fields_of(Generator)["id"],
    "side": Field(type="name", label="Side", help="", required=True),
    "mw": replace(fields_of(Offer)["mw"], required=True),
    "price": replace(fields_of(Offer)["price"], required=True),
    "slope": fields_of(Offer)["slope"],
}
_NEEDED = {"name": "name", "side": "side", "mw": "MW", "price": "price"}
_HEADINGS = {
    "name": r"name|id|(?:participant|company|player|bidder|trader|unit)(?:name|id)?",
    "side": r"side|type|direction|buysell|sellbuy|offerbid|bidoffer",
    "mw": r"(?:quantity|qty|volume|capacity|size|amount|power|(?=[kmg]w))(?:in)?(?P<unit>[kmg]wh?)?",
    "price": r"(?:offer|bid)?(?:price|cost)(?:in)?(?:[a-z]{0,8}[kmg]wh?|eur|usd|gbp)?",
    "slope": r"slope",
}
_BEYOND = r"bus|node|zone|period|hour|time|date|inservice|min(?:imum)?(?:mw|output)?|max(?:imum)?(?:mw|output)?"
_SELLS = dict.fromkeys(("offer", "sell", "seller", "supply", "generator", "gen", "producer", "ask", "s"), True)
_SELLS |= dict.fromkeys(("bid", "buy", "buyer", "demand", "load", "consumer", "b"), False)


def read_csv_auction(content: bytes) -> Case:
    return read_auction(readings(content, list_rows))


def read_auction(sheets: Iterable[Sheet]) -> Case:
    """From the one sheet that has the headings."""
    found, nearest, others = [], (1, ""), []
    for sheet in sheets:
        others += [sheet.name] * bool(sheet.name and sheet.rows)
        for start, (number, row) in enumerate(_head(sheet.rows)):
            if not (missing := _missing_headings(row)):
                found.append((sheet, start))
                break
            if len(_NEEDED) - len(missing) > nearest[0]:
                nearest = len(_NEEDED) - len(missing), f"{sheet.where(number)} has no heading for {listing(missing)}. "
        if found and not sheet.name:
            break
    if len(found) > 1:
        raise CaseError(f"The sheets {listing(shown(s.name) for s, _ in found)} each list offers and bids. Keep one.")
    if not found:
        raise CaseError(
            f"{nearest[1]}A list of offers and bids needs a row of headings: name, side, MW, price. "
            "For a network, fill in the Excel template from the File menu."
        )
    sheet, start = found[0]
    unused_columns = [str(cell) for cell in sheet.rows[start][1] if cell is not None and not _key(cell)]
    unused_sheets = [name for name in others if name != sheet.name]
    warnings = (*_left_out("column", unused_columns), *_left_out("sheet", unused_sheets))
    return replace(_read(sheet, start), import_warnings=warnings)


def _left_out(noun: str, names: list[str]) -> list[str]:
    nouns = noun if len(names) == 1 else f"{noun}s"
    return [f"The import left out the {nouns} {listing(map(shown, names))}."] * bool(names)


def list_rows(rows: Rows) -> Rows:
    """Stops early where there are no headings, and refuses a list as soon as it outgrows a case."""
    has_formulas = False
    for number, headings in _head(rows):
        yield number, headings
        has_formulas |= any(isinstance(cell, Unreadable) for cell in headings)
        if not _missing_headings(headings):
            break
    else:
        yield from rows if has_formulas else ()  # A formula may yet turn out to be a heading.
        return
    keys = list(map(_key, headings))
    name_at, side_at = keys.index("name"), keys.index("side")
    last, names, blocks = max(name_at, side_at), set(), Counter[tuple[Any, Any]]()
    for number, row in rows:
        yield number, row
        if len(row) <= last or row == headings:
            continue
        owner = row[name_at], row[side_at]
        if None in owner or isinstance(owner[0], Unreadable) or isinstance(owner[1], Unreadable):
            continue
        names.add(row[name_at])
        blocks[owner] += 1
        if len(names) > MAX_COMPONENTS:
            raise too_many("The list", MAX_COMPONENTS, "participants", "Merge some, or use a smaller case.")
        if blocks[owner] > MAX_BLOCKS:
            raise CaseError(f"{shown(row[name_at])} has over {MAX_BLOCKS:,} blocks. Merge some.")


def _head(rows: Iterable[tuple[int, list[Any]]]) -> Rows:
    """The rows among which the headings may be."""
    cells = 0
    for number, row in islice(rows, HEAD_ROWS):
        yield number, row
        cells += len(row) - row.count(None)
        if cells > HEAD_CELLS:
            return


def _missing_headings(row: list[Any]) -> list[str]:
    keys = set(map(_key, set(row)))
    return [word for key, word in _NEEDED.items() if key not in keys]


def _key(cell: Any) -> str | None:
    word, unit = split_heading(cell)
    return next((key for key, pattern in _HEADINGS.items() if re.fullmatch(pattern, word or folded(unit))), None)


def _unit(key: str, heading: str) -> str:
    """In brackets, or not: `Price (€/kWh)`, `price €/kWh`, `price_eur_per_kwh`, `kW`."""
    word, unit = split_heading(heading)
    if unit or key not in ("mw", "price"):
        return unit
    if key == "mw":
        return found[0] if (found := re.search(r"[kmg]wh?$", word)) else ""
    rest = re.sub(r"(?i)^.*?(price|cost)[\s_,:]*(in\b)?", "", heading, flags=re.DOTALL)
    found = re.fullmatch(r"(?i)(.*?)(?:per)?[\s_/]*([kmg]wh?)", rest)
    return f"{found[1].strip(' _')}/{found[2]}" if found else rest.strip(" *:")


def _read(sheet: Sheet, start: int) -> Case:
    number, headings = sheet.rows[start]
    columns: dict[str, Column] = {}
    for position, cell in enumerate(headings):
        if key := _key(cell):
            if key in columns:
                both = f"{shown(columns[key].heading)} and {shown(cell)}"
                raise CaseError(f"{both} head the same thing. Remove or rename one.", sheet.where(number))
            columns[key] = column_at(sheet, number, position, cell, _FIELDS[key], _unit(key, cell))
        elif re.fullmatch(_BEYOND, split_heading(cell)[0]):
            remedy = "a plain list holds only blocks, at one bus for one period. Remove it, or use the Excel template."
            raise CaseError(remedy, sheet.where(number, f"column {shown(cell)}"))
    table = Table(sheet, start, columns)
    sides: dict[bool, dict[str, list[dict[str, Any]]]] = {True: {}, False: {}}
    for number, row in table.rows:
        if row == headings or str(row[0]).startswith("#") and row.count(None) == len(row) - 1:
            continue
        name, side = table.read(number, row, "name"), table.read(number, row, "side")
        if (sells := _SELLS.get(folded(side), _SELLS.get(folded(side).removesuffix("s")))) is None:
            raise CaseError(f"must be offer or bid, not {shown(side)}.", sheet.where(number, columns["side"].heading))
        block = {key: table.read(number, row, key) for key in ("mw", "price")}
        if slope := columns.get("slope"):
            block["slope"] = table.read(
                number, row, "slope", slope._replace(field=fields_of(Offer if sells else Bid)["slope"])
            )
        sides[sells].setdefault(name, []).append(block)
    if not any(sides.values()):
        raise CaseError("there are no offers or bids under these headings. Add a row for each.", sheet.where(number))
    money = _unit("price", columns["price"].heading).replace(" per ", "/").partition("/")[0].strip()
    return case_from_dict(
        {
            "format": FORMAT,
            "version": VERSION,
            "currency": {"EUR": "€", "USD": "$", "GBP": "£"}.get(money.upper(), money) or None,
            "buses": [{"id": BUS}],
            "generators": [{"id": name, "bus": BUS, "offers": blocks} for name, blocks in sides[True].items()],
            "loads": [{"id": name, "bus": BUS, "bids": blocks} for name, blocks in sides[False].items()],
        }
    )


def write_auction(case: Case) -> bytes:
    """Refused if the list cannot hold the whole market. The title and the bus's name and position are not kept."""
    if len(case.buses) > 1:
        raise _too_rich("several buses")
    if case.periods > 1 or case.period_weights != 1:
        raise _too_rich("several periods")
    if case.contracts:
        raise _too_rich("contracts")
    if case.storage or case.stages or case.loss_formula or case.settings != Settings():
        raise _too_rich("storage" if case.storage else "stages" if case.stages else "market rules of its own")
    rows: list[list[Any]] = [["name", "side", "MW", f"price ({case.currency}/MWh)", "slope"]]
    for part in (*case.generators, *case.loads):
        side, key = ("offer", "offers") if isinstance(part, Generator) else ("bid", "bids")
        for other, field in fields_of(KINDS[part.KIND]).items():
            if other not in ("id", "bus", key) and getattr(part, field.attribute) != field.default:
                raise _too_rich(f'"{field.label}" set on {part.ref.label}')
        if not getattr(part, key):
            raise _too_rich(f"{part.ref.label} with no {key}")
        for block in getattr(part, key):
            values = (v[0] if isinstance(v, tuple) else v for v in (block.mw, block.price, block.slope))
            rows.append([quoted(part.id), side, *map(plain, values)])
    if len(rows) == 1:
        raise _too_rich("no offers or bids")
    return write_csv(rows if any(row[4] for row in rows[1:]) else [row[:4] for row in rows])


def _too_rich(what: str) -> CaseError:
    return CaseError(f"A CSV file holds only offers and bids at one bus, and this case has {what}. Use .xlsx or .json.")
