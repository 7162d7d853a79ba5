"""Markets on which a plausible sentence would be false."""

from pytest import approx

import simlab
from simlab.lessons.library import examples
from simlab.studies.designs.properties import properties
from simlab.studies.why.price import why_price
from simlab.ui.tabs.results.benefit_bar import grid_share
from simlab.ui.tabs.results.overview import headline_figures
from tests.markets import bus, cleared, generator, line, load, market


def test_a_line_with_room_is_not_called_full_under_exact_losses():
    lines = line("B", "A", limit_mw=50), line("C", "A", limit_mw=30), line("C", "B", 0.2, limit_mw=20, resistance=0.05)
    case = market(*lines, generator("G", "B", (50, 20)), load("D", "A", fixed_mw=30), settings={"losses": "exact"})
    assert not any("full" in simlab.explain(case, name)["text"] for name in "ABC")


def idle_loop(*parts):
    loop = line("C", "B", id="Link", kind="hvdc", limit_mw=100), line("B", "C", limit_mw=20, resistance=0.01)
    return market(*loop, line("B", "A", limit_mw=50), *parts, settings={"losses": "exact", "commitment": True})


def test_power_that_an_idle_loop_could_burn_is_worth_nothing():
    outcome = cleared(idle_loop(generator("G", "A", (100, 40), min_mw=20), load("D", "B", fixed_mw=20)))
    assert outcome.price_ranges["B"] == [approx((0, 40))]
    assert outcome.lines["Link"].mw == [0]


def test_a_bid_beside_an_idle_loop_is_explained():
    case = idle_loop(generator("G", "A", (150, 20), min_mw=20), load("D", "B", (60, 100)))
    assert simlab.explain(case, "D", kind="load")["text"].startswith("Bid 1 clears 50 MW: at $100 it is level")


def test_a_unit_that_cannot_withhold_gains_nothing_from_a_range_of_prices():
    units = generator("G", "A", (20, 10), min_mw=20), generator("H", "A", (50, 30)), generator("W", "A", (10, 0))
    found = simlab.strategy(market(*units, load("D", "A", (30, 100))), "G")
    assert "gains nothing" in found["message"]
    assert found["profit"] == found["competitive_profit"] == 20 * (30 - 10)


def test_a_dispatch_that_no_line_can_deliver_is_not_efficient():
    parts = generator("G", "B", (50, 40)), load("Far", "A", (10, 100)), load("Near", "B", (50, 100))
    efficiency = properties(cleared(market(*parts, settings={"network": "copperplate"})))[0]
    assert efficiency.holds is False and "lines cannot carry" in efficiency.reason


def test_losses_that_a_zone_ignores_are_not_blamed_on_the_lines():
    parts = line("A", "B", limit_mw=100, resistance=0.05), generator("G", "A", (20, 10)), load("D", "B", (10, 40))
    case = market(bus("A", zone="N"), bus("B", zone="N"), *parts, settings={"network": "zonal", "losses": "segments"})
    assert properties(cleared(case))[0].reason.startswith("This dispatch leaves out some of what the lines lose.")


def test_a_load_on_an_unconnected_bus_is_told_so():
    case = market(generator("G", "A", (50, 20)), load("D", "A", (10, 90)), load("Far", "B", (10, 90)))
    assert simlab.explain(case, "Far", kind="load")["text"].startswith("Bid 1 does not clear: no generator can reach")
    assert simlab.explain(case, "B")["text"].startswith("No generator can reach bus B.")


def test_tied_offers_share_the_next_mw_as_they_share_the_load():
    case = market(generator("G", "A", (100, 20)), generator("H", "A", (300, 20)), load("D", "A", fixed_mw=100))
    assert why_price(cleared(case), "A", 0).arithmetic == "0.75 × 20 + 0.25 × 20 = 20"


def test_the_headline_sums_add_up_with_reserve_and_rent_is_named_for_its_cause():
    outcome = cleared(examples()["reserve"])
    figures = headline_figures(outcome)
    assert figures["load_payment"] == approx(figures["generator_revenue"] + figures["grid_revenue"])
    assert figures["generator_revenue"] > outcome.totals.generator_revenue
    assert grid_share(outcome) == "Reserve rent"
