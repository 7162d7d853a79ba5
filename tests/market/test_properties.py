"""What must hold of every market."""

import json
import math
from dataclasses import replace

from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Relaxation, is_range
from simlab.market.report import outcome_to_dict, settlement_table
from simlab.program.described import Key
from simlab.studies.experiment.relax import add_free_mw, relax_constraint
from tests.markets import cleared, prices
from tests.reference import best_objective
from tests.strategies import markets

SLIVER_MW = 1e-3


def feasible(case):
    outcome = clear(case)
    assume(isinstance(outcome, Cleared))
    return outcome


@given(
    markets(most_periods=2, operations=False)
    | markets(most_periods=4, most_buses=2, through_time=True, operations=False)
)
def test_result_is_verified_and_agrees_with_an_independent_model(case):
    outcome, expected = clear(case), best_objective(case)
    json.dumps(outcome_to_dict(outcome, ranges=True), allow_nan=False)
    if expected is None:
        assert outcome.status == "infeasible"
        assert outcome.shortfalls
    else:
        assert outcome.verified, outcome.checks
        assert outcome.objective == approx(expected, abs=1e-3, rel=2e-6)
        assert sum(row["received"] for row in settlement_table(outcome)) == approx(0, abs=1e-3)


@given(markets(operations=False), st.data())
def test_a_sliver_moves_the_objective_by_the_ends_of_the_price_range(case, data):
    outcome, bus = feasible(case), data.draw(st.sampled_from(case.buses)).id
    low, high = outcome.price_range(bus, 0)
    for end, sliver in ((low, SLIVER_MW), (high, -SLIVER_MW)):
        moved = best_objective(case, {(bus, 0): sliver})
        slope = None if moved is None else (moved - outcome.objective) / sliver / case.hours
        assert slope == approx(end, abs=0.01)


@given(markets(most_periods=3, most_buses=2, through_time=True), st.data())
def test_with_the_commitment_fixed_a_sliver_gains_what_the_price_range_allows(case, data):
    outcome, bus = feasible(case), data.draw(st.sampled_from(case.buses))
    t = data.draw(st.integers(0, case.periods - 1))
    low, high = outcome.price_range(bus.id, t)
    assume(low is not None)
    sliver = Relaxation(Key("balance", bus.ref, t), SLIVER_MW)
    moved = clear(case, sliver, outcome.solution.decisions())
    gain = (moved.objective - outcome.objective) / SLIVER_MW / case.weighted_hours[t]
    assert moved.verified
    assert low - 0.01 <= gain <= (math.inf if high is None else high + 0.01)


@given(markets())
def test_each_price_lies_in_its_range(case):
    outcome = feasible(case)
    for bus, price in prices(outcome).items():
        low, high = outcome.price_range(bus, 0)
        assert price is not None or (low, high) == (None, None)
        assert low is None or price >= low - 1e-5
        assert high is None or price <= high + 1e-5


@given(markets(), st.randoms())
def test_the_order_of_components_does_not_change_the_prices(case, random):
    outcome = feasible(case)
    lists = {name: getattr(case, name) for name in ("buses", "lines", "generators", "loads")}
    shuffled = cleared(replace(case, **{name: tuple(random.sample(v, len(v))) for name, v in lists.items()}))
    first, second = prices(outcome), prices(shuffled)
    ranges = {bus: found[0] for bus, found in outcome.price_ranges.items()}
    if all(low is not None for low, _ in ranges.values()):
        assert sum(second.values()) == approx(sum(first.values()), abs=1e-4)
        # If every bus can be at its low end at once, no other set has that sum.
        if first == approx({bus: low for bus, (low, _) in ranges.items()}):
            assert second == approx(first, abs=1e-5)
    for bus in (bus for bus in ranges if not is_range(ranges[bus])):
        assert second[bus] == approx(first[bus], abs=1e-3)


@given(markets() | markets(most_periods=3, most_buses=2, through_time=True), st.data())
def test_a_free_offer_never_hurts_and_its_gain_is_shared_out(case, data):
    bus, size = data.draw(st.sampled_from(case.buses)).id, data.draw(st.sampled_from((1, 35, 500)))
    trial = add_free_mw(feasible(case), bus, size)
    assert trial.after.verified
    assert trial.gain >= -1e-6
    assert sum(mover.gain for mover in trial.movers) == approx(trial.gain, abs=1e-4)


@given(markets(), st.data())
def test_relaxing_a_constraint_gains_at_most_its_shadow_price(case, data):
    before = feasible(case)
    constraint = data.draw(st.sampled_from([each for each in before.solution.program.constraints if each.family.relax]))
    trial = relax_constraint(before, constraint.key)
    if trial.gain is not None:
        assert trial.after.verified, trial.after.checks
        assume(trial.verdict.reason != "changed")
        assert trial.gain <= before.solution.shadow_price(constraint) * constraint.weight * case.hours + 1e-4
