"""Block orders, convex-hull prices, N-1, reserve and imbalance: by hand, and against trying every possibility."""

import json
from dataclasses import replace
from itertools import product

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx, raises
from scipy.optimize import linprog

import simlab
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.market.report import outcome_to_dict, settlement_table
from simlab.program.optimum import optimise
from simlab.program.ranging import shadow_reach
from simlab.rules.formulate import formulate
from simlab.watch import Watch, watching
from tests.markets import bus, cleared, generator, infeasible, line, load, market, mw, prices, triangle
from tests.strategies import clearing_markets, markets

HULL = {"commitment": True, "commitment_pricing": "convex_hull"}


def blocks(name, *orders):
    offers = [{"mw": size, "price": price, "all_or_nothing": True, **dict(*more)} for size, price, *more in orders]
    return "generators", {"id": name, "bus": "A", "offers": offers}


def with_blocks(*orders, demand=130, **top):
    flexible = generator("Flex", "A", (100, 20), (100, 70))
    return market(blocks("B", *orders), flexible, load("D", "A", fixed_mw=demand), **top)


def test_a_block_that_would_sink_the_price_below_its_own_is_paradoxically_rejected():
    outcome = cleared(with_blocks((50, 40)))
    assert (prices(outcome)["A"], outcome.generators["B"].offers[0].paradoxical) == (70, True)
    whole = cleared(with_blocks((50, 40), settings={"block_orders": "made_whole"}))
    assert (prices(whole)["A"], whole.totals.uplift) == (20, 50 * (40 - 20))
    assert whole.objective - outcome.objective == (100 * 20 + 30 * 70) - (80 * 20 + 50 * 40)


def test_on_a_step_the_price_rises_until_the_block_makes_no_loss():
    case = with_blocks((30, 40))
    assert (prices(cleared(case))["A"], cleared(case).price_range("A", 0)) == (approx(40), approx((40, 70)))
    assert "held by B's block 1" in simlab.explain(case, "A")["text"]


def test_a_block_may_be_cut_to_its_least_share_and_then_sets_the_price():
    outcome = cleared(with_blocks((50, 40, {"min_share": 0.5})))
    assert (mw(outcome)["B"], prices(outcome)["A"]) == approx((30, 40))
    assert mw(cleared(with_blocks((50, 40, {"min_share": 0.7}))))["B"] == 0


def test_a_child_needs_its_parent_and_may_cover_its_loss():
    saved = cleared(with_blocks((10, 80), (10, 30, {"parent": 1})))
    assert (mw(saved)["B"], saved.generators["B"].profit) == (20, 10 * (70 - 80) + 10 * (70 - 30))
    lost = cleared(with_blocks((10, 200), (10, 30, {"parent": 1})))
    assert [(block.accepted, block.paradoxical) for block in lost.generators["B"].offers] == [(False, False)] * 2


def test_bad_block_orders_name_the_field():
    for more, words in (({"parent": 1}, "circle"), ({"parent": 5}, "offers 1, parent"), ({"slope": 1}, "one price")):
        with raises(simlab.CaseError, match=words):
            with_blocks((10, 30, more))


PROFILE = st.lists(st.sampled_from((0, 20, 30, 50)), min_size=2, max_size=2)


@given(st.lists(st.tuples(PROFILE, st.integers(21, 69)), min_size=1, max_size=5), st.booleans())
def test_the_blocks_chosen_are_the_best_of_all_choices_that_have_prices(orders, limited):
    """With a maximum output, which never binds, the search takes its general route."""
    demand, (_, owner) = [130, 160], blocks("B", *orders)
    best = -np.inf
    for choice in product((0, 1), repeat=len(orders)):
        taken = [order for order, accepted in zip(orders, choice, strict=True) if accepted]
        left = [demand[t] - sum(sizes[t] for sizes, _ in taken) for t in range(2)]
        highest = [20 if flexible < 100 else 70 for flexible in left]
        if min(left) >= 0 and all(np.dot(sizes, highest) >= price * sum(sizes) for sizes, price in taken):
            cost = sum(20 * min(mw, 100) + 70 * max(mw - 100, 0) for mw in left)
            best = max(best, -cost - sum(price * sum(sizes) for sizes, price in taken))
    parts = generator("Flex", "A", (100, 20), (100, 70)), load("D", "A", fixed_mw=demand)
    case = market(("generators", owner | ({"max_mw": 999} if limited else {})), *parts, periods=2)
    assert cleared(case).objective == approx(best)


