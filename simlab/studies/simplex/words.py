"""The steps of the simplex method as sentences, tables and CSV."""

import csv
import io
from fractions import Fraction
from typing import NamedTuple

from simlab.files.csvfile import inert
from simlab.program.notation import as_text
from simlab.studies.simplex.form import ZERO
from simlab.studies.simplex.walk import RHS, Line, Step, Walk
from simlab.text import MINUS, money, precise


class Labelled(NamedTuple):
    """A row of a tableau. `row` is `None` for an objective."""

    name: str
    line: Line
    row: int | None = None


def fraction(value: Fraction) -> str:
    """Exact, unless that would be too long to read."""
    return str(value).replace("-", MINUS) if len(str(value)) <= 15 else f"≈{precise(float(value))}"


def label(walk: Walk, column: int) -> str:
    return as_text(walk.columns[column].symbol)


def describe(walk: Walk, column: int) -> str:
    slack = len(walk.form.columns) <= column < len(walk.columns) - 1
    return "Slack: " * slack + walk.columns[column].name


def shown_columns(walk: Walk, step: Step) -> range:
    """The artificial variable goes when phase 1 ends."""
    return range(len(walk.columns) - (step.phase == 2))


def labelled(walk: Walk, step: Step) -> list[Labelled]:
    """The objective rows, then the others if they were kept."""
    rows = [Labelled(label(walk, step.basis[n]), line, n) for n, line in enumerate(step.tableau or ())]
    return [*[Labelled("Phase 1", step.shortfall)] * (step.phase == 1), Labelled("Objective", step.objective), *rows]


def sentence(walk: Walk, step: Step, currency: str) -> str:
    def hourly(value: Fraction) -> str:
        return f"{money(float(value), currency, trim=True)}/h"

    if step.move == "infeasible":
        short = precise(float(-step.shortfall[RHS]))
        return f"No variable can bring the shortfall below {short}, so no dispatch meets every constraint."
    if step.entering is None or step.row is None:
        return (
            f"No entry of the objective row is negative, so {hourly(step.objective.get(RHS, ZERO))} is the optimum, "
            "and the entries under the slacks are the shadow prices."
        )
    entering, leaving = (f"“{describe(walk, n)}”" for n in (step.entering, step.basis[step.row]))
    if step.move == "start":
        broken = walk.columns[step.basis[step.row]].name
        return (
            f"With everything at 0, “{broken}” is short by {precise(float(-step.values[step.row]))}, "
            "so an artificial variable makes that up, and phase 1 drives it back to 0."
        )
    rate = -(step.shortfall if step.phase == 1 else step.objective)[step.entering]
    why = f"cuts the shortfall by {precise(float(rate))}" if step.phase == 1 else f"gains {hourly(rate)}"
    rise = step.ratios[step.row]
    until = f"at {precise(float(rise))}, {leaving} reaches 0" if rise else f"nothing moves yet, as {leaving} is 0"
    return f"{entering} enters, since each unit {why}; {until} and leaves."


def to_csv(walk: Walk, currency: str) -> str:
    """Every step. Fractions are decimals here, since a spreadsheet would read 1/3 as a date."""
    out = io.StringIO()
    writer = csv.writer(out)
    for count, step in enumerate(walk.steps, 1):
        writer.writerow([f"Step {count}", f"Phase {step.phase}", inert(sentence(walk, step, currency))])
        if step.tableau is not None:
            columns = shown_columns(walk, step)
            writer.writerow(["Basis", "Meaning", *(inert(label(walk, n)) for n in columns), "Value", "Ratio"])
            for name, line, row in labelled(walk, step):
                meaning = "" if row is None else describe(walk, step.basis[row])
                ratio = _number(step.ratios[row]) if row is not None and row in step.ratios else ""
                numbers = (_number(line.get(n, ZERO)) for n in (*columns, RHS))
                writer.writerow([inert(name), inert(meaning), *numbers, ratio])
        writer.writerow([])
    return out.getvalue()


def _number(value: Fraction) -> str:
    return f"{float(value):.15g}"
