"""Stochastic clearing, against a published example and a separately written model."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx, raises
from scipy.optimize import linprog

import simlab
from simlab.lessons.library import examples
from simlab.studies.uncertainty.offering import best_of, offer_curve, uncertain_units
from simlab.studies.uncertainty.stochastic import plans
from tests.markets import generator, line, load, market


def wind_stages(*outcomes, **more):
    return [{"probability": p, "changes": {"Wind": {"max_mw": mw}}, **more} for p, mw in outcomes]


def unit(name, bus, size, price, up=0, down=0, up_cost=0, down_cost=0):
    limits = {"regulation_up_mw": up, "regulation_down_mw": down}
    return generator(name, bus, (size, price), regulation_up_cost=up_cost, regulation_down_cost=down_cost, **limits)


def two_bus_example(**more):
    """Morales, Zugno, Pineda and Pinson (2014), European Journal of Operational Research 235, 765-774."""
    units = unit("G1", "1", 100, 35, 20, 40, 5, 1), unit("G2", "1", 110, 30), unit("G3", "2", 50, 10)
    loads = load("L1", "1", fixed_mw=80), load("L2", "2", fixed_mw=90)
    parts = *units, *loads, generator("Wind", "1", (50, 0), max_mw=34), line("1", "2", 0.13, limit_mw=100)
    return market(*parts, settings={"price_cap": 200}, stages=wind_stages((0.6, 50), (0.4, 10), **more))


def test_the_published_example():
    found = plans(two_bus_example())
    assert found["expected"].schedule == {"G1": [0], "G2": [86], "G3": [50], "Wind": [34]}
    assert found["stochastic"].schedule == {"G1": [40], "G2": [70], "G3": [50], "Wind": [10]}
    assert [-plan.objective for plan in found.values()] == approx([3720, 3184, 0.6 * 2600 + 0.4 * 3800])


def test_alternatives_each_settle_against_the_first_market():
    high, low = simlab.solve(two_bus_example()).to_dict()["stages"]
    assert (high["cost"], low["cost"]) == (0, 20 * (35 + 5) + 4 * 200)
    assert high["verified"] and low["verified"]


def test_a_cost_of_moving_is_not_paid_back_in_the_next_market():
    stages = [{"changes": {"D": {"fixed_mw": 60}}}, {"changes": {}}]
    case = market(unit("G", "A", 100, 20, 50, 50, 5), load("D", "A", fixed_mw=50), stages=stages)
    assert [stage["cost"] for stage in simlab.solve(case).to_dict()["stages"]] == [10 * (20 + 5), 0]


def test_probabilities_must_sum_to_one():
    with raises(simlab.CaseError, match="probability: the alternatives sum to 0.9"):
        market(generator("Wind", "A", (50, 0)), stages=wind_stages((0.5, 1), (0.4, 2)))


def test_a_small_wind_farm_offers_the_quantile_that_its_penalties_set():
    """A shortfall costs 9 and a surplus 1, so it is worth offering a MW only if that is there nine times in ten."""
    parts = unit("Gas", "A", 500, 30, 500, 500, 9, 1), generator("Wind", "A", (50, 0)), load("D", "A", fixed_mw=200)
    case = market(*parts, stages=wind_stages((0.05, 10), (0.45, 20), (0.5, 50), settlement="two_price"))
    best = best_of(offer_curve(case, case.generators[1], 0))
    assert (best.mw, best.expected) == approx((20, 30 * (0.5 + 9 + 25) - 0.05 * 10 * 9 - 0.5 * 30 * 1))


def test_a_large_wind_farm_stops_just_short_of_the_offer_that_would_lower_the_price():
    """Below 30 MW Gas sets the price at 40. In a calm, what is sold beyond 20 MW is bought back at 70."""
    case = examples()["uncertain-wind"]
    best = best_of(offer_curve(case, case.generators[0], 0))
    assert (best.mw, best.expected) == approx((29.9, 29.9 * 40 - 0.25 * 9.9 * 70))


UNIT = st.tuples(*map(st.sampled_from, ((40, 90), (10, 30, 45), (0, 15, 90), (0, 25, 90), (0, 8), (0, 3))))


@given(st.lists(UNIT, min_size=1, max_size=3), st.lists(st.integers(0, 60), min_size=2, max_size=2), st.integers(1, 9))
def test_the_stochastic_cost_agrees_with_the_textbooks_program(units, winds, tenths):
    """Day-ahead p, wind and shed; then in each scenario up, down, wind and shed."""
    size, price, up, down, up_cost, down_cost = map(np.array, zip(*units, strict=True))
    n, odds, demand = len(units), (tenths / 10, 1 - tenths / 10), 100
    width, eye = 2 * n + 2, np.eye(n)
    cost, bounds = [*price, 0, 0], [*((0, each) for each in size), (0, max(winds)), (0, demand)]
    balances, within = [[1] * (n + 2) + [0] * 2 * width], []
    for s, (p, wind) in enumerate(zip(odds, winds, strict=True)):
        cost += [*(p * (price + up_cost)), *(p * (down_cost - price)), 0, p * 200]
        bounds += [*((0, each) for each in (*up, *down)), (0, wind), (0, demand)]
        output = np.hstack([eye, np.zeros((n, 2 + s * width)), eye, -eye, np.zeros((n, 2 + (1 - s) * width))])
        within += [output, -output]
        balances.append(output.sum(axis=0))
        balances[-1][n + 2 + s * width + 2 * n :][:2] = 1
    best = linprog(cost, np.vstack(within), [*size, *0 * size] * 2, balances, [demand] * 3, bounds)
    parts = [unit(f"G{k}", "A", *map(int, each)) for k, each in enumerate(units)]
    parts += [generator("Wind", "A", (60, 0)), load("D", "A", fixed_mw=demand)]
    found = plans(market(*parts, settings={"price_cap": 200}, stages=wind_stages(*zip(odds, winds, strict=True))))
    assert -found["stochastic"].objective == approx(best.fun, abs=1e-4)
    assert found["foresight"].objective + 1e-6 >= found["stochastic"].objective >= found["expected"].objective - 1e-6


def test_a_candidate_has_no_offer_to_vary():
    parts = generator("Wind", "A", (50, 0), build_cost_per_mw=5), load("D", "A", (40, 90))
    cases = (market(*parts, stages=wind_stages((1, 20)), settings={"investment": on}) for on in (False, True))
    assert [len(uncertain_units(case)) for case in cases] == [1, 0]
