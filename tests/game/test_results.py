"""A round's figures, on markets that can be checked by hand."""

import json
from itertools import product

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from simlab.errors import CaseError
from simlab.files.casefile import write_json
from simlab.game.best_offer import best_offer, trial
from simlab.game.offers import Step, checked, cost_steps
from simlab.game.plan import Plan, Round, check_plan, forecast, market_of, seat_in, usual_cap
from simlab.game.ready import ready_games
from simlab.game.results import Entry, play
from tests.strategies import markets


def unit(name, mw, price, bus="A", **more):
    return {"id": name, "bus": bus, "offers": [{"mw": mw, "price": price}], **more}


def plan_of(generators, load, bots="cost", **more):
    parts = {"buses": [{"id": "A"}], "generators": generators, "loads": [{"id": "City", "bus": "A", **load}], **more}
    case = json.dumps({"format": "simlab-case", "version": 1, **parts})
    return Plan(case=case, rounds=[{}], offer_cap=200, bots=bots)


def played(plan, offers, published=None, **changes):
    """Each seat that is named has a player."""
    entries = {ref.id: Entry(source="bot") for ref in plan.seats}
    entries |= {seat: Entry(source="offered", players=[1], offer=offer) for seat, offer in offers.items()}
    return play(plan, Round(**changes), entries, published or {})


THREE = [unit("Hydro", 100, 10), unit("Coal", 100, 30, emissions_t_per_mwh=1), unit("Gas", 100, 60)]


def test_profit_and_welfare_are_at_true_cost():
    result = played(plan_of(THREE, {"fixed_mw": 150}), {"Hydro": {"Hydro": [(100, 50)]}})
    hydro = result.seats["Hydro"]
    assert (hydro.sold_mwh, hydro.price, hydro.profit) == approx((50, 50, 50 * (50 - 10)))
    assert hydro.best_profit == approx(50 * (59.99 - 10)) and hydro.score == approx(100 * 40 / 49.99)
    assert "was 100 MW at $59.99" in hydro.advice and "loses no sales" in hydro.advice
    assert (result.actual.price, result.competitive.price) == approx((50, 30))
    assert result.competitive.welfare == approx(150 * 200 - 100 * 10 - 50 * 30)
    assert result.competitive.welfare - result.actual.welfare == approx(50 * (30 - 10))


def test_under_pay_as_bid_the_best_offer_is_just_under_the_margin():
    result = played(plan_of(THREE, {"fixed_mw": 250}), {"Hydro": {}}, pay_as_bid=True)
    assert (result.seats["Hydro"].profit, result.seats["Hydro"].score) == (0, 0)
    assert result.seats["Hydro"].best_profit == approx(50 * (200 - 10))
    assert result.actual.price == approx((1000 + 3000 + 3000) / 250) and result.competitive.price == approx(60)


def test_withholding_sheds_load_at_the_cap():
    result = played(plan_of(THREE, {"fixed_mw": 250}), {"Gas": {"Gas": [(20, 60)]}}, price_cap=120)
    assert (result.actual.price, result.actual.shed_mwh) == approx((120, 30))
    assert result.seats["Gas"].profit == approx(20 * 60) and result.seats["Gas"].best_profit == approx(50 * 60)
    assert result.competitive.welfare - result.actual.welfare == approx(30 * (200 - 60))


def test_a_cap_does_not_change_what_a_bid_is_worth():
    result = played(plan_of(THREE, {"bids": [{"mw": 50, "price": 150}]}), {}, price_cap=100)
    assert result.actual.welfare == approx(50 * (150 - 10))


def test_carbon_is_paid_on_top_of_the_offer():
    coal = played(plan_of(THREE, {"fixed_mw": 150}), {"Coal": {"Coal": [(100, 35)]}}, carbon_price=20).seats["Coal"]
    assert (coal.price, coal.profit, coal.best_profit) == approx((55, 50 * 5, 50 * (59.99 - 50)))
    assert "$35 offered and $20 of carbon" in coal.why and "$39.99 plus carbon" in coal.advice


