"""The one module that knows PuLP and HiGHS.

A classroom's market is built in PuLP, which hands it to HiGHS in process. That HiGHS model is then changed and solved
again in place. Larger markets, and the helper programs derived from a solution, go to HiGHS directly.
"""

import math
import operator
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

import highspy
import numpy as np
import pulp

from simlab import watch
from simlab.errors import SolveError
from simlab.program.arrays import Arrays, Floats, Integers
from simlab.program.described import Program
from simlab.program.named import names_of

PULP_4 = not hasattr(pulp.HiGHS, "createAndConfigureSolver") or hasattr(pulp.LpAffineExpression, "from_list")
RELATIVE_GAP = 1e-6
UNLOADABLE = "The solver refuses this market. Look for numbers of very different sizes in the case."
THROUGH_PULP_UP_TO = 64
"""Variables. Building a larger market in PuLP takes longer than solving it."""
PRESOLVE_FROM_ROWS = 600
"""Below this many rows, presolve costs more than it saves."""
HEURISTICS_FROM_INTEGERS = 250
"""Below this many, HiGHS's costlier heuristics take several times as long as plain branching."""
FEW_NODES = 20
WIDE_GAP = 0.005
LARGE = 3000
"""Variables. From here on, speed matters more than which of several equal optima is found."""
DEVEX, PRIMAL = 1, 4
MANY_FREE, FAR = 8000, 1e12
OTHER_ROUTES: tuple[dict[str, str | int], ...] = (
    {"presolve": "on"},
    {"presolve": "off"},
    {"simplex_strategy": PRIMAL},
    {"simplex_scale_strategy": 0},
)
"""A badly scaled program can defeat one route and yield to another. Each adds to the options before it."""

Effort = Literal["hasty", "plain", "hopeful", "thorough"]
"""Of a search: a few nodes; branching alone; the same, but given up if the gap stays wide; or with every heuristic."""

_Status = highspy.HighsModelStatus


@dataclass(frozen=True)
class Answer:
    x: Floats
    duals: Floats
    """The rise in cost per unit rise in each row's right side."""


@dataclass(frozen=True)
class Found:
    """What a mixed-integer search ended with."""

    x: Floats | None
    bound: float
    nodes: int
    proven: bool


