from dataclasses import replace

import pytest
from hypothesis import given, settings
from pytest import approx

import simlab
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.studies.designs.properties import properties
from simlab.studies.equilibrium.responses import equilibrium
from tests.markets import cleared, first_market, generator, load, market, staircase, storage, two_buses
from tests.strategies import markets


def responses(case, **options):
    return {part["id"]: part for part in simlab.best_responses(case, **options)["participants"]}


def lumpy(**top):
    """Peak must run at its minimum of 50 MW, while Base sets a price of 20."""
    units = generator("Base", "A", (100, 20)), generator("Peak", "A", (100, 50), min_mw=50, fixed_cost_per_h=100)
    return market(*units, load("D", "A", fixed_mw=120), settings={"commitment": True, **top})


def test_the_marginal_unit_is_indifferent():
    found = responses(staircase(100))
    assert (found["G"]["best_mw"], found["D"]["best_mw"]) == ([70, 70 + 50], [100, 100])


@pytest.mark.parametrize(
    ("price", "excess"), [(80, [150, 150]), (60, [-100, -100]), (160, [150, 250]), (0, [-100] * 2)]
)
def test_another_price_leaves_a_surplus_or_a_shortage(price, excess):
    assert simlab.best_responses(first_market(), price=price)["excess_supply_mw"] == excess


def test_a_sloped_offer_has_one_best_response():
    unit = "generators", {"id": "G", "bus": "A", "offers": [{"mw": 500, "price": 10, "slope": 0.1}]}
    found = responses(market(unit, load("D", "A", fixed_mw=100)), price=30)["G"]
    assert found["best_mw"] == approx([(30 - 10) / 0.1] * 2)
    assert found["profit_forgone"] == approx((30 - 20) * 100 / 2)


def test_a_committed_unit_would_rather_be_off():
    _, peak, _ = equilibrium(cleared(lumpy(interval_minutes=30)), 0).responses
    assert (peak.dispatch, peak.high, peak.switches) == (50, 0, [(0, False)])
    assert peak.forgone == approx(((50 - 20) * 50 + 100) / 2)


def test_storage_stays_idle_when_the_spread_is_gone():
    parts = generator("G", "A", (100, 20), (100, 50)), load("D", "A", fixed_mw=[50, 150]), storage("S", "A", 10, 10)
    case = market(*parts, periods=2)
    assert responses(case, period=2)["S"]["best_mw"] == [10, 10]
    found = responses(case, period=2, price=15)["S"]
    assert (found["best_mw"], found["profit_forgone"]) == ([0, 0], (20 - 15) * 10)


def test_prices_that_differ_can_only_be_shifted():
    case = two_buses(limit_mw=80)
    assert simlab.best_responses(case, shift=1)["excess_supply_mw"] == [200 + 100 - 150] * 2
    for bad in ({"price": 30}, {"shift": float("nan")}, {"price": "x"}, {"period": 2}):
        with pytest.raises(simlab.CaseError):
            simlab.best_responses(case, **bad)


@settings(max_examples=40)
@given(markets(most_buses=3, physics=True) | markets(most_buses=2, most_periods=3, physics=True, through_time=True))
def test_in_a_convex_market_every_dispatch_is_a_best_response(case):
    outcome = clear(replace(case, settings=replace(case.settings, commitment=False)))
    if isinstance(outcome, Cleared):
        barred = {variable.ref for variable in outcome.solution.program.variables if variable.held}
        for response in equilibrium(outcome, case.periods - 1).responses:
            assert response.content or response.ref in barred


def test_all_properties_hold_in_a_plain_auction():
    assert [found["holds"] for found in simlab.properties(first_market()).values()] == [True] * 4


def test_congestion_breaks_only_budget_balance():
    found = simlab.properties(two_buses(limit_mw=80))
    assert [key for key in found if not found[key]["holds"]] == ["budget_balance"]
    assert found["budget_balance"]["amount"] == 80 * (50 - 20)
    assert "congestion" in found["budget_balance"]["reason"]


def test_commitment_breaks_cost_recovery_and_uplift_is_unfunded():
    found = simlab.properties(lumpy())
    assert found["cost_recovery"]["amount"] == found["revenue_adequacy"]["amount"] == (50 - 20) * 50 + 100
    assert "Peak loses $1,600" in found["cost_recovery"]["reason"]
    assert "Minimum output of Peak" in found["cost_recovery"]["reason"]


def test_redispatch_counts_against_efficiency_and_the_operator():
    case = two_buses(limit_mw=80)
    outcome = cleared(replace(case, settings=replace(case.settings, network="copperplate")))
    assert outcome.totals.redispatch_cost == 70 * (50 - 20)
    efficiency, budget, adequacy, recovery = properties(outcome)
    assert (efficiency.holds, budget.amount, adequacy.amount, recovery.holds) == (False, -2100, 2100, True)
    assert "$2,100 for redispatch" in adequacy.reason


def test_a_difference_says_what_changed_and_who_gains():
    found = simlab.difference(two_buses(limit_mw=80), two_buses())
    assert found["changes"] == ["Line AB: limit from 80 MW to none."]
    gains = {part["id"]: part["change"] for part in found["surplus"]}
    assert gains == {"D": 150 * (50 - 20), "Cheap": 0, "Dear": 0, "Operator": -80 * (50 - 20)}
    assert found["objective_change"] == sum(gains.values())
    assert [part["change"] for part in found["prices"]] == [0, 20 - 50]


def test_changes_name_blocks_periods_rules_and_parts():
    before = market(generator("G", "A", (50, 10), (200, 20)), load("D", "A", fixed_mw=[60, 70]), periods=2)
    parts = generator("G", "A", (200, 20)), load("D", "A", fixed_mw=[60, 90]), storage("S", "A", 1, 1)
    assert simlab.difference(before, market(*parts, periods=2, settings={"ramps": True}))["changes"] == [
        "Market rules: “Ramp limits” switched on.",
        "Generator G, offer 1 was removed: 50 MW at 10 $/MWh.",
        "Load D: fixed load from 70 to 90 MW in period 2.",
        "Storage S was added.",
    ]
