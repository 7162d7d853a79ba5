"""Losses by B coefficients: one balance for the system, less P'BP + B0'P + B00."""

from collections import defaultdict
from functools import partial

from simlab.case.model import Generator, LossFormula
from simlab.program.described import ConstraintFamily, Product, VariableFamily, total
from simlab.rules.cleared import Cleared
from simlab.rules.formulation import SYSTEM, Formulation
from simlab.rules.quantity import series

OUTPUT = VariableFamily(key="output", name="Output of {id}", symbol="P", meaning="All that the unit produces.")
TOTAL_OUTPUT = ConstraintFamily(
    key="total_output",
    name="Total output of {id}",
    symbol="χ",
    meaning="Its output is the sum of its blocks. The dual is what the losses take off its price.",
    general="Σ_{b} p_{g,b} − P_{g} = 0",
    routine=True,
)


def add_loss_formula(market: Formulation) -> None:
    if market.case.settings.losses != "formula":
        return
    formula = market.case.loss_formula or LossFormula()
    named = {name for *names, value in (*formula.b, *formula.b0) for name in names if value}
    units = [unit for unit in market.generators if unit.id in named]
    pairs: dict[tuple[str, str], float] = defaultdict(float)
    for row, column, value in formula.b:
        pairs[min(row, column), max(row, column)] += value
    for t in market.periods:
        output = {unit.id: market.program.variable(OUTPUT, unit.ref, t) for unit in units}
        for unit in units:
            terms = [*total(market.blocks[unit.ref, t]), (output[unit.id], -1.0)]
            market.program.constrain(TOTAL_OUTPUT, unit.ref, t, terms, "=", 0.0).give = 0.0, 0.0
        reach = max((unit.offered_mw(t) for unit in units), default=0.0) + 1
        market.curves[SYSTEM, t] += [
            Product(output[row], output[column], -value, 0, reach)
            for (row, column), value in pairs.items()
            if value and row in output and column in output
        ]
        market.injections[SYSTEM, t] += [(output[name], -b0) for name, b0 in formula.b0 if b0 and name in output]
        market.fixed_load[SYSTEM, t] += formula.b00


def _incremental_loss(cleared: Cleared, unit: Generator) -> list[float]:
    formula = cleared.case.loss_formula
    if cleared.case.settings.losses != "formula" or not formula:
        return cleared.zeros()
    slopes = [[dict(formula.b0).get(unit.id, 0.0)] * cleared.case.periods]
    for row, column, value in formula.b:
        for own, other in ((row, column), (column, row)):
            if own == unit.id:
                slopes.append([value * mw for mw in cleared.generators[other].mw])
    return cleared.summed(slopes)


def _penalty_factor(cleared: Cleared, unit: Generator) -> list[float | None]:
    return [1 / (1 - loss) if loss < 1 else None for loss in cleared.generators[unit.id].incremental_loss]


_result = partial(series, "generator", rule="loss_formula", detail=True)
QUANTITIES = [
    _result("incremental_loss", "Incremental loss", "", "dLoss/dP: what is lost of its next MW.", _incremental_loss),
    _result("penalty_factor", "Penalty factor", "", "1 / (1 − incremental loss).", _penalty_factor),
]
