"""A table with a meaning and a unit for each column, and its rows as values."""

from dataclasses import dataclass, field
from typing import Any

from simlab import watch
from simlab.case.values import read_value, shown
from simlab.errors import CaseError
from simlab.files.tables.glossary import english_words
from simlab.files.tables.meanings import COSTS, MEANINGS, UNUSED
from simlab.files.tables.table import Column, Table, is_missing, text_of
from simlab.files.tables.times import Periods, read_periods
from simlab.files.tables.units import UNITS, Basis, Unit
from simlab.files.tables.words import ends_of, is_on, technology
from simlab.lazy import cached_property


@dataclass(eq=False)
class Use:
    """What is made of one column."""

    column: Column
    meaning: str = UNUSED
    unit: str = ""
    doubt: str = ""
    assumption: str = ""
    """Too likely to ask about, but worth a warning."""


@dataclass(eq=False)
class Reading:
    table: Table
    kind: str
    uses: list[Use]
    decimal_mark: str = ""
    doubts: list[str] = field(default_factory=list)
    """Those that are about no one column."""

    def all(self, *meanings: str) -> list[Use]:
        return [use for use in self.uses if use.meaning in meanings]

    def first(self, *meanings: str) -> Use | None:
        return next((use for meaning in meanings for use in self.uses if use.meaning == meaning), None)

    def names(self, *meanings: str) -> list[str]:
        return [name for use in self.all(*meanings) for name in use.column.names]

    def bus_names(self) -> list[str]:
        return self.names("bus", "from", "to") + [end for name in self.names("ends") for end in ends_of(name)]

    def unit(self, use: Use) -> Unit:
        return UNITS[MEANINGS[self.kind][use.meaning].quantity].get(use.unit, Unit(1, ""))

    @cached_property
    def table_technology(self) -> list[str]:
        """Wind or solar, where only the table's title or name tells what its units are or cost."""
        kinds = set(map(technology, english_words(self.table.hint))) - {None}
        return [kind for kind in ("wind", "solar") if kinds == {kind} and not self.first("fuel", "technology", *COSTS)]

    @cached_property
    def periods(self) -> Periods | None:
        columns = [use.column for use in self.all("time")]
        if not columns and self.kind != "series":
            return None
        return read_periods(self.table, columns, one_a_row=self.kind == "series")

    def values(self, use: Use) -> list[Any]:
        meaning = MEANINGS[self.kind][use.meaning]
        if meaning.type == "number":
            percent = 1 if meaning.quantity == "percent" else 0.01
            return self.table.numbers(use.column, self.decimal_mark, self.unit(use).factor, percent)
        if meaning.type == "flag":
            return [self._flag(use, row) for row in range(len(use.column.cells))]
        return self.table.texts(use.column)

    def _flag(self, use: Use, row: int) -> bool | None:
        cell = use.column.cells[row]
        if is_missing(cell):
            return None
        if (flag := is_on(cell)) is None:
            raise CaseError(f"must be yes or no, not {shown(text_of(cell))}.", self.table.where(row, use.column.title))
        return flag

    def records(self, hours: float) -> list["Record"]:
        """`hours` is the length of a period. Where a meaning has several columns, the record keeps each."""
        records = [Record(self, row) for row in range(len(self.table.row_numbers))]
        for use in self.uses:
            if use.meaning in (UNUSED, "time"):
                continue
            watch.current().check()
            basis = self.unit(use).basis
            for record, value in zip(records, self.values(use), strict=True):
                if value is not None and basis in ("period", "hour"):
                    value /= hours
                if value is not None and basis == "cumulative":
                    value = round(value - sum(mw or 0 for mw in record.blocks.get("mw", ())), 9)
                if use.meaning in ("mw", "price"):
                    record.blocks.setdefault(use.meaning, []).append(value)
                if value is not None and use.meaning not in record.values:
                    record.values[use.meaning], record.bases[use.meaning] = value, basis
        return records


@dataclass(eq=False, slots=True)
class Record:
    """One row. Blank cells are absent."""

    reading: Reading
    row: int
    values: dict[str, Any] = field(default_factory=dict)
    bases: dict[str, Basis] = field(default_factory=dict)
    blocks: dict[str, list[float | None]] = field(default_factory=dict)

    def get(self, meaning: str, default: Any = None) -> Any:
        return self.values.get(meaning, default)

    def fault(self, meaning: str, remedy: str) -> CaseError:
        use = self.reading.first(meaning)
        return CaseError(remedy, self.reading.table.where(self.row, use.column.title if use else ""))

    def need(self, meaning: str) -> Any:
        if meaning in self.values:
            return self.values[meaning]
        if self.reading.first(meaning):
            raise self.fault(meaning, "is blank. Fill it in, or remove the row.")
        label = MEANINGS[self.reading.kind][meaning].label
        raise CaseError(f'no column holds "{label}". Add one, or choose one.', self.reading.table.where())

    def fields(self, size: float = 0) -> dict[str, Any]:
        """The values that are fields of a case just as they are, checked. `size` is what shares are of."""
        found = {}
        meanings = MEANINGS[self.reading.kind]
        for key, value in self.values.items():
            if key not in meanings or (described := meanings[key].field) is None or key == "kind":
                continue
            value = abs(value) if key == "initial_periods" else value  # Books count the hours off as negative.
            value = value * size if self.bases[key] == "size" else value
            value = -int(-round(value, 6) // 1) if described.type == "integer" and abs(value) < 1e9 else value
            try:
                read_value(described, value, 1, "")
            except CaseError as error:
                raise self.fault(key, error.remedy) from None
            found[key] = value
        if "out_of_service" in self.values:
            found["in_service"] = found.get("in_service", True) and not self.values["out_of_service"]
        return found
