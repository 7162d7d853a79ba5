"""Formulas as runs of styled text, so that a user's names stay text on a page, in an SVG and in LaTeX."""

import re
from typing import Literal, NamedTuple

from simlab.case.model import Ref
from simlab.program.described import Constraint, Entry, Product, Program
from simlab.program.solution import Solution
from simlab.text import MINUS, precise

RELATION = {"<=": "≤", ">=": "≥", "=": "="}


class Run(NamedTuple):
    text: str
    style: Literal["plain", "symbol", "sub", "sup"] = "plain"


Formula = list[Run]


class Line(NamedTuple):
    formula: Formula
    name: str = ""
    beside: Formula | None = None
    """A dual variable, or the formula again with values in it."""
    lead: str = ""
    """Such as `maximise`."""
    holds: bool | None = None
    """`None` if the line is not a check."""
    ref: Ref | None = None


class Block(NamedTuple):
    title: str
    lines: list[Line]
    remark: str = ""


def symbol(entry: Entry, program: Program) -> Formula:
    """A variable's symbol, or that of a constraint's dual: subscripts are component, item and period."""
    letter, _, above = entry.family.symbol.partition("^")
    item = "" if entry.item is None else str(entry.item + 1)
    period = f"t{entry.period + 1}" if program.periods > 1 else ""
    below = ",".join(filter(None, [entry.ref.id, item, period]))
    return [run for run in (Run(letter, "symbol"), Run(above, "sup"), Run(below, "sub")) if run.text]


def linear(terms: list[tuple[float, Formula]]) -> Formula:
    """`2 a − b + 5`; an empty formula stands for a constant."""
    runs: Formula = []
    for coefficient, factor in terms:
        size = precise(abs(coefficient))
        sign = (f" {MINUS} " if coefficient < 0 else " + ") if runs else MINUS if coefficient < 0 else ""
        runs += [Run(sign + (size if not factor else "" if size == "1" else size + "\u2009")), *factor]
    return [run for run in runs if run.text] or [Run("0")]


def product_symbol(product: Product, program: Program) -> Formula:
    first = symbol(product.first, program)
    if product.first is not product.second:
        return [*first, Run("\u2009"), *symbol(product.second, program)]
    return [Run("max(0, " + MINUS * (product.side < 0) if product.side else "("), *first, Run(")"), Run("2", "sup")]


def equation(constraint: Constraint, program: Program) -> Formula:
    terms = [(coefficient, symbol(variable, program)) for variable, coefficient in constraint.terms]
    terms += [(product.coefficient, product_symbol(product, program)) for product in constraint.products]
    return [*linear(terms), Run(f" {RELATION[constraint.sense]} {precise(constraint.rhs)}")]


def with_numbers(constraint: Constraint, solution: Solution) -> str:
    """`80 + 70 − 150 = 0`: the constraint with each variable's value in its place."""
    terms = []
    for variable, coefficient in constraint.terms:
        value = precise(solution.value(variable))
        alone = len(constraint.terms) == 1 and coefficient == 1
        value = f"({value})" if value.startswith(MINUS) and not alone else value
        terms.append((coefficient, [Run(value if abs(coefficient) == 1 else f"×\u2009{value}")]))
    for product in constraint.products:
        first, second = (abs(solution.value(variable)) * bool(product.at(solution.x)) for variable in product[:2])
        factors = f"{precise(first)}²" if product.first is product.second else f"{precise(first)} × {precise(second)}"
        terms.append((product.coefficient, [Run(f"×\u2009{factors}")]))
    return f"{as_text(linear(terms))} {RELATION[constraint.sense]} {precise(constraint.rhs)}"


def parse(general: str) -> Formula:
    """A family's general form, such as `p_{g,b} ≤ P^{max}_{g,b}`. Single letters are symbols; words are plain."""
    runs: Formula = []
    for mark, script, word, other in re.findall(r"([_^])\{([^}]*)\}|([^\W\d_Σ²]+)|(.)", general):
        if mark:
            runs.append(Run(script, "sub" if mark == "_" else "sup"))
        elif len(word) == 1:
            runs.append(Run(word, "symbol"))
        elif runs and runs[-1].style == "plain":
            runs[-1] = Run(runs[-1].text + word + other)
        else:
            runs.append(Run(word + other))
    return runs


def as_text(formula: Formula) -> str:
    wrap = {"sub": "[{}]", "sup": "^{}"}
    return "".join(wrap.get(style, "{}").format(text) for text, style in formula)
