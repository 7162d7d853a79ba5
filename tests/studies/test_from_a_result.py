import inspect
from unittest.mock import patch

import pytest

import simlab
from benchmarks.grids import fleet
from simlab.program.solver import Solver
from tests.markets import generator, load, market, storage

UNITS = generator("Big", "A", (100, 20), startup_cost=1000), generator("Small", "A", (100, 45))
CASE = market(
    *UNITS, storage("B", "A", 5, 5), load("D", "A", fixed_mw=[60, 10]), periods=2, settings={"commitment": True}
)
OF_THIS_MARKET = {
    "explain": ["A"],
    "properties": [],
    "simplex": [],
    "maths": ["lp"],
    "compare_designs": ["case"],
    "sweep": ["generator.Big.startup_cost", [1000]],
}


@pytest.mark.parametrize("name", OF_THIS_MARKET)
def test_a_result_gives_the_same_answer_with_no_search(name):
    study, arguments, result = getattr(simlab, name), OF_THIS_MARKET[name], simlab.solve(CASE)
    expected = str(study(CASE, *arguments))
    with patch.object(Solver, "search", side_effect=AssertionError):
        assert str(study(result, *arguments, time_limit_s=600)) == expected


def test_the_other_studies_take_a_result_too():
    result = simlab.solve(CASE)
    with patch.object(Solver, "search", side_effect=AssertionError):
        assert simlab.difference(result, result)["objective_change"] == 0
        assert simlab.maths(result, "pulp") and simlab.to_pulp(result)
    assert simlab.relax(result, "A", time_limit_s=600) == simlab.relax(CASE, "A")
    assert simlab.best_responses(result) == simlab.best_responses(CASE)
    assert simlab.branch_and_bound(result) == simlab.branch_and_bound(CASE)
    assert simlab.strategy(result, "Small", time_limit_s=600)["competitive_profit"] == 0


def test_every_study_takes_a_limit():
    functions = {name for name in simlab.__all__ if name.islower()} - {"load", "save", "plot", "show"}
    assert all("time_limit_s" in inspect.signature(getattr(simlab, name)).parameters for name in functions)
    for bad in (0, float("nan"), "5"):
        with pytest.raises(simlab.CaseError, match="time limit"):
            simlab.explain(CASE, "A", time_limit_s=bad)
    with pytest.raises(simlab.SolveError, match="limit"):
        simlab.sweep(simlab.load(fleet(5, 8)), "generator.G1.startup_cost", range(50), time_limit_s=1e-9)
