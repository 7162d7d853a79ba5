"""The part of a PuLP script that any rule can add, written from the descriptions of its variables and rows."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import Any

from simlab.program.described import Constraint, Entry, Family, Terms, Variable
from simlab.program.named import safe_name
from simlab.rules.blocks import OFFER
from simlab.rules.formulation import SYSTEM, Formulation

Writer = Callable[[Any, bool], str]
"""A line of code for an entry: inside a loop over `t` if the flag is set, and otherwise for its own period."""


def literal(value: Any) -> str:
    """Python source. Text is escaped, so that no name can become code."""
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False) if value.isprintable() else ascii(value)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{literal(key)}: {literal(item)}" for key, item in value.items()) + "}"
    if isinstance(value, tuple):
        return f"({', '.join(map(literal, value))})"
    return repr(value)


def _number(value: float) -> str:
    return f"{value + 0.0:.15g}" if abs(value) < float("inf") else "None"


class Speller:
    """How the script refers to a variable, and what the solver calls it."""

    def __init__(self, market: Formulation) -> None:
        self.several = market.case.periods > 1
        refs = {ref.id: ref for ref in (*market.case.components, *market.node.values(), SYSTEM)}
        self.labels: dict[str, str] = {}
        """Empty if every name is fit for a solver as it is."""
        if not all(re.fullmatch(r"[A-Za-z0-9]{1,40}", name) for name in refs):
            seen = Counter[str]()
            for name, ref in refs.items():
                seen[label := safe_name(ref).replace("_", "")] += 1
                self.labels[name] = label if seen[label] == 1 else f"{label}.{seen[label]}"
        kinds = defaultdict(set)
        for entry in (*market.program.variables, *market.program.rows):
            kinds[entry.family.key, entry.ref.id].add(entry.ref.kind)
        self._shared = {key for key, found in kinds.items() if len(found) > 1}

    def labelled(self, code: str) -> str:
        """`<g>` in a solver's name stands for the plain name of `g`."""
        return re.sub(r"<(\w)>", r"LABEL[\1]" if self.labels else r"\1", code)

    def period(self, period: int, now: int | None) -> list[str]:
        if not self.several:
            return []
        if now is None:
            return [str(period + 1)]
        return ["t" if period == now else f"t {'-' if period < now else '+'} {abs(now - period)}"]

    def variable(self, variable: Variable, now: int | None) -> str:
        kind = [literal(variable.ref.kind)] if (variable.family.key, variable.ref.id) in self._shared else []
        item = [] if variable.item is None else [str(variable.item + 1)]
        index = [*kind, literal(variable.ref.id), *item, *self.period(variable.period, now)]
        return f"{variable.family.key}[{', '.join(index)}]"

    def name(self, entry: Entry, looped: bool) -> str:
        words = [entry.family.key, self.labels.get(entry.ref.id, entry.ref.id)]
        words += [entry.ref.kind] if (entry.family.key, entry.ref.id) in self._shared else []
        words += [] if entry.item is None else [str(entry.item + 1)]
        if looped:
            return f'f"{"_".join(words)}_t{{t}}"'
        return literal("_".join([*words, f"t{entry.period + 1}"] if self.several else words))


