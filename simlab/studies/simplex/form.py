"""A described program in the textbook's form: maximise, every row `≤`, every column at least 0, in fractions."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from simlab.errors import CaseError
from simlab.program.described import Constraint, Program, Variable
from simlab.program.notation import RELATION, Formula, Run, symbol
from simlab.text import MINUS

MOST_ROWS = 80
MOST_COLUMNS = 60
ZERO = Fraction(0)


class Column(NamedTuple):
    symbol: Formula
    name: str
    variable: Variable | None = None
    sign: int = 1
    """-1 for the negative part of a variable that is split in two."""


class Row(NamedTuple):
    name: str
    terms: dict[int, Fraction]
    rhs: Fraction
    constraint: Constraint | None
    sign: int
    """-1 if it was `≥`, and has been negated."""


@dataclass
class Form:
    program: Program
    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    gains: dict[int, Fraction] = field(default_factory=dict)
    constants: dict[int, Fraction] = field(default_factory=dict)
    """Variables that cannot move, such as decisions already made, by their index in the program."""
    constant_gain: Fraction = ZERO


def exact(value: float) -> Fraction:
    """The fraction that a float stands for: 100 / 0.04 is 2500, 100 / 0.03 is 10000/3, and 0.1 + 0.2 is 3/10."""
    decimal = Fraction(f"{value:.10g}")
    ratios = (Fraction(value).limit_denominator(10**digits) for digits in range(1, 7))
    close = (each for each in (decimal, *ratios) if math.isclose(each, value, rel_tol=1e-13))
    return next(close, Fraction(f"{value:.15g}"))


def standard_form(program: Program) -> Form:
    """Refuses a program that is not linear, or too large to follow."""
    _refuse_curves(program)
    fixed = {v.index for v in program.variables if _is_constant(v)}
    free = [v for v in program.variables if v.index not in fixed]
    _refuse_size(program, free)
    form = Form(program, constants={n: exact(program.variables[n].low) for n in fixed})
    form.constant_gain = -sum((exact(program.variables[n].cost) * x for n, x in form.constants.items()), ZERO)
    parts: dict[int, dict[int, int]] = {}
    for variable in free:
        parts[variable.index] = {}
        for column in _columns(variable, program):
            parts[variable.index][len(form.columns)] = column.sign
            if variable.cost:
                form.gains[len(form.columns)] = -exact(variable.cost) * column.sign
            form.columns.append(column)

    def add(name: str, terms: list[tuple[Variable, float]], rhs: float, sign: int, origin: Constraint | None) -> None:
        moved = sum((exact(a) * form.constants[v.index] for v, a in terms if v.index in fixed), ZERO)
        left = {n: exact(a) * part * sign for v, a in terms if a for n, part in parts.get(v.index, {}).items()}
        form.rows.append(Row(name, left, (exact(rhs) - moved) * sign, origin, sign))

    for row in program.rows:
        for sense in ("<=", ">=") if row.sense == "=" else (row.sense,):
            half = f" ({RELATION[sense]})" if row.sense == "=" else ""
            add(row.name + half, row.terms, row.rhs, 1 if sense == "<=" else -1, row)
    described = {(each.index, each.relaxing): each for each in program.constraints if each.is_bound}
    for variable in free:
        for sign, limit in _limits(variable):
            bound = described.get((variable.index, sign))
            name = bound.name if bound else f"{'Upper' if sign > 0 else 'Lower'} bound of {variable.name}"
            add(name, [(variable, 1.0)], limit, sign, bound)
    return form


def _is_constant(variable: Variable) -> bool:
    return variable.low == variable.high and (variable.held or not (variable.family.lower or variable.family.upper))


def _limits(variable: Variable) -> list[tuple[int, float]]:
    """The bounds that need a row: all but a floor of 0."""
    ends = (1, variable.high), (-1, variable.low or -math.inf)
    return [(sign, limit) for sign, limit in ends if math.isfinite(limit)]


def _columns(variable: Variable, program: Program) -> list[Column]:
    runs = symbol(variable, program)
    name = variable.name + (f", period {variable.period + 1}" if program.periods > 1 else "")
    if variable.low >= 0:
        return [Column(runs, name, variable)]
    above = "".join(run.text for run in runs if run.style == "sup")
    below = [run for run in runs if run.style == "sub"]
    return [
        Column([runs[0], Run(above + mark, "sup"), *below], f"{name} ({word} part)", variable, sign)
        for mark, word, sign in (("+", "positive", 1), (MINUS, "negative", -1))
    ]


def _refuse_curves(program: Program) -> None:
    if any(variable.curvature for variable in program.variables):
        raise CaseError(
            "The simplex method walks from corner to corner of a linear program. Sloped offers or bids make the "
            "objective quadratic, so the optimum need not be at a corner. Set the slopes to 0 to step through it."
        )
    if program.is_curved:
        raise CaseError(
            "The simplex method needs linear constraints, and these losses grow with the square of the power. "
            "Use loss segments, or switch losses off, to step through it."
        )


def _refuse_size(program: Program, free: list[Variable]) -> None:
    rows = sum(1 + (row.sense == "=") for row in program.rows) + sum(len(_limits(v)) for v in free)
    columns = sum(1 + (v.low < 0) for v in free)
    if rows > MOST_ROWS or columns > MOST_COLUMNS:
        raise CaseError(
            f"This market's tableau would have {rows:,} rows and {columns:,} variables. The simplex method is shown "
            f"for up to {MOST_ROWS} rows and {MOST_COLUMNS} variables. Try fewer periods, buses or blocks."
        )
