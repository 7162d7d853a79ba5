from pytest import approx

import simlab
from benchmarks.grids import meshed_grid
from simlab.program import solver


def test_a_market_clears_the_same_through_pulp_and_without_it(monkeypatch):
    case, results = simlab.load(meshed_grid(30, periods=2)), []
    for most_variables in (0, 10**6):
        monkeypatch.setattr(solver, "THROUGH_PULP_UP_TO", most_variables)
        result = simlab.solve(case)
        results.append([result.objective, *result.buses["price"], *result.generators["mw"]])
    assert results[0] == approx(results[1])
