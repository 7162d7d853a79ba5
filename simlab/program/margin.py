"""What happens at the margin of an optimum.

The margin program keeps only the constraints that bind, and finds the cheapest way to move when right-hand sides
are pushed by a sliver. Its cost is a one-sided derivative of the optimal cost, its solution says who moves, and its
duals are those among the original program's that make the push dearest. So it gives price ranges, the lowest set of
prices and the reason for a price, all exactly and with no small step to choose.
"""

from dataclasses import dataclass, replace

import numpy as np

from simlab.program.arrays import Arrays, Flags, Floats, touching
from simlab.program.described import Constraint
from simlab.program.optimum import Optimum
from simlab.program.solver import Solver


@dataclass(frozen=True)
class Move:
    """The response to a push, per unit of it."""

    change: Floats
    cost: float
    duals: Floats


class Margin:
    """Holds a live solver, so it belongs to one thread."""

    def __init__(self, optimum: Optimum) -> None:
        self.cone = _cone(optimum)
        self.solver = Solver(self.cone, helper=True)
        self.solver.start_from(optimum.basis)

    def push(self, rows: Floats) -> Move | None:
        """Raise the right side of each row by its entry. `None` if no dispatch can follow."""
        self.solver.set_row_bounds(self.cone.row_low + rows, self.cone.row_high + rows)
        answer = self.solver.solve()
        return None if answer is None else Move(answer.x, float(self.cone.cost @ answer.x), answer.duals)

    def relax(self, constraint: Constraint, amount: float = 1.0) -> Move | None:
        """Relax one constraint, or tighten it if the amount is negative."""
        rows, step = np.zeros(len(self.cone.row_low)), constraint.relaxing * amount
        if not constraint.is_bound:
            rows[constraint.index] = step
            return self.push(rows)
        low, high = self.cone.low.copy(), self.cone.high.copy()
        (high if constraint.sense == "<=" else low)[constraint.index] += step
        if low[constraint.index] > high[constraint.index]:
            return None
        self.solver.set_bounds(low, high)
        move = self.push(rows)
        self.solver.set_bounds(self.cone.low, self.cone.high)
        return move

    def shadow_range(self, constraint: Constraint) -> tuple[float | None, float | None]:
        """From the gain of relaxing it by a sliver to the cost of tightening it; `None` where that cannot be done."""
        relaxed, tightened = self.relax(constraint), self.relax(constraint, -1.0)
        return (None if relaxed is None else -relaxed.cost), (None if tightened is None else tightened.cost)

    def lowest_duals(self, relaxing: Floats, priced: Flags) -> tuple[Floats, Flags]:
        """The duals with the lowest sum by the weights `relaxing`, and which `priced` rows have no price at all.

        A price with no low end is taken at its high end, and one with neither end is no price.
        """
        unpriced = np.zeros(len(priced), bool)
        # Slightly uneven weights settle ties between sets with the same sum.
        uneven = 1 + 1e-4 * (np.arange(len(priced)) * 0.618034 % 1)
        if move := self.push(relaxing * uneven) or self.push(relaxing):
            return move.duals, unpriced
        down = self._reach(priced, -1.0)
        up = self._reach(priced & (down > -0.5), 1.0)
        others = np.where(priced, 0.0, relaxing)
        ends = np.where(down <= -0.5, -1.0, np.where(up >= 0.5, 1.0, 0.0))
        move = self.push(ends * uneven + others) or self.push(down + up + others) or self.push(others)
        assert move is not None, "relaxing inequalities alone is always possible"
        return move.duals, priced & (ends == 0)

    def _reach(self, rows: Flags, way: float) -> Floats:
        """A push that can be followed and that moves, by 1 or more, as many of these rows as can move that way."""
        cone, chosen = self.cone, np.flatnonzero(rows).astype(np.int32)
        count, size = len(chosen), len(cone.cost)
        order = np.argsort(all_rows := np.concatenate([cone.rows, chosen]), kind="stable")
        reach = Arrays(
            cost=np.concatenate([np.zeros(size), -np.ones(count)]),
            low=np.concatenate([cone.low, np.zeros(count)]),
            high=np.concatenate([cone.high, np.ones(count)]),
            row_low=np.where(rows & (way < 0), -np.inf, cone.row_low),
            row_high=np.where(rows & (way > 0), np.inf, cone.row_high),
            rows=all_rows[order],
            columns=np.concatenate([cone.columns, size + np.arange(count, dtype=np.int32)])[order],
            values=np.concatenate([cone.values, np.full(count, -way)])[order],
        )
        answer = Solver(reach, helper=True).solve()
        assert answer is not None, "standing still is always possible"
        return np.where(rows, cone.times(answer.x[:size]), 0.0)


def _cone(optimum: Optimum) -> Arrays:
    arrays, x = optimum.tangent, optimum.x
    left = arrays.times(x)
    equality = arrays.row_low == arrays.row_high
    cone = replace(
        arrays,
        low=np.where(touching(x, arrays.low), 0.0, -np.inf),
        high=np.where(touching(x, arrays.high), 0.0, np.inf),
        row_low=np.where(equality | touching(left, arrays.row_low), 0.0, -np.inf),
        row_high=np.where(equality | touching(left, arrays.row_high), 0.0, np.inf),
    )
    # Rounding could leave a direction that gains a hair for ever. Costs rebuilt from clean duals have none.
    duals = _signed(optimum.duals, cone.row_low, cone.row_high)
    through_rows = arrays.transposed_times(duals)
    return replace(cone, cost=through_rows + _signed(arrays.cost - through_rows, cone.low, cone.high))


def _signed(duals: Floats, low: Floats, high: Floats) -> Floats:
    """A dual may be positive only at a lower bound, and negative only at an upper one."""
    return np.clip(duals, np.where(high == 0, -np.inf, 0.0), np.where(low == 0, np.inf, 0.0))
