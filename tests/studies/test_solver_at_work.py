import csv
import io
from fractions import Fraction

import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

import simlab
from simlab.rules.formulate import formulate
from simlab.studies.commitment.tree import grow
from simlab.studies.simplex.form import exact, standard_form
from tests.markets import bus, first_market, generator, load, market, staircase, triangle
from tests.strategies import markets

ORDERS = "ascending", "descending"


def agree(ours, highs):
    return ours is highs if None in (ours, highs) else float(ours) == pytest.approx(highs, rel=1e-6, abs=1e-5)


def lumpy(demand=60):
    units = generator("Big", "A", (100, 10), min_mw=80, fixed_cost_per_h=100), generator("Small", "A", (70, 30))
    return market(*units, load("D", "A", fixed_mw=demand), settings={"commitment": True})


def test_floats_become_the_fractions_they_stand_for():
    assert [exact(100 / 0.04), exact(100 / 0.03), exact(0.1 + 0.2)] == [2500, Fraction(10000, 3), Fraction(3, 10)]


def test_the_balance_is_a_pair_of_rows_priced_at_0_and_70():
    found = simlab.simplex(first_market())
    assert found["objective"] == 100 * (160 - 70)
    assert [found["symbols"][name] for name in ("s[1]", "s[2]")] == [f"Slack: Balance at A ({s})" for s in "≤≥"]
    assert list(found["shadow_prices"].values()) == [0, 70, 0, 160 - 70]


def test_congestion_is_priced_exactly():
    found = simlab.simplex(triangle(limit_mw=80))
    assert found["prices"] == {"A": [20], "B": [50], "C": [2 * 50 - 20]}
    assert found["objective"] == -(90 * 20 + 60 * 50)


def test_on_a_step_the_order_chooses_the_price():
    units = generator("W", "A", (20, 0)), generator("G", "A", (50, 20)), generator("H", "A", (100, 30))
    found = [simlab.simplex(market(*units, load("D", "A", fixed_mw=70)), order=order) for order in ORDERS]
    assert [(each["objective"], each["prices"]["A"]) for each in found] == [(-50 * 20, [20]), (-50 * 20, [30])]


def test_phase_1_finds_a_shortage():
    found = simlab.simplex(staircase(160))
    assert (found["status"], found["objective"]) == ("infeasible", None)
    assert found["steps"][-1]["basis"]["a"] == 160 - (70 + 50 + 30)


def test_phase_1_finds_a_shortage_in_a_reserve_auction():
    parts = bus("A", reserve_requirement_mw=30), generator("G", "A", (100, 20), reserve_offers=[{"mw": 10, "price": 5}])
    found = simlab.simplex(market(*parts, settings={"reserves": "sequential"}))
    assert (found["status"], found["prices"], found["steps"][-1]["basis"]["a"]) == ("infeasible", {}, 30 - 10)


def test_keeping_fewer_tableaux_keeps_the_steps():
    walks = [simlab.simplex(staircase(100), keep=k, order="descending")["steps"] for k in ("none", "some", "all")]
    assert [sum(bool(step["tableau"]) for step in steps) for steps in walks] == [0, 3, len(walks[0])]


def test_names_stay_text_in_csv():
    case = market(generator("=1+1", "A", (250, 70)), load("@D", "A", (100, 160)))
    cells = [cell for row in csv.reader(io.StringIO(simlab.simplex(case)["csv"])) for cell in row]
    assert any("=1+1" in cell for cell in cells)
    assert not any(cell.startswith(("=", "@")) for cell in cells)


def test_refusals_say_why():
    sloped = first_market().to_dict()
    sloped["generators"][0]["offers"][0]["slope"] = 0.1
    for case, why in ((simlab.load(sloped), "quadratic"), (first_market(periods=24), "up to 80 rows")):
        with pytest.raises(simlab.CaseError, match=why):
            simlab.simplex(case)
    with pytest.raises(simlab.CaseError, match="ascending, descending"):
        simlab.simplex(first_market(), order="up")
    with pytest.raises(simlab.CaseError, match="no on/off decisions"):
        simlab.branch_and_bound(first_market())


def test_a_lumpy_unit_is_branched_on():
    nodes = simlab.branch_and_bound(lumpy())["nodes"]
    assert nodes[0]["relaxation"] == {"Big": pytest.approx(60 / 100)}
    assert [(node["decision"], node["outcome"], node["bound"]) for node in nodes] == [
        ("Nothing fixed", "branched", pytest.approx(-(60 * 10 + 0.6 * 100))),
        ("Big on", "infeasible", None),
        ("Big off", "integer", pytest.approx(-60 * 30)),
    ]
    assert not grow(lumpy(), most_nodes=2).complete
    assert simlab.branch_and_bound(lumpy(75))["status"] == "infeasible"


@settings(max_examples=60, deadline=None)
@given(markets(most_buses=3, most_periods=2, through_time=True), st.sampled_from(ORDERS))
def test_simplex_agrees_with_highs(case, order):
    result = simlab.solve(case)
    try:
        standard_form(formulate(case).program)
    except simlab.CaseError:
        assume(False)
    try:
        found = simlab.simplex(case, keep="none", order=order)["objective"]
    except simlab.CaseError as refusal:
        assert "no decisions to fix" in str(refusal)
        found = None
    assert agree(found, result.objective)


UNITS = st.tuples(*map(st.sampled_from, ((50, 80), (10, 20, 45), (0, 20, 50), (0, 150, 400), (0, 300))))


@settings(max_examples=30, deadline=None)
@given(st.lists(UNITS, min_size=1, max_size=3), st.lists(st.integers(0, 120), min_size=2, max_size=2))
@example([(50, 45, 50, 0, 300), (80, 45, 20, 150, 300), (80, 20, 0, 150, 300)], [1, 113])  # Presolve can miss this.
def test_branch_and_bound_agrees_with_highs(units, demand):
    fleet = (
        generator(f"G{n}", "A", (size, price), min_mw=least, fixed_cost_per_h=fixed + 1, startup_cost=start)
        for n, (size, price, least, fixed, start) in enumerate(units)
    )
    rules = {"commitment": True, "interval_minutes": 30}
    case = market(*fleet, load("D", "A", fixed_mw=demand), periods=2, settings=rules)
    found = simlab.branch_and_bound(case)
    assume(found["status"] != "node_limit")
    assert agree(found["objective"], simlab.solve(case).objective)
