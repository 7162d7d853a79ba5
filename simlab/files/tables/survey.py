"""What an import makes of a set of tables: each choice as it stands, what is in doubt, and the market that results."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from simlab import watch
from simlab.case.model import Case
from simlab.case.values import shown, suggestion
from simlab.errors import CaseError
from simlab.files.tables.choices import Choices, ColumnChoice, TableChoice
from simlab.files.tables.doubts import doubt_market, doubt_table, repeated
from simlab.files.tables.guess_columns import find_bus, guess_columns, name_buses_as_used
from simlab.files.tables.guess_kind import guess_kind, prices_listed_units
from simlab.files.tables.guess_units import guess_unit, units_of
from simlab.files.tables.market import build_case, named
from simlab.files.tables.meanings import COSTS, KINDS, MEANINGS, SERIES, UNUSED
from simlab.files.tables.reading import Reading, Use
from simlab.files.tables.series import Names, guess_series
from simlab.files.tables.sources import Sources, read_sources
from simlab.files.tables.table import Table, text_of
from simlab.files.tables.units import UNITS

PREVIEW_ROWS = 5
NO_DEMAND = "There is no demand."


@dataclass(frozen=True)
class SurveyedColumn:
    heading: str
    meaning: str
    meanings: dict[str, str]
    unit: str
    units: dict[str, str]
    """Those of its present meaning. Empty if that has no unit."""
    doubt: str


@dataclass(frozen=True)
class SurveyedTable:
    name: str
    kind: str
    kinds: dict[str, str]
    rows: list[list[str]]
    columns: list[SurveyedColumn]


@dataclass(frozen=True)
class Survey:
    tables: list[SurveyedTable]
    doubts: list[str]
    """All of them, those of the columns too."""
    needs_demand: bool
    """Whether the tables have none. It stays true once the choices give one."""
    encodings: dict[str, dict[str, str]]
    case: Case | None
    error: str
    choices: Choices


def survey_tables(files: Mapping[str, bytes], choices: Choices) -> Survey:
    sources = read_sources(files, choices.encodings)
    readings = _read(sources.tables, choices)
    needs_demand = _needs_demand(readings)
    case, error = None, ""
    try:
        case = _case(readings, sources, choices)
    except CaseError as refusal:
        error = str(refusal)
    encodings = sources.encodings if case is None or _has_accents(case) else {}
    doubts = [
        f"{name} is not UTF-8, and could be read as {' or '.join(map(shown, list(samples.values())[:2]))}."
        for name, samples in encodings.items()
        if name not in choices.encodings
    ]
    for reading in readings:
        place = f"{reading.table.name}: " if len(readings) > 1 else ""
        doubts += reading.doubts + [place + use.doubt for use in reading.uses if use.doubt]
    if case and not needs_demand and not choices.tables:
        doubts += doubt_market(case)
    if needs_demand and choices.demand_mw is None:
        doubts.append(NO_DEMAND)
    settled = Choices(
        demand_mw=choices.demand_mw,
        encodings={name: next(iter(samples)) for name, samples in encodings.items()} | choices.encodings,
        tables={reading.table.name: _as_choice(reading) for reading in readings},
    )
    return Survey(list(map(_surveyed, readings)), doubts, needs_demand, encodings, case, error, settled)


def _case(readings: list[Reading], sources: Sources, choices: Choices) -> Case:
    if all(reading.kind == UNUSED for reading in readings):
        raise CaseError(
            "No table has rows under headings that SimLab knows. A list of units needs a name, a capacity and a "
            "cost; a list of offers and bids needs name, side, MW and price."
        )
    case = build_case(readings, choices.demand_mw)
    warnings = list(case.import_warnings)
    if sources.left_out:
        warnings.append(f"The import left out {named('file', sources.left_out)}.")
    if choices.tables and not any(_choice_for(reading.table, choices) for reading in readings):
        warnings.append(f"The choices are for {named('table', list(choices.tables))}, so the import used none of them.")
    if _has_accents(case):
        warnings += sources.assumed
    return replace(case, import_warnings=tuple(warnings))


def _has_accents(case: Case) -> bool:
    texts = (
        getattr(part, key, None)
        for part in case.components.values()
        for key in ("id", "label", "zone", "owner", "technology")
    )
    return not all(text.isascii() for text in texts if text)


def _choice_for(table: Table, choices: Choices) -> TableChoice | None:
    """By its name; or else by its headings, so that choices serve for next week's file too."""
    if table.name in choices.tables:
        return choices.tables[table.name]
    titles = {column.title for column in table.columns}
    alike = [choice for choice in choices.tables.values() if choice.columns.keys() == titles]
    return alike[0] if len(alike) == 1 else None


