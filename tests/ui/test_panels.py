import json

import pytest
from plotly.io.json import to_json_plotly

import simlab
from simlab.lessons.library import examples
from simlab.market.clear import clear
from simlab.text import MINUS
from simlab.ui.context import Context
from simlab.ui.diagram.scene import scene_of
from simlab.ui.parts.charts import escape
from simlab.ui.tabs.open_view import draw
from simlab.ui.tabs.results.benefit_bar import shares
from simlab.ui.tabs.results.curves import curves
from simlab.ui.tabs.results.objective import terms
from simlab.ui.tabs.results.supply_demand import SURPLUSES
from simlab.ui.tabs.views import VIEWS
from simlab.ui.view import View


def one_bus(generators, loads, **more):
    parts = {"generators": generators, "loads": loads}
    on_a = {kind: [{"bus": "A", **part} for part in listed] for kind, listed in parts.items()}
    return simlab.load({"format": "simlab-case", "version": 1, "buses": [{"id": "A"}], **on_a, **more})


def unit(name, *blocks, **more):
    return {"id": name, "offers": [{"mw": mw, "price": price} for mw, price in blocks], **more}


TOWN = {"id": "Town", "bids": [{"mw": 100, "price": 160}]}
MUST_RUN = one_bus([unit("Cheap", (50, 10), (150, 20), max_mw=120), unit("Dear", (60, 90), min_mw=30)], [TOWN])
NEGATIVE = one_bus([unit("Wind", (200, -25))], [TOWN])
MIXED = one_bus([unit("Gas", (250, 70))], [{**TOWN, "fixed_mw": 20}, {"id": "Roofs", "fixed_mw": -5}])
CASES = {
    **examples(),
    "must-run": MUST_RUN,
    "negative": NEGATIVE,
    "mixed": MIXED,
    "no load": one_bus([unit("Gas", (250, 70))], []),
    "no supply": one_bus([], [TOWN]),
    "no blocks": one_bus([unit("Gas")], [{"id": "Town"}]),
    "no price": one_bus([], [{"id": "Town", "fixed_mw": 5}, {"id": "Roofs", "fixed_mw": -5}]),
}


def drawn(panel, case, **view):
    """Every dictionary in what the browser is sent."""
    context, found = Context(View(**view), case), []
    json.loads(to_json_plotly(draw(context, panel)), object_hook=lambda d: found.append(d) or d)
    return found


def prop(name, found):
    return next(each[name] for each in found if name in each)


def legend(case, **view):
    return [
        each["name"].replace("&#36;", "$") for each in drawn("supply-demand", case, **view) if each.get("showlegend")
    ]


def figure(key, found):
    parts = next(each["children"] for each in found if each.get("data-figure") == key)
    return [part["props"]["children"] for part in parts]


SLOW = ("sweep", "price-maker", "design-table")
"""These clear the market many times, so over several periods they are drawn only for the smallest cases."""


@pytest.mark.parametrize("name", CASES)
def test_every_page_of_every_view_draws(name):
    case = CASES[name]
    for panel, entry in VIEWS.items():
        if entry.applies(case) and not (panel in SLOW and case.periods > 4):
            found = drawn(panel, case)
            assert found, panel
            chooser = next((each for each in found if str(each.get("option")).endswith("_page")), {"choices": []})
            assert all(drawn(panel, case, options={chooser["option"]: page}) for page, _ in chooser["choices"][1:])


@pytest.mark.parametrize("commitment", [False, True])
def test_every_view_draws_with_a_mw_forced_in(commitment):
    case = simlab.load(MUST_RUN.to_dict() | {"settings": {"commitment": commitment}})
    trial = {"bus": "A", "amount": 1, "force": True}
    assert all(drawn(panel, case, experiment=trial) for panel, entry in VIEWS.items() if entry.applies(case))


@pytest.mark.parametrize("name", CASES)
def test_money_and_quantities_add_up(name):
    cleared = clear(CASES[name])
    assert cleared.verified
    benefit, cost = (sum(term.amount for term in terms(cleared, side)) for side in ("benefit", "cost"))
    assert benefit - cost == pytest.approx(cleared.objective)
    total = prop("pinnedBottomRowData", drawn("settlement", CASES[name]))[0]
    assert total["pays"] == pytest.approx(total["receives"])
    fixed = sum(cleared.loads[load.id].surplus for load in cleared.market.loads if not load.bids)
    assert total["surplus"] == pytest.approx(cleared.objective - fixed)
    for bus in (None, *cleared.buses):
        found = curves(cleared, 0, bus)
        for side in (found.supply, found.demand):
            assert sum(piece.mw for piece in side if piece.state != "left") == pytest.approx(found.traded_mw)


def test_bids_for_reserve_make_the_headline_an_objective_and_not_a_negative_cost():
    assert figure("objective", drawn("results", CASES["reserve-curve"]))[1] == "$35,510"


