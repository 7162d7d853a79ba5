"""Availability, limits each way, lossy links, start-up outputs, reservoirs and ties, on markets checked by hand."""

from pytest import approx

import simlab
from simlab.studies.experiment.relax import relax_constraint
from tests.markets import bus, cleared, generator, line, load, market, mw, prices, storage

BOTH = {"commitment": True, "ramps": True}


def two_ends(*lines, demand=100, **top):
    units = generator("Cheap", "A", (500, 20)), generator("Dear", "B", (500, 50))
    return market(*units, load("D", "B", fixed_mw=demand), *lines, **top)


def test_a_unit_whose_ramp_is_below_its_minimum_starts_and_stops_at_its_minimum():
    slow = generator("Slow", "A", (100, 10), min_mw=50, ramp_up_mw_per_h=20, ramp_down_mw_per_h=20, initial_mw=0)
    case = market(
        slow, generator("Fast", "A", (100, 90)), load("D", "A", fixed_mw=[90, 90, 90, 0]), periods=4, settings=BOTH
    )
    assert cleared(case).generators["Slow"].mw == [50, 50 + 20, 50, 0]


def test_availability_scales_offers_and_an_outage_overrides_the_minimum_up_time():
    unit = generator("G", "A", (100, 10), min_mw=60, min_up_periods=3, availability=[1, 0.5, 0])
    case = market(unit, generator("Dear", "A", (100, 90)), load("D", "A", fixed_mw=80), periods=3, settings=BOTH)
    assert cleared(case).generators["G"].mw == [80, 0.5 * 100, 0]


def test_a_unit_serves_out_its_minimum_time_and_pays_to_stop():
    unit = generator("G", "A", (50, 90), min_mw=10, initial_mw=10, initial_periods=1, min_up_periods=3, shutdown_cost=5)
    case = market(unit, generator("Cheap", "A", (50, 0)), load("D", "A", fixed_mw=20), periods=3, settings=BOTH)
    outcome = cleared(case)
    assert (outcome.generators["G"].on, outcome.totals.cost) == ([True, True, False], 2 * 10 * 90 + 5)


def test_a_line_has_a_limit_each_way_and_a_negative_one_forces_flow():
    assert cleared(two_ends(line("B", "A", limit_mw=500, reverse_limit_mw=30))).lines["BA"].mw == [-30]
    forced = two_ends(line("B", "A", reverse_limit_mw=-10), load("Home", "A", fixed_mw=40))
    assert mw(cleared(forced))["Dear"] == 100 + 10
    assert simlab.explain(forced, "B")["text"].startswith("The forced flow of BA binds.")


def test_a_line_can_be_out_for_some_periods():
    outcome = cleared(two_ends(line("A", "B", limit_mw=150, availability=[1, 0.5, 0]), periods=3))
    assert (outcome.lines["AB"].mw, outcome.buses["B"].price) == ([100, 0.5 * 150, 0], [20, 50, 50])


def test_a_link_loses_its_share_whatever_the_losses_setting():
    outcome = cleared(two_ends(line("A", "B", kind="hvdc", loss_percent=20)))
    assert (mw(outcome)["Cheap"], prices(outcome)["B"]) == approx((100 / 0.8, 20 / 0.8))


def test_a_reservoir_spills_what_it_cannot_hold_and_a_cyclic_store_ends_where_it_chose_to_start():
    supply, demand = generator("G", "A", (100, [80, 10])), load("D", "A", fixed_mw=50)
    lake = cleared(market(supply, demand, storage("S", "A", 10, 5, charge_mw=0, inflow_mw=[30, 0]), periods=2))
    assert (lake.storage["S"].mw, lake.storage["S"].spill_mw) == ([10, 5], [30 - 10 - 5, 0])
    cyclic = cleared(market(supply, demand, storage("S", "A", 10, 10, cyclic=True, cost_per_mwh=3), periods=2))
    assert (cyclic.storage["S"].mw, cyclic.storage["S"].profit) == ([10, -10], 10 * (80 - 10 - 3))


def test_equal_offers_share_by_size_and_the_result_says_so():
    units = [generator(name, "A", (size, 20)) for name, size in (("F", 100), ("G", 100), ("H", 200))]
    result = simlab.solve(market(*units, load("D", "A", fixed_mw=100)))
    assert [result.to_dict()["generators"][name]["mw"] for name in "FGH"] == [[25], [25], [50]]
    assert "F, G and H" in result.warnings[0]


def test_nothing_circulates_on_parallel_links_or_between_zones():
    links = [line("A", "B", id=name, kind="hvdc", limit_mw=300) for name in "XY"]
    assert sum(abs(each.mw[0]) for each in cleared(two_ends(*links)).lines.values()) == 100
    ring = [line(*ends, limit_mw=300) for ends in ("AB", "BC", "CA")]
    zonal = cleared(two_ends(*ring, *(bus(name, zone=name) for name in "ABC"), settings={"network": "zonal"}))
    assert [each.mw[0] for each in zonal.lines.values()] == [100, 0, 0]


def test_a_limit_that_stands_for_none_does_not_steepen_the_loss_segments():
    def made(**limit):
        return mw(cleared(two_ends(line("A", "B", resistance=0.03, **limit), settings={"losses": "segments"})))

    assert made(limit_mw=9999) == approx(made()) and made()["Dear"] == 0


def test_keeping_a_relaxed_limit_allows_for_availability():
    before = cleared(two_ends(line("A", "B", limit_mw=100, availability=0.5)))
    limit = next(c for c in before.solution.program.constraints if c.family.key == "line_forward")
    trial = relax_constraint(before, limit.key)
    assert (trial.gain, trial.kept.lines[0].limit_mw) == (50 - 20, 100 + 1 / 0.5)


def test_fields_that_a_switch_leaves_unused_are_warned_of():
    unit = generator("G", "A", (100, 20), startup_cost=500, ramp_up_mw_per_h=5)
    warnings = simlab.solve(market(unit, load("D", "A", fixed_mw=10))).warnings
    assert len(warnings) == 2 and all("G" in sentence for sentence in warnings)
