"""Zones, pay-as-bid, sequential reserve and later markets."""

from dataclasses import replace

from hypothesis import given
from pytest import approx

import simlab
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.market.report import settlement_table
from simlab.watch import Watch, watching
from tests.markets import bus, cleared, generator, infeasible, line, load, market, prices, triangle
from tests.strategies import markets


def under(case, **settings):
    return replace(case, settings=replace(case.settings, **settings))


def test_a_zonal_schedule_overloads_a_line_and_redispatch_mends_it():
    outcome = cleared(under(triangle(limit_mw=80), network="zonal"))
    assert set(prices(outcome).values()) == {20}
    assert outcome.redispatch.flows["AC"] == approx([150 * 2 / 3])
    assert outcome.redispatch.overloads == {"AC": approx([100 - 80])}
    assert outcome.totals.redispatch_cost == approx(20 * 3 * (50 - 20))


def test_lines_between_zones_are_free_paths():
    units = generator("G", "A", (300, 20)), generator("H", "B", (300, 50))
    lines = line("A", "B", limit_mw=40), line("A", "C", limit_mw=80), line("B", "C", limit_mw=1)
    outcome = cleared(
        market(bus("A", zone="West"), *units, *lines, load("D", "C", fixed_mw=150), settings={"network": "zonal"})
    )
    assert (outcome.generators["G"].mw, outcome.totals.grid_revenue) == ([40 + 80], 120 * (50 - 20))
    assert outcome.totals.redispatch_cost is None
    assert outcome.redispatch.message.startswith("Bus C is short of")


def test_a_copper_plate_can_schedule_what_no_line_carries():
    outcome = cleared(
        market(generator("G", "A", (50, 20)), load("D", "B", fixed_mw=9), settings={"network": "copperplate"})
    )
    assert outcome.redispatch.stranded == ["A", "B"]


def test_as_bid_generators_get_their_offers_and_loads_pay_the_average():
    parts = generator("G", "A", (50, 20)), generator("H", "A", (100, 80)), load("D", "A", fixed_mw=100)
    outcome = cleared(market(*parts, settings={"pricing": "pay_as_bid"}))
    assert (outcome.generators["G"].revenue, outcome.loads["D"].paid_price) == (50 * 20, [(20 + 80) / 2])


def test_a_reserve_auction_covers_a_risk_at_its_full_size():
    spare = generator("Spare", "A", (200, 50), reserve_offers=[{"mw": 150, "price": 4}])
    parts = spare, load("D", "A", fixed_mw=30)
    case = market(generator("Big", "A", (120, 20), risk=True), *parts, settings={"reserves": "sequential"})
    assert cleared(case).generators["Spare"].reserve_mw == [120]
    assert prices(cleared(case)) == {"A": 20}
    assert prices(cleared(under(case, reserves="joint"))) == {"A": 20 + 4}
    too_big = market(generator("Big", "A", (170, 20), risk=True), *parts, settings={"reserves": "sequential"})
    assert infeasible(too_big).message.startswith("Reserve is 20 MW short")


def test_each_stage_settles_its_change_against_the_last_that_cleared():
    changes = {"D": {"fixed_mw": 500}}, {"D": {"fixed_mw": 110}, "Wind": {"in_service": False}}
    units = generator("Wind", "A", (60, 0)), generator("Coal", "A", (70, 25)), generator("Gas", "A", (100, 60))
    stages = [{"name": f"S{n}", "changes": each} for n, each in enumerate(changes)]
    impossible, later = simlab.solve(market(*units, load("D", "A", fixed_mw=110), stages=stages)).to_dict()["stages"]
    assert impossible["status"] == "infeasible"
    revenues = {name: unit["revenue"] for name, unit in later["generators"].items()}
    assert revenues == {"Wind": -60 * 60, "Coal": 20 * 60, "Gas": 40 * 60}
    assert later["totals"]["load_payment"] == 0


@given(markets(designs=True) | markets(most_buses=3, most_periods=2, designs=True, physics=True, through_time=True))
def test_every_design_verifies_and_adds_up(case):
    with watching(Watch(search_seconds=3)):
        outcome = clear(case)
    if isinstance(outcome, Cleared):
        assert outcome.verified, outcome.checks
        assert sum(row["received"] for row in settlement_table(outcome)) == approx(0, abs=1e-2)
    else:
        assert outcome.shortfalls
