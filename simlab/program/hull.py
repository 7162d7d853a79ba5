"""The program in which some components may mix their own feasible schedules. Its duals are convex-hull prices.

It is found by column generation. A column is a whole pattern of on/off decisions, with a copy of the component's other
variables and rows scaled by the pattern's weight, so ramps are exact and few columns are needed. A curved cost is
taken through points on it, which are added where the component would choose to be.

The mixed program keeps the variables and rows of the original in their places, so it is read in the same way.
"""

import math
from collections.abc import Collection
from copy import copy
from dataclasses import replace

import numpy as np

from simlab.case.model import Ref
from simlab.errors import SolveError
from simlab.program.arrays import Floats
from simlab.program.described import Constraint, ConstraintFamily, Program, Terms, Variable, VariableFamily
from simlab.program.optimum import optimise
from simlab.program.own import Own, own_parts, payments
from simlab.program.solution import Solution
from simlab.program.solve import solve

MOST_ROUNDS = 200
MIXED = VariableFamily(key="mixed", name="{id}, in its mix", symbol="w", meaning="Part of a schedule.", term="cost")
IN_ALL = replace(MIXED, meaning="The sum over its mix.", term="")
MIX = ConstraintFamily(key="mix", name="Mix of {id}", symbol="π", meaning="", general="", routine=True)
Row = tuple[Constraint, list[tuple[int, float]], float]
"""With its moving terms, and what is left on its right side."""
Range = tuple[float | None, float | None]


class _Mixer:
    def __init__(self, own: Own, x: Floats) -> None:
        self.own, variables = own, own.program.variables
        self.moving = _moving(own.program)
        self.rows = [row for row in own.program.rows if any(v.index in self.moving for v, _ in row.terms)]
        self.patterns: dict[bytes, Floats] = {}
        self._reduced: dict[bytes, tuple[dict[int, list[float]], list[Row]]] = {}
        self.points = {v.index: {v.low, v.high} for v in variables if v.curvature}
        self.columns: list[tuple[Variable, Floats, dict[int, Terms]]] = []
        """In the last mixed program: each pattern's weight, its values, and what stands for each moving variable."""
        self.add(x)

    def add(self, x: Floats) -> bool:
        known = len(self.patterns) + sum(map(len, self.points.values()))
        self.patterns.setdefault(
            x[[v.index for v in self.own.program.variables if v.family.integer]].round().astype(int).tobytes(), x
        )
        for n, points in self.points.items():
            if min(abs(x[n] - point) for point in points) > 1e-7:
                points.add(float(x[n]))
        return len(self.patterns) + sum(map(len, self.points.values())) > known

    def write(self, mixed: Program) -> None:
        own, ref = self.own, self.own.ref
        self.columns = [self._column(mixed, x) for x in self.patterns.values()]
        mixed.constrain(MIX, ref, 0, [(weight, 1.0) for weight, _, _ in self.columns], "=", 1.0)
        for place, n in enumerate(own.indices):
            whole = mixed.variables[n]
            whole.family, whole.cost, whole.curvature = IN_ALL, 0.0, 0.0
            whole.low, whole.high = (-math.inf, math.inf) if place in self.moving else (0.0, 0.0)
            if place in self.moving:
                parts = [term for _, _, terms in self.columns for term in terms[place]]
                mixed.constrain(MIX, ref, whole.period, [*parts, (whole, -1.0)], "=", 0.0)
        for row in own.rows:
            mixed.rows[row.index] = replace(row, family=MIX, terms=[], sense="<=", rhs=1.0)

    def _under(self, x: list[float]) -> tuple[dict[int, list[float]], list[Row]]:
        """The bounds and rows of the moving variables, once a pattern has decided the rest."""
        variables = self.own.program.variables
        bounds = {n: [variables[n].low, variables[n].high] for n in self.moving}
        rows = []
        for row in self.rows:
            moving = [(v.index, size) for v, size in row.terms if v.index in self.moving]
            rhs = row.rhs - sum(size * x[v.index] for v, size in row.terms if v.index not in self.moving)
            if row.sense == "<=" and not rhs and all(size > 0 and not bounds[n][0] for n, size in moving):
                bounds |= {n: [0.0, 0.0] for n, _ in moving}  # It is off.
            else:
                rows.append((row, moving, rhs))
        return bounds, rows

    def _column(self, mixed: Program, x: Floats) -> tuple[Variable, Floats, dict[int, Terms]]:
        ref, variables = self.own.ref, self.own.program.variables

        def variable(period: int, cost: float, low: float = 0.0) -> Variable:
            added = mixed.variable(MIXED, ref, period, low=low)
            added.cost = cost
            return added

        weight = variable(0, sum(v.cost * x[v.index] for v in variables if v.index not in self.moving))
        if (key := x.tobytes()) not in self._reduced:
            self._reduced[key] = self._under(x.round(9).tolist())
        bounds, rows = self._reduced[key]
        terms: dict[int, Terms] = {}
        for n, (low, high) in bounds.items():
            v = variables[n]
            if low == high:
                terms[n], weight.cost = (
                    [(weight, low)] * bool(low),
                    weight.cost + (v.cost + v.curvature * low / 2) * low,
                )
            elif v.curvature:
                terms[n] = [(variable(v.period, (v.cost + v.curvature * at / 2) * at), at) for at in self.points[n]]
                mixed.constrain(MIX, ref, v.period, [*((part, 1.0) for part, _ in terms[n]), (weight, -1.0)], "=", 0.0)
            else:
                terms[n] = [(variable(v.period, v.cost, 0.0 if low >= 0 else -math.inf), 1.0)]
                if high < math.inf:
                    mixed.constrain(MIX, ref, v.period, [*terms[n], (weight, -high)], "<=", 0.0)
                if low and low > -math.inf:
                    mixed.constrain(MIX, ref, v.period, [*terms[n], (weight, -low)], ">=", 0.0)
        for row, moving, rhs in rows:
            left = {weight: -rhs}
            for part, size in ((part, size * k) for n, size in moving for part, k in terms[n]):
                left[part] = left.get(part, 0.0) + size
            if len(left) > 1:
                mixed.constrain(MIX, ref, row.period, [term for term in left.items() if term[1]], row.sense, 0.0)
        return weight, x, terms

    def schedules(self, x: list[float]) -> list[tuple[float, Floats]]:
        found = []
        for weight, pattern, terms in self.columns:
            if (share := x[weight.index]) > 1e-6:
                values = pattern.copy()
                for n, parts in terms.items():
                    values[n] = sum(x[part.index] * size for part, size in parts) / share
                found.append((share, values))
        return found

    def improve(self, x: list[float], paid: Floats) -> bool:
        """Add its best schedule at these prices, if that beats its mix."""
        own, paid = self.own, paid[self.own.indices]
        parts = {
            part for weight, _, terms in self.columns for part in (weight, *(v for t in terms.values() for v, _ in t))
        }
        now = sum(part.cost * x[part.index] for part in parts) - float(paid @ [x[n] for n in own.indices])
        best = own.best(paid)
        return own.cost(best, paid) < now - 1e-9 - 1e-13 * abs(now) and self.add(best)


