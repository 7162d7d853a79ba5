"""What happens at the margin of an optimum.

The margin program keeps only the constraints that bind, and finds the cheapest way to move when right-hand sides
are pushed by a sliver. Its cost is a one-sided derivative of the optimal cost, its solution says who moves, and its
duals are those among the original program's that make the push dearest. So it gives price ranges, the lowest set of
prices and the reason for a price, all exactly and with no small step to choose.
"""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from simlab.program.arrays import Arrays, Extension, Flags, Floats, touching
from simlab.program.continuous import holding
from simlab.program.described import Constraint, Program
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

    def __init__(self, optimum: Optimum, steered: Collection[int] = ()) -> None:
        """`steered` are flows that may circulate."""
        self.cone = _cone(optimum)
        self.solver = Solver(self.cone, helper=True)
        self.solver.start_from(optimum.point.basis)
        if optimum.point.basis is not None:
            self.solver.box_free_variables()
        self._first, self._second = optimum.pairs.first, optimum.pairs.second
        if steered and optimum.squares.in_rows:
            self._allow_burning(optimum, steered)

    def _allow_burning(self, optimum: Optimum, steered: Collection[int]) -> None:
        """A sliver of power can be lost for nothing round an idle loop, which no tangent shows. Each gets a column."""
        squares, cone, x = optimum.squares, self.cone, optimum.point.x
        forms, extension = squares.forms(x), Extension(cone)
        idle = np.abs(forms) < 1e-7
        for n in np.flatnonzero(idle).tolist():
            square = squares.each[n]
            flow = next(iter(square.form))
            for way in ([square.side] if square.side else [1, -1]) if square.rows and flow in steered else []:
                if not cone.low[flow] <= way <= cone.high[flow]:
                    continue
                move = self.push(np.zeros(len(cone.row_low)), holding(cone, {flow: way}))
                if move and move.cost < 1e-7:
                    change = squares.forms(move.change)
                    squared = change**2 * (np.where(idle, change, forms) * squares.side >= 0)
                    lost = squares.in_each_row(squared, len(cone.row_low))
                    scale = np.abs(lost).max()
                    column = extension.column(0.0, np.inf, float(squares.cost @ squared) / scale)
                    for row in np.flatnonzero(lost).tolist():
                        extension.entry(row, column, lost[row] / scale)
        self.cone = extension.arrays()
        self.solver = Solver(self.cone, helper=True)

    def bar_losses(self, program: Program, x: Floats) -> bool:
        """Allow only prices at which no lump taken makes a loss, with the lumps that depend on it. False if none do.

        Each gets a column that gives up a sliver of it, which must not pay. Its members lose their bounds, so that its
        ties alone carry its gain or loss.
        """
        cone, parent = self.cone, {lump.decision.index: lump.parent for lump in program.lumps}
        families: dict[int, Floats] = defaultdict(lambda: np.zeros(len(cone.cost)))
        low, high = cone.low.copy(), cone.high.copy()
        for lump in program.lumps:
            members = [row.terms[0][0].index for row in lump.ties]
            low[members], high[members] = -np.inf, np.inf
            head: int | None = lump.decision.index
            while head is not None and x[members].sum() > 1e-9:
                families[head][members] = -x[members]
                head = parent[head]
        self.cone = replace(cone, low=low, high=high)
        extension = Extension(self.cone)
        paid = np.array([row.family.key in program.lumps[0].paid_by for row in program.rows])
        for given_up in families.values():
            given_up /= -given_up.sum()
            column, rows = extension.column(0.0, 1.0, float(cone.cost @ given_up) + 1e-8), cone.times(given_up) * paid
            for row in np.flatnonzero(rows).tolist():
                extension.entry(row, column, rows[row])
        bounded = extension.arrays()
        answer = Solver(bounded, helper=True).solve()
        if possible := answer is not None and bounded.cost @ answer.x > -1e-7:
            self.cone = replace(bounded, high=np.concatenate([high, np.full(len(families), np.inf)]))
        self.solver = Solver(self.cone, helper=True)
        return bool(possible)

    def push(self, rows: Floats, cone: Arrays | None = None) -> Move | None:
        """Raise the right side of each row by its entry. `None` if no dispatch can follow."""
        cone = cone or self.cone
        self.solver.set_row_bounds(cone.row_low + rows, cone.row_high + rows)
        still: list[int] = []
        move = self._solve(cone)
        while move and (both := self.moved_both(move.change)).any():
            tries = [[*still, *side[both].tolist()] for side in (self._second, self._first)]
            moves = [self._solve(holding(cone, dict.fromkeys(stopped, 0.0))) for stopped in tries]
            better = int(bool(moves[1] and (not moves[0] or moves[1].cost < moves[0].cost - 1e-9)))
            move, still = moves[better], tries[better]
        return move

    def _solve(self, cone: Arrays) -> Move | None:
        self.solver.set_bounds(cone.low, cone.high)
        answer = self.solver.solve()
        return None if answer is None else Move(answer.x, float(cone.cost @ answer.x), answer.duals)

    def moved_both(self, change: Floats) -> Flags:
        return np.array(np.minimum(np.abs(change[self._first]), np.abs(change[self._second])) > 1e-7)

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
        return self.push(rows, replace(self.cone, low=low, high=high))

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
        down = self._reach(priced, -1.0, self._second)
        up = self._reach(priced & (down > -0.5), 1.0, self._first)
        others = np.where(priced, 0.0, relaxing)
        ends = np.where(down <= -0.5, -1.0, np.where(up >= 0.5, 1.0, 0.0))
        move = self.push(ends * uneven + others) or self.push(down + up + others) or self.push(others)
        assert move is not None, "relaxing inequalities alone is always possible"
        return move.duals, priced & (ends == 0)

    def _reach(self, rows: Flags, way: float, side: NDArray[np.int_]) -> Floats:
        """A push that can be followed and that moves, by 1 or more, as many of these rows as can move that way.

        Where that would move both variables of a pair, the one in `side` is held still.
        """
        cone, size = self.cone, len(self.cone.cost)
        row_low = np.where(rows & (way < 0), -np.inf, cone.row_low)
        row_high = np.where(rows & (way > 0), np.inf, cone.row_high)
        extension = Extension(replace(cone, cost=np.zeros(size), row_low=row_low, row_high=row_high))
        for row in np.flatnonzero(rows).tolist():
            extension.entry(row, extension.column(0.0, 1.0, -1.0), -way)
        solver = Solver(reach := extension.arrays(), helper=True)
        while True:
            answer = solver.solve()
            assert answer is not None, "standing still is always possible"
            if not (both := self.moved_both(answer.x)).any():
                return np.where(rows, cone.times(answer.x[:size]), 0.0)
            reach = holding(reach, dict.fromkeys(side[both].tolist(), 0.0))
            solver.set_bounds(reach.low, reach.high)


def _cone(optimum: Optimum) -> Arrays:
    arrays, x = optimum.point.tangent, optimum.point.x
    left = arrays.times(x)
    equality = arrays.row_low == arrays.row_high
    cone = replace(
        arrays,
        integers=(),
        low=np.where(touching(x, arrays.low), 0.0, -np.inf),
        high=np.where(touching(x, arrays.high), 0.0, np.inf),
        row_low=np.where(equality | touching(left, arrays.row_low), 0.0, -np.inf),
        row_high=np.where(equality | touching(left, arrays.row_high), 0.0, np.inf),
    )
    # Rounding could leave a direction that gains a hair for ever. Costs rebuilt from clean duals have none.
    duals = _signed(optimum.point.duals, cone.row_low, cone.row_high)
    through_rows = arrays.transposed_times(duals)
    return replace(cone, cost=through_rows + _signed(arrays.cost - through_rows, cone.low, cone.high))


def _signed(duals: Floats, low: Floats, high: Floats) -> Floats:
    """A dual may be positive only at a lower bound, and negative only at an upper one."""
    return np.clip(duals, np.where(high == 0, -np.inf, 0.0), np.where(low == 0, np.inf, 0.0))
