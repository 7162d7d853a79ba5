"""Losses by B coefficients: one balance for the system, less P'BP + B0'P + B00."""

from collections import defaultdict

from simlab.case.model import LossFormula
from simlab.program.described import ConstraintFamily, Product, VariableFamily, total
from simlab.rules.formulation import SYSTEM, Formulation

OUTPUT = VariableFamily(key="output", name="Output of {id}", symbol="P", meaning="All that the unit produces.")
TOTAL_OUTPUT = ConstraintFamily(
    key="total_output",
    name="Total output of {id}",
    symbol="χ",
    meaning="Its output is the sum of its blocks. The dual is what the losses take off its price.",
    general="Σ_{b} p_{g,b} − P_{g} = 0",
    relax="",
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
