"""A PyPSA network as its files hold it, and one component's attributes as checked values."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from simlab import watch
from simlab.case.values import shown
from simlab.errors import CaseError
from simlab.files.notes import Notes
from simlab.files.pypsa.attributes import LEFT_OUT, READ, SINGULAR, Default
from simlab.text import sentence

Floats = NDArray[np.float64]
Cell = str | float
INFINITE = 1e15
"""Any number beyond this stands for infinity."""
TINY = 1e-9
MOST_CELLS = 5_000_000
TRUTH = {"true": 1.0, "false": 0.0}
_MAY_BE_INFINITE = ("p_nom", "s_nom", "e_nom")


@dataclass
class Table:
    """The components of one kind."""

    names: list[str] = field(default_factory=list)
    static: dict[str, list[Cell]] = field(default_factory=dict)
    series: dict[str, dict[str, Floats]] = field(default_factory=dict)
    """By attribute and then by name. A series overrides the static value."""


@dataclass
class Network:
    name: str = ""
    periods: int = 1
    weights: dict[str, Floats] = field(default_factory=dict)
    """The columns of the snapshot weightings."""
    tables: dict[str, Table] = field(default_factory=dict)
    notes: Notes = field(default_factory=Notes)

    def parts(self, kind: str) -> Iterator["Part"]:
        table, clock = self.tables.get(kind, Table()), watch.current()
        for row, name in enumerate(table.names):
            clock.check()
            yield Part(kind, name, row, table, self.notes)


@dataclass(frozen=True)
class Part:
    kind: str
    name: str
    row: int
    table: Table
    notes: Notes

    @property
    def noun(self) -> str:
        return SINGULAR[self.kind].replace("_", " ")

    @property
    def label(self) -> str:
        return f"{self.noun} {self.name}"

    def refusal(self, attribute: str, remedy: str) -> CaseError:
        return CaseError(remedy, f"{sentence(self.noun)} {shown(self.name)}, {attribute[:60]}")

    def leave_out(self, what: str) -> None:
        self.notes.add(f"The import left out {what}, so cost and prices may differ from PyPSA's", self.label)

    def default(self, attribute: str) -> Default:
        return READ[self.kind].get(attribute, LEFT_OUT.get(self.kind, {}).get(attribute, 0.0))

    def cell(self, attribute: str) -> Cell | None:
        """`None` if it is blank."""
        cell = self.table.static[attribute][self.row] if attribute in self.table.static else ""
        return None if cell == "" or isinstance(cell, float) and math.isnan(cell) else cell

    def text(self, attribute: str) -> str:
        cell = self.cell(attribute)
        return str(READ[self.kind].get(attribute, "")) if cell is None else as_name(cell)

    def values(self, attribute: str) -> Floats:
        """One for each period, or one for all. They are NaN or infinite only where the default is."""
        default = float(self.default(attribute))
        values = self.table.series.get(attribute, {}).get(self.name)
        if values is None:
            if (cell := self.cell(attribute)) is None or math.isnan(value := self._parsed(attribute, cell)):
                return np.array([default])
            values = np.array([value])
        values = np.where(abs(values) > INFINITE, np.copysign(math.inf, values), values)
        if np.isnan(values).any() and not math.isnan(default):
            raise self.refusal(attribute, f"snapshot {np.isnan(values).argmax() + 1} has no value. Fill it in.")
        if np.isinf(values).any() and math.isfinite(default) and attribute not in _MAY_BE_INFINITE:
            raise self.refusal(attribute, "is infinite. Give a number.")
        return values

    def _parsed(self, attribute: str, cell: Cell) -> float:
        is_flag = isinstance(self.default(attribute), bool)
        try:
            return TRUTH[str(cell).lower()] if is_flag and str(cell).lower() in TRUTH else float(cell)
        except ValueError:
            wanted = "True or False" if is_flag else "a number such as 12.5"
            raise self.refusal(attribute, f"must be {wanted}, not {shown(cell)}.") from None

    def number(self, attribute: str, low: float = -math.inf, high: float = math.inf) -> float:
        """For an attribute that a case holds constant."""
        given = self.values(attribute)
        known = given[~np.isnan(given)]
        if not known.size:
            return math.nan
        if known.min() < low or known.max() > high:
            bounds = f"from {low:g} to {high:g}" if math.isfinite(high) else f"{low:g} or more"
            raise self.refusal(
                attribute, f"must be {bounds}, not {known.min() if known.min() < low else known.max():g}."
            )
        if known.size < given.size or known.min() < known.max():
            self.leave_out(f"the change over time in {attribute}, using its mean")
            return float(known.mean())
        return float(known[0])

    def optional(self, attribute: str) -> float | None:
        """For an attribute that may be left unset, and is never negative."""
        value = self.number(attribute, low=0)
        return value if math.isfinite(value) else None

    def flag(self, attribute: str) -> bool:
        return bool(self.number(attribute))

    def is_set(self, attribute: str) -> bool:
        """Whether it differs from its default."""
        if self.cell(attribute) is None and self.name not in self.table.series.get(attribute, {}):
            return False
        values = self.values(attribute)
        return bool((~np.isnan(values) & (values != self.default(attribute))).any())


def as_name(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def compact(values: Floats) -> float | list[float]:
    """As a case file holds a series."""
    listed: list[float] = (values + 0.0).tolist()
    return tidy(listed[0]) if (values == values[0]).all() else list(map(tidy, listed))


def tidy(value: float) -> float:
    """Without the last digits that arithmetic leaves: 210, not 209.99999999999997."""
    return float(f"{value:.14g}")


def several_periods() -> CaseError:
    return CaseError(
        "This PyPSA network has investment periods, and SimLab builds once for one horizon. "
        "Export a network with the snapshots and assets of one period."
    )