def test_a_forward_sale_takes_away_the_gain_from_a_high_price():
    sold = {"id": "F", "kind": "cfd", "buyer": "City", "seller": "Gas", "bus": "A", "mw": 80, "strike": 70}
    plan = plan_of(THREE, {"fixed_mw": 250}, contracts=[sold])
    gas = played(plan, {"Gas": {"Gas": [(100, 100)]}}).seats["Gas"]
    assert (gas.from_contracts, gas.profit) == approx((80 * (70 - 100), 50 * 40 + 80 * (70 - 100)))
    # It owes more than it sells, so it does best by bringing the price down to Coal's.
    assert gas.best_profit == approx(80 * (70 - 30) - 50 * (60 - 30), abs=1)
    assert played(plan, {"Gas": {}}, contracts=0).seats["Gas"].best_profit == approx(50 * (200 - 60))


def test_redispatch_rewards_an_offer_below_cost():
    plan = ready_games()["load-pocket"]
    coal = played(plan, {"Coal": {"Coal": [(200, 20)]}}, zonal=True).seats["Coal"]
    assert (coal.sold_mwh, coal.profit) == approx((40, 0))  # It is paid 20, and pays 20 back.
    coal = played(plan, {"Hydro": {"Hydro": [(200, 25)]}, "Coal": {"Coal": [(200, 5)]}}, zonal=True).seats["Coal"]
    assert coal.profit == approx(200 * 25 - 50 * 5 - 150 * 30)


def test_redispatch_is_explained_and_load_that_it_cannot_reach_is_not_welfare():
    plan = ready_games()["load-pocket"]
    gas = played(plan, {"Gas": {"Gas": [(120, 85)]}}, zonal=True).seats["Gas"]
    assert "90 MWh more in redispatch" in gas.advice and "$449.10 better on redispatch" in gas.advice
    assert "$5,700 for redispatch" in gas.why  # 90 × 85, less 40 × 30 and 50 × 15.
    short = played(plan, {"Gas": {"Gas": [(50, 55)]}, "Peaker": {"Peaker": []}}, zonal=True).actual
    assert (short.shed_mwh, short.welfare) == approx((40, 200 * 300 - 150 * 15 - 50 * 55))


def test_a_round_with_nothing_to_gain_is_scored_only_for_a_loss():
    plan = plan_of(THREE, {"fixed_mw": 150})
    assert played(plan, {"Gas": {"Gas": [(100, 150)]}}).seats["Gas"].score is None
    assert played(plan, {"Gas": {"Gas": [(100, 20)]}}).seats["Gas"].score == 0


def test_a_forward_sale_neither_pads_the_score_nor_takes_credit_for_extra_sales():
    offer = {"Beta": [(100, 28)]}
    beta = played(ready_games()["contracts"], {"Beta": offer}).seats["Beta"]
    assert beta.score == approx(100 * beta.profit / beta.best_profit) and "The extra sales" in beta.advice


def test_a_plant_is_as_large_as_the_rounds_later_market_has_it():
    stages = [{"name": "Windy", "changes": {"Wind": {"max_mw": 55}}}]
    plan = plan_of([unit("Wind", 90, 0, max_mw=40), THREE[2]], {"fixed_mw": 100}, stages=stages)
    market = market_of(plan, Round(stage=1))
    assert checked({"Wind": [Step(55, 1)]}, market, seat_in(plan.market, plan.seats[0], market), 200)


def test_a_bot_answers_the_last_round_and_not_this_one():
    plan = plan_of(THREE[:2], {"fixed_mw": 90}, bots="best")
    result = played(plan, {"Coal": {"Coal": [(100, 40)]}}, {"Coal": {"Coal": [Step(100, 80)]}})
    assert result.seats["Hydro"].offer["Hydro"][0].price == 79.99 and result.seats["Hydro"].sold_mwh == 0


def test_a_sloped_bid_gives_the_monopoly_profit():
    plan = plan_of([unit("G", 500, 20)], {"bids": [{"mw": 500, "price": 120, "slope": -0.2}]})
    assert played(plan, {"G": {}}).seats["G"].best_profit == approx(250 * 50, rel=1e-3)


