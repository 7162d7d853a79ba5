"""The simplex method in exact fractions, with every step kept.

Bland's rule picks the pivots, so it cannot cycle. Phase 1 has one artificial variable, which makes up every shortfall.
"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal

import numpy as np

from simlab import watch
from simlab.errors import CaseError, SolveError
from simlab.market.outcome import Cleared
from simlab.program.described import Constraint, Program
from simlab.program.notation import Run
from simlab.studies.simplex.form import ZERO, Column, Form, standard_form

KEEP = {"all": "All tableaux", "some": "Key tableaux", "none": "No tableaux"}
ORDER = {"ascending": "Ascending", "descending": "Descending"}
RHS = -1
ROUNDING = Fraction(1, 10**8)
"""A shortfall below this comes from numbers that no fraction holds, such as a phase shift in radians."""

Line = dict[int, Fraction]
"""A row of a tableau: what is not zero, by column or `RHS`."""
Move = Literal["start", "pivot", "optimal", "infeasible"]


@dataclass(frozen=True)
class Step:
    """A corner, and the pivot that leaves it."""

    move: Move
    phase: int
    basis: list[int]
    values: list[Fraction]
    """Of the basic variables."""
    objective: Line
    shortfall: Line
    """Phase 1's objective row."""
    tableau: list[Line] | None
    entering: int | None = None
    row: int | None = None
    ratios: dict[int, Fraction] = field(default_factory=dict)


@dataclass(frozen=True)
class Walk:
    form: Form
    columns: list[Column]
    """The form's, then a slack for each row, then the artificial variable."""
    steps: list[Step]

    def point(self, step: Step) -> list[Fraction]:
        """The value of each of the program's variables."""
        x = [self.form.constants.get(n, ZERO) for n in range(len(self.form.program.variables))]
        for basic, value in zip(step.basis, step.values, strict=True):
            if variable := self.columns[basic].variable:
                x[variable.index] += self.columns[basic].sign * value
        return x

    def duals(self, step: Step) -> list[Fraction]:
        """The objective row under each row's slack."""
        return [step.objective.get(len(self.form.columns) + n, ZERO) for n in range(len(self.form.rows))]

    def shadow_price(self, step: Step, constraint: Constraint) -> Fraction:
        """For an equality, that of its `≥` half less that of its `≤` half."""
        halves = zip(self.form.rows, self.duals(step), strict=True)
        return sum((y * row.sign * constraint.relaxing for row, y in halves if row.constraint is constraint), ZERO)


def walk(program: Program, keep: str = "all", order: str = "ascending") -> Walk:
    """`keep="some"` keeps the first tableau of each phase, and the last."""
    for name, value, choices in (("keep", keep, KEEP), ("order", order, ORDER)):
        if value not in list(choices):
            raise CaseError(f"{name} cannot be {value!r}. Choose from {', '.join(choices)}.")
    form = standard_form(program)
    periods = program.periods > 1
    slacks = [
        Column(
            [Run("s", "symbol"), Run(str(n + 1), "sub")],
            row.name + (f", period {row.constraint.period + 1}" if periods and row.constraint else ""),
        )
        for n, row in enumerate(form.rows)
    ]
    columns = [*form.columns, *slacks, Column([Run("a", "symbol")], "Artificial variable")]
    return Walk(form, columns, _Tableau(form, keep, 1 if order == "ascending" else -1).run())


class _Tableau:
    def __init__(self, form: Form, keep: str, direction: int) -> None:
        self.keep, self.direction, self.steps = keep, direction, list[Step]()
        self.artificial = len(form.columns) + len(form.rows)
        self.basis = list(range(len(form.columns), self.artificial))
        self.lines: list[Line] = [
            row.terms | {slack: Fraction(1), RHS: row.rhs} | ({self.artificial: Fraction(-1)} if row.rhs < 0 else {})
            for row, slack in zip(form.rows, self.basis, strict=True)
        ]
        self.objective = {n: -gain for n, gain in form.gains.items()} | {RHS: form.constant_gain}
        self.phase = 1 if any(row.rhs < 0 for row in form.rows) else 2
        self.shortfall = {self.artificial: Fraction(1)} if self.phase == 1 else {}

    def run(self) -> list[Step]:
        if self.phase == 1:
            worst = min(range(len(self.lines)), key=lambda n: self.lines[n][RHS])
            self.record("start", self.artificial, worst)
            self.pivot(self.artificial, worst)
        while True:
            watch.current().check()
            leading = self.shortfall if self.phase == 1 else self.objective
            if gaining := [n for n, value in leading.items() if n != RHS and value < 0]:
                self.improve(min(gaining, key=lambda n: n * self.direction))
            elif self.phase == 1 and -self.shortfall.get(RHS, ZERO) < ROUNDING:
                self.forgive_rounding()
            else:
                self.record("infeasible" if self.phase == 1 else "optimal")
                return self.steps

    def improve(self, entering: int) -> None:
        limiting = ((n, line) for n, line in enumerate(self.lines) if line.get(entering, ZERO) > 0)
        if not (ratios := {n: line.get(RHS, ZERO) / line[entering] for n, line in limiting}):
            raise SolveError("The objective can rise without limit, so the simplex method has no last step.")
        row = min(ratios, key=lambda n: (ratios[n], self.basis[n] != self.artificial, self.basis[n] * self.direction))
        self.record("pivot", entering, row, ratios)
        self.pivot(entering, row)

    def forgive_rounding(self) -> None:
        row = self.basis.index(self.artificial)
        self.lines[row] = self.lines[row] | {RHS: ZERO}
        others = (n for n in self.lines[row] if n not in (RHS, self.artificial))
        self.pivot(max(others, key=lambda n: abs(self.lines[row][n])), row)

    def pivot(self, entering: int, row: int) -> None:
        """Lines are replaced and never changed, so steps can share them."""
        scaled = {n: value / self.lines[row][entering] for n, value in self.lines[row].items() if value}

        def eliminate(line: Line) -> Line:
            if not (times := line.get(entering)):
                return line
            changed = line | {n: line.get(n, ZERO) - times * value for n, value in scaled.items()}
            return {n: value for n, value in changed.items() if value}

        self.lines = [scaled if n == row else eliminate(line) for n, line in enumerate(self.lines)]
        self.objective, self.shortfall = eliminate(self.objective), eliminate(self.shortfall)
        leaving, self.basis[row] = self.basis[row], entering
        if leaving == self.artificial:
            *self.lines, self.objective = (
                {n: value for n, value in line.items() if n != leaving} for line in (*self.lines, self.objective)
            )
            self.phase, self.shortfall = 2, {}

    def record(
        self, move: Move, entering: int | None = None, row: int | None = None, ratios: dict[int, Fraction] | None = None
    ) -> None:
        key = move != "pivot" or not self.steps or self.steps[-1].phase != self.phase
        tableau = list(self.lines) if self.keep == "all" or (self.keep == "some" and key) else None
        corner = list(self.basis), [line.get(RHS, ZERO) for line in self.lines], self.objective, self.shortfall
        self.steps.append(Step(move, self.phase, *corner, tableau, entering, row, ratios or {}))


def at_step(cleared: Cleared, walk: Walk, step: Step) -> Cleared:
    """The market with the dispatch and the shadow prices of this corner."""
    duals = [-row.relaxing * walk.shadow_price(step, row) for row in walk.form.program.rows]
    solution = cleared.solution.with_duals(np.array(duals, float))
    solution.x = [float(value) for value in walk.point(step)]
    return replace(cleared, solution=solution, redispatch=None)
