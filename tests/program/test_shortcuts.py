"""Each faster route gives the answer of the plain one."""

from dataclasses import replace
from unittest.mock import patch

from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from benchmarks.grids import meshed_grid
from simlab import load
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.program import optimum
from simlab.watch import Watch, watching
from tests.strategies import clearing_markets, markets


@given(markets(most_periods=3, through_time=True) | markets(most_buses=3, physics=True) | clearing_markets())
def test_ranges_found_together_are_those_found_one_by_one(case):
    with watching(Watch(search_seconds=3)):
        assume(isinstance(outcome := clear(case), Cleared))
    rows = list(outcome.market.balance.values())
    with patch("simlab.program.solution.MANY_RANGES", 1):
        together = outcome.solution.shadow_ranges(rows)
    for row, found in zip(rows, together, strict=True):
        assert found == approx(outcome.solution.shadow_ranges([row])[0], abs=1e-3)


@given(markets(most_buses=3, most_periods=3, physics=True))
def test_periods_solved_apart_give_the_same_objective(case):
    with watching(Watch(search_seconds=3)):
        whole = clear(case)
        with patch("simlab.program.separable.BATCH", 1):
            apart = clear(case)
    assume("time_limit" not in (whole.status, apart.status))
    assert apart.status == whole.status
    if isinstance(apart, Cleared):
        assert apart.verified and apart.objective == approx(whole.objective, abs=1e-2)


@given(st.integers(0, 1000), st.booleans())
@settings(max_examples=12)
def test_a_start_from_the_network_and_a_narrowed_tie_change_nothing(seed, has_ties):
    data = meshed_grid(16, 6, seed) | {"storage": [{"id": "S", "bus": "5", "mw": 40, "mwh": 90}] * (seed % 2)}
    for offer in (offer for unit in data["generators"] for offer in unit["offers"] if has_ties):
        offer["price"] = round(offer["price"], -1)
    fast = clear(case := load(data))
    with (
        patch("simlab.program.solver.Solver.start_with_basic"),
        patch("simlab.program.ties.movable", lambda _, best, __: best.low < best.high),
    ):
        plain = clear(case)
    assert fast.verified and fast.solution.x == approx(plain.solution.x, abs=1e-4)
    assert fast.solution.duals == approx(plain.solution.duals, abs=1e-5)


def test_a_real_flow_with_next_to_no_loss_is_kept():
    data = meshed_grid(30, 62) | {"periods": 1, "settings": {"losses": "exact"}}
    for line in data["lines"]:
        line["resistance"] = line["reactance"] / 5
    for each in data["loads"]:
        each["bids"][0]["mw"] = each["bids"][0]["mw"][-1]
    cleared = clear(load(data))
    assert cleared.verified and 0 < abs(cleared.lines["6-12"].mw[0]) < 0.1


def test_a_period_whose_search_is_cut_short_tells_the_watch():
    data = meshed_grid(30, 2)
    data["generators"][0]["offers"][0]["slope"] = 0.01
    whole = optimum._whole
    with (
        patch.object(optimum, "_whole", lambda *arguments: replace(whole(*arguments), proven=False)),
        watching(clock := Watch()),
    ):
        clear(load(data))
    assert clock.cut_short
