import pytest
from playwright.sync_api import expect

from tests.browser.driver import ROOT

EXAMPLES = ROOT / "simlab/lessons/examples"


def grid_row(app, index):
    return app.dock.locator(f'.ag-row[row-index="{index}"]:has(.ag-cell)').first


@pytest.mark.parametrize("example", ["40-spring-washer", "50-five-bus"])
def test_results_and_curves_fit_a_projector(app, example):
    app.open(EXAMPLES / f"{example}.json")
    for tab, drawn in (("Overview", ".figures"), ("Supply and demand", ".chart-labels")):
        app.tab(tab)
        expect(app.dock.locator(drawn)).to_be_visible()
        assert app.dock.evaluate("d => [d.scrollHeight - d.clientHeight, d.scrollWidth - d.clientWidth]") == [0, 0]


def test_objective_goes_down_to_each_block(app):
    app.open(EXAMPLES / "10-first-market.json")
    app.tab("Objective")
    expect(app.dock).to_contain_text("$16,000.00 benefit − $7,000.00 cost = $9,000.00")
    expect(app.dock.locator("tr", has_text="Town, bid 1")).to_contain_text("160.00 × 100 MW =16,000.00")


def test_a_shadow_price_selects_its_line_and_can_be_tried(app):
    app.tab("Shadow prices")
    grid_row(app, 0).get_by_text("Limit of A–C, forwards").click()
    app.settle()
    assert app.page.evaluate("simlab.app.state.selection") == [{"kind": "line", "id": "A–C"}]
    grid_row(app, 0).get_by_role("button", name="Relax by 1").click()
    app.tab("Results")
    expect(app.dock.locator('[data-figure="objective"]')).to_have_text("Objective$19,290+$90")


def test_shadow_prices_sort_as_numbers_and_stay_sorted_when_filtered(app):
    app.tab("Shadow prices")
    app.field("Binding only").click()
    app.dock.get_by_role("columnheader", name="Shadow price").click()
    expect(grid_row(app, 0)).to_contain_text("90.00")
    app.field("Binding only").click()
    expect(app.dock.get_by_role("columnheader", name="Slack")).to_have_count(0)
    expect(app.dock.get_by_role("columnheader", name="Shadow price")).to_have_attribute("aria-sort", "descending")


def test_settlement_adds_up(app):
    app.tab("Settlement")
    expect(app.dock).to_contain_text("Loads pay $12,000 = $4,800 to generators + $7,200 of congestion rent")
    for column, total in (("pays", "12,000"), ("receives", "12,000"), ("surplus", "19,200")):
        expect(app.dock.locator(f'.ag-row-pinned [col-id="{column}"]')).to_have_text(total)


def test_names_stay_text_in_the_chart(app):
    name = "<b>$x$</b> %{y}"
    generator = {"id": name, "bus": "A", "offers": [{"mw": 100, "price": 20}]}
    app.open({"buses": [{"id": "A"}], "generators": [generator], "loads": [{"id": "L", "bus": "A", "fixed_mw": 90}]})
    app.tab("Supply and demand")
    expect(app.dock.locator(".chart-label", has_text=name).first).to_be_visible()
