"""The best point of a program, before any choice is made among its duals."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from simlab import watch
from simlab.program.arrays import Arrays, arrays_of
from simlab.program.continuous import Continuous, Point, holding
from simlab.program.described import Key, Program
from simlab.program.pairs import Held, Pairs
from simlab.program.search import Search
from simlab.program.separable import Part, independent_parts
from simlab.program.solver import LARGE, RELATIVE_GAP, THROUGH_PULP_UP_TO
from simlab.program.squares import Squares, squares_of

Decisions = Mapping[Key, float]
"""Values for some variables, named so that they carry over to another solve."""


@dataclass(frozen=True)
class Optimum:
    point: Point
    held: Held
    """The decisions, which are fixed in the point's tangent program: prices are those that follow from them."""
    pairs: Pairs
    squares: Squares
    gap: float
    proven: bool
    nodes: int
    iterations: int
    solver_seconds: float


def optimise(program: Program, decisions: Decisions | None = None, *, relaxed: bool = False) -> Optimum | None:
    """`None` if the program is infeasible. If `relaxed`, integer variables may take fractions."""
    # The simplex method hardly minds that periods are independent. The methods for curves slow down sharply.
    if program.periods > 1 and program.is_curved and (parts := independent_parts(program)):
        return _by_parts(program, parts, decisions, relaxed)
    return _whole(program, decisions, relaxed)


def _whole(program: Program, decisions: Decisions | None, relaxed: bool) -> Optimum | None:
    given = {v.index: decisions[v.key] for v in program.variables if v.key in decisions} if decisions else {}
    arrays = arrays_of(program, relaxed=relaxed)
    continuous = _started(program, arrays)
    search = Search(program, continuous, given, [n for n in arrays.integers if n not in given])
    if (choice := search.run()) is None:
        return None
    solvers = [continuous.solver, *continuous.quadratic.solvers, *search.masters]
    return Optimum(
        point=replace(choice.point, tangent=holding(choice.point.tangent, choice.held)),
        held=choice.held,
        pairs=search.pairs,
        squares=continuous.squares,
        gap=search.gap,
        proven=not search.cut_short or search.gap <= RELATIVE_GAP,
        nodes=search.nodes,
        iterations=sum(solver.iterations for solver in solvers),
        solver_seconds=sum(solver.seconds for solver in solvers),
    )


def _started(program: Program, arrays: Arrays) -> Continuous:
    """On a network, the simplex method needs few pivots from a basis of all flows and angles.

    Where several optima tie, the start decides which is found. So that a case keeps its figures from release to
    release, one that is small enough to afford it starts afresh if there is a tie.
    """
    squares = Squares(squares_of(program), arrays)
    continuous, size = Continuous(arrays, squares), len(arrays.cost)
    if size <= THROUGH_PULP_UP_TO or squares.each or size < LARGE and (arrays.integers or program.eithers):
        return continuous
    likely = [v.index for v in program.variables if v.family.seldom_at_a_bound and v.low < v.high]
    if 2 * len(likely) <= len(program.rows):
        return continuous
    continuous.solver.start_with_basic(likely)
    if size >= LARGE:
        return continuous
    point = continuous.solve({})
    return continuous if point and point.unique_duals else Continuous(arrays, squares)


def _by_parts(program: Program, parts: list[Part], decisions: Decisions | None, relaxed: bool) -> Optimum | None:
    x, duals, held = np.zeros(len(program.variables)), np.zeros(len(program.rows)), Held()
    optima: list[Optimum] = []
    clock = watch.current()
    deadline = time.monotonic() + clock.search_seconds
    for n, (own, columns, rows) in enumerate(parts):
        # Each search may take twice its share of the time that is left.
        share = max(deadline - time.monotonic(), 0.1) * min(2 / (len(parts) - n), 1)
        with watch.watching(replace(clock, search_seconds=share)):
            optimum = _whole(own, decisions, relaxed)
        if optimum is None:
            return None
        clock.cut_short |= not optimum.proven  # The search told only its copy of the watch.
        x[columns], duals[rows] = optimum.point.x, optimum.point.duals
        held |= {columns[index]: value for index, value in optimum.held.items()}
        optima.append(optimum)
    arrays = arrays_of(program, relaxed=relaxed)
    squares = Squares(squares_of(program), arrays)
    cost, convex = sum(each.point.cost for each in optima), all(each.point.convex for each in optima)
    return Optimum(
        Point(x, duals, cost, holding(squares.tangent(arrays, x), held), False, False, None, convex),
        held,
        Pairs(program),
        squares,
        gap=sum(each.gap * max(abs(each.point.cost), 1.0) for each in optima) / max(abs(cost), 1.0),
        proven=all(each.proven for each in optima),
        nodes=sum(each.nodes for each in optima),
        iterations=sum(each.iterations for each in optima),
        solver_seconds=sum(each.solver_seconds for each in optima),
    )
