import math

import pytest

from simlab.rules.reserve.results import islands_of
from simlab.studies.equilibrium.elasticity import demand_elasticity
from simlab.ui.tabs.results.benefit_bar import shares
from simlab.ui.tabs.results.curves import curves
from simlab.ui.tabs.results.objective import terms
from simlab.ui.tabs.results.reserve import risks
from simlab.ui.tabs.results.supply_demand import SURPLUSES
from tests.markets import cleared, generator, load, market
from tests.ui.test_panels import CASES, drawn, legend, prop


def sloped(name, mw, price, slope, **fields):
    block = [{"mw": mw, "price": price, "slope": slope}]
    plural, key = ("generators", "offers") if slope > 0 else ("loads", "bids")
    return plural, {"id": name, "bus": "A", key: block, **fields}


def test_overlapping_slopes_add_from_left_to_right_around_a_flat_block():
    units = sloped("X", 40, 10, 1), sloped("Y", 40, 20, 0.5), generator("Flat", "A", (5, 25))
    found = curves(cleared(market(*units, load("D", "A", fixed_mw=20 + 20 + 5))), 0)
    assert [(p.name, p.state, round(p.end, 4), round(p.last, 4)) for p in found.supply] == [
        ("X", "accepted", 10, 20),
        ("X + Y", "accepted", 15 + 10, 25),
        ("Flat", "accepted", 15 + 10 + 5, 25),
        ("X + Y", "accepted", 20 + 20 + 5, 30),
        ("X + Y", "left", 30 + 40 + 5, 40),
        ("X", "left", 40 + 40 + 5, 50),
    ]
    assert sum(p.margin for p in found.supply if p.state == "accepted") == pytest.approx(20 * 20 / 2 + 20 * 10 / 2 + 25)


def test_elasticity_counts_fixed_load_and_is_endless_on_a_flat_bid():
    gas, town = generator("G", "A", (200, 40)), sloped("D", 100, 100, -1)
    assert demand_elasticity(cleared(market(gas, town)), 0) == pytest.approx(-40 / 60)
    assert demand_elasticity(cleared(market(gas, town, load("F", "A", fixed_mw=20))), 0) == pytest.approx(-40 / 80)
    assert demand_elasticity(cleared(market(gas, town, load("F", "A", (500, 50)))), 0) == -math.inf
    assert demand_elasticity(cleared(market(gas, sloped("D", 100, 100, -1, min_mw=70))), 0) == 0
    assert demand_elasticity(cleared(CASES["first-market"]), 0) is None


def test_sloped_blocks_are_written_out_and_profit_is_given_before_and_after_fixed_costs():
    case = CASES["sloped-curves"]
    assert terms(cleared(case), "benefit")[0].working == "(125.00 − 0.25 × 300/2) × 300 MW ="
    total, margin = prop("pinnedBottomRowData", drawn("settlement", case))[0], 200 * 40 // 2 + 100 * 20 // 2
    assert total["before_fixed"] == pytest.approx(margin)


def test_the_gap_between_the_prices_pays_for_losses_and_the_network():
    areas = legend(CASES["losses"], options={"curves_bus": SURPLUSES})
    assert areas[1:3] == [f"Losses and network revenue ${200 * (50 - 40):,}", "Losses 20 MW"]
    (line,) = prop("rowData", drawn("losses", CASES["losses"]))
    assert [line[key] for key in ("sent", "received", "rent")] == pytest.approx([200, 180, 180 * 50 - 200 * 40])


def test_the_loss_formula_gives_penalty_factors_and_an_account_for_the_network():
    parts = generator("G", "A", (200, 40)), load("D", "A", fixed_mw=90)
    case = market(*parts, settings={"losses": "formula"}, loss_formula={"b": {"G": {"G": 0.001}}})
    (unit,) = prop("rowData", drawn("losses", case))
    assert [unit[key] for key in ("mw", "incremental", "penalty", "price")] == pytest.approx([100, 0.2, 1 / 0.8, 40])
    network = prop("rowData", drawn("settlement", case))[-1]
    assert (network["name"], network["receives"]) == ("Network", pytest.approx(90 * 40 / 0.8 - 100 * 40))


def test_reserve_names_its_risk_and_is_paid_by_the_operator():
    outcome = cleared(CASES["reserve"])
    (link,) = risks(outcome, islands_of(outcome)["North"], 0)
    assert (link.working, link.mw, link.binds) == ("180 import − 50", pytest.approx(100 + 30), True)
    operator = prop("rowData", drawn("settlement", CASES["reserve"]))[-1]
    assert operator["reserve"] == pytest.approx(-130 * (60 - 20))
    assert sum(share.amount for share in shares(outcome)) == pytest.approx(outcome.totals.benefit + 130 * 40)