def _moving(program: Program) -> set[int]:
    """The variables that a pattern leaves open. Starts and stops follow from it."""
    return {v.index for v in program.variables if not v.family.integer and v.family.unit}


class Hull:
    def __init__(self, dispatch: Solution, refs: Collection[Ref]) -> None:
        self._program, x = dispatch.program, np.array(dispatch.x)
        self._mixers = [_Mixer(own, x[own.indices]) for own in own_parts(self._program, refs)]
        self._unpaid = {row.index for mixer in self._mixers for row in mixer.own.rows}
        if guide := optimise(self._program.unheld_copy(), relaxed=True):
            paid = payments(self._program, guide.point.x.tolist(), guide.point.duals.tolist(), self._unpaid)
            for mixer in self._mixers:
                mixer.add(mixer.own.best(paid[mixer.own.indices]))
        self.solution = self._settle()
        unrounded = self.solution.optimum.point.x.tolist()  # Dividing by a small weight would magnify any rounding.
        self.schedules = {mixer.own.ref: (mixer.own.indices, mixer.schedules(unrounded)) for mixer in self._mixers}
        """By component: the indices of its variables, and their values in each schedule of its mix, with its weight."""

    def _mixed(self) -> Program:
        mixed = self._program.unheld_copy()
        for mixer in self._mixers:
            mixer.write(mixed)
        return mixed

    def _improve(self, mixed: Program, x: list[float], duals: list[float]) -> bool:
        shared = replace(mixed, rows=mixed.rows[: len(self._program.rows)])  # Any written since are about lines.
        paid = payments(shared, x, duals, self._unpaid)
        return any([mixer.improve(x, paid) for mixer in self._mixers])  # noqa: C419 (Each must have its turn.)

    def _settle(self) -> Solution:
        """Where several sets of prices fit, the lowest is picked, and must then pass the same test."""
        choosing = bool(self._program.omitted)
        for _ in range(MOST_ROUNDS):
            mixed = self._mixed()
            if not choosing and (optimum := optimise(mixed)):
                if self._improve(mixed, optimum.point.x.tolist(), optimum.point.duals.tolist()):
                    continue
                solution: Solution | None = Solution(mixed, optimum, breaks_ties=False)
            else:
                solution = solve(mixed)
            if solution is None:
                break
            choosing = True
            if not self._improve(mixed, solution.x, solution.duals):
                return solution
        raise SolveError("The search for convex-hull prices did not settle. Use fixed-commitment prices.")

    def shadow_ranges(self, rows: list[Constraint]) -> list[Range]:
        """A range of the mixed program may be too wide for want of columns, so each of its ends is tested."""
        hull = copy(self)
        hull._mixers = [copy(mixer) for mixer in self._mixers]
        for mixer in hull._mixers:
            mixer.patterns, mixer.points = dict(mixer.patterns), {n: set(at) for n, at in mixer.points.items()}
        found = self.solution.shadow_ranges(rows)
        for n, (low, high) in enumerate(found):
            if low is None or high is None or high - low > 1e-4:
                found[n] = hull._end(rows[n], 1.0), hull._end(rows[n], -1.0)
        return found

    def _end(self, row: Constraint, way: float) -> float | None:
        for _ in range(MOST_ROUNDS):
            solution = self.solution
            if move := solution.margin().relax(row, way):
                duals = move.duals
            else:
                # The columns so far cannot follow. At a price far enough out, any schedule that can will be chosen.
                duals = np.array(solution.duals)
                duals[row.index] -= way * 1e7
            if not self._improve(solution.program, solution.x, duals.tolist()):
                return round(-way * move.cost / row.weight, 9) + 0.0 if move else None
            self.solution = self._settle()
        raise SolveError("The search for the range of a convex-hull price did not settle.")
