"""The ledger: who pays whom, and that every reported sum of money is a sum over it."""

from hypothesis import given
from pytest import approx

import simlab
from tests.markets import bus, generator, line, load, market
from tests.strategies import markets


def rows(case):
    table = simlab.solve(case).payments
    return {(row.payer, row.payee, row.purpose): row.amount for row in table.itertuples()}


def test_loads_fund_reserve_and_uplift_in_proportion_to_energy():
    unit = generator("G", "A", (200, 20), fixed_cost_per_h=400, reserve_offers=[{"mw": 50, "price": 4}])
    loads = load("Big", "A", fixed_mw=75), load("Small", "A", fixed_mw=25), load("Roofs", "A", fixed_mw=-10)
    case = market(bus("A", reserve_requirement_mw=10), unit, *loads, settings={"reserves": "joint"})
    assert rows(case) == {
        ("Operator", "G", "energy"): 90 * 20,
        ("Big", "Operator", "energy"): 75 * 20,
        ("Small", "Operator", "energy"): 25 * 20,
        ("Operator", "Roofs", "energy"): 10 * 20,
        ("Operator", "G", "reserve"): 10 * 4,
        ("Big", "Operator", "reserve charge"): 0.75 * 40,
        ("Small", "Operator", "reserve charge"): 0.25 * 40,
        ("Operator", "G", "uplift"): 400,
        ("Big", "Operator", "uplift charge"): 0.75 * 400,
        ("Small", "Operator", "uplift charge"): 0.25 * 400,
    }
    big = simlab.solve(case).to_dict()["loads"]["Big"]
    assert [big[key] for key in ("payment", "surplus", "reserve_charge", "uplift_charge")] == [1500, -1500, 30, 300]


def test_redispatch_is_paid_at_cost():
    units = generator("Cheap", "A", (200, 20)), generator("Dear", "B", (100, 50))
    case = market(
        *units, load("D", "B", fixed_mw=150), line("A", "B", limit_mw=80), settings={"network": "copperplate"}
    )
    assert {key: amount for key, amount in rows(case).items() if key[2] != "energy"} == {
        ("Cheap", "Operator", "redispatch"): 70 * 20,
        ("Operator", "Dear", "redispatch"): 70 * 50,
        ("D", "Operator", "redispatch charge"): 70 * (50 - 20),
    }


def test_a_later_market_posts_only_the_change():
    stages = [{"name": "Real time", "changes": {"D": {"fixed_mw": 120}}}]
    case = market(generator("G", "A", (100, 20), (50, 70)), load("D", "A", fixed_mw=90), stages=stages)
    paid = simlab.solve(case).payments.query("payer == 'D'")
    assert paid[["stage", "period", "amount"]].to_numpy().tolist() == [
        ["Day-ahead", 1, 90 * 20],
        ["Real time", 1, 30 * 70],
    ]


@given(markets(most_buses=3, most_periods=2, through_time=True, physics=True, designs=True))
def test_the_operator_passes_everything_on_and_each_figure_is_a_sum(case):
    result = simlab.solve(case)
    if result.status == "infeasible":
        assert result.payments.empty
        return
    table, data = result.payments, result.to_dict()

    def net(name, *purposes):
        chosen = table[table.purpose.isin(purposes)] if purposes else table
        return approx(chosen.amount[chosen.payee == name].sum() - chosen.amount[chosen.payer == name].sum(), abs=1e-4)

    assert (table.amount > 0).all()
    if any(mw > 1e-6 for each in data["loads"].values() for mw in each["mw"]):
        assert net("Operator") == 0
    assert net("Operator", "energy") == data["totals"]["grid_revenue"]
    for name, unit in data["generators"].items():
        assert (
            net(name, "energy", "reserve", "uplift", "carbon", "capacity")
            == unit["profit"] + unit["cost"] + unit["uplift"]
        )
    for name, each in data["loads"].items():
        shed = (case.settings.price_cap or 0) * case.energy(each["shed_mw"])
        assert net(name, "energy", "reserve") == each["surplus"] - each["benefit"] + each["reserve_cost"] + shed
    for name, each in data["lines"].items():
        assert net(name, "rent") == each["rent"]
