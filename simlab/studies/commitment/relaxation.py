"""The market as it would be if units could be partly on."""

from typing import NamedTuple

from simlab.case.model import Case
from simlab.errors import CaseError
from simlab.program.optimum import optimise
from simlab.program.solution import Solution
from simlab.rules.formulate import formulate
from simlab.rules.results import read_dispatch


class Relaxed(NamedTuple):
    objective: float
    """No real commitment can do better."""
    prices: dict[str, list[float | None]]
    on: dict[str, list[float]]
    mw: dict[str, list[float]]


def relaxation(case: Case) -> Relaxed:
    market = formulate(case)
    if (optimum := optimise(market.program, relaxed=True)) is None:
        raise CaseError("The market cannot clear even with units partly on. Mend that first.")
    cleared = read_dispatch(market, Solution(market.program, optimum))
    on = {name: [float(state) for state in unit.on] for name, unit in cleared.generators.items()}
    for (ref, t), variable in market.on.items():
        on[ref.id][t] = cleared.solution.value(variable)
    prices = {name: bus.price for name, bus in cleared.buses.items()}
    return Relaxed(cleared.objective, prices, on, {name: unit.mw for name, unit in cleared.generators.items()})
