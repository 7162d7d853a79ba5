"""Solve the bilevel program: the most profit, then the smallest quantity that earns it, then a test of big-M."""

from dataclasses import dataclass

import numpy as np

from simlab import watch
from simlab.program.arrays import Floats, arrays_of
from simlab.program.solver import Solver
from simlab.studies.strategy.bilevel import Bilevel

SECONDS = 4.0
"""A MILP that is not proven in this time gives way to the search."""


class TooSlow(Exception):
    """The MILP was not proven in its time."""


@dataclass(frozen=True)
class Solved:
    model: Bilevel
    offered_mw: float
    profit: float
    largest_dual: float
    """Of an inequality, among the smallest duals that give this profit."""

    @property
    def big_m_binds(self) -> bool:
        return self.largest_dual >= self.model.big_m * (1 - 1e-6)


def solve_bilevel(model: Bilevel) -> Solved | None:
    """`None` if no KKT point fits within big-M."""
    arrays = arrays_of(model.program)
    solver, whole = Solver(arrays), list(arrays.integers)
    profit, quantity, duals = np.zeros((3, len(arrays.cost)))
    for variable, coefficient in model.profit.terms:
        profit[variable.index] = coefficient
    quantity[model.quantity.index] = 1.0
    duals[[pair.dual.index for pair in model.pairs]] = 1.0

    def earning(least: float) -> None:
        low, high = arrays.row_low.copy(), arrays.row_high.copy()
        low[model.profit.index], high[model.profit.index] = least, np.inf
        solver.set_row_bounds(low, high)

    def optimum(cost: Floats) -> Floats | None:
        """Binaries are whole only to a tolerance, which big-M magnifies, so fix them and solve again."""
        solver.set_bounds(arrays.low, arrays.high)
        solver.set_costs(cost)
        if (found := solver.search(min(SECONDS, watch.current().check()))) is None:
            return None
        if not found.proven or found.x is None:
            raise TooSlow
        low, high = arrays.low.copy(), arrays.high.copy()
        low[whole] = high[whole] = np.round(found.x[whole])
        solver.set_bounds(low, high)
        solver.set_costs(1e-5 * quantity - profit)
        return answer.x if (answer := solver.solve()) else None

    earning(-np.inf)
    if (best := optimum(-profit)) is None:
        return None
    most = float(profit @ best)
    earning(most - 1e-5 - 1e-8 * abs(most))
    if (smallest := optimum(quantity)) is not None:
        best = smallest
    solver.set_costs(duals)
    settled = answer.x if smallest is not None and (answer := solver.solve()) else best
    earned = (float(profit @ best) + model.constant) * model.market.case.hours
    return Solved(model, max(0.0, round(float(quantity @ best), 9)), earned, float((duals * settled).max()))
