from dataclasses import replace

import pytest

from simlab.lessons.library import examples
from simlab.ui.tabs.results.benefit_bar import shares
from simlab.ui.tabs.results.curves import curves
from simlab.ui.tabs.results.objective import terms
from simlab.ui.tabs.results.over_time import layers
from simlab.ui.tabs.results.timeline import steps
from tests.markets import cleared, generator, load, market, storage
from tests.ui.test_panels import drawn, prop

DAY, UPLIFT = examples()["day-ahead"], examples()["uplift"]
BATTERY = market(
    generator("G", "A", (100, 20), (100, 50)), load("D", "A", fixed_mw=[50, 150]), storage("S", "A", 10, 10), periods=2
)


@pytest.mark.parametrize("commitment", [False, True])
@pytest.mark.parametrize("ramps", [False, True])
def test_the_day_clears_under_each_switch_and_every_period_adds_up(commitment, ramps):
    day = cleared(replace(DAY, settings=replace(DAY.settings, commitment=commitment, ramps=ramps)))
    assert sum(share.amount for share in shares(day)) == pytest.approx(day.totals.benefit)
    assert sum(term.amount for t in range(24) for term in terms(day, "cost", t)) == pytest.approx(day.totals.cost)
    for t in range(24):
        assert sum(layer.mw[t] for layer in layers(day)) == pytest.approx(day.loads["City"].mw[t])
        found = curves(day, t)
        assert "Losses" not in {piece.name for piece in found.supply + found.demand}
        assert all(piece.first >= piece.bus_price - 1e-6 for piece in found.supply if piece.state == "left")


def test_steps_break_where_there_is_no_value():
    assert steps([5, 5, None, 0]) == [[(0.5, 5), (2.5, 5)], [(3.5, 0), (4.5, 0)]]


def test_storage_buys_low_and_sells_high():
    row = next(row for row in prop("rowData", drawn("settlement", BATTERY)) if row["name"] == "S")
    assert [row[field] for field in ("pays", "receives", "surplus")] == pytest.approx([10 * 20, 10 * 50, 10 * 30])
    assert [piece.name for piece in curves(cleared(BATTERY), 0).demand] == ["S charging", "D"]


def test_a_start_costs_the_same_whatever_the_interval():
    unit = generator("G", "A", (100, 20), startup_cost=500, fixed_cost_per_h=60)
    case = market(unit, load("D", "A", fixed_mw=50), periods=3, settings={"commitment": True, "interval_minutes": 30})
    assert {term.name: (term.working, term.amount) for term in terms(cleared(case), "cost")} == {
        "G, offer 1": ("20.00 × 75 MWh =", 20 * 75),
        "G, fixed cost": ("60.00 × 1.5 h on =", 60 * 1.5),
        "G, start-up": ("500.00 × 1 start =", 500),
    }


def test_uplift_covers_the_loss_and_the_relaxation_prices_in_the_start():
    units, prices = (each["rows"] for each in drawn("commitment", UPLIFT) if "rows" in each)
    texts = [cell if isinstance(cell, str) else cell["text"] for cell in units[0]["cells"]]
    loss = 40 * (50 - 20) + 500
    assert texts == ["Gas", f"−{loss:,.2f}", f"{loss:,.2f}", "1", f"{20 / 100}"]
    assert prices[0]["cells"] == ["Market", "20.00", f"{50 + 500 / 100:.2f}"]


def test_a_decision_cannot_be_relaxed():
    rows = {row["name"]: row for row in prop("rowData", drawn("shadow-prices", UPLIFT))}
    assert rows["Start-up of Gas\nGoing from off to on is a start."]["relax"] is None
