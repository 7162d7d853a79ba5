"""Clear a market: formulate, optimise, price, settle, verify."""

import time

from simlab.case.model import Case
from simlab.market.dispatch import read_dispatch
from simlab.market.infeasible import explain_infeasible
from simlab.market.outcome import Outcome, Relaxation
from simlab.market.settle import settle
from simlab.market.verify import verify
from simlab.program.optimum import optimise
from simlab.program.solution import Solution
from simlab.rules.formulate import formulate


def clear(case: Case, relaxation: Relaxation | None = None) -> Outcome:
    began = time.perf_counter()
    market = formulate(case)
    if relaxation:
        market.program.relax(*relaxation)
    optimum = optimise(market.program)
    if optimum is None:
        return explain_infeasible(market)
    cleared = read_dispatch(market, Solution(market.program, optimum))
    settle(cleared)
    cleared.checks = verify(cleared, relaxation)
    cleared.statistics.seconds = time.perf_counter() - began
    return cleared
