"""The best point of a program, before any choice is made among its duals."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from simlab.program.arrays import arrays_of
from simlab.program.continuous import Continuous, Point, holding
from simlab.program.described import Key, Program
from simlab.program.pairs import Held, Pairs
from simlab.program.search import Search
from simlab.program.solver import RELATIVE_GAP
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
    given = {v.index: decisions[v.key] for v in program.variables if v.key in decisions} if decisions else {}
    arrays = arrays_of(program, relaxed=relaxed)
    continuous = Continuous(arrays, Squares(squares_of(program), arrays))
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
