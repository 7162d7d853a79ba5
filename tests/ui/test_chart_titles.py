import pytest

from simlab.market.clear import clear
from simlab.ui.context import Context
from simlab.ui.tabs.results.curves import curves
from simlab.ui.tabs.results.curves_title import finding
from simlab.ui.tabs.results.pieces import in_merit_order
from simlab.ui.view import View
from tests.ui.test_panels import CASES, TOWN, drawn, one_bus, prop, unit


@pytest.mark.parametrize(
    ("case", "title"),
    [
        (CASES["first-market"], "Gas sets the price at $70"),
        (CASES["spring-washer"], "Gas runs although Hydro is cheaper"),
        (CASES["must-run"], "Dear runs although Cheap is cheaper"),
        (CASES["price-on-a-step"], "More than one price clears 70 MW"),
        (CASES["sloped-curves"], "Supply meets demand at a price of $50"),
        (CASES["no load"], "Nothing clears"),
        (one_bus([unit("Gas", (60, 70))], [TOWN]), "Town sets the price at $160"),
    ],
)
def test_the_title_says_what_the_curves_show(case, title):
    assert finding(Context(View(), case), curves(clear(case), 0)) == title


def test_the_merit_order_keeps_a_units_used_and_unused_capacity_together():
    supply = in_merit_order(curves(clear(CASES["spring-washer"]), 0).supply)
    assert [(piece.name, piece.state, round(piece.end)) for piece in supply] == [
        ("Hydro", "accepted", 90),
        ("Hydro", "left", 300),
        ("Gas", "accepted", 300 + 60),
        ("Gas", "left", 600),
    ]


def test_a_block_cut_short_by_a_cap_has_no_right_edge_to_drag():
    handles = prop("handles", drawn("supply-demand", CASES["must-run"]))
    widths = [handle["address"][1:4] for handle in handles if handle["moves"] == "x"]
    assert ["Cheap", "offers", 0] in widths and ["Cheap", "offers", 1] not in widths