def test_the_convex_hull_price_is_the_lumpy_units_average_cost():
    """Hua and Baldick (2017), example 1."""
    small = generator("U1", "A", (50, 50), min_mw=10, startup_cost=100)
    lumpy = generator("U2", "A", (50, 10), min_mw=50, startup_cost=100)
    case = market(small, lumpy, load("D", "A", fixed_mw=35), settings=HULL)
    outcome = cleared(case)
    assert (prices(outcome)["A"], outcome.price_range("A", 0)) == (approx(10 + 100 / 50), approx((12, 12)))
    assert outcome.generators["U1"].lost_opportunity == approx(100 + 35 * (50 - 12))
    assert "U2 rises by 1 MW, which costs $12" in simlab.explain(case, "A")["text"]


def test_a_mix_that_is_almost_never_on_is_verified():
    case = market(generator("G", "A", (15000, 20), fixed_cost_per_h=300), load("D", "A", fixed_mw=0.2), settings=HULL)
    assert prices(cleared(case))["A"] == approx(20 + 300 / 15000)


def test_with_a_sloped_cost_the_hull_price_is_the_least_average_cost():
    unit = (
        "generators",
        {"id": "G", "bus": "A", "offers": [{"mw": 100, "price": 10, "slope": 1}], "fixed_cost_per_h": 800},
    )
    outcome = cleared(market(unit, load("D", "A", fixed_mw=20), settings=HULL))
    assert prices(outcome)["A"] == approx(10 + (2 * 800) ** 0.5, abs=1e-3)


UNIT = st.tuples(*map(st.sampled_from, ((10, 30, 56), (0, 20, 40), (0, 300), (0, 500), (25, 60, 200))))


@given(st.lists(UNIT, min_size=1, max_size=2), st.lists(st.integers(0, 150), min_size=3, max_size=3))
def test_hull_prices_leave_the_least_lost_opportunity_with_ramps(units, demand):
    """Each unit's best profit is found here by an LP for every one of its on/off patterns."""

    def best_profit(at, price, least, fixed, start, ramp):
        profits = []
        for on in product((0, 1), repeat=3):
            rows, limits = [], []
            for t, way in product(range(3), (1, -1)):
                before = on[t - 1] if t else 0
                rows.append([way * ((s == t) - (s == t - 1)) for s in range(3)])
                limits.append(ramp if before and on[t] else max(ramp, least))
            found = linprog(price - np.array(at), rows, limits, bounds=[(least * u, 100 * u) for u in on])
            starts = sum(now > before for before, now in zip((0, *on), on, strict=False))
            profits += [-found.fun - fixed * sum(on) - start * starts] if found.success else []
        return max(profits)

    def dual_value(at):
        spare = sum(300 * max(price - 90, 0) for price in at)
        return np.dot(at, demand) - spare - sum(best_profit(at, *unit) for unit in units)

    fleet = [
        generator(f"G{n}", "A", (100, price), min_mw=least, fixed_cost_per_h=fixed, startup_cost=start)
        for n, (price, least, fixed, start, _) in enumerate(units)
    ]
    for (_, fields), (*_, ramp) in zip(fleet, units, strict=True):
        fields |= {"ramp_up_mw_per_h": ramp, "ramp_down_mw_per_h": ramp, "initial_mw": 0}
    parts = generator("Spare", "A", (300, 90)), load("D", "A", fixed_mw=demand)
    outcome = cleared(market(*fleet, *parts, periods=3, settings=HULL | {"ramps": True}))
    assume(outcome.hull)
    bound = dual_value(outcome.buses["A"].price)
    assert bound == approx(outcome.hull.solution.optimum.point.cost, abs=1e-3)
    assert outcome.totals.lost_opportunity == approx(outcome.totals.cost - bound, abs=1e-3)


def test_the_loss_of_one_side_of_a_triangle_limits_the_others():
    case = replace(case := triangle(limit_mw=100), settings=replace(case.settings, security="n-1"))
    assert "if BC fails, line AC is 50 MW over its emergency limit" in infeasible(case).message
    lines = line("A", "B"), line("B", "C"), line("A", "C", limit_mw=100, emergency_limit_mw=120)
    units = generator("Cheap", "A", (300, 20)), generator("Dear", "C", (300, 50))
    case = market(*units, *lines, load("D", "C", fixed_mw=150), settings={"security": "n-1"})
    assert (mw(cleared(case))["Cheap"], prices(cleared(case))["C"]) == approx((120, 50))
    assert "failed, line AC would be at its emergency limit." in simlab.explain(case, "C")["text"]


