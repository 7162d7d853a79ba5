"""A program to its solution: the optimum, with any omitted rows added round by round, and its prices."""

from collections.abc import Sequence

from simlab.program.described import Program
from simlab.program.lumps import choose_lumps
from simlab.program.optimum import Decisions, Optimum, optimise
from simlab.program.solution import Solution


def solve(program: Program, decisions: Decisions | None = None, *, relaxed: bool = False) -> Solution | None:
    """`None` if the program is infeasible. If `relaxed`, integer variables may take fractions."""
    searches = not relaxed and any(variable.family.integer for variable in program.variables)
    # A search is slow to repeat, and its relaxation finds most of the rows that it needs.
    while program.omitted and searches and (guide := optimise(program, decisions, relaxed=True)):
        if not _write_reached(program, guide.point.x.tolist()):
            break
    while optimum := _best(program, decisions, relaxed):
        if not program.omitted:
            return Solution(program, optimum)
        if _write_reached(program, optimum.point.x.tolist()):
            continue
        solution = Solution(program, optimum)
        if not _write_reached(program, solution.x):  # Sharing a tie may have moved the flows.
            return solution
        program.release()
    return None


def _best(program: Program, decisions: Decisions | None, relaxed: bool) -> Optimum | None:
    undecided = any(lump.decision.key not in (decisions or ()) for lump in program.lumps)
    if undecided and not relaxed:
        return choose_lumps(program, decisions or {})
    return optimise(program, decisions, relaxed=relaxed)


def _write_reached(program: Program, x: Sequence[float]) -> bool:
    """Rows that are just met come last. They change no dispatch, but bound the range of prices."""
    assert program.omitted
    broken, met = program.omitted.reached(x, program.written)
    program.write(broken or met)
    return bool(broken or met)
