"""Cournot and the price-maker of a firm, against the textbook's formulas and against trying other outputs."""

import json
from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx, mark, raises

import simlab
from simlab.case.model import Position
from simlab.cli import main
from simlab.studies.firms.concentration import hhi, standings
from simlab.studies.firms.cournot import cournot
from tests.markets import cleared, generator, line, load, market


def demand(bus="A"):
    """Price = 100 - MW."""
    return "loads", {"id": "D", "bus": bus, "bids": [{"mw": 100, "price": 100, "slope": -1}]}


def firms(*costs, size=100, **top):
    units = [generator(f"G{n}", "A", (size, cost), owner=f"F{n}") for n, cost in enumerate(costs)]
    return market(*units, demand(), **top)


def price(case):
    return simlab.equilibrium(case).to_dict()["buses"]["A"]["price"][0]


@mark.parametrize("costs", [(10,), (10, 25), (10, 20, 30)])
def test_the_price_is_the_mean_of_the_costs_and_the_demands_top(costs):
    assert price(firms(*costs)) == approx((100 + sum(costs)) / (len(costs) + 1), abs=1e-4)


def test_selling_forward_lowers_the_price():
    future = {"id": "C", "buyer": "D", "seller": "F0", "bus": "A", "mw": 30, "strike": 50}
    assert price(firms(10, 10, contracts=[future])) == approx((100 + 10 + 10 - 30) / 3, abs=1e-4)


def test_the_command_gives_the_same_result(tmp_path, capsys):
    simlab.save(case := firms(10, 25), path := tmp_path / "firms.json")
    assert main(["equilibrium", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["owners"] == simlab.equilibrium(case).to_dict()["owners"]


def test_on_a_network_the_result_says_what_the_firms_know():
    case = market(generator("G", "A", (100, 10), owner="F"), demand("B"), line("A", "B"))
    assert "differences between bus prices as given" in simlab.equilibrium(case).to_dict()["message"]


def test_what_cournot_cannot_do_is_said_with_the_remedy():
    with raises(simlab.CaseError, match="responds to price.*slope"):
        simlab.equilibrium(market(generator("G", "A", (100, 10), owner="F"), load("D", "A", fixed_mw=5)))
    with raises(simlab.CaseError, match="unit commitment.*Remove"):
        simlab.equilibrium(firms(10, 20, settings={"commitment": True}))


@settings(max_examples=15)
@given(st.lists(st.integers(0, 70), min_size=2, max_size=3), st.sampled_from((15, 30, 100)))
def test_no_firm_gains_when_the_market_clears_with_another_output(costs, size):
    found = cournot(firms(*costs, size=size))
    own, *rivals = found.case.positions
    for output in range(0, min(size, int(100 - sum(found.of(r.ref._replace(kind="owner")).mw[0] for r in rivals))), 7):
        other = cleared(replace(found.case, positions=(Position(id=own.id, mw=output, exact=True), *rivals)))
        assert other.generators["G0"].profit <= found.generators["G0"].profit + 1e-3


def test_shares_and_indices():
    found = standings(cleared(firms(10, 40, size=45)), 0)
    assert hhi(found) == approx(75**2 + 25**2)
    assert (found[0].residual_supply, found[0].lerner) == approx((45 / 60, (40 - 10) / 40))


def test_a_firm_withholds_for_its_whole_portfolio_unless_it_has_sold_forward():
    own = generator("Base", "A", (60, 0), owner="F"), generator("Mid", "A", (60, 30), owner="F")
    parts = *own, generator("Rival", "A", (100, 50)), load("D", "A", (100, 200))
    found = simlab.strategy(market(*parts), owner="F")
    assert (found["offered_mw"], found["profit"]) == approx((100, 60 * 50 + 40 * (50 - 30)))
    future = {"id": "C", "buyer": "D", "seller": "F", "bus": "A", "mw": 150, "strike": 30}
    assert simlab.strategy(market(*parts, contracts=[future]), owner="F")["price"] == 30
