"""Weights, the price cap, carbon, investment, capacity and contracts, on markets checked by hand."""

from pytest import approx, mark, raises

import simlab
from tests.markets import cleared, generator, infeasible, line, load, market, mw, prices, storage


def coal_and_gas(**settings):
    coal = generator("Coal", "A", (200, 30), emissions_t_per_mwh=0.9)
    gas = generator("Gas", "A", (200, 55), emissions_t_per_mwh=0.4)
    return market(coal, gas, load("D", "A", fixed_mw=100), settings=settings)


def base_and_peak(**settings):
    """100 MW for 900 hours and 150 MW for 100."""
    base = generator("Base", "A", (500, 10), build_cost_per_mw=20_000)
    peak = generator("Peak", "A", (500, 60), build_cost_per_mw=5_000)
    demand = load("D", "A", fixed_mw=[100, 150])
    return market(base, peak, demand, periods=2, period_weights=[900, 100], settings={"investment": True, **settings})


def hedged(*contracts):
    units = generator("Cheap", "A", (200, 20), owner="Firm"), generator("Dear", "B", (100, 50))
    listed = [{"id": "C", "buyer": "D", **contract} for contract in contracts]
    return market(*units, load("D", "B", fixed_mw=150), line("A", "B", limit_mw=80), contracts=listed)


def test_weights_count_money_but_not_prices_or_a_stores_level():
    parts = generator("G", "A", (100, [10, 80])), load("D", "A", fixed_mw=50), storage("S", "A", 10, 10)
    outcome = cleared(market(*parts, periods=2, period_weights=[3, 2]))
    assert (outcome.buses["A"].price, outcome.storage["S"].mw) == ([10, 80], [-10, 10])
    assert outcome.totals.cost == 3 * 60 * 10 + 2 * 40 * 80


def test_load_is_shed_at_the_cap_and_a_higher_bid_counts_as_at_it():
    outcome = cleared(market(generator("G", "A", (80, 20)), load("D", "A", fixed_mw=100), settings={"price_cap": 500}))
    assert (prices(outcome)["A"], outcome.loads["D"].shed_mw) == (500, [20])
    assert outcome.generators["G"].scarcity_rent == 80 * (500 - 20)
    bidding = market(generator("G", "A", (80, 20)), load("D", "A", (100, 9000)), settings={"price_cap": 500})
    assert cleared(bidding).objective == 80 * (500 - 20)


def test_a_tax_adds_to_each_offer_and_the_words_say_how_much():
    case = coal_and_gas(carbon_price=40)
    assert cleared(case).generators["Coal"].profit == approx(0)
    assert simlab.explain(case, "A")["text"].startswith("Coal sets the price: $30 of fuel and $36 of carbon.")


def test_a_cap_is_priced_at_the_fuel_switch():
    outcome = cleared(coal_and_gas(carbon_cap_t=65))
    switch = (55 - 30) / (0.9 - 0.4)
    assert (mw(outcome)["Coal"], outcome.totals.carbon_price) == approx((50, switch))
    assert prices(outcome)["A"] == approx(30 + 0.9 * switch)


def test_what_is_built_just_recovers_its_cost():
    outcome = cleared(base_and_peak())
    assert [unit.built_mw for unit in outcome.generators.values()] == approx([100, 50])
    assert [unit.profit for unit in outcome.generators.values()] == approx([0, 0], abs=1e-4)
    assert outcome.buses["A"].price == approx([10 + (20_000 - 100 * 100) / 900, 60 + 5_000 / 100])


def test_a_low_cap_stops_the_peaker_and_a_requirement_pays_the_missing_money():
    assert cleared(base_and_peak(price_cap=80)).generators["Peak"].built_mw == 0
    outcome = cleared(base_and_peak(price_cap=80, capacity_requirement_mw=140))
    assert outcome.totals.capacity_price == approx(5_000 - 100 * (80 - 60))
    assert (outcome.generators["Peak"].built_mw, outcome.generators["Peak"].profit) == approx((40, 0))


def test_a_candidate_that_could_not_run_at_its_minimum_is_not_built():
    unit = generator("G", "A", (50, 50), min_mw=20, build_cost_per_mw=15)
    settings = {"investment": True, "capacity_requirement_mw": 40, "capacity_slope": 0.5}
    assert cleared(market(unit, load("D", "A"), settings=settings)).totals.capacity_price == approx(40 * 0.5)


def test_a_link_is_built_until_its_rent_is_its_cost():
    units = generator("Cheap", "A", (500, 20)), generator("Dear", "B", (500, 50))
    link = line("A", "B", kind="hvdc", limit_mw=500, build_cost_per_mw=12)
    outcome = cleared(market(*units, link, load("D", "B", fixed_mw=100), settings={"investment": True}))
    assert (outcome.lines["AB"].built_mw, prices(outcome)["B"]) == approx((100, 20 + 12))


@mark.parametrize(
    ("contract", "payoff"),
    [
        ({"kind": "cfd", "seller": "Firm", "bus": "B", "mw": 10, "strike": 60}, 10 * (50 - 60)),
        ({"kind": "call", "seller": "Firm", "bus": "B", "mw": 10, "strike": 60}, 0),
        ({"kind": "call", "seller": "Cheap", "bus": "B", "mw": 10, "strike": 45}, 10 * (50 - 45)),
    ],
)
def test_a_contract_moves_money_between_its_parties(contract, payoff):
    data = simlab.solve(hedged(contract)).to_dict()
    assert (data["contracts"]["C"]["payoff"], data["owners"]["Firm"]["profit"]) == (payoff, -payoff)


@mark.parametrize(("size", "feasible"), [(80, True), (81, False)])
def test_rights_are_feasible_up_to_the_lines_limit(size, feasible):
    totals = cleared(hedged({"kind": "ftr", "from": "A", "to": "B", "mw": size})).totals
    assert (totals.ftr_payment, totals.ftr_feasible) == (size * (50 - 20), feasible)


def test_what_nothing_can_meet_says_by_how_much():
    assert "10 t over the carbon cap" in infeasible(coal_and_gas(carbon_cap_t=30)).message
    assert "200 MW short of the capacity" in infeasible(base_and_peak(capacity_requirement_mw=1200)).message


@mark.parametrize(
    ("build", "words"),
    [
        (lambda: hedged({"seller": "Nobody", "bus": "A"}), 'Contract "C", seller.*Nobody'),
        (lambda: hedged({"seller": "Firm", "bus": "Z"}), 'Contract "C", bus.*Z'),
        (lambda: market(generator("G", "A"), period_weights=-1), "period_weights"),
        (lambda: market(generator("G", "A", build_cost_per_mw=5), settings={"investment": True}), '"G".*size'),
    ],
)
def test_bad_input_names_the_field(build, words):
    with raises(simlab.CaseError, match=words):
        build()