class Solver:
    def __init__(self, arrays: Arrays, *, helper: bool = False) -> None:
        self.iterations = 0
        self.seconds = 0.0
        self._arrays = arrays
        self._boxed: Integers | None = None
        self._row_bounds = arrays.row_low, arrays.row_high
        small = 0 < len(arrays.cost) <= THROUGH_PULP_UP_TO
        self._highs = _directly(arrays) if helper else _through_pulp(arrays) if small else _load(arrays)
        if (self._highs.getNumCol(), self._highs.getNumRow()) != (len(arrays.cost), len(arrays.row_low)):
            raise SolveError(UNLOADABLE)
        self._set_integer(False)

    def solve(self) -> Answer | None:
        """The optimum with integers relaxed, or `None` if there is no feasible point."""
        if not len(self._arrays.cost):
            low, high = self._row_bounds
            return Answer(np.zeros(0), np.zeros(len(low))) if (low <= 1e-9).all() and (high >= -1e-9).all() else None
        status = self._run()
        for route in OTHER_ROUTES:
            if status in (_Status.kOptimal, _Status.kInfeasible):
                break
            self._highs.clearSolver()
            for option, value in route.items():
                self._highs.setOptionValue(option, value)
            status = self._run()
        if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
            return None
        if status != _Status.kOptimal:
            raise self._failure(status)
        return self._answer()

    def solve_from_feasible(self) -> Answer | None:
        """By the primal method, for new costs at a point that is feasible already. `None` if that fails at all."""
        self._highs.setOptionValue("simplex_strategy", PRIMAL)
        return self._answer() if self._run() == _Status.kOptimal else None

    def solve_quadratic(self, cost: Floats, hessian: dict[tuple[int, int], float]) -> Answer | None:
        """`hessian` is the lower triangle, by column and row. `None` if HiGHS did not finish, for whatever reason."""
        highs, size = self._highs, len(cost)
        self.set_costs(cost)
        _pass_hessian(highs, hessian)
        # The default regularisation moves prices by up to 2e-4, and none at all can fail.
        highs.setOptionValue("qp_regularization_value", 1e-12)
        highs.setOptionValue("qp_iteration_limit", 100 + 3 * size)
        if self._run() != _Status.kOptimal:
            return None
        self.iterations += max(0, highs.getInfoValue("qp_iteration_count")[1])
        return self._answer()

    def search(
        self,
        seconds: float,
        *,
        strict: bool = False,
        gap: float = RELATIVE_GAP / 2,
        start: Mapping[int, float] | None = None,
        effort: Effort | None = None,
        report: Callable[[float, float], None] = lambda cost, bound: None,
    ) -> Found | None:
        """The best point with whole integers that is found in time, or `None` if it is proven that there is none.

        `start` has the integers of a known point. `report` hears of the best cost and the bound as they move.
        """
        highs, clock = self._highs, watch.current()

        def follow(event: Any) -> None:
            now = event.data_out
            report(now.mip_primal_bound, now.mip_dual_bound)
            stuck = effort == "hopeful" and now.mip_node_count >= FEW_NODES and now.mip_gap > WIDE_GAP
            if stuck or clock.unwanted():
                event.interrupt()

        self._set_integer(True)
        highs.setOptionValue("mip_rel_gap", gap)
        # A large unit that is "off" to within the usual tolerance can still make a visible amount, which `strict`
        # prevents. With presolve as well, HiGHS 1.16 can cut off the optimum, so the two never go together.
        highs.setOptionValue("mip_feasibility_tolerance", 1e-9 if strict else 1e-6)
        highs.setOptionValue("presolve", "off" if strict else "on")
        effort = effort or ("thorough" if len(self._arrays.integers) >= HEURISTICS_FROM_INTEGERS else "plain")
        for heuristic in ("feasibility_jump", "rins", "rens", "root_reduced_cost"):
            highs.setOptionValue(f"mip_heuristic_run_{heuristic}", effort == "thorough")
        highs.setOptionValue("mip_max_nodes", 5 * FEW_NODES if effort == "hasty" else highspy.kHighsIInf)
        highs.setOptionValue("mip_pscost_minreliable", 0 if effort == "hasty" else 8)
        highs.cbMipInterrupt.subscribe(follow)
        highs.clearSolver()
        if start:
            highs.setSolution(len(start), np.array(list(start), np.int32), np.array(list(start.values())))
        status = self._run(max(seconds, 1e-3))
        highs.cbMipInterrupt.clear()
        info, x = highs.getInfo(), np.array(highs.getSolution().col_value)
        self._set_integer(False)
        if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
            return None
        if status not in (_Status.kOptimal, _Status.kTimeLimit, _Status.kSolutionLimit, _Status.kInterrupt):
            raise self._failure(status)
        usable = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        proven = status == _Status.kOptimal
        bound = info.mip_dual_bound if self._arrays.integers else info.objective_function_value if proven else -math.inf
        return Found(x if usable or proven else None, bound, max(info.mip_node_count, 0), proven)

    def set_costs(self, cost: Floats) -> None:
        """Of the first so many variables."""
        self._highs.changeColsCost(len(cost), _first(len(cost)), cost)

    def set_bounds(self, low: Floats, high: Floats) -> None:
        if self._boxed is not None:
            far = self._boxed[np.isinf(low[self._boxed]) & np.isinf(high[self._boxed])]
            low, high = low.copy(), high.copy()
            low[far], high[far] = -FAR, FAR
        self._highs.changeColsBounds(len(low), _first(len(low)), low, high)

    def box_free_variables(self) -> None:
        """From the next `set_bounds`. HiGHS takes time in the square of their number, before it pivots at all.

        Only basic ones get these bounds, and so far away that they stay basic.
        """
        free = np.count_nonzero(np.isinf(self._arrays.low) & np.isinf(self._arrays.high))
        if free >= MANY_FREE and (basic := self.basic()) is not None:
            self._boxed = basic[basic < len(self._arrays.cost)]

    def set_some_bounds(self, columns: np.ndarray, low: Floats, high: Floats) -> None:
        self._highs.changeColsBounds(len(low), columns.astype(np.int32), low, high)

    def set_row_bounds(self, low: Floats, high: Floats) -> None:
        self._row_bounds = low, high
        self._highs.changeRowsBounds(len(low), _first(len(low)), low, high)

    def basic(self) -> Integers | None:
        """The basic variables of the last solve. Rows are numbered on from the last column."""
        if not self._highs.getNumNz():  # HiGHS drops zeros, and crashes if asked for the basis of an empty matrix.
            return None
        status, basic = self._highs.getBasicVariables()
        if status != highspy.HighsStatus.kOk:
            return None
        found = np.array(basic, np.int32)  # HiGHS gives row `r` as `-1 - r`.
        return np.where(found >= 0, found, len(self._arrays.cost) - 1 - found)

    def inverse_row(self, place: int) -> Floats:
        """Of the last solve's basis, whose variables are in the order of `basic`."""
        return np.asarray(self._highs.getBasisInverseRow(place)[1])

    def solve_basis(self, right_side: Floats) -> Floats:
        """The amounts of the basic variables, in the order of `basic`, whose columns add up to this."""
        return np.asarray(self._highs.getBasisSolve(right_side)[1])

    def start_with_basic(self, columns: Sequence[int]) -> None:
        """Start with these variables basic, and the slacks of the inequalities. HiGHS adds what a basis still lacks."""
        basic, resting = highspy.HighsBasisStatus.kBasic, highspy.HighsBasisStatus.kNonbasic
        statuses = [resting] * len(self._arrays.cost)
        for column in columns:
            statuses[column] = basic
        basis = highspy.HighsBasis()
        basis.col_status = statuses
        basis.row_status = [resting if equal else basic for equal in np.equal(*self._row_bounds).tolist()]
        basis.alien = True
        self._highs.setBasis(basis)
        self._estimate_edge_weights()

    @property
    def basis(self) -> Any:
        """A start for another solver of the same shape."""
        return self._highs.getBasis()

    def start_from(self, basis: Any) -> None:
        if basis is not None and basis.valid:
            self._highs.setBasis(basis)
            if len(self._arrays.cost) >= LARGE:
                self._estimate_edge_weights()

    def _estimate_edge_weights(self) -> None:
        """Exact ones take longer to work out than the pivots that they save, from a good start or on bare rows."""
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", DEVEX)

    def _answer(self) -> Answer:
        solution = self._highs.getSolution()
        return Answer(np.array(solution.col_value), np.array(solution.row_dual))

    def _set_integer(self, whole: bool) -> None:
        arrays = self._arrays
        # What presolve saves comes mostly from inequalities that cannot bind.
        is_bare = len(arrays.cost) >= LARGE and np.array_equal(arrays.row_low, arrays.row_high)
        self._highs.setOptionValue(
            "presolve", "on" if len(arrays.row_low) >= PRESOLVE_FROM_ROWS and not is_bare else "off"
        )
        if is_bare:
            self._estimate_edge_weights()
        _set_integrality(self._highs, self._arrays, whole)

    def _failure(self, status: Any) -> SolveError:
        return SolveError(
            f"The solver stopped without an answer ({self._highs.modelStatusToString(status).lower()}). "
            "Look for numbers of very different sizes in the case."
        )

    def _run(self, search_seconds: float = 0.0) -> Any:
        clock = watch.current()
        # A search is timed from its own start, but a plain solve from the model's first.
        limit = search_seconds or clock.check() + self._highs.getRunTime()
        self._highs.setOptionValue("time_limit", limit)
        began = time.perf_counter()
        self._highs.run()
        self.seconds += time.perf_counter() - began
        clock.check()
        self.iterations += max(0, self._highs.getInfoValue("simplex_iteration_count")[1])
        return self._highs.getModelStatus()