def _read(tables: list[Table], choices: Choices) -> list[Reading]:
    chosen = {table: _choice_for(table, choices) for table in tables}
    kinds = {}
    for table, choice in chosen.items():
        watch.current().check()
        kinds[table] = choice.kind if choice else guess_kind(table)
        if kinds[table] not in KINDS:
            raise CaseError(
                f"{shown(kinds[table])} is no kind of table. {suggestion(kinds[table], KINDS)}", "The choices"
            )
    if not {"units", "offers"} & set(kinds.values()):  # Then they are the units, and lack a capacity.
        kinds |= {table: "units" for table, kind in kinds.items() if kind == "costs" and not chosen[table]}
    found = {}
    for table in (table for table in tables if kinds[table] not in SERIES):
        is_used = kinds[table] != UNUSED
        found[table] = guess_columns(table, kinds[table], "lines" in kinds.values()) if is_used else _not_used(table)
        _apply(chosen[table], found[table])
    for table, reading in list(found.items()):
        if not chosen[table] and prices_listed_units(reading, list(found.values())):
            found[table] = guess_columns(table, "offers", "lines" in kinds.values())
        if not chosen[table] and reading.kind == "buses":
            name_buses_as_used(reading, list(found.values()))
    unsettled = [reading for table, reading in found.items() if not chosen[table]][::-1]
    # Of two that list the same parts, the later gives way, unless it is the one with the units' costs.
    for reading in sorted(unsettled, key=lambda reading: reading.kind == "units" and bool(reading.first(*COSTS))):
        if doubt := repeated(reading, list(found.values())):
            found[reading.table] = _not_used(reading.table, doubt)
        elif reading.kind in ("units", "loads", "storage"):
            find_bus(reading, list(found.values()))
    names = Names(list(found.values()))
    for table in (table for table in tables if kinds[table] in SERIES):
        found[table] = guess_series(table, kinds[table], names)
        _apply(chosen[table], found[table])
    readings = [found[table] for table in tables]
    for reading in readings:
        choice = chosen[reading.table]
        if choice is None:
            doubt_table(reading, readings)
        _settle_numbers(reading, choice, readings)
    return readings


def _not_used(table: Table, *doubts: str) -> Reading:
    return Reading(table, UNUSED, [Use(column) for column in table.columns], doubts=list(doubts))


def _apply(choice: TableChoice | None, reading: Reading) -> None:
    if choice is None or reading.kind == UNUSED:
        return
    meanings = [*MEANINGS[reading.kind], UNUSED]
    picked = {use: choice.columns[use.column.title] for use in reading.uses if use.column.title in choice.columns}
    for use, column in picked.items():
        if column.meaning in meanings:
            use.assumption *= column.meaning == use.meaning
            use.meaning, use.doubt = column.meaning, ""
        elif not any(column.meaning in others for others in MEANINGS.values()):
            advice = suggestion(column.meaning, meanings)
            raise CaseError(f"{shown(column.meaning)} is no meaning. {advice}", f"The choices, {use.column.title}")
    if reading.kind not in SERIES:
        taken = {use.meaning for use in picked}
        for use in reading.uses:
            if use not in picked and use.meaning in taken - {"time"}:
                use.meaning, use.doubt = UNUSED, ""


def _settle_numbers(reading: Reading, choice: TableChoice | None, readings: list[Reading]) -> None:
    for use in reading.uses:
        column = choice.columns.get(use.column.title) if choice else None
        guess_unit(reading, use, readings)
        if column and column.unit in units_of(reading.kind, use.meaning):
            use.assumption *= column.unit == use.unit
            use.unit, use.doubt = column.unit, ""
        elif column and column.unit and not any(column.unit in units for units in UNITS.values()):
            advice = suggestion(column.unit, units_of(reading.kind, use.meaning) or [""])
            raise CaseError(f"{shown(column.unit)} is no unit. {advice}", f"The choices, {use.column.title}")
    meanings = MEANINGS[reading.kind]
    numeric = [use.column for use in reading.uses if use.meaning != UNUSED and meanings[use.meaning].type == "number"]
    reading.decimal_mark, doubt = reading.table.decimal_mark(numeric) if numeric else ("", "")
    if doubt and choice and choice.decimal_mark:
        reading.decimal_mark = choice.decimal_mark
    elif doubt:
        reading.doubts.append(doubt)


def _needs_demand(readings: list[Reading]) -> bool:
    """A list that says which side each row is on is a whole market, even with no bids."""
    for reading in readings:
        rows = [name.lower() for name in reading.names("id", "technology")] if reading.kind == "units" else []
        is_loads = reading.kind == "loads" and reading.first("mw", "fixed_mw")
        has_demand = any(reading.unit(use).basis != "size" for use in reading.all("side", "demand", "by_name"))
        if is_loads or has_demand or {"demand", "load", "total demand"} & set(rows):
            return False
    return any(reading.kind in ("units", "offers") for reading in readings)


def _as_choice(reading: Reading) -> TableChoice:
    uses = reading.uses if reading.kind != UNUSED else []
    columns = {use.column.title: ColumnChoice(meaning=use.meaning, unit=use.unit) for use in uses}
    return TableChoice.model_validate({"kind": reading.kind, "columns": columns, "decimal_mark": reading.decimal_mark})


def _surveyed(reading: Reading) -> SurveyedTable:
    meanings = {UNUSED: "Not used"} | {key: meaning.label for key, meaning in MEANINGS[reading.kind].items()}
    columns = []
    for use in reading.uses:
        currency = use.column.heading.currency or "$"
        units = {unit: unit.replace("$", currency) for unit in units_of(reading.kind, use.meaning)}
        columns.append(SurveyedColumn(use.column.title, use.meaning, meanings, use.unit, units, use.doubt))
    rows = zip(*(column.cells[:PREVIEW_ROWS] for column in reading.table.columns), strict=True)
    return SurveyedTable(
        reading.table.name, reading.kind, KINDS, [[text_of(cell)[:200] for cell in row] for row in rows], columns
    )