prices = st.sampled_from([10, 25, 40, 55, 80])


@given(st.lists(prices, min_size=4, max_size=4), st.integers(3, 22), st.booleans(), st.sampled_from([0, 40, 150]))
@settings(max_examples=15)
def test_no_offer_on_a_grid_beats_the_best(costs, tens, pay_as_bid, forward):
    units = [unit(f"G{n}", 60, cost, owner="Firm" if n < 2 else None) for n, cost in enumerate(costs)]
    sold = {"id": "F", "kind": "cfd", "buyer": "City", "seller": "Firm", "bus": "A", "mw": forward, "strike": 50}
    plan = plan_of(units, {"fixed_mw": 10 * tens + 1}, contracts=[sold] * bool(forward))
    market, seat = market_of(plan, Round(pay_as_bid=pay_as_bid)), seat_in(plan.market, plan.seats[0])
    best = best_offer(market, seat, [], 200, 60).profit
    steps = [Step(mw, price) for mw in (25, 60) for price in (0, 24.99, 39.99, 54.99, 79.99, 200)]
    for first, second in product(steps, repeat=2):
        assert trial(market, seat, [], {"G0": [first], "G1": [second]}).profit <= best + 0.02 * 120


@given(markets(most_buses=3, most_periods=2, through_time=True) | markets(most_buses=3, physics=True))
@settings(max_examples=30)
def test_any_market_is_played_and_no_offer_raises_welfare(case):
    try:
        check_plan(plan := Plan(case=write_json(case).decode(), rounds=[{}], offer_cap=usual_cap(case)))
    except (CaseError, ValueError):
        assume(False)
    seat = seat_in(plan.market, plan.seats[0])
    dearer = {each.id: [Step(mw, price + 7) for mw, price in cost_steps(each)] for each in seat.units}
    result = played(plan, {seat.id: dearer})
    assume(not result.message)
    own = result.seats[seat.id]
    assert 0 <= (own.score or 0) <= 100 and own.best_profit >= own.profit and own.why
    if case.settings.network == "nodal" and case.settings.reserves != "sequential" and case.settings.price_cap is None:
        assert result.actual.welfare <= result.competitive.welfare + 0.01 + 1e-5 * abs(result.actual.welfare)


@pytest.mark.parametrize("key", ready_games())
def test_each_round_of_a_ready_game_is_competitive_at_cost(key):
    check_plan(plan := ready_games()[key])
    for changes in plan.rounds:
        result = play(plan, changes, {ref.id: Entry(source="bot") for ref in plan.seats}, {})
        assert result.actual.welfare == approx(result.competitive.welfare) and not result.actual.shed_mwh


def test_a_round_says_what_it_changes():
    said = forecast(ready_games()["carbon"], Round(demand=50, wind=30, outage=("generator", "Coal"), carbon_price=20))
    assert said[:4] == ["Demand 155 MW", "Capacity 390 MW", "Wind and sun at 30%", "Coal is out"]
    assert "Carbon $20/t" in said


@pytest.mark.parametrize(
    ("offer", "message"),
    [
        ({"Coal": [Step(1, 1)]}, "not yours"),
        ({"Hydro": [Step(60, 1), Step(41, 2)]}, "Hydro: offers more than it has"),
        ({"Hydro": [Step(-1, 1)]}, "cannot be negative"),
        ({"Hydro": [Step(1, 200.01)]}, "beyond the cap"),
        ({"Hydro": [Step(1, float("nan"))]}, "beyond the cap"),
        ({"Hydro": [Step(1, 1)] * 5}, "too many steps"),
    ],
)
def test_a_bad_offer_names_the_plant_and_the_remedy(offer, message):
    plan = plan_of(THREE, {"fixed_mw": 150})
    with pytest.raises(CaseError, match=message):
        checked(offer, plan.market, seat_in(plan.market, plan.seats[0]), 200)
