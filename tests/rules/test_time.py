"""Ramps, commitment and storage, on markets small enough to check by hand."""

from pytest import approx

import simlab
from benchmarks.grids import fleet
from simlab.market.clear import clear
from simlab.market.replay import record_of_search, replay
from simlab.market.verify import verify
from simlab.studies.commitment.relaxation import relaxation
from simlab.studies.experiment.relax import add_free_mw
from simlab.watch import Watch, watching
from tests.markets import cleared, generator, infeasible, load, market, storage

COMMITMENT, RAMPS = {"commitment": True}, {"ramps": True}


def uplift_market(**settings):
    units = generator("Base", "A", (80, 20)), generator("Peak", "A", (100, 50), min_mw=40, startup_cost=500)
    return market(*units, load("D", "A", fixed_mw=100), settings=COMMITMENT | settings)


def slow_and_fast():
    units = generator("Slow", "A", (200, 20), ramp_up_mw_per_h=30), generator("Fast", "A", (200, 70))
    return market(*units, load("D", "A", fixed_mw=[50, 100]), periods=2, settings=RAMPS)


def test_a_ramp_limit_carries_the_later_price_back():
    outcome = cleared(slow_and_fast())
    assert outcome.generators["Slow"].mw == [50, 50 + 30]
    assert outcome.buses["A"].price == [20 - (70 - 20), 70]


def test_a_forced_mw_moves_other_periods():
    trial = add_free_mw(cleared(slow_and_fast()), "A", 1, 0, force=True)
    assert trial.gain == approx(-30)
    assert {(m.ref.id, m.period) for m in trial.movers} >= {("Slow", 0), ("Slow", 1), ("Fast", 1)}


def test_a_unit_that_cannot_ramp_down_is_named_with_its_period():
    coal = generator("Coal", "A", (200, 20), ramp_down_mw_per_h=30)
    outcome = infeasible(market(coal, load("D", "A", fixed_mw=[100, 100, 50]), periods=3, settings=RAMPS))
    assert outcome.message.startswith(
        "Period 3: Bus A has 20 MW too much supply, because Coal cannot ramp down far enough"
    )


def test_a_unit_at_its_minimum_loses_money_and_gets_uplift():
    outcome = cleared(uplift_market(interval_minutes=30))
    assert outcome.buses["A"].price == [20]
    assert outcome.generators["Peak"].uplift == approx(500 + 40 * (50 - 20) / 2)


def test_the_relaxation_spreads_the_start_up_cost():
    relaxed = relaxation(cleared(uplift_market()))
    assert relaxed.on["Peak"] == [20 / 100]
    assert relaxed.prices["A"] == [50 + 500 / 100]


def test_the_experiment_says_when_it_changes_the_commitment():
    before = cleared(uplift_market())
    assert add_free_mw(before, "A", 1).verdict.reason == "equal"
    trial = add_free_mw(before, "A", 20)
    assert trial.gain == approx(500 + 40 * 50 - 20 * 20)
    assert "Peak is now off" in trial.verdict.text


def test_a_unit_rests_for_its_minimum_down_time():
    coal = generator("Coal", "A", (100, 20), min_mw=30, initial_mw=40, min_down_periods=2)
    parts = coal, generator("Gas", "A", (60, 70)), load("D", "A", fixed_mw=[50, 8, 40, 60])
    outcome = cleared(market(*parts, periods=4, settings=COMMITMENT))
    assert outcome.generators["Coal"].on == [True, False, False, True]
    outcome.generators["Coal"].on[2] = True
    assert "stays off for too few periods" in str(verify(outcome))


def test_storage_buys_low_sells_high_and_prices_in_its_losses():
    battery = storage("B", "A", 50, 100, charge_efficiency=0.8)
    parts = generator("G", "A", (100, [20, 90])), load("D", "A", fixed_mw=[10, 20]), battery
    outcome = cleared(market(*parts, periods=2))
    assert outcome.storage["B"].mw == approx([-20 / 0.8, 20])
    assert outcome.buses["A"].price == approx([20, 20 / 0.8])


def test_a_full_battery_does_not_burn_energy_at_a_negative_price():
    battery = storage("B", "A", 25, 10, initial_mwh=10, charge_efficiency=0.8)
    outcome = cleared(market(generator("Wind", "A", (200, -30)), load("D", "A", fixed_mw=100), battery))
    assert (outcome.generators["Wind"].mw, outcome.buses["A"].price) == ([100], [-30])


def test_nor_does_it_cut_a_price_range_off_at_zero():
    battery = storage("B", "A", 25, 10, initial_mwh=10, charge_efficiency=0.8)
    outcome = cleared(market(generator("G", "A", (100, -30), (100, 20)), load("D", "A", fixed_mw=100), battery))
    assert outcome.price_range("A", 0) == (-30, 20)


def test_an_unreachable_final_level_is_explained():
    outcome = infeasible(market(generator("G", "A", (100, 20)), storage("B", "A", 5, 20, final_mwh=20)))
    assert outcome.message.startswith("B ends 15 MWh short of its final level, because B cannot charge faster")


def test_a_search_cut_short_is_labelled_and_can_be_replayed():
    case = simlab.load(fleet(40, 48))
    with watching(Watch(search_seconds=6)):
        outcome = clear(case)
    assert outcome.status == "time_limit" and outcome.gap > 1e-6 and outcome.verified
    assert "not proven optimal" in outcome.message
    again = replay(case, record_of_search(outcome))
    assert (again.objective, again.message) == (approx(outcome.objective), outcome.message)


def test_a_huge_unit_must_be_on_to_make_a_tiny_amount():
    units = generator("Huge", "A", (1e6, 10), startup_cost=50), generator("Small", "A", (1, 1000))
    outcome = cleared(market(*units, load("D", "A", fixed_mw=0.1), settings=COMMITMENT))
    assert (outcome.generators["Huge"].on, outcome.totals.cost) == ([True], approx(50 + 0.1 * 10))
