from unittest.mock import patch

from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import simlab
from benchmarks.grids import fleet
from simlab.market.clear import clear
from simlab.market.outcome import Relaxation
from simlab.market.replay import record_of_search, replay
from simlab.program import search
from simlab.program.described import Key
from simlab.watch import Watch, watching
from tests.markets import generator, load, market

BOTH = {"commitment": True, "ramps": True}


def as_long_search(case, *arguments):
    with patch.object(search, "HEURISTICS_FROM_INTEGERS", 1):
        return clear(case, *arguments)


@st.composite
def slow_units(draw):
    def pick(*values):
        return draw(st.sampled_from(values))

    def series(*values):
        return [pick(*values) for _ in range(6)]

    def unit(name):
        fields = {key: pick(None, 15, 40) for key in ("ramp_up_mw_per_h", "ramp_down_mw_per_h")}
        fields |= {key: pick(None, None, 30, 70) for key in ("startup_mw", "shutdown_mw", "initial_mw")}
        fields |= {key: pick(1, 2, 4) for key in ("min_up_periods", "min_down_periods")}
        fields |= {"min_mw": pick(0, 20, series(10, 30)), "availability": pick(1, 1, series(0, 0.5, 1, 1, 1))}
        fields |= {"startup_cost": pick(0, 300), "fixed_cost_per_h": pick(100, 900)}
        first = {"mw": pick(60, series(40, 60)), "price": pick(10, 30), "slope": pick(0, 0, 0.3)}
        fields["offers"] = [first, {"mw": 40, "price": pick(50, 60)}]
        return generator(name, "A", **{key: value for key, value in fields.items() if value is not None})

    demand = load("D", "A", (series(0, 40, 120, 200), 100), (300, -20))
    return market(unit("G"), unit("H"), demand, periods=6, settings=BOTH)


@settings(max_examples=15, deadline=None)
@given(slow_units())
def test_tighter_rows_and_a_start_change_no_objective(case):
    plain, tight = clear(case), as_long_search(case)
    assert tight.status == plain.status
    if plain.status == "optimal":
        assert tight.verified and tight.objective == approx(plain.objective, rel=2e-6, abs=1e-4)


def test_tighter_rows_do_not_undo_a_relaxed_ramp():
    slow = generator("G", "A", (100, 10), min_mw=10, ramp_up_mw_per_h=20, initial_mw=10, startup_cost=5)
    lumpy = generator("Peak", "A", (200, 50), fixed_cost_per_h=7)
    case = market(slow, lumpy, load("D", "A", fixed_mw=[30, 90]), periods=2, settings=BOTH)
    faster = Relaxation(Key("ramp_up", case.generators[0].ref, 1), 5)
    assert as_long_search(case, faster).generators["G"].mw == [30, 30 + 20 + 5]


def test_a_result_within_the_chosen_gap_says_so():
    data = fleet(6, 8, seed=2)
    best = simlab.solve(simlab.load(data))
    near = as_long_search(case := simlab.load(data | {"settings": {"commitment": True, "gap_percent": 90}}))
    assert (best.status, near.status, near.verified) == ("optimal", "within_gap", True)
    assert "chosen gap" in near.message and "not proven optimal" in near.message
    assert near.objective - 1e-6 <= best.objective <= near.objective + near.gap * abs(near.objective)
    assert replay(case, record_of_search(near)).message == near.message


def test_the_best_so_far_is_in_money_and_never_beats_the_answer():
    data, seen = fleet(6, 8, seed=2) | {"settings": {"commitment": True, "interval_minutes": 30}}, []
    clock = Watch(unwanted=lambda: bool(seen.append(clock.best)))
    with watching(clock):
        objective = as_long_search(simlab.load(data)).objective
    assert max(filter(None, seen)) == approx(objective, rel=1e-5)
    assert clock.best is None