@pytest.mark.parametrize(
    ("panel", "name", "cost"),
    [("commitment", "convex-hull", "$5,100"), ("properties", "carbon", "$10,560"), ("price-maker", "carbon", "10,560")],
)
def test_a_market_of_fixed_loads_speaks_of_its_cost(panel, name, cost):
    words = json.dumps(drawn(panel, CASES[name], options={"maker_page": "outcomes"}), ensure_ascii=False)
    assert cost in words and MINUS + cost not in words


def test_results_compare_with_the_previous_solve_or_the_experiments_base():
    case, previous = CASES["first-market"], {"objective": 9500, "load_payment": 7000}
    found = drawn("results", case, previous=previous)
    assert figure("objective", found)[1:] == ["$9,000", "−$500"]
    assert figure("load_payment", found) == ["Loads pay", "$7,000"]
    trial = drawn("results", case, previous=previous, experiment={"bus": "A", "period": 0, "amount": 1})
    assert figure("objective", trial)[1:] == ["$9,070", "+$70"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("spring-washer", {"Cost": 90 * 20 + 60 * 50, "Congestion rent": 7200, "Consumer surplus": 150 * (160 - 80)}),
        ("price-on-a-step", {"Cost": 50 * 20, "Producer surplus": 20 * 20}),
        ("negative", {"Cost": 100 * -25, "Consumer surplus": 100 * (160 + 25)}),
        ("mixed", {"Cost": 115 * 70, "Consumer surplus": 100 * (160 - 70)}),
    ],
)
def test_shares_of_the_benefit(name, expected):
    assert {share.name: share.amount for share in shares(clear(CASES[name]))} == pytest.approx(expected)


def test_must_run_output_comes_first_and_a_cap_shortens_the_curve():
    assert [(p.name, p.state, p.start, p.end) for p in curves(clear(MUST_RUN), 0).supply] == [
        ("Dear", "forced", 0, 30),
        ("Cheap", "accepted", 30, 80),
        ("Cheap", "accepted", 80, 100),
        ("Cheap", "left", 100, 150),
        ("Dear", "left", 150, 180),
    ]
    assert legend(MUST_RUN)[:3] == ["Consumer surplus $14,000", "Producer surplus $500", "Must-run loss $2,100"]


def test_curves_cross_only_under_one_price():
    assert legend(CASES["merit-order"])[-1] == "240 MW at $60.00"
    washer = CASES["spring-washer"]
    assert legend(washer) == []
    areas = legend(washer, options={"curves_bus": SURPLUSES})
    assert areas == ["Consumer surplus $12,000", "Congestion rent $7,200", "Price at its bus"]
    assert legend(washer, options={"curves_bus": "C"})[-1] == "150 MW at $80.00"
    assert curves(clear(CASES["price-on-a-step"]), 0).price_range == (20, 30)


def test_objective_shows_the_interval():
    case = one_bus([unit("Gas", (250, 70))], [TOWN], settings={"interval_minutes": 5})
    (term,) = terms(clear(case), "benefit")
    assert (term.working, term.amount) == ("160.00 × 100 MW × 5/60 h =", pytest.approx(16000 / 12))


def test_shadow_prices_lead_with_what_matters():
    rows = prop("rowData", drawn("shadow-prices", CASES["spring-washer"], options={"binding_only": False}))
    assert rows[0]["price"] == 90
    assert rows[0]["name"] == "Limit of A–C, forwards\nOne more MW of room on this line would gain $90.00 an hour."
    assert len(rows) == clear(CASES["spring-washer"]).statistics["constraints"]


def test_on_a_step_the_sentence_gives_the_real_gain():
    rows = dict(row["name"].split("\n") for row in prop("rowData", drawn("shadow-prices", CASES["price-on-a-step"])))
    assert rows["Balance at A"].endswith("would gain $20.00 an hour. Any price from 20.00 to 30.00 fits.")
    (balance,) = prop("rowData", drawn("shadow-prices", CASES["no price"]))
    assert (balance["price_text"], balance["relax"]) == ("no price", None)


def test_names_stay_text_in_charts():
    assert escape("<b>$x$ %{y} &") == "&lt;b&gt;&#36;x&#36; &#37;{y} &amp;"


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("carbon", ["Carbon tax $40/t"]),
        ("capacity-market", ["Price cap $1,000/MWh", "1,050 MW of capacity required"]),
        ("n-1", ["120 MW in an emergency"]),
        ("reserve", ["a reserve risk above 50 MW", "reserve 100 MW at $10", "reserve 30 MW at $5"]),
        ("reserve-curve", ["needs 20 MW downward", "reserve bids 20 MW at $900", "30 MW at $200", "50 MW at $10"]),
    ],
)
def test_with_results_hidden_the_diagram_gives_the_figures_of_the_rules(name, figures):
    words = json.dumps(scene_of(CASES[name], None))
    assert [figure for figure in figures if figure not in words] == []
