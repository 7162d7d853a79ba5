"""The market as it would be if units could be partly on."""

from typing import NamedTuple

from simlab.errors import SolveError
from simlab.market.outcome import Cleared
from simlab.program.solution import Solution
from simlab.program.solve import solve
from simlab.rules.results import read_dispatch


class Relaxed(NamedTuple):
    objective: float
    """No real commitment can do better."""
    prices: dict[str, list[float | None]]
    on: dict[str, list[float]]
    mw: dict[str, list[float]]


def relaxed_solution(dispatch: Solution) -> Solution:
    if (solution := solve(dispatch.program.unheld_copy(), relaxed=True)) is None:
        raise SolveError("The solver found no dispatch with units partly on, though there is one with them wholly on.")
    return solution


def relaxation(dispatch: Cleared) -> Relaxed:
    cleared = read_dispatch(dispatch.market, relaxed_solution(dispatch.solution))
    on = {name: [float(state) for state in unit.on] for name, unit in cleared.generators.items()}
    for (ref, t), variable in dispatch.market.on.items():
        on[ref.id][t] = cleared.solution.value(variable)
    prices = {name: bus.price for name, bus in cleared.buses.items()}
    return Relaxed(cleared.objective, prices, on, {name: unit.mw for name, unit in cleared.generators.items()})
