from pytest import approx

from tests.markets import cleared, generator, infeasible, load, market, prices, storage


def cheap_then_dear(store, **settings):
    supply = generator("G", "A", (500, [10, 50]))
    return market(supply, load("D", "A", fixed_mw=[0, 100]), store, periods=2, settings=settings)


def test_a_standing_loss_compounds_over_the_hours_of_a_period():
    outcome = cleared(cheap_then_dear(storage("S", "A", 200, 400, standing_loss_percent=10), interval_minutes=120))
    assert outcome.storage["S"].mw == approx([-100 / 0.9**2, 100])
    assert prices(outcome, 1) == {"A": approx(10 / 0.9**2)}


def test_a_cyclic_store_makes_good_its_standing_loss_in_a_single_period():
    store = storage("S", "A", 50, 100, cyclic=True, min_level_mwh=40, standing_loss_percent=5)
    assert cleared(market(generator("G", "A", (100, 10)), store)).storage["S"].mw == approx([-0.05 * 40])


def test_the_level_stays_between_its_minimum_and_maximum():
    outcome = cleared(cheap_then_dear(storage("S", "A", 200, 400, min_level_mwh=[0, 20], max_level_mwh=[70, 400])))
    assert outcome.storage["S"].energy_mwh == approx([70, 20])


def test_a_minimum_level_out_of_reach_is_named():
    outcome = infeasible(cheap_then_dear(storage("S", "A", 10, 400, min_level_mwh=[0, 50])))
    assert "30 MWh short of its minimum level" in outcome.message


def test_fixed_levels_do_not_grow_with_what_is_built():
    store = storage("S", "A", 1000, 1000, initial_mwh=30, final_mwh=0, inflow_mw=[20, 0], build_cost_per_mw=5)
    store[1]["fixed_levels"] = True
    outcome = cleared(cheap_then_dear(store, investment=True))
    assert outcome.storage["S"].built_mw == approx(100)
    assert outcome.totals.cost == approx(5 * 100 + 10 * (100 - 30 - 20))
