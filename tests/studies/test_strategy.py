import json

import numpy as np
import pytest
from hypothesis import assume, given, settings
from pytest import approx

import simlab
from simlab.case.model import Ref
from simlab.cli import main
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.studies.strategy.bilevel import Bilevel
from simlab.studies.strategy.maker import maker_of
from simlab.studies.strategy.milp import solve_bilevel
from simlab.studies.strategy.offer import capacity
from simlab.studies.strategy.study import price_maker
from tests.markets import bus, cleared, generator, line, load, market, staircase
from tests.strategies import markets


def three_units(*more, g1=None, **top):
    units = generator("W", "A", (80, 0)), generator("G1", "A", (80, 30), **g1 or {}), generator("G2", "A", (80, 35))
    return market(*units, load("D1", "A", (100, 40)), load("D2", "A", (50, 20)), *more, **top)


def answer(case, name):
    found = simlab.strategy(case, name)
    return found["offered_mw"], found["price"], found["profit"]


def test_an_offer_on_a_step_is_valued_at_the_top_and_a_shade_less_secures_it():
    case = three_units()
    found = simlab.strategy(case, "G1")
    assert answer(case, "G1") == approx((20, 35, 20 * (35 - 30)))
    assert "20 MW lets any price from 30 to 35 clear, and a shade less secures 35" in found["message"]
    assert (found["method"], found["offer_price"], found["offer_price_profit"]) == ("milp", 35, approx(100))
    assert cleared(maker_of(case, Ref("generator", "G1")).offering(case, found["secure_mw"])).buses["A"].price == [35]


def test_the_smallest_quantity_wins_a_tie():
    assert answer(three_units(), "G2") == approx((0, 30, 0))


def test_its_own_minimum_does_not_make_a_unit_pivotal():
    assert answer(three_units(g1={"min_mw": 10}), "G1") == approx((20, 35, 100))


def test_reserve_revenue_counts():
    units = generator("G", "A", (50, 90), reserve_offers=[{"mw": 50, "price": 1}]), generator("H", "A", (200, 10))
    rival = generator("R", "A", (50, 95), reserve_offers=[{"mw": 50, "price": 8}])
    parts = bus("A", reserve_requirement_mw=30), load("D", "A", (100, 99))
    found = simlab.strategy(market(*units, rival, *parts, settings={"reserves": "joint"}), "G")
    assert (found["method"], found["offered_mw"], found["profit"]) == ("milp", approx(30), approx(30 * (8 - 1)))


def test_slopes_are_searched_and_give_the_monopoly_quantity():
    demand = "loads", {"id": "D", "bus": "A", "bids": [{"mw": 100, "price": 100, "slope": -1}]}
    case = market(generator("G", "A", (100, 20)), demand)
    assert answer(case, "G") == approx(((100 - 20) / 2, 60, 40 * 40), rel=1e-4)
    assert "Found by search, because sloped" in simlab.strategy(case, "G")["message"]


def test_commitment_is_searched():
    found = simlab.strategy(three_units(g1={"startup_cost": 30}, settings={"commitment": True}), "G1")
    assert (found["method"], found["profit"]) == ("search", approx(20 * 5 - 30, abs=0.1))


def test_a_big_m_that_binds_is_detected():
    case = three_units()
    assert solve_bilevel(Bilevel(case, maker_of(case, case.generators[1].ref), 32)).big_m_binds
    assert not solve_bilevel(Bilevel(case, maker_of(case, case.generators[1].ref), 80)).big_m_binds


def test_big_m_grows_where_congestion_makes_a_dual_larger_than_any_price():
    """A MW from A puts 1/21 MW more on AC than one from B, so the line is worth 21 × the gap between them."""
    lines = line("A", "B", 0.01), line("B", "C"), line("A", "C", limit_mw=50)
    units = generator("G", "A", (300, 20)), generator("H", "B", (300, 50)), generator("K", "C", (60, 0))
    study = price_maker(cleared(market(*units, *lines, load("D", "C", fixed_mw=104))), Ref("generator", "K"))
    assert study.enlarged == 1
    assert study.best.profit == approx((104 - 50 * 21 / 11) * (20 + 11 * (50 - 20)))


def test_a_pivotal_generator_has_no_bound(tmp_path, capsys):
    (path := tmp_path / "case.json").write_text(json.dumps(staircase(100).to_dict()))
    assert main(["strategy", str(path), "--generator", "G", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["pivotal"], found["offered_mw"], found["price"], found["profit"]) == (True, None, None, None)
    assert "less than 100 MW" in found["message"]


def test_an_unknown_generator_is_named():
    with pytest.raises(simlab.CaseError, match="no generator"):
        simlab.strategy(three_units(), "G3")


@settings(max_examples=40, deadline=None)
@given(markets(most_buses=4, long_run=False))
def test_the_milp_agrees_with_brute_force(case):
    unit = case.generators[0]
    assume(unit.in_service and isinstance(before := clear(case), Cleared))
    study = price_maker(before, unit.ref)
    assume(study.best)
    assume(not study.competitive.market.lost)
    assert study.milp, study.why_search

    def profit(mw):
        if not isinstance(after := clear(study.maker.offering(case, mw)), Cleared):
            return -np.inf
        own, top = after.generators[unit.id], after.price_range(unit.bus, 0)[1]
        return (top or 0.0) * own.mw[0] * case.hours - own.cost

    assert profit(study.milp.offered_mw) == approx(study.milp.profit, abs=1e-3)
    for mw in np.arange(0, capacity(case, study.maker) + 1, 5).tolist():
        assert profit(mw) <= study.milp.profit + (1e-3 if mw > study.milp.offered_mw - 1e-3 else -1e-6)


def test_pay_as_bid_rewards_a_high_price_and_not_withholding():
    found = simlab.strategy(three_units(settings={"pricing": "pay_as_bid"}), "G1")
    assert (found["method"], found["profit"], found["offer_price"]) == ("search", 0, 35)
    assert found["offer_price_profit"] == approx(20 * (35 - 30))
