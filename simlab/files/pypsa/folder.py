"""The files of a PyPSA CSV folder as a network."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from simlab import watch
from simlab.case.limits import MAX_COMPONENTS, MAX_PERIODS
from simlab.case.values import shown
from simlab.errors import CaseError
from simlab.files.decode import decode, is_guessed
from simlab.files.guards import MAX_ARCHIVE_MEMBERS, MAX_UNPACKED_BYTES, SMALLER_CASE, over, too_many
from simlab.files.notes import Notes
from simlab.files.pypsa.attributes import NOT_COMPONENTS, READ, RESULT
from simlab.files.pypsa.network import MOST_CELLS, Cell, Floats, Network, Table, several_periods

WEIGHTS = ("objective", "stores", "generators", "weightings")
MOST_LINES = 200_000
_SERIES_FILE = re.compile(r"(\w+)-([\w-]+)\.csv")
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+([eE][+-]?\d+)?")
_NAMES = re.compile(r"bus\d*|carrier|type")


class Sheet(NamedTuple):
    file: str
    headings: list[str]
    rows: list[list[str]]
    decimal_comma: bool

    def column(self, heading: str) -> list[str]:
        place = [each.lower() for each in self.headings].index(heading)
        return [row[place] for row in self.rows]

    def has(self, heading: str) -> bool:
        return heading in (each.lower() for each in self.headings)

    def pointed(self, cell: str) -> str:
        return cell.replace(",", ".") if self.decimal_comma and _DECIMAL_COMMA.fullmatch(cell) else cell

    def numbers(self, heading: str, cells: list[str]) -> Floats:
        """A blank is NaN."""
        values = np.empty(len(cells))
        for n, cell in enumerate(cells):
            try:
                values[n] = float(self.pointed(cell)) if cell else math.nan
            except ValueError:
                where = f"{self.file}, column {shown(heading)}, value {n + 1}"
                raise CaseError(f"must be a number such as 12.5, not {shown(cell)}.", where) from None
        return values


def read_folder(paths: Mapping[str, tuple[str, bytes]]) -> Network:
    """`paths` gives each file's own name, in lower case, and its content."""
    notes = Notes()
    sheets = _sheets(_wanted_files(paths, notes), notes)
    return _network(sheets, notes)


def _wanted_files(paths: Mapping[str, tuple[str, bytes]], notes: Notes) -> dict[str, bytes]:
    if len(paths) > MAX_ARCHIVE_MEMBERS:
        raise too_many("The folder", MAX_ARCHIVE_MEMBERS, "files", "Keep only the network's own.")
    files: dict[str, bytes] = {}
    for path, (name, content) in paths.items():
        series = _SERIES_FILE.fullmatch(name)
        kind = series[1] if series else name.removesuffix(".csv")
        if name.startswith(".") or name in ("meta.json", "crs.json") or kind in ("sub_networks", "shapes"):
            continue
        if not name.endswith(".csv") or kind not in READ and kind not in NOT_COMPONENTS:
            notes.add("The import did not read files that are no part of a PyPSA network", _printable(path))
        elif series and series[2].endswith("-pw"):
            remedy = "holds piecewise curves, which SimLab does not read. Give each segment a generator of its own."
            raise CaseError(remedy, name[:80])
        elif name in files:
            raise CaseError(f"There are two files called {name[:80]}. Open one network's folder at a time.")
        elif not (series and re.fullmatch(RESULT, series[2])):
            files[name] = content
    if "buses.csv" not in files:
        raise CaseError("This is not a PyPSA network: it has no buses.csv. Open the whole folder.")
    if sum(map(len, files.values())) > MAX_UNPACKED_BYTES:
        raise CaseError(f"The folder is {over(MAX_UNPACKED_BYTES)}. {SMALLER_CASE}")
    return files


def _printable(path: str) -> str:
    """A file's name may hold bytes that are not text."""
    return path.encode("utf-8", "replace").decode()


def _sheets(files: dict[str, bytes], notes: Notes) -> dict[str, Sheet]:
    sheets, cells_left = {}, MOST_CELLS
    for name, content in files.items():
        watch.current().check()
        try:
            text = decode(content).lstrip("\ufeff").rstrip("\x1a\0")
        except CaseError as error:
            raise CaseError(str(error), name[:80]) from None
        if is_guessed(content):
            notes.add("The import assumed Windows-1252; if names look wrong, save these as UTF-8", name)
        separator, text = _separator(text)
        if max(text.count("\n"), text.count("\r")) > MOST_LINES:
            raise too_many(name[:80], MOST_LINES, "lines", SMALLER_CASE)
        cells_left -= text.count(separator)
        if cells_left < 0:
            raise too_many("The folder", MOST_CELLS, "cells", SMALLER_CASE)
        sheets[name] = sheet = _split(name[:80], text, separator, cells_left + text.count(separator))
        if not (sheet.rows and any(sheet.headings)) and name.removesuffix(".csv") not in NOT_COMPONENTS:
            notes.add("The import found no data in", name)
        cells_left -= max(0, len(sheet.rows) * len(sheet.headings) - text.count(separator))
    return sheets


