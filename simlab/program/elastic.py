"""The nearest feasible program: every row may be broken, at a cost set by its firmness."""

import math
from dataclasses import dataclass, replace

from simlab.errors import SolveError
from simlab.program.described import Constraint, Program, VariableFamily
from simlab.program.optimum import optimise
from simlab.program.solution import Solution

BREACH = VariableFamily(key="breach", name="Breach", symbol="s", meaning="How far a row is broken.")
IMPLAUSIBLE = 1e4
"""How much dearer it is to break a row beyond its `give`."""


@dataclass(frozen=True)
class Breaches:
    short: dict[Constraint, float]
    """How far each broken row's left side falls below its right side; negative if above."""
    causes: dict[Constraint, float]
    """The constraints whose relaxing would lessen the breaches, with their shadow prices."""


def least_breaches(program: Program) -> Breaches:
    elastic = Program(program.periods, [replace(variable, cost=0.0) for variable in program.variables])
    breaches = []
    for row in program.rows:
        terms = [(elastic.variables[variable.index], coefficient) for variable, coefficient in row.terms]
        for way, give, barred in ((1.0, row.give[0], "<="), (-1.0, row.give[1], ">=")):
            tiers = [(give, 1.0)] * (give > 0) + [(math.inf, IMPLAUSIBLE)] * (give < math.inf)
            for size, markup in tiers if row.sense != barred else ():
                cost = row.family.firmness * markup
                breach = elastic.variable(BREACH, row.ref, row.period, low=0.0, high=size, cost=cost)
                terms.append((breach, way))
                breaches.append((row, breach, way))
        elastic.rows.append(replace(row, terms=terms))
    if (optimum := optimise(elastic)) is None:
        raise SolveError("The market has no feasible dispatch, and the solver could not find out why.")
    solution = Solution(elastic, replace(optimum, unique_duals=True))
    short: dict[Constraint, float] = {}
    for row, breach, way in breaches:
        if solution.value(breach) > 1e-9:
            short[row] = short.get(row, 0.0) + way * solution.value(breach)
    causes = {c: price for c in program.constraints if abs(price := solution.shadow_price(c)) > 1e-6}
    return Breaches(short, causes)
