from dataclasses import replace

import pytest

from simlab.editing.desk import Desk
from simlab.editing.edits import apply
from simlab.lessons.library import examples
from simlab.market.clear import clear
from simlab.rules.reserve.results import islands_of
from simlab.ui.diagram.scene import scene_of
from simlab.ui.tabs.designs.redispatch import moves
from simlab.ui.tabs.results.benefit_bar import fixed_payment, shares
from simlab.ui.tabs.results.objective import terms
from simlab.ui.tabs.results.reserve import risks
from simlab.ui.tabs.results.settlement import accounts
from simlab.ui.tabs.views import VIEWS
from tests.ui.test_panels import TOWN, drawn, legend, one_bus, unit


def under(case, **settings):
    return replace(case, settings=replace(case.settings, **settings))


ZONAL = examples()["zonal"]
AS_BID = one_bus([unit("Cheap", (50, 20)), unit("Dear", (100, 80))], [TOWN], settings={"pricing": "pay_as_bid"})
RESERVE_FIRST = one_bus(
    [
        unit("Big", (120, 10), risk=True),
        unit("Spare", (200, 50), reserve_offers=[{"mw": 70, "price": 2}, {"mw": 70, "price": 5}]),
    ],
    [TOWN],
    settings={"reserves": "sequential"},
)
CASES = {
    "zonal": ZONAL,
    "stranded": replace(ZONAL, lines=ZONAL.lines[:1]),
    "as bid": AS_BID,
    "reserve first": RESERVE_FIRST,
    "reserve as bid": under(RESERVE_FIRST, pricing="pay_as_bid"),
    "a day": under(examples()["day-ahead"], network="copperplate", pricing="pay_as_bid", commitment=False),
}


@pytest.mark.parametrize("name", CASES)
def test_every_design_draws_and_adds_up(name):
    case, cleared = CASES[name], clear(CASES[name])
    for key, panel in VIEWS.items():
        searches = key in ("price-maker", "design-table") and case.periods > 1
        assert searches or not panel.applies(case) or drawn(key, case)
    sums = {
        field: sum(account.money.get(field, 0.0) for account in accounts(cleared))
        for field in ("pays", "receives", "surplus")
    }
    assert sums["pays"] == pytest.approx(sums["receives"])
    assert sums["surplus"] == pytest.approx(cleared.objective)
    assert sum(term.amount for term in terms(cleared, "cost")) == pytest.approx(cleared.totals.cost)
    shared = cleared.totals.benefit + fixed_payment(cleared) + cleared.totals.reserve_payment
    assert sum(share.amount for share in shares(cleared)) == pytest.approx(shared)
    if cleared.redispatch and cleared.totals.redispatch_cost is not None:
        assert sum(m.cost for m in moves(cleared, cleared.redispatch.mended)) == pytest.approx(
            cleared.totals.redispatch_cost
        )


def test_pay_as_bid_shades_no_producer_surplus():
    average = (50 * 20 + 50 * 80) // 100
    assert legend(AS_BID)[:2] == [f"Consumer surplus ${100 * (160 - average):,}", f"Loads pay ${average}"]
    assert not any("Producer" in name for name in legend(AS_BID))


def test_reserve_cleared_first_covers_a_risk_at_full_size():
    cleared = clear(RESERVE_FIRST)
    [risk] = risks(cleared, islands_of(cleared)["A"], 0)
    assert (cleared.generators["Big"].mw, risk.mw, risk.binds) == ([100], 120, True)


def test_reserve_is_shown_paid_as_offered():
    cells = [each["cells"] for each in drawn("reserve", CASES["reserve as bid"]) if "cells" in each]
    assert cells[-1][-1] == f"{70 * 2 + 50 * 5:.2f}"


def test_a_blank_zone_leaves_buses_unzoned():
    case = apply(Desk(ZONAL), {"op": "zone", "buses": ["B", "C"], "value": " "}).case
    assert [bus["zone"]["name"] for bus in scene_of(case, None)["buses"]] == ["North", "Unzoned", "Unzoned"]