def _separator(text: str) -> tuple[str, str]:
    """PyPSA writes commas, but a spreadsheet may have saved the file since."""
    if declared := re.match(r'"?sep=([,;\t|])"?[,;\t ]*(?=[\r\n])', text, re.IGNORECASE):
        return declared[1], text[declared.end() :]
    headings = re.sub(r'"[^"]*"', "", re.split(r"[\r\n]", text.lstrip("\r\n "), maxsplit=1)[0])
    return max(",;\t|", key=headings.count), text


def _split(file: str, text: str, separator: str, most_cells: int) -> Sheet:
    try:
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
        rows = [[cell.strip() for cell in row] for row in reader]
    except csv.Error:
        raise CaseError("cannot be split into cells. Check that every quote is closed.", file) from None
    headings, *rows = [row for row in rows if any(row)] or [[""]]
    while len(headings) > 1 and not headings[-1]:
        headings.pop()
    width = len(headings)
    if width * len(rows) > most_cells + MOST_LINES:
        raise too_many("The folder", MOST_CELLS, "cells", SMALLER_CASE)
    for row in rows:
        if any(row[width:]):
            problem = f"the row that starts {shown(row[0])} has more cells than there are headings"
            raise CaseError(f"{problem}. Put the headings in the first row, and quote cells with commas.", file)
    return Sheet(file, headings, [row[:width] + [""] * (width - len(row)) for row in rows], separator != ",")


def _network(sheets: dict[str, Sheet], notes: Notes) -> Network:
    about, snapshots = sheets.get("network.csv"), sheets.get("snapshots.csv")
    network = Network(name=about.rows[0][0] if about and about.rows else "", notes=notes)
    if snapshots and snapshots.has("period") and snapshots.has("timestep"):
        raise several_periods()
    timed = [(match, sheets[name]) for name in sheets if (match := _SERIES_FILE.fullmatch(name)) and match[1] in READ]
    counted = snapshots or (timed[0][1] if timed else None)
    network.periods = max(len(counted.rows), 1) if counted else 1
    if network.periods > MAX_PERIODS:
        raise too_many("The network", MAX_PERIODS, "snapshots", "Export fewer, or resample them.")
    if snapshots and snapshots.rows:
        network.weights = {key: snapshots.numbers(key, snapshots.column(key)) for key in WEIGHTS if snapshots.has(key)}
        known = (*WEIGHTS, "snapshot")
        for heading in (heading for heading in snapshots.headings[1:] if heading.lower() not in known):
            notes.add("The import did not use these columns of snapshots.csv", heading)
    for kind in READ:
        sheet = sheets.get(f"{kind}.csv")
        network.tables[kind] = _table(sheet) if sheet else Table()
    for match, sheet in timed:
        watch.current().check()
        network.tables[match[1]].series[match[2]] = _series(sheet, network.periods, snapshots)
    return network


def _table(sheet: Sheet) -> Table:
    """The names are in the column headed "name", or else in the first."""
    headings, rows = [re.sub(r"[ -]", "_", heading.lower()) for heading in sheet.headings], sheet.rows
    _check_headings(sheet, headings)
    if len(rows) > MAX_COMPONENTS:
        raise too_many(sheet.file, MAX_COMPONENTS, "rows", SMALLER_CASE)
    named = headings.index("name") if "name" in headings else 0
    static: dict[str, list[Cell]] = {
        heading: [row[n] if _NAMES.fullmatch(heading) else sheet.pointed(row[n]) for row in rows]
        for n, heading in enumerate(headings)
        if n != named and heading
    }
    return Table([row[named] for row in rows], static)


def _series(sheet: Sheet, periods: int, snapshots: Sheet | None) -> dict[str, Floats]:
    """As in PyPSA, rows are matched to snapshots by their order."""
    _check_headings(sheet, sheet.headings)
    if len(sheet.headings) > 1 and len(sheet.rows) != periods:
        raise CaseError(f"has {len(sheet.rows):,} rows for {periods:,} snapshots. Give one row for each.", sheet.file)
    labels, expected = ([row[0] for row in each.rows] for each in (sheet, snapshots or sheet))
    if labels != expected and sorted(labels) == sorted(expected):
        raise CaseError("has its rows in another order than snapshots.csv. Sort both alike.", sheet.file)
    columns = list(enumerate(sheet.headings))[1:]
    return {name: sheet.numbers(name, [row[n] for row in sheet.rows]) for n, name in columns}


def _check_headings(sheet: Sheet, headings: list[str]) -> None:
    for heading, times in Counter(headings[1:]).items():
        if times > 1 and heading:
            raise CaseError(f"has two columns headed {shown(heading)}. Remove one.", sheet.file)