def model_text(program: Program, arrays: Arrays, kind: str) -> str:
    """An `lp` or `mps` file that maximises, as HiGHS writes it."""
    highs = _load(replace(arrays, cost=-arrays.cost))
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    _set_integrality(highs, arrays, True)
    if program.is_curved:
        _pass_hessian(highs, {(v.index, v.index): -v.curvature for v in program.variables if v.curvature})
    for pass_name, entries in ((highs.passColName, program.variables), (highs.passRowName, program.rows)):
        for index, name in enumerate(names_of(entries, program.periods)):
            pass_name(index, name)
    with TemporaryDirectory() as folder:
        highs.writeModel(str(path := Path(folder, f"market.{kind}")))
        return path.read_text()


def named_problem(program: Program, hours: float) -> Any:
    """For a user to extend and solve: it maximises benefit minus cost over the horizon."""
    problem, variables = pulp.LpProblem("market", pulp.LpMaximize), []
    for v, name in zip(program.variables, names_of(program.variables, program.periods), strict=True):
        low, high = (bound if math.isfinite(bound) else None for bound in (v.low, v.high))
        variables.append(problem.add_variable(name, low, high, "Integer" if v.family.integer else "Continuous"))
    problem += pulp.lpSum(-hours * v.cost * variables[v.index] for v in program.variables if v.cost), "welfare"
    for row, name in zip(program.rows, names_of(program.rows, program.periods), strict=True):
        left = pulp.lpSum(size * variables[v.index] for v, size in row.terms)
        problem += {"<=": operator.le, ">=": operator.ge, "=": operator.eq}[row.sense](left, row.rhs), name
    return problem


