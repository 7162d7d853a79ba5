"""A case as a workbook, with a sheet per kind of thing."""

from collections.abc import Mapping
from typing import Any

from simlab.case.fields import Field, fields_of, plain
from simlab.case.model import KINDS, PLURAL, Bid, Bus, Case, Generator, Line, Load, Offer, Stage
from simlab.errors import CaseError
from simlab.files import workbook_sheets as sheets
from simlab.files.cells import folded, quoted
from simlab.files.xlsx import MAX_CELL_LENGTH, Page, column_letter, write_pages

_GUIDE = (
    "Fill in a row for each component, and on Offers and Bids a row for each block. Select a heading for its help.",
    "A blank cell takes its default. Sheets and columns that you do not need may be removed.",
    "For a value that varies by period, head a column on Profiles with a name, and type it in place of the number.",
    'Spaces round a name are dropped, unless it is in quotes: " a ". A column headed Notes is yours to use.',
)


def write_workbook(case: Case) -> bytes:
    return write_pages(_Writer(case).pages())


def template() -> bytes:
    """A small market to type over, opening on its help."""
    case = Case(
        name="My market",
        buses=(Bus(id="North"), Bus(id="South")),
        lines=(Line(id="Tie", from_bus="North", to_bus="South", reactance=0.1, limit_mw=80.0),),
        generators=(
            Generator(id="Hydro", bus="North", offers=(Offer(mw=200.0, price=20.0),)),
            Generator(id="Gas", bus="South", offers=(Offer(mw=100.0, price=50.0), Offer(mw=50.0, price=90.0))),
        ),
        loads=(Load(id="City", bus="South", bids=(Bid(mw=150.0, price=160.0),)),),
    )
    *pages, guide = _Writer(case).pages()
    return write_pages([guide, *pages])


class _Writer:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.profiles: dict[str, list[Any]] = {}
        self.help: list[list[Any]] = [["Sheet", "Column", "Help"], *([None, None, line] for line in _GUIDE)]

    def pages(self) -> list[Page]:
        case, pages = self.case, [self.settings()]
        for kind, title in sheets.PARTS.items():
            columns = sheets.part_columns(kind)
            rows = [self.row(part, columns, part.id) for part in getattr(case, PLURAL[kind])]
            if rows or kind != "position":
                pages.append(self.page(title, columns, rows))
        for title, blocks in sheets.BLOCKS.items():
            own = {key: field for key, field in blocks.columns.items() if key != "name"}
            rows = [
                [quoted(part.id), *self.row(block, own, f"{part.id} block {n}")]
                for part in getattr(case, PLURAL[blocks.kind])
                for n, block in enumerate(getattr(part, blocks.key), 1)
            ]
            pages.append(self.page(title, blocks.columns, rows))
        later = [
            self.page("Loss formula", sheets.FORMULA_COLUMNS, self.formula()),
            self.page("Stages", sheets.STAGE_COLUMNS, self.stages()),
        ]
        columns_by_period = [["Period", *range(1, case.periods + 1)], *self.profiles.values()]
        profiles = Page("Profiles", [list(row) for row in zip(*columns_by_period, strict=True)], [_GUIDE[2]])
        return [*pages, profiles, *later, Page("Help", self.help)]

    def heading(self, field: Field) -> str:
        symbol = self.case.currency if self.case.currency in ("€", "£", "¥", "₹") else "$"
        return f"{field.label} ({field.unit.replace('$', symbol)})" if field.unit else field.label

    def page(self, title: str, columns: Mapping[str, Field], rows: list[list[Any]]) -> Page:
        fields = list(columns.values())
        self.help += [[], *([title, self.heading(field), _hint(field)] for field in fields)]
        letters = map(column_letter, range(len(fields)))
        places = [f"{letter}2:{letter}{len(rows) + 500}" for letter in letters]
        return Page(
            title,
            [[self.heading(field) for field in fields], *rows],
            [_hint(field) for field in fields],
            [(place, _choices(field)) for place, field in zip(places, fields, strict=True) if _choices(field)],
            [n for n, field in enumerate(fields) if field.type in ("name", "bus", "party", "text")],
        )

    def settings(self) -> Page:
        rows: list[list[Any]] = [["Setting", "Value", "Help"]]
        lists = []
        for key, field in sheets.SETTINGS.items():
            value = getattr(self.case if key in fields_of(Case) else self.case.settings, field.attribute)
            rows.append(
                [self.heading(field), None if value == "" == field.default else self.cell(field, value, ""), field.help]
            )
            if words := _choices(field):
                lists.append((f"B{len(rows)}", words))
        return Page("Settings", rows, choices=lists)

    def row(self, record: Any, columns: Mapping[str, Field], owner: str) -> list[Any]:
        values = ((field, getattr(record, field.attribute)) for field in columns.values())
        return [self.cell(f, value, owner) if f.required or value != f.default else None for f, value in values]

    def cell(self, field: Field, value: Any, owner: str) -> Any:
        if isinstance(value, tuple):
            whose = " ".join(filter(None, map(_legible, owner.split())))
            name = stem = f"{field.label} of {whose or 'the case'}"
            while folded(name) in self.profiles:
                name = f"{stem} {len(self.profiles)}" if name == stem else f"{name}b"
            self.profiles[folded(name)] = [name, *plain(value)]
            return name
        if isinstance(value, bool):
            return "yes" if value else "no"
        if not isinstance(value, str):
            return plain(value)
        text = quoted(value)
        if len(text) > MAX_CELL_LENGTH:
            raise CaseError("is too long for a cell of a workbook. Shorten it, or save the case as .json.", field.label)
        return text

    def formula(self) -> list[list[Any]]:
        if (formula := self.case.loss_formula) is None:
            return []
        return [
            *(["B", quoted(row), quoted(column), value] for row, column, value in formula.b),
            *(["B0", quoted(name), None, value] for name, value in formula.b0),
            ["B00", None, None, formula.b00],
        ]

    def stages(self) -> list[list[Any]]:
        rows = []
        for number, stage in enumerate(self.case.stages, 1):
            changes = []
            for ref, key, value in stage.changes:
                field, owner = fields_of(KINDS[ref.kind])[key], f"{ref.id} in stage {number}"
                cells = [
                    (f"{field.label} {n} {inner.label}", self.cell(inner, getattr(block, inner.attribute), owner))
                    for n, block in enumerate(value if field.type == "blocks" else (), 1)
                    for inner in fields_of(field.block).values()
                    if inner.always_written or getattr(block, inner.attribute) != inner.default
                ] or [(field.label, None if value == () else self.cell(field, value, owner))]
                changes += [[ref.kind, quoted(ref.id), *cell] for cell in cells]
            own = self.row(stage, fields_of(Stage), "")
            rows += [[number, quoted(stage.name), *change, *own] for change in changes or [[None] * 4]]
        return rows


def _legible(word: str) -> str:
    return "".join(letter for letter in word if letter.isalnum() or letter in "-.")


def _choices(field: Field) -> tuple[str, ...]:
    return ("yes", "no") if field.type == "flag" else field.choices


def _hint(field: Field) -> str:
    default = ("yes" if field.default else "no") if field.type == "flag" else plain(field.default)
    words = [
        field.help,
        "Required." if field.required else "" if default is None else f"Default: {default}.",
        "A number, or the name of a profile." * (field.type == "series"),
        field.only_words,
    ]
    return " ".join(filter(None, words))
