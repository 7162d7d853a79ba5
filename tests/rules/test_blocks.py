from pytest import approx

from tests.markets import cleared, first_market, generator, load, market, mw, prices


def test_the_marginal_offer_sets_the_price():
    result = cleared(first_market())
    assert prices(result) == {"A": 70}
    assert (result.totals.benefit, result.totals.cost) == (160 * 100, 70 * 100)


def test_the_marginal_bid_sets_the_price_when_supply_runs_out():
    result = cleared(market(generator("G", "A", (60, 70)), load("D", "A", (100, 160))))
    assert prices(result) == {"A": 160}
    assert result.generators["G"].offers[0].shadow_price == [160 - 70]


def test_blocks_clear_by_price_whatever_their_order():
    result = cleared(market(generator("G", "A", (50, 40), (50, 10)), load("D", "A", (30, 5), (70, 90))))
    assert [block.mw for block in result.generators["G"].offers] == [[70 - 50], [50]]
    assert result.objective == 70 * 90 - 50 * 10 - 20 * 40


def test_fixed_load_has_no_benefit_and_may_be_negative():
    loads = load("Town", "A", fixed_mw=80), load("Roofs", "A", fixed_mw=-30)
    assert cleared(market(generator("G", "A", (100, 20)), *loads)).objective == -(80 - 30) * 20


def test_the_interval_scales_money_but_not_prices():
    result = cleared(first_market(settings={"interval_minutes": 5}))
    assert prices(result) == {"A": 70}
    assert result.objective == approx((160 - 70) * 100 * 5 / 60)


def test_minimum_output_displaces_cheaper_power():
    units = generator("Cheap", "A", (100, 20)), generator("Dear", "A", (100, 50), min_mw=30, fixed_cost_per_h=7)
    result = cleared(market(*units, load("D", "A", fixed_mw=80)))
    assert mw(result) == {"Cheap": 80 - 30, "Dear": 30, "D": 80}
    assert prices(result) == {"A": 20}
    assert result.generators["Dear"].uplift == (50 - 20) * 30 + 7


def test_maximum_output_caps_the_sum_of_the_blocks():
    result = cleared(market(generator("G", "A", (50, 10), (50, 20), max_mw=70), load("D", "A", (100, 90))))
    assert result.objective == 70 * 90 - 50 * 10 - 20 * 20


def test_minimum_demand_counts_fixed_load_and_clears_bids_at_a_loss():
    result = cleared(market(generator("G", "A", (100, 50)), load("D", "A", (60, 30), fixed_mw=10, min_mw=40)))
    assert result.objective == (40 - 10) * 30 - 40 * 50


def test_a_unit_out_of_service_neither_runs_nor_costs():
    broken = generator("Off", "A", (100, 1), min_mw=50, fixed_cost_per_h=99, in_service=False)
    result = cleared(market(broken, generator("G", "A", (100, 20)), load("D", "A", fixed_mw=10)))
    assert result.objective == -10 * 20


def test_names_that_a_solver_would_confuse_stay_apart():
    result = cleared(market(generator("G 1", "A", (10, 1)), generator("G-1", "A", (10, 2)), load("{D}", "A", (15, 9))))
    assert mw(result) == {"G 1": 10, "G-1": 5, "{D}": 15}