def _set_integrality(highs: Any, arrays: Arrays, whole: bool) -> None:
    if count := len(arrays.integers):
        highs.changeColsIntegrality(count, np.array(arrays.integers, np.int32), np.full(count, whole, np.uint8))


def _pass_hessian(highs: Any, hessian: dict[tuple[int, int], float]) -> None:
    size, places = highs.getNumCol(), sorted(hessian)
    columns, rows = np.array(places, np.int32).reshape(-1, 2).T
    starts = np.searchsorted(columns, np.arange(size + 1)).astype(np.int32)
    highs.passHessian(size, len(places), 1, starts, rows.copy(), np.array([hessian[place] for place in places]))


def _through_pulp(arrays: Arrays) -> Any:
    # Both PuLP versions agree on the signs of duals only when minimising. Names are numbers, never a user's text, and
    # every variable is in the objective, in order, because PuLP 3 drops those it does not see.
    problem = pulp.LpProblem("market", pulp.LpMinimize)
    kinds = dict.fromkeys(arrays.integers, pulp.LpInteger)
    variables = [
        problem.add_variable(
            f"x{n}", low if low > -math.inf else None, high if high < math.inf else None, kinds.get(n, "Continuous")
        )
        for n, (low, high) in enumerate(zip(arrays.low.tolist(), arrays.high.tolist(), strict=True))
    ]
    expression = pulp.LpAffineExpression.from_list if PULP_4 else pulp.LpAffineExpression
    problem.setObjective(expression(list(zip(variables, arrays.cost.tolist(), strict=True))))
    terms = [(variables[c], value) for c, value in zip(arrays.columns.tolist(), arrays.values.tolist(), strict=True)]
    starts = _row_starts(arrays).tolist()
    rows = []
    for index, (low, high) in enumerate(zip(arrays.row_low.tolist(), arrays.row_high.tolist(), strict=True)):
        left = expression(terms[starts[index] : starts[index + 1]])
        if PULP_4:
            rows.append(left == low if low == high else left <= high if high < math.inf else left >= low)
        else:
            sense = (
                pulp.LpConstraintEQ if low == high else pulp.LpConstraintLE if high < math.inf else pulp.LpConstraintGE
            )
            rows.append(pulp.LpConstraint(left, sense, rhs=high if high < math.inf else low))
        problem.addConstraint(rows[-1], f"r{index}")
    if not PULP_4:
        return _load(_read_back(problem, variables, rows))
    try:
        pulp.HiGHS(msg=False).buildSolverModel(problem)
    except pulp.PulpSolverError as error:
        raise SolveError(UNLOADABLE) from error
    return problem.solverModel


def _read_back(problem: Any, variables: list[Any], rows: list[Any]) -> Arrays:
    """PuLP 3 hands HiGHS one column and one row at a time, which takes longer than solving them."""
    place = {id(variable): n for n, variable in enumerate(variables)}

    def bounds(values: list[float | None], missing: float) -> Floats:
        return np.array([missing if value is None else value for value in values], float)

    return Arrays(
        cost=np.array(list(problem.objective.values()), float),
        low=bounds([variable.lowBound for variable in variables], -np.inf),
        high=bounds([variable.upBound for variable in variables], np.inf),
        row_low=bounds([row.getLb() for row in rows], -np.inf),
        row_high=bounds([row.getUb() for row in rows], np.inf),
        rows=np.repeat(_first(len(rows)), np.array([len(row.expr) for row in rows], int)),
        columns=np.array([place[id(variable)] for row in rows for variable in row.expr], np.int32),
        values=np.array([value for row in rows for value in row.expr.values()], float),
    )


def _directly(arrays: Arrays) -> Any:
    highs = _load(arrays)
    # On a line of very low reactance, the default tolerance in an angle is a whole MW: the size of a push.
    highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
    return highs


def _load(arrays: Arrays) -> Any:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    none = np.zeros(0, np.int32)
    rows = len(arrays.row_low), arrays.row_low, arrays.row_high
    entries = len(arrays.values), _row_starts(arrays)[:-1], arrays.columns, arrays.values
    highs.addCols(len(arrays.cost), arrays.cost, arrays.low, arrays.high, 0, none, none, np.zeros(0))
    highs.addRows(*rows, *entries)
    return highs


def _row_starts(arrays: Arrays) -> Integers:
    return np.searchsorted(arrays.rows, np.arange(len(arrays.row_low) + 1)).astype(np.int32)


def _first(count: int) -> Integers:
    return np.arange(count, dtype=np.int32)
