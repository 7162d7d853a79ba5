"""A program in general symbols, one formula for each family, cut down to the terms that this case has."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from simlab.program.described import Constraint, Program
from simlab.program.notation import RELATION, Formula, Line, parse
from simlab.rules.legend import LEGEND
from simlab.studies.maths.conditions import in_reading_order

INDEX = {"generator": "g", "load": "j", "line": "l", "storage": "k"}


class General(NamedTuple):
    """A family of constraints; all but `example` and `name` are texts for `parse`."""

    example: Constraint
    name: str
    left: str
    right: str
    dual: str
    over: str


class Compact:
    def __init__(self, program: Program) -> None:
        self.program = program
        self._families = list(dict.fromkeys(variable.family for variable in program.variables))
        self._t = ",t" * (program.periods > 1)
        groups: dict[tuple[str, str], list[Constraint]] = {}
        for constraint in in_reading_order(program):
            groups.setdefault((constraint.family.symbol, constraint.family.general), []).append(constraint)
        self.generals = [self._general(group) for group in groups.values()]
        self._objective = f"{self._terms_of(False)} {self._terms_of(True)}".strip() or "0"

    @property
    def objective(self) -> Formula:
        timed, once = (self._terms_of(horizon) for horizon in (False, True))
        timed = f"{'w_{t} ' * (self.program.weights != 1)}({timed})"
        return self.runs(f"Σ_{{t}} {timed} {once}".strip() if self._t else self._objective)

    def _terms_of(self, horizon: bool) -> str:
        return " ".join(dict.fromkeys(self._objective_terms(horizon))).removeprefix("+ ")

    def runs(self, text: str) -> Formula:
        """Over several periods, each variable gains the index t."""
        for family in (family for family in self._families if self._t and not family.horizon):
            letter, _, above = family.symbol.partition("^")
            head = re.escape(letter) + (r"(?:\^\{[^}]*\})?" if above else r"(?:\^\{\*\})?")
            # A capital letter with a block's index is a block's size, not a total.
            timed = r"(?![^}]*,[tsT][−}])" + (r"(?![^}]*,b)" if letter.isupper() else "")
            text = re.sub(rf"({head}_\{{{timed}[^}}]*)\}}", r"\1,t}", text)
        return parse(text)

    def constraints(self) -> list[Line]:
        return [
            Line(self.runs(f"{g.left} {RELATION[g.example.sense]} {g.right}"), g.name, parse(g.dual))
            for g in self.generals
        ]

    def slack(self, general: General) -> str:
        first, second = (
            (general.right, general.left) if general.example.sense == "<=" else (general.left, general.right)
        )
        if second == "0":
            return first
        second = f"({second})" if second.startswith("−") or len(_terms(second)) > 1 else second
        return f"−{second}" if first == "0" else f"{first} − {second}"

    def legend(self) -> list[Line]:
        used = " ".join([self._objective, *(f"{general.left} {general.right}" for general in self.generals)])
        symbols = {"w_{t}": "how many times a period counts"} if self._t and self.program.weights != 1 else {}
        for family in self._families:
            symbols[_scripted(family.symbol)] = family.meaning.rstrip(".")
        symbols |= {text.strip(): meaning for text, meaning in LEGEND.items() if text in used}
        return [Line(parse(text), meaning[:1].upper() + meaning[1:]) for text, meaning in symbols.items()]

    def _objective_terms(self, horizon: bool) -> Iterator[str]:
        priced = {variable.family for variable in self.program.variables if variable.cost}
        sloped = {variable.family for variable in self.program.variables if variable.curvature}
        for family in sorted(
            (f for f in self._families if f.general and f.horizon == horizon), key=lambda f: f.term != "benefit"
        ):
            if family in priced or family.unit:
                yield f"{'+' if family.term == 'benefit' else '−'} {family.general}"
            if family in sloped and not horizon:
                over = family.general.partition("{")[2].partition("}")[0]
                yield f"− Σ_{{{over}}} M_{{{over}}} ({_scripted(family.symbol)}_{{{over}}})^{{2}} / 2"

    def _general(self, group: list[Constraint]) -> General:
        example = group[0]
        family = example.family
        left, _, right = family.general.rpartition(f" {RELATION[example.sense]} ")
        linear = {v.family.symbol[0] for constraint in group for v, _ in constraint.terms}
        curved = {product.first.family.symbol[0] for constraint in group for product in constraint.products}
        kept = [
            term
            for term in _terms(left)
            if {run.text for run in parse(term) if run.style == "symbol"}
            & (curved if "^{2}" in term or "·" in term else linear)
        ]
        over = INDEX.get(example.ref.kind, "i" if "_{i}" in left else "n")
        over += ("" if example.item is None else ",k" if over == "l" else ",b") + self._t * (not family.horizon)
        name = family.name.format(id=over[0], n=over[2:3], other="k")
        left = " ".join(kept).removeprefix("+ ") or "0"
        return General(
            example, name[:1].upper() + name[1:], left, right, f"{_scripted(family.symbol)}_{{{over}}}", over
        )


def _scripted(symbol: str) -> str:
    letter, _, above = symbol.partition("^")
    return f"{letter}^{{{above}}}" if above else letter


def _terms(side: str) -> list[str]:
    """Split at the signs that are outside all brackets. Each term keeps its sign."""
    depth, starts = 0, [0]
    for n, character in enumerate(side):
        depth += (character in "({") - (character in ")}")
        if not depth and side[n : n + 3] in (" + ", " − "):
            starts.append(n)
    return [side[start:end].strip() for start, end in zip(starts, [*starts[1:], len(side)], strict=True)]
