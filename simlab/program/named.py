"""A program made ready for another solver: plain names, and binaries for its either-or conditions."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from simlab.case.model import Ref
from simlab.program.described import ConstraintFamily, Entry, Program, VariableFamily

RESTS = VariableFamily(key="rests", name="", symbol="", meaning="Which of an either-or pair rests.", integer=True)
FIRST = ConstraintFamily(key="first_rests", name="", symbol="", meaning="At 1, the first of a pair rests.", general="")
SECOND = ConstraintFamily(key="second_rests", name="", symbol="", meaning="At 0, the second rests.", general="")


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


def names_of(entries: Iterable[Entry], periods: int) -> list[str]:
    """Such as `offer_Hydro_2_t5`. Names that differ only in characters a format forbids are numbered."""
    names, seen = [], Counter[str]()
    for entry in entries:
        item = "" if entry.item is None else f"_{entry.item + 1}"
        name = f"{entry.family.key}_{safe_name(entry.ref)}{item}" + (f"_t{entry.period + 1}" if periods > 1 else "")
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name}.{seen[name]}")
    return names
