"""A workbook in SimLab's own layout to a case."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

from simlab.case.fields import Field, fields_of
from simlab.case.limits import MAX_BLOCKS, MAX_COMPONENTS, MAX_PERIODS
from simlab.case.model import FORMAT, KINDS, PLURAL, VERSION, Case, Stage
from simlab.case.read import case_from_dict
from simlab.case.values import shown, suggestion
from simlab.errors import CaseError
from simlab.files import workbook_sheets as sheets
from simlab.files.cells import Column, Rows, Sheet, Table, by_spelling, column_at, find_table, folded, split_heading
from simlab.files.guards import SMALLER_CASE, too_many
from simlab.text import count

Row = tuple[Table, int, list[Any]]
_TITLES = {folded(title).removesuffix("s"): title for title in sheets.SHEETS} | {"bu": "Buses"}
_TITLE_ROWS = 100
"""Room for the headings, and whatever is typed above them."""


def read_workbook(found: list[Sheet]) -> Case | None:
    """`None` if the sheets are not laid out as SimLab's, and so are someone's own tables."""
    if not _is_network(sheet.name for sheet in found):
        if _is_from_template(found):
            raise CaseError("The workbook has no Buses sheet. Add one, as in the Excel template on the File menu.")
        return None
    try:
        return _Reader(found).case()
    except CaseError:
        if _is_from_template(found):
            raise
        return None


def _is_from_template(found: list[Sheet]) -> bool:
    titled = {_title(sheet.name): sheet for sheet in found}
    if titled.keys() & {"Loss formula", "Stages", "Generator reserve", "Load reserve"}:
        return True
    settings = titled["Settings"].rows[:_TITLE_ROWS] if "Settings" in titled else []
    return "Offers" in titled and any("setting" in map(folded, row) for _, row in settings)


def _title(name: str) -> str | None:
    return _TITLES.get(folded(name).removesuffix("s"))


def _is_network(names: Iterable[str]) -> bool:
    return any(folded(name) in ("buses", "bus") for name in names)


def wanted_rows(names: list[str], name: str, rows: Rows) -> Rows:
    if not _is_network(names):
        return rows
    title = _title(name)
    if title in sheets.PARTS.values():
        return _at_most(MAX_COMPONENTS, name, rows)
    return _at_most(MAX_PERIODS, name, rows) if title == "Profiles" else rows


def _at_most(most: int, name: str, rows: Rows) -> Rows:
    yield from islice(rows, most + _TITLE_ROWS)
    if next(rows, None):
        raise too_many(f'Sheet "{name}"', most, "rows", SMALLER_CASE)


class _Reader:
    def __init__(self, found: list[Sheet]) -> None:
        self.sheets: dict[str, Sheet] = {}
        for sheet in found:
            where = f'Sheet "{sheet.name}"'
            if title := _title(sheet.name):
                if self.sheets.setdefault(title, sheet) is not sheet:
                    raise CaseError(f"there is already a {title} sheet. Merge the two.", where)
            elif sheet.rows and not re.match(r"help|note|readme", folded(sheet.name)):
                advice = f'{suggestion(sheet.name, sheets.SHEETS)} To have it passed over, start its name with "Notes".'
                raise CaseError(f"a case has no such sheet. {advice}", where)
        self.parts: dict[str, dict[str, dict[str, Any]]] = {kind: {} for kind in KINDS}
        self.spelt: dict[str, dict[str, list[str]]] = {kind: {} for kind in KINDS}
        self.profiles = self.profile_table()
        self.periods: int | None = None
        self.series: dict[tuple[str, Field, int], list[float]] = {}
        """The profiles read so far, since thousands of cells may name the same one."""

    def case(self) -> Case:
        settings = self.settings()
        self.periods = settings.get("periods") or self.periods
        for kind in KINDS:
            self.read_parts(kind)
        for title, blocks in sheets.BLOCKS.items():
            for row in self.rows(title, blocks.columns):
                owner = self.parts[blocks.kind][self.name(row, "name", blocks.kind)]
                block = {key: self.value(row, key) for key in row[0].columns if key != "name"}
                owner.setdefault(blocks.key, []).append(block)
                if len(owner[blocks.key]) > MAX_BLOCKS:
                    raise _fault(row, f"{shown(owner['id'])} has over {MAX_BLOCKS:,} blocks. Merge some.")
        data = {"format": FORMAT, "version": VERSION, "loss_formula": self.formula(), "stages": self.stages()}
        data |= {key: settings.pop(key, None) for key in fields_of(Case)}
        data |= {PLURAL[kind]: list(parts.values()) for kind, parts in self.parts.items()}
        return case_from_dict({**data, "periods": self.periods, "settings": settings})

    def rows(self, title: str, columns: Mapping[str, Field]) -> Iterator[Row]:
        if (sheet := self.sheets.get(title)) and sheet.rows:
            table = find_table(sheet, columns)
            yield from ((table, number, cells) for number, cells in table.rows)

    def value(self, row: Row, key: str, column: Column | None = None) -> Any:
        table, number, cells = row
        column, cell = column or table.columns.get(key), table.cell(cells, key)
        if column and column.field.type == "bus" and cell is not None:
            return self.name(row, key, "bus", column)
        if column and column.field.type == "series" and isinstance(cell, str):
            if self.profiles and folded(cell) in self.profiles.columns and any(map(str.isalpha, cell)):
                return self.profile(self.profiles, folded(cell), column)
            if not re.match(r"\D{0,5}\d", cell):
                remedy = f"{shown(cell)} is neither a number nor a heading on the Profiles sheet. Type one of those."
                raise _fault(row, remedy, column.heading)
        return table.read(number, cells, key, column)

    def name(self, row: Row, key: str, kind: str, column: Column | None = None) -> str:
        """The component that a cell names; letter case matters only if it tells two apart."""
        table, number, cells = row
        name: str = table.read(number, cells, key, column) or ""
        if name in self.parts[kind]:
            return name
        if len(alike := self.spelt[kind].get(name.casefold(), [])) == 1:
            return alike[0]
        remedy = f"the {sheets.PARTS[kind]} sheet has no {shown(name)}. {suggestion(name, self.parts[kind])}"
        raise _fault(row, remedy, table.columns[key].heading if key in table.columns else "")

    def settings(self) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for row in self.rows("Settings", sheets.SETTING_COLUMNS):
            label = self.value(row, "setting")
            if (key := _field_key(row, label, sheets.SETTINGS)) in found:
                raise _fault(row, f"{shown(label)} is given twice. Remove one.")
            found[key] = self.value_of(row, label, sheets.SETTINGS[key])
            self.periods = found.get("periods") or self.periods
        return found

    def value_of(self, row: Row, label: str, field: Field) -> Any:
        """The Value cell of a row that names its own field."""
        if "value" not in row[0].columns:
            raise _fault(row, "there is no column headed Value. Add one.")
        return self.value(row, "value", column_at(row[0].sheet, row[1], 0, label, field, split_heading(label)[1]))

    def read_parts(self, kind: str) -> None:
        for row in self.rows(sheets.PARTS[kind], sheets.part_columns(kind)):
            part = {key: self.value(row, key) for key in row[0].columns}
            if self.parts[kind].setdefault(part["id"], part) is not part:
                raise _fault(row, f"another {kind} is named {shown(part['id'])}. Choose a different name.")
            self.spelt[kind].setdefault(part["id"].casefold(), []).append(part["id"])

    def profile_table(self) -> Table | None:
        if not (sheet := self.sheets.get("Profiles")) or not sheet.rows:
            return None
        start = next((n for n, (_, row) in enumerate(sheet.rows) if "period" in map(folded, row)), None)
        if start is None:
            raise CaseError("no row holds the heading Period. Add it, over 1, 2, 3…", f'Sheet "{sheet.name}"')
        number, headings = sheet.rows[start]
        field, columns = Field(type="number", label="", help="", required=True), dict[str, Column]()
        for position, cell in enumerate(headings):
            if isinstance(cell, str):
                if (word := split_heading(cell)[0]) in columns:
                    raise CaseError(f"{shown(cell)} heads two columns. Rename one.", sheet.where(number))
                columns[word] = columns[folded(cell)] = Column(position, cell, field)
        table = Table(sheet, start, columns)
        for period, (number, row) in enumerate(table.rows, 1):
            if table.read(number, row, "period") != period:
                raise CaseError(f"must be {period}. Count the periods from 1, in order.", sheet.where(number, "Period"))
        return table

    def profile(self, table: Table, key: str, user: Column) -> list[float]:
        heading, where = table.columns[key].heading, f'Sheet "{table.sheet.name}"'
        self.periods = self.periods or len(table.rows)
        if self.periods != len(table.rows):
            sizes = f"{count(len(table.rows), 'period')}, but Settings has {self.periods:g}"
            raise CaseError(f"lists {sizes}. Make them agree, or leave Periods blank in Settings.", where)
        column = user._replace(heading=heading, field=replace(user.field, required=True))
        if unit := split_heading(heading)[1]:
            column = column_at(table.sheet, table.sheet.rows[-len(table.rows) - 1][0], 0, heading, column.field, unit)
        use = key, column.field, column.power
        if use not in self.series:
            self.series[use] = [table.read(number, cells, key, column) for number, cells in table.rows]
        return self.series[use]

    def formula(self) -> dict[str, Any] | None:
        formula: dict[str, Any] = {}
        for row in self.rows("Loss formula", sheets.FORMULA_COLUMNS):
            term = self.value(row, "term").lower()
            keys = ("generator", "with")[: {"b": 2, "b0": 1, "b00": 0}[term]]
            *path, last = term, *(self.name(row, key, "generator") for key in keys)
            place = formula
            for step in path:
                place = place.setdefault(step, {})
            if last in place:
                raise _fault(row, "this coefficient is given twice. Remove one.")
            place[last] = self.value(row, "value")
        return formula or None

    def stages(self) -> list[dict[str, Any]]:
        stages: dict[float, dict[str, Any]] = {}
        for row in self.rows("Stages", sheets.STAGE_COLUMNS):
            stage = stages.setdefault(self.value(row, "stage"), {"name": None, "changes": {}})
            stage["name"] = stage["name"] or self.value(row, "title")
            for key in fields_of(Stage):
                if row[0].cell(row[2], key) is not None:
                    stage[key] = self.value(row, key)
            kind, label = self.value(row, "kind"), self.value(row, "field")
            if kind and label:
                changes = stage["changes"].setdefault(f"{kind}:{self.name(row, 'name', kind)}", {})
                self.change(row, label, fields_of(KINDS[kind]), changes)
            elif kind or label or self.value(row, "name"):
                raise _fault(row, "a change needs its Kind, Name and Field. Fill them in.")
        return [stages[number] for number in sorted(stages)]

    def change(self, row: Row, label: str, fields: Mapping[str, Field], changes: dict[str, Any]) -> None:
        inner = re.fullmatch(r"(\D+)(\d{1,4})(\D+)", label)
        field = fields[key := _field_key(row, inner[1] if inner else label, fields)]
        if inner and field.type == "blocks":
            blocks = changes[key] = changes.get(key) or []
            if not 1 <= int(inner[2]) <= min(len(blocks) + 1, MAX_BLOCKS):
                raise _fault(row, "blocks count from 1, with no gaps. Put them in order.", "Field")
            blocks += [{}] * (int(inner[2]) - len(blocks))
            changes, fields = blocks[int(inner[2]) - 1], fields_of(field.block)
            field = fields[key := _field_key(row, inner[3], fields)]
        elif field.type == "blocks" and row[0].cell(row[2], "value") is not None:
            raise _fault(row, f'say which block and which part of it, such as "{field.label} 1 Price".', "Field")
        if key in changes:
            raise _fault(row, f"{shown(label)} is changed twice in this stage. Remove one.")
        changes[key] = self.value_of(row, label, field)


def _field_key(row: Row, label: str, fields: Mapping[str, Field]) -> str:
    if key := by_spelling(fields).get(split_heading(label)[0]):
        return key
    raise _fault(row, f"{shown(label)} is unknown. {suggestion(label, (field.label for field in fields.values()))}")


def _fault(row: Row, remedy: str, column: str = "") -> CaseError:
    return CaseError(remedy, row[0].sheet.where(row[1], column))