def test_a_price_holds_only_until_an_outage_limit_that_was_never_written():
    lines = line("A", "B", id="One", limit_mw=100), line("A", "B", id="Two", limit_mw=100)
    case = market(generator("G", "A", (300, 20)), *lines, load("D", "B", fixed_mw=60), settings={"security": "n-1"})
    outcome = cleared(case)
    assert not outcome.solution.program.written
    assert shadow_reach(outcome.solution, outcome.market.balance[outcome.market.node["B"], 0]) == approx((40, 60))


@given(markets(most_buses=5, clearing=True, long_run=False))
def test_adding_outage_rows_as_needed_gives_the_same_as_writing_them_all(case):
    case = replace(case, settings=replace(case.settings, security="n-1", block_orders="made_whole"))
    outcome, whole = clear(case), optimise(formulate(case).program)
    assert (outcome.status == "infeasible") == (whole is None)
    assert whole is None or outcome.objective == approx(-whole.point.cost * case.hours, abs=1e-3)


def test_a_dear_unit_runs_so_that_it_can_be_turned_down():
    gas = generator("Gas", "A", (100, 50), down_reserve_offers=[{"mw": 60, "price": 4}])
    parts = bus("A", down_reserve_requirement_mw=30), generator("Wind", "A", (200, 0)), load("D", "A", fixed_mw=120)
    outcome = cleared(market(gas, *parts, settings={"reserves": "joint"}))
    assert (outcome.buses["A"].down_reserve_price, outcome.generators["Gas"].profit) == ([50 + 4], 0)


def test_a_reserve_demand_curve_lifts_the_energy_price():
    curve = bus("A", reserve_bids=[{"mw": 20, "price": 900}, {"mw": 30, "price": 200}])
    gas = generator("Gas", "A", (200, 50), reserve_offers=[{"mw": 200, "price": 0}])
    outcome = cleared(market(curve, gas, load("D", "A", fixed_mw=165), settings={"reserves": "joint"}))
    assert (prices(outcome)["A"], outcome.totals.benefit) == (50 + 200, 20 * 900 + 15 * 200)


def test_only_reserve_that_need_not_spin_is_held_while_off():
    def turbine_is_on(spinning):
        offer = {"mw": 60, "price": 6, "spinning": spinning}
        turbine = generator("T", "A", (60, 90), min_mw=20, reserve_offers=[offer])
        parts = bus("A", reserve_requirement_mw=30), generator("Coal", "A", (100, 20)), load("D", "A", fixed_mw=90)
        return cleared(market(turbine, *parts, settings={"reserves": "joint", "commitment": True})).generators["T"].on

    assert (turbine_is_on(True), turbine_is_on(False)) == ([True], [False])


def test_with_two_prices_whoever_helps_the_system_gets_only_the_earlier_price():
    farms = generator("East", "A", (80, 0), max_mw=50), generator("West", "A", (80, 0), max_mw=30)
    rest = generator("Coal", "A", (40, 25), (100, 60)), load("D", "A", fixed_mw=110)
    stage = {"settlement": "two_price", "changes": {"East": {"max_mw": 20}, "West": {"max_mw": 40}}}
    (later,) = simlab.solve(market(*farms, *rest, stages=[stage])).to_dict()["stages"]
    assert [later["generators"][name]["revenue"] for name in ("East", "West")] == [-30 * 60, 10 * 25]
    assert (later["totals"]["imbalance_surplus"], later["totals"]["congestion_rent"]) == (10 * (60 - 25), 0)


@given(clearing_markets())
def test_any_mix_of_these_rules_verifies_and_adds_up(case):
    with watching(Watch(search_seconds=3)):
        outcome = clear(case)
    json.dumps(outcome_to_dict(outcome, ranges=True), allow_nan=False)
    if isinstance(outcome, Cleared):
        assert outcome.verified, outcome.checks
        assert sum(row["surplus"] for row in settlement_table(outcome)) == approx(outcome.objective, abs=1e-3)


def test_a_unit_whose_rows_are_all_zero_has_a_best_response():
    idle = generator("Idle", "A", max_mw=0, fixed_cost_per_h=5)
    outcome = cleared(market(idle, generator("G", "A", (50, 20)), load("D", "A", fixed_mw=10), settings=HULL))
    assert (prices(outcome)["A"], outcome.totals.lost_opportunity) == (20, 0)
