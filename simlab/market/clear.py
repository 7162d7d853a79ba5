"""Clear a market: formulate, optimise, price, settle, verify."""

import gc
import time
from collections.abc import Iterator
from contextlib import contextmanager

from simlab.case.model import Case
from simlab.market.infeasible import explain_infeasible
from simlab.market.outcome import Cleared, Outcome, Relaxation
from simlab.market.redispatch import redispatch
from simlab.market.verify import verify
from simlab.program.optimum import Decisions
from simlab.program.solve import solve
from simlab.rules.convex_hull import hull_of
from simlab.rules.formulate import formulate
from simlab.rules.results import read_dispatch
from simlab.text import precise


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Clearing makes many objects that all stay alive, and looking through them for garbage only slows it."""
    paused = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if paused:
            gc.enable()


@_collector_paused()
def clear(
    case: Case, relaxation: Relaxation | None = None, decisions: Decisions | None = None, near: Cleared | None = None
) -> Outcome:
    """`decisions` fixes on/off decisions beforehand. Of equally good dispatches, it takes the one `near` another."""
    began = time.perf_counter()
    market = formulate(case, every_row=False)
    if relaxation:
        market.program.relax(*relaxation)
    if near:
        market.program.aims = [(terms, near.of(ref).mw[t]) for (ref, t), terms in market.traded.items() if terms]
    if (solution := solve(market.program, decisions)) is None:
        return explain_infeasible(market)
    cleared, optimum = read_dispatch(market, solution), solution.optimum
    cleared.hull = hull_of(case, solution)
    record_gap(cleared, optimum.gap, proven=optimum.proven)
    if case.settings.uses("redispatch"):
        cleared.redispatch = redispatch(cleared, clear)
    cleared.checks = verify(cleared, relaxation)
    cleared.statistics = {
        "variables": len(market.program.variables),
        "constraints": market.program.constraint_count,
        "iterations": optimum.iterations,
        "nodes": optimum.nodes,
        "solver_seconds": cleared.solution.solver_seconds,
        "seconds": time.perf_counter() - began,
    }
    return cleared


def record_gap(cleared: Cleared, gap: float, *, proven: bool) -> None:
    cleared.gap = gap
    if not proven:
        near_enough = gap <= cleared.market.program.enough_gap
        cleared.status = "within_gap" if near_enough else "time_limit"
        cleared.message = (
            f"The search {'stopped within the chosen gap' if near_enough else 'reached its limit'}. "
            "This is the best dispatch it found, not proven optimal: "
            f"the gap to the best possible is at most {precise(float(f'{100 * gap:.2g}'))}%."
        )
