import math

import pytest
from pytest import approx

import simlab
from benchmarks.grids import meshed_grid
from simlab.program import solver
from simlab.rules import network
from tests.markets import generator, line, load, market


def test_a_market_clears_the_same_through_pulp_and_without_it(monkeypatch):
    case, results = simlab.load(meshed_grid(30, periods=2)), []
    for most_variables in (0, 10**6):
        monkeypatch.setattr(solver, "THROUGH_PULP_UP_TO", most_variables)
        result = simlab.solve(case)
        results.append([result.objective, *result.buses["price"], *result.generators["mw"]])
    assert results[0] == approx(results[1])


@pytest.mark.parametrize("base_mva", [1e-3, 100, 1e6])
@pytest.mark.parametrize("reactance", [1e-300, 1e-12, 1e-9, -1e-9, 1e-6, 1e6])
def test_a_loop_with_an_extreme_reactance_clears_as_by_hand(base_mva, reactance):
    units = generator("G", "A", (200, 20)), generator("H", "C", (200, 50))
    loop = line("A", "B", reactance), line("B", "C", 0.1), line("A", "C", 0.1, limit_mw=40)
    case = market(*units, load("D", "C", (150, 100)), *loop, base_mva=base_mva)
    sent = 40 * (reactance + 0.2) / (reactance + 0.1)
    if (base_mva, abs(reactance)) == (1e6, 1e-9):
        with pytest.raises(simlab.CaseError, match='Line "AB", reactance: .* Use 0'):
            simlab.solve(case)
        return
    assert simlab.solve(case).objective == approx(150 * 100 - sent * 20 - (150 - sent) * 50)


def test_a_program_that_highs_will_not_load_is_refused_in_words(monkeypatch):
    monkeypatch.setattr(solver, "THROUGH_PULP_UP_TO", 0)
    monkeypatch.setattr(network, "MOST_MW_PER_RADIAN", math.inf)
    case = market(generator("G", "A", (9, 20)), load("D", "B", (5, 99)), line("A", "B", 1e-9), base_mva=1e6)
    with pytest.raises(simlab.SolveError, match="numbers of very different sizes"):
        simlab.solve(case)
