import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import simlab
from benchmarks.grids import meshed_grid
from simlab.editing.address import Address, field_at, with_value
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.studies.sweep.inputs import inputs_of, usual_range
from simlab.studies.sweep.outputs import WELFARE, outputs_of
from simlab.studies.sweep.trace import prober, probes_at
from tests.markets import generator, load, market, staircase, storage, two_buses
from tests.strategies import markets


def corners(case, vary, ends, output):
    column = simlab.sweep(case, vary, ends, output, steps=True)[output]
    return [(at, None if np.isnan(value) else round(value, 4)) for at, value in column.items()]


def test_price_against_demand_is_the_offer_stack_and_then_infeasible():
    steps = [(0, 20), (70, 20), (70, 30), (70 + 50, 30), (120, 45), (120 + 30, 45), (150, None), (200, None)]
    assert corners(staircase(100), "load.D.fixed_mw", (0, 200), "bus.A.price") == steps


def test_rent_grows_with_a_limit_and_vanishes_once_the_line_is_not_full():
    rent = [(0, None), (150 - 100, None), (50, 50 * (50 - 20)), (150, 150 * (50 - 20)), (150, 0), (200, 0)]
    assert corners(two_buses(), "line.AB.limit_mw", (0, 200), "line.AB.rent") == rent


def test_output_jumps_where_an_offer_passes_its_rival():
    found = corners(two_buses(), "generator.Cheap.offers.1.price", (0, 80), "generator.Cheap.mw")
    assert found == [(0, 150), (50, 150), (50, 150 - 100), (80, 50)]


def test_a_start_is_found_where_it_pays():
    units = generator("Big", "A", (100, 20), startup_cost=1000), generator("Small", "A", (100, 45))
    case = market(*units, load("D", "A", fixed_mw=10), settings={"commitment": True})
    found = corners(case, "load.D.fixed_mw", (1, 90), "generator.Big.mw")
    assert [value for at, value in found if at == 1000 / (45 - 20)] == [0, 40]


def test_a_curve_is_followed_closely_and_its_bend_is_placed():
    sloped = generator("G", "A", offers=[{"mw": 100, "price": 10, "slope": 0.5}])
    case = market(sloped, generator("Peak", "A", (100, 40)), load("D", "A", fixed_mw=10))
    frame = simlab.sweep(case, "load.D.fixed_mw", (0, 150), "bus.A.price", steps=True)
    assert frame["bus.A.price"].tolist() == approx([min(10 + 0.5 * mw, 40) for mw in frame.index], abs=1e-3)
    assert (40 - 10) / 0.5 in frame.index


def test_a_lone_feasible_value_is_found():
    case = market(generator("G", "A", (50, 20), min_mw=50), load("D", "A", fixed_mw=50))
    assert simlab.sweep(case, "load.D.fixed_mw", [0, 25, 50, 100])["feasible"].tolist() == [False, False, True, False]


def test_one_period_alone_is_changed_and_read():
    case = market(generator("G", "A", (70, 20), (50, 30)), load("D", "A", fixed_mw=[10, 10]), periods=2)
    frame = simlab.sweep(case, "load.D.fixed_mw", [50, 100, 130], ["bus.A.price", "cost"], period=2)
    assert frame["feasible"].tolist() == [True, True, False]
    assert frame.to_numpy()[:2, 1:].tolist() == [[20, (10 + 50) * 20], [30, (10 + 70) * 20 + 30 * 30]]


@pytest.mark.parametrize(
    ("vary", "values", "output", "words"),
    [
        ("line.AC.limit_mw", [1], "objective", "no line"),
        ("line.AB.limit_mw", [-1, 5], "objective", "Limit of line AB"),
        ("line.AB.in_service", [0, 1], "objective", "cannot be swept"),
        ("line.AB.limit_mw", [], "objective", "list of numbers"),
        ("line.AB.limit_mw", [1, float("nan")], "objective", "Limit of line AB"),
        ("line.AB.limit_mw", [1], "bus.A.prize", "price"),
        ("limit", [1], "objective", "Write a path"),
    ],
)
def test_a_bad_question_says_what_to_change(vary, values, output, words):
    with pytest.raises(simlab.CaseError, match=words):
        simlab.sweep(two_buses(), vary, values, output)


def assert_agrees_with_cold_solves(case, address, places, outputs):
    found = [each.values for each in probes_at(prober(case, address, places, outputs, 0), places)]
    for at, values in zip(places, found, strict=True):
        try:
            cold = clear(with_value(case, address, at))
        except simlab.CaseError:
            cold = None
        expected = [output.read(cold, 0) for output in outputs] if isinstance(cold, Cleared) else None
        close = expected and [None if value is None else approx(value, rel=1e-6, abs=1e-4) for value in expected]
        assert (values and list(values[:-1])) == close, (address, at)


@pytest.mark.parametrize(
    "address",
    [
        Address("load", "D9", "fixed_mw"),
        Address("line", "1-2", "limit_mw"),
        Address("generator", "G4", "offers", 0, "price"),
    ],
)
def test_every_result_of_a_meshed_grid_agrees_with_cold_solves(address):
    case = simlab.load(meshed_grid(16))
    assert_agrees_with_cold_solves(case, address, np.linspace(0, 300, 18).tolist(), outputs_of(case))


@pytest.mark.parametrize(("periods", "name"), [(1, "1-2"), (1, "6-7"), (2, "1-2")])
def test_a_reactance_agrees_with_cold_solves(periods, name):
    case, places = simlab.load(meshed_grid(16, periods)), np.linspace(0, 0.3, 40).tolist()
    assert_agrees_with_cold_solves(case, Address("line", name, "reactance"), places, outputs_of(case))


@pytest.mark.parametrize("vary", ["generator.Big.offers.1.mw", "generator.Big.ramp_up_mw_per_h", "load.D.fixed_mw"])
def test_steps_with_commitment_and_storage_agree_with_cold_solves(vary):
    big = generator("Big", "A", (100, 20), min_mw=40, startup_cost=90, fixed_cost_per_h=700)
    rules = {"commitment": True, "ramps": True}
    others = generator("Small", "A", (70, 45), min_mw=30, fixed_cost_per_h=50), storage("B", "A", 5, 5)
    case = market(big, *others, load("D", "A", fixed_mw=[45, 110]), periods=2, settings=rules)
    traced = simlab.sweep(case, vary, (0, 200), steps=True)["objective"]
    places = np.linspace(0.7, 199.1, 15)
    cold = simlab.sweep(case, vary, places)["objective"]
    assert np.interp(places, traced.index, traced) == approx(cold.to_numpy(), abs=1e-3, nan_ok=True)


@settings(max_examples=25, deadline=None)
@given(markets(through_time=True), st.data())
def test_any_sweep_agrees_with_cold_solves(case, data):
    """Dispatch can tie, so only welfare and prices are compared."""
    addresses = [address for ref in case.components for address in inputs_of(case, ref)]
    addresses = [address for address in addresses if field_at(case, address).type != "integer"]
    if addresses:
        low, high = usual_range(case, address := data.draw(st.sampled_from(addresses)))
        shares = data.draw(st.lists(st.integers(0, 997), min_size=3, max_size=3))
        places = [low, high, *(low + (high - low) * share / 997 for share in shares)]
        prices = [output for output in outputs_of(case) if output.field == "price"]
        assert_agrees_with_cold_solves(case, address, places, [WELFARE, *prices])