class OtherRules:
    def __init__(self, market: Formulation, spell: Speller, families: set[Family], rows: set[Constraint]) -> None:
        """`families` and `rows` are those that the script's own loops write."""
        self.market, self.spell, self._families = market, spell, families
        self._variables = [variable for variable in market.program.variables if variable.family not in families]
        self._rows = [row for row in market.program.rows if row not in rows]
        self.decides = any(variable.family.integer for variable in self._variables)

    def variables(self) -> str:
        def declare(v: Variable, looped: bool) -> str:
            bounds = f"{_number(v.low)}, {_number(v.high)}" + (', "Integer"' if v.family.integer else "")
            target = self.spell.variable(v, v.period if looped else None)
            return f"{target} = model.add_variable({self.spell.name(v, looped)}, {bounds})"

        code = ""
        for key, variables in _by_family(self._variables).items():
            code += f"\n# {variables[0].family.meaning}\n{key} = {{}}\n" + _looped(variables, declare)
        if whole := dict.fromkeys(v.family.key for v in self._variables if v.family.integer):
            code += f"\ndecisions = [{', '.join(f'*{key}.values()' for key in whole)}]\n"
        if any(variable.family is OFFER for row in self._rows for variable, _ in row.terms):
            key, rest = ("(g, t)", ", t") if self.spell.several else ("g", "")
            code += "\n# All that a generator's offers clear.\nproduced = {}\n"
            code += f"for (g, b{rest}), variable in offer.items():\n"
            code += f"    produced[{key.strip('()')}] = produced.get({key}, 0) + variable\n"
        return code

    def costs(self) -> str:
        def add(v: Variable, looped: bool) -> str:
            return f"cost += {self._sum([(v, v.cost)], v.period if looped else None)}"

        return _looped([variable for variable in self._variables if variable.cost], add)

    def constraints(self) -> str:
        def constrain(row: Constraint, looped: bool) -> str:
            left, sense = self._sum(row.terms, row.period if looped else None), "==" if row.sense == "=" else row.sense
            return f"model += {left} {sense} {_number(row.rhs)}, {self.spell.name(row, looped)}"

        blocks = (
            f"\n# {rows[0].family.meaning}\n{_looped(rows, constrain)}" for rows in _by_family(self._rows).values()
        )
        return "".join(blocks)

    def injections(self) -> str:
        """What these rules put into each balance, or take out of it."""
        market = self.market

        def others(row: Constraint) -> Terms:
            return [(v, size) for v, size in row.terms if v.family not in self._families]

        def inject(row: Constraint, looped: bool) -> str:
            now = row.period if looped else None
            key = ", ".join([literal(row.ref.id), *self.spell.period(row.period, now)])
            return f"other[{key}] = {self._sum(others(row), now)}"

        if not (rows := [row for row in market.balance.values() if others(row)]):
            return ""
        zeros = (
            "{(n, t): 0 for n in fixed_load for t in PERIODS}" if self.spell.several else "{n: 0 for n in fixed_load}"
        )
        return f"\n# What else enters or leaves each node.\nother = {zeros}\n{_looped(rows, inject)}"

    def _sum(self, terms: Terms, now: int | None) -> str:
        """All of a generator's blocks, at one coefficient, are written as what it has produced."""
        pieces: list[tuple[float, str]] = []
        for (ref, period, family, size), group in groupby(terms, lambda t: (t[0].ref, t[0].period, t[0].family, t[1])):
            variables = [variable for variable, _ in group]
            if family is OFFER and variables == self.market.blocks[ref, period]:
                pieces.append((size, f"produced[{', '.join([literal(ref.id), *self.spell.period(period, now)])}]"))
            else:
                pieces += [(size, self.spell.variable(variable, now)) for variable in variables]
        code = ""
        for size, variable in pieces:
            sign = (" - " if size < 0 else " + ") if code else "-" if size < 0 else ""
            code += sign + ("" if abs(size) == 1 else f"{_number(abs(size))} * ") + variable
        return code or "pulp.lpSum([])"


def _by_family(entries: Iterable[Any]) -> dict[str, list[Any]]:
    found = defaultdict(list)
    for entry in entries:
        found[entry.family.key].append(entry)
    return found


def _looped(entries: Sequence[Entry], write: Writer) -> str:
    """Entries that read the same from one period to the next share a loop."""
    series = defaultdict(list)
    for entry in entries:
        series[entry.family.key, entry.ref, entry.item].append(entry)
    single, loops = [], defaultdict(list)
    for own in series.values():
        for (line, _), group in groupby(enumerate(own), lambda pair: (write(pair[1], True), pair[1].period - pair[0])):
            run = [entry for _, entry in group]
            if len(run) == 1:
                single.append(write(run[0], False) + "\n")
            else:
                loops[run[0].period + 1, run[-1].period + 2].append(f"    {line}\n")
    return "".join([*single, *(f"for t in range{span}:\n{''.join(lines)}" for span, lines in loops.items())])
