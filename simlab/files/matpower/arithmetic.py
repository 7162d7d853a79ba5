"""The small part of MATLAB's expressions that case files use: matrices, indexing and arithmetic."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NoReturn

import numpy as np

from simlab import watch
from simlab.files.matpower.tokens import Token, refusal

Value = Any
"""A two-dimensional array, a string, or a list of strings."""
MOST_CELLS = 5_000_000
FUNCTIONS = {"sqrt": np.sqrt, "sin": np.sin, "cos": np.cos, "tan": np.tan, "acos": np.arccos, "abs": np.abs}
OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}
PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, ".*": 2, "./": 2, "^": 4, ".^": 4}
_SIGN = 3


class Reader:
    """Evaluates one statement's tokens from left to right, and refuses anything it does not know."""

    def __init__(self, tokens: list[Token], values: Mapping[str, Value]) -> None:
        self.tokens, self.values, self.at = [*tokens, *[Token("end", "", tokens[-1].line, False)] * 2], values, 0
        self.clock = watch.current()
        self.size: int | None = None
        """What `end` stands for in the index being read."""

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def take(self, text: str) -> bool:
        if found := self.next.text == text:
            self.at += 1
        return found

    def refuse(self, what: str = "") -> NoReturn:
        what = what or (f'"{self.next.text.strip()[:30]}" here' if self.next.text.strip() else "this statement")
        remedy = "Write the values out, or run the file in MATPOWER and save it with savecase."
        raise refusal(self.next.line, f"SimLab reads this file as data, and cannot work out {what}. {remedy}")

    def expect(self, text: str) -> None:
        if not self.take(text):
            self.refuse()

    def name(self) -> str:
        parts: list[str] = []
        while not parts or self.take("."):
            parts.append(self.next.text if self.next.kind == "name" else self.refuse())
            self.at += 1
        return ".".join(parts)

    def expression(self, least: int = 1, *, in_matrix: bool = False) -> Value:
        self.clock.check()
        negative = False
        signed = self.next.text in ("+", "-")
        while self.next.text in ("+", "-"):
            negative ^= self.next.text == "-"
            self.at += 1
        left = self.numeric(self.expression(max(least, _SIGN), in_matrix=in_matrix)) if signed else self.atom(in_matrix)
        left = -left if negative else left
        while PRECEDENCE.get(mark := self.next.text, 0) >= least:
            if in_matrix and mark in "+-" and self.next.spaced and not self.tokens[self.at + 1].spaced:
                break
            self.at += 1
            right = self.expression(PRECEDENCE[mark] + 1, in_matrix=in_matrix)
            left = self.combine(self.numeric(left), mark, self.numeric(right))
        return left

    def combine(self, left: Value, mark: str, right: Value) -> Value:
        by_element = {"*": 1 in (left.size, right.size), "/": right.size == 1, "^": left.size == right.size == 1}
        if not by_element.get(mark, 1 in (left.size, right.size) or left.shape == right.shape):
            self.refuse(f'"{mark}" between matrices of these shapes')
        with np.errstate(all="ignore"):
            return OPERATORS[mark[-1]](left, right)

    def numeric(self, value: Value) -> Value:
        return value if isinstance(value, np.ndarray) else self.refuse("arithmetic on text")

    def atom(self, in_matrix: bool) -> Value:
        token = self.next
        if token.kind in ("number", "text"):
            self.at += 1
            quote = token.text[0]
            return token.text[1:-1].replace(2 * quote, quote) if token.kind == "text" else np.array([[_number(token)]])
        if self.take("("):
            value = self.expression()
            self.expect(")")
            return value
        if self.take("[") or self.take("{"):
            value = self.matrix()
            return value.T if isinstance(value, np.ndarray) and self.take("'") else value
        name = self.name()
        called = self.next.text == "(" and not (in_matrix and self.next.spaced)
        if name == "end" and self.size is not None:
            return np.array([[float(self.size)]])
        if name in self.values:
            return self.numeric(self.values[name])[self.index(self.values[name])] if called else self.values[name]
        if name not in FUNCTIONS or not called:
            self.refuse(f'"{name[:40]}"')
        with np.errstate(all="ignore"):
            return FUNCTIONS[name](self.numeric(self.atom(False)))

    def index(self, matrix: Value) -> tuple[Any, ...]:
        """`(rows, columns)`, each a colon, a range, a number or a list."""
        self.expect("(")
        chosen, outer = [], self.size
        for self.size, closer in zip(self.numeric(matrix).shape, ",)", strict=True):  # noqa: B020
            size = self.size or 0
            places = np.arange(1.0, size + 1) if self.take(":") else self.numeric(self.expression()).ravel()
            if self.take(":"):
                last = self.numeric(self.expression()).ravel()
                within = places.size == last.size == 1 and 1 <= places[0] <= size and 0 <= last[0] <= size
                places = np.arange(places[0], last[0] + 1) if within else np.zeros(1)
            if not np.all((places >= 1) & (places <= size) & (places == np.round(places))) or len(places) > size:
                self.refuse("an index outside the matrix")
            chosen.append(places.astype(int) - 1)
            self.expect(closer)
        self.size = outer
        return np.ix_(*chosen)

    def matrix(self) -> Value:
        rows: list[tuple[int, list[Any]]] = []
        cells: list[Any] = []
        while True:
            token = self.next
            if token.text in (";", "\n", "]", "}"):
                self.clock.check()
                rows += [(token.line, cells)] * bool(cells)
                cells, self.at = [], self.at + 1
                if token.text in "]}":
                    return self.assemble(rows)
            elif not self.take(","):
                cells.append(self.cell())

    def cell(self) -> Any:
        # Nearly every cell is a bare number, which must not cost a trip through the arithmetic.
        signed = self.next.text == "-" and not self.tokens[self.at + 1].spaced
        token, after = self.tokens[self.at + signed], self.tokens[min(self.at + signed + 1, len(self.tokens) - 1)]
        if token.kind == "number" and (after.text in (",", ";", "\n", "]") or after.kind == "number" and after.spaced):
            self.at += 1 + signed
            return -_number(token) if signed else _number(token)
        value = self.expression(in_matrix=True)
        if not self.next.spaced and self.next.text not in (",", ";", "\n", "]", "}"):
            self.refuse()
        if isinstance(value, str):
            return value
        return value.item() if self.numeric(value).size == 1 else self.refuse("a matrix inside a matrix")

    def assemble(self, rows: list[tuple[int, list[Any]]]) -> Value:
        if any(isinstance(cell, str) for _, cells in rows for cell in cells):
            return [str(cell) for _, cells in rows for cell in cells]
        widths = Counter(len(cells) for _, cells in rows)
        usual = max(widths, key=widths.__getitem__, default=0)
        for line, cells in rows:
            if len(cells) != usual:
                raise refusal(line, f"this row has {len(cells)} numbers and the others {usual}. Make them the same.")
        return np.array([cells for _, cells in rows], float).reshape(len(rows), usual)


def _number(token: Token) -> float:
    return float(token.text.lower().replace("d", "e"))
