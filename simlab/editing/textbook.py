"""Curves and loss coefficients, edited as textbooks write them."""

import math
from dataclasses import replace
from typing import Any, Literal

from simlab.case.model import Case, LossFormula, Ref
from simlab.case.read import read_loss_formula
from simlab.editing.address import Address, component, with_value
from simlab.editing.desk import Edit
from simlab.editing.typed import decimal_mark, read_number, split_cells
from simlab.errors import CaseError


def _number(typed: Any) -> float:
    return read_number(text) if (text := str(typed).strip()) else 0.0


def _only_block(case: Case, ref: Ref, key: str) -> Any:
    blocks = getattr(component(case, ref), key)
    if len(blocks) != 1:
        raise CaseError(f"this form describes a single block. Edit the {key} one by one.", ref.title)
    return blocks[0]


class CostCurve(Edit):
    """Set c in a + bP + cP², whose marginal cost rises by 2c with each MW."""

    id: str
    value: Any

    def change(self, case: Case) -> Case:
        ref = Ref("generator", self.id)
        _only_block(case, ref, "offers")
        if (c := _number(self.value)) < 0:
            raise CaseError("marginal cost cannot fall with output. Type zero or more.", f"{ref.title}, c")
        return with_value(case, Address(*ref, "offers", 0, "slope"), 2 * c)


class DemandCurve(Edit):
    """Set `a` or `b` in price = a - bQ. The bid runs down to a price of zero, unless it was cut short on purpose."""

    id: str
    term: Literal["a", "b"]
    value: Any

    def change(self, case: Case) -> Case:
        ref, value = Ref("load", self.id), _number(self.value)
        bid = _only_block(case, ref, "bids")
        if self.term == "b" and value < 0:
            raise CaseError("the minus sign is already in the formula. Type zero or more.", f"{ref.title}, b")
        a, b = (value, -bid.slope) if self.term == "a" else (bid.price, value)
        cells = {"price": a, "slope": 0.0 - b}
        if not isinstance(bid.mw, tuple) and not isinstance(bid.price, tuple):
            whole = not bid.slope or bid.price <= 0 or math.isclose(bid.mw * -bid.slope, bid.price, rel_tol=1e-6)
            if whole and a > 0 and b > 0:
                cells["mw"] = a / b
        for name, cell in cells.items():
            case = with_value(case, Address(*ref, "bids", 0, name), list(cell) if isinstance(cell, tuple) else cell)
        return case


def symmetric_b(formula: LossFormula) -> dict[tuple[str, str], float]:
    """The symmetric matrix that gives the same loss."""
    matrix: dict[tuple[str, str], float] = {}
    for row, column, value in formula.b:
        for pair in ((row, column), (column, row)):
            matrix[pair] = matrix.get(pair, 0.0) + value / 2
    return matrix


class Coefficients(Edit):
    """Set `b`, `b0` or `b00`. Pasted cells land from this one on; an entry of B sets its mirror image too."""

    term: Literal["b", "b0", "b00"]
    row: str = ""
    column: str = ""
    value: Any
    pasted: bool = False

    def change(self, case: Case) -> Case:
        formula = case.loss_formula or LossFormula()
        b, b0 = symmetric_b(formula), dict(formula.b0)
        values = _cells(self.value) if self.pasted else [[_number(self.value)]]
        if self.term == "b0":
            flat = [value for line in values for value in line]
            b0.update(zip(_names(case, self.row, len(flat)), flat, strict=True))
        elif self.term == "b":
            given = {
                (i, j): value
                for i, line in zip(_names(case, self.row, len(values)), values, strict=True)
                for j, value in zip(_names(case, self.column, len(line)), line, strict=True)
            }
            for (i, j), value in given.items():
                b[i, j] = b[j, i] = (value + given.get((j, i), value)) / 2
        table: dict[str, dict[str, float]] = {}
        for (i, j), value in b.items():
            if value:
                table.setdefault(i, {})[j] = value
        b00 = _number(self.value) if self.term == "b00" else formula.b00
        raw = {"b": table, "b0": {name: value for name, value in b0.items() if value}, "b00": b00}
        return replace(case, loss_formula=read_loss_formula(case, raw))


def _cells(text: str) -> list[list[float]]:
    rows = split_cells(text)
    mark = decimal_mark([cell for row in rows for cell in row])
    return [[read_number(cell, mark) if cell else 0.0 for cell in row] for row in rows]


def _names(case: Case, first: str, size: int) -> list[str]:
    names = [unit.id for unit in case.generators]
    names = names[names.index(component(case, Ref("generator", first)).id) :]
    if size > len(names):
        remedy = f"{size} values do not fit from {first} on. Paste one per generator, into the first cell."
        raise CaseError(remedy, "The loss formula")
    return names[:size]
