"""The nearest feasible program: every row may be broken, at a cost set by its firmness."""

import math
from dataclasses import dataclass, replace

from simlab.errors import SolveError
from simlab.program.described import Constraint, Either, Program, VariableFamily
from simlab.program.optimum import optimise
from simlab.program.solution import Solution

BREACH = VariableFamily(key="breach", name="Breach", symbol="s", meaning="How far a row is broken.")
IMPLAUSIBLE = 1e4
"""How much dearer it is to break a row beyond its `give`."""
LATER = 0.01
"""Other things equal, a market is kept whole for as long as it can be."""


@dataclass(frozen=True)
class Breaches:
    short: dict[Constraint, float]
    """How far each broken row's left side falls below its right side; negative if above."""
    causes: dict[Constraint, float]
    """The constraints whose relaxing would lessen the breaches, with their shadow prices."""
    off: set[Constraint]
    """Those of them that bind because a unit is off."""


def least_breaches(program: Program) -> Breaches:
    elastic = Program(program.periods, [replace(variable, cost=0.0, curvature=0.0) for variable in program.variables])
    copies = elastic.variables
    elastic.eithers = [
        Either(copies[first.index], full, copies[second.index]) for first, full, second in program.eithers
    ]
    breaches = []
    for row in program.rows:
        terms = [(elastic.variables[variable.index], coefficient) for variable, coefficient in row.terms]
        products = tuple(p._replace(first=copies[p.first.index], second=copies[p.second.index]) for p in row.products)
        for way, give, barred in ((1.0, row.give[0], "<="), (-1.0, row.give[1], ">=")):
            tiers = [(give, 1.0)] * (give > 0) + [(math.inf, IMPLAUSIBLE)] * (give < math.inf)
            for size, markup in tiers if row.sense != barred else ():
                cost = row.family.firmness * markup * (1 + LATER * (1 - row.period / program.periods))
                breach = elastic.variable(BREACH, row.ref, row.period, low=0.0, high=size, cost=cost)
                terms.append((breach, way))
                breaches.append((row, breach, way))
        elastic.rows.append(replace(row, terms=terms, products=products))
    if (optimum := optimise(elastic)) is None:
        raise SolveError("The market has no feasible dispatch, and the solver could not find out why.")
    solution = Solution(elastic, replace(optimum, point=replace(optimum.point, unique_duals=True)), breaks_ties=False)
    short: dict[Constraint, float] = {}
    for row, breach, way in breaches:
        if solution.value(breach) > 1e-9:
            short[row] = short.get(row, 0.0) + way * solution.value(breach)
    causes = {c: price for c in program.constraints if abs(price := solution.dual(c)) > 1e-6}
    causes = {c: price for c, price in causes.items() if not (c.is_bound and copies[c.index].held)}
    off = {c for c in causes if any(v.family.integer and solution.value(v) == 0 for v, _ in c.terms)}
    return Breaches(short, causes, off)
