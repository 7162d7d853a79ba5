"""A program as plain columns and rows, under names that read well and that any solver accepts."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from simlab.case.model import Ref
from simlab.program.described import Constraint, Either, Entry, Program, Sense


class Column(NamedTuple):
    low: float
    high: float
    gain: float = 0.0
    curvature: float = 0.0
    integer: bool = False


class Row(NamedTuple):
    terms: dict[str, float]
    sense: Sense
    rhs: float


def safe_name(ref: Ref) -> str:
    letters = "".join(c for c in unicodedata.normalize("NFKD", ref.id) if not unicodedata.combining(c))
    return "_".join(re.findall(r"[A-Za-z0-9]+", letters))[:40] or ref.kind


class Named:
    def __init__(self, program: Program, *, decides: bool, tangent_at: Sequence[float] = ()) -> None:
        """If it `decides`, on/off variables are whole and either-or conditions get binaries."""
        self._periods, self._taken, self._x = program.periods, {"welfare"}, list(tangent_at)
        self._names = [self._name(variable) for variable in program.variables]
        self.columns = {
            name: Column(v.low, v.high, -v.cost, v.curvature, decides and v.family.integer)
            for name, v in zip(self._names, program.variables, strict=True)
        } or {"nothing": Column(0.0, 0.0)}
        self.rows = {self._name(row): self._row(row) for row in program.rows}
        for pair in program.eithers if decides else ():
            self._add_either(pair)

    def _name(self, entry: Entry, prefix: str = "") -> str:
        """Such as `offer_Hydro_2_t5`. Names that differ only in characters a format forbids are numbered."""
        item = "" if entry.item is None else f"_{entry.item + 1}"
        period = f"_t{entry.period + 1}" * (self._periods > 1)
        name = stem = f"{prefix}{entry.family.key}_{safe_name(entry.ref)}{item}{period}"
        copies = 1
        while name in self._taken:
            copies += 1
            name = f"{stem}.{copies}"
        self._taken.add(name)
        return name

    def _row(self, row: Constraint) -> Row:
        terms: dict[str, float] = defaultdict(float)
        rhs, x = row.rhs, self._x
        for variable, size in row.terms:
            terms[self._names[variable.index]] += size
        for product in row.products:
            if x[product.first.index] * product.side >= 0:
                terms[self._names[product.first.index]] += product.coefficient * x[product.second.index]
                terms[self._names[product.second.index]] += product.coefficient * x[product.first.index]
                rhs += product.at(x)
        return Row(terms, row.sense, rhs)

    def _add_either(self, pair: Either) -> None:
        """At 1 the binary rests the first variable, and at 0 the second."""
        first, full, second = pair
        choice, span = self._name(second, "use_"), first.high - first.low
        self.columns[choice] = Column(0.0, 1.0, integer=True)
        terms = {self._names[first.index]: 1.0, choice: -span if full else span}
        self.rows[self._name(first, "rest_")] = Row(terms, ">=", first.low) if full else Row(terms, "<=", first.high)
        terms = {self._names[second.index]: 1.0, choice: second.low - second.high}
        self.rows[self._name(second, "allow_")] = Row(terms, "<=", second.low)
