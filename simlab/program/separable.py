"""A program whose periods no row ties together is several small programs."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simlab.program.described import Either, Program

BATCH = 100
"""Variables. Smaller periods are solved several at a time."""


class Part(NamedTuple):
    program: Program
    columns: list[int]
    rows: list[int]
    """Where its variables and rows stand in the whole."""


def independent_parts(program: Program) -> list[Part]:
    """None, unless there are several."""
    reach = list(range(program.periods))
    spans = []
    for row in program.rows:
        periods = [variable.period for variable, _ in row.terms] + [v.period for p in row.products for v in p[:2]]
        spans.append(first := min(periods, default=row.period))
        reach[first] = max(reach[first], *periods, first)
    sizes = np.bincount([variable.period for variable in program.variables], minlength=program.periods)
    home, part, size = [], 0, 0
    for t, furthest in enumerate(np.maximum.accumulate(reach).tolist()):
        home.append(part)
        size += sizes[t]
        if furthest == t and size >= BATCH:
            part, size = part + 1, 0
    if not home[-1]:
        return []
    parts = [Part(Program(program.periods), [], []) for _ in range(home[-1] + 1)]
    copies = []
    for variable in program.variables:
        own = parts[home[variable.period]]
        copies.append(replace(variable, index=len(own.columns)))
        own.program.variables.append(copies[-1])
        own.columns.append(variable.index)
    for row, first in zip(program.rows, spans, strict=True):
        own = parts[home[first]]
        terms = [(copies[variable.index], size) for variable, size in row.terms]
        products = tuple(p._replace(first=copies[p.first.index], second=copies[p.second.index]) for p in row.products)
        own.program.rows.append(replace(row, index=len(own.rows), terms=terms, products=products))
        own.rows.append(row.index)
    for first_side, full, second_side in program.eithers:
        parts[home[first_side.period]].program.eithers.append(
            Either(copies[first_side.index], full, copies[second_side.index])
        )
    return [part for part in parts if part.columns or part.rows]
