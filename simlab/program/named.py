"""A program as plain columns and rows, under names that read well and that any solver accepts."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from simlab.case.model import Ref
from simlab.program.described import Constraint, ConstraintFamily, Entry, Program, Sense, VariableFamily

RESTS = VariableFamily(key="rests", name="", symbol="", meaning="Which of an either-or pair rests.", integer=True)
FIRST = ConstraintFamily(key="first_rests", name="", symbol="", meaning="At 1, the first of a pair rests.", general="")
SECOND = ConstraintFamily(key="second_rests", name="", symbol="", meaning="At 0, the second rests.", general="")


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


def add_binaries(program: Program) -> None:
    """Write each either-or condition as a binary and two rows."""
    counts = Counter[tuple[Ref, int]]()
    for first, full, second in program.eithers:
        place, span = (first.ref, first.period), first.high - first.low
        item, counts[place] = counts[place], counts[place] + 1
        rests = program.variable(RESTS, *place, item, low=0.0, high=1.0)
        if full:
            program.constrain(FIRST, *place, [(first, 1.0), (rests, -span)], ">=", first.low, item)
        else:
            program.constrain(FIRST, *place, [(first, 1.0), (rests, span)], "<=", first.high, item)
        program.constrain(SECOND, *place, [(second, 1.0), (rests, second.low - second.high)], "<=", second.low, item)


class Named:
    def __init__(self, program: Program, *, decides: bool, tangent_at: Sequence[float] = ()) -> None:
        """If it `decides`, on/off variables are whole and either-or conditions get binaries."""
        if decides:
            add_binaries(program)
        self._periods, self._taken, self._x = program.periods, {"welfare"}, list(tangent_at)
        self._names = [self._name(variable) for variable in program.variables]
        self.columns = {
            name: Column(v.low, v.high, -v.cost, v.curvature, decides and v.family.integer)
            for name, v in zip(self._names, program.variables, strict=True)
        } or {"nothing": Column(0.0, 0.0)}
        self.rows = {self._name(row): self._row(row) for row in program.rows}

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
