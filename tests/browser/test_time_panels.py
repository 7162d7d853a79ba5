import pytest
from playwright.sync_api import expect

from tests.browser.driver import ROOT
from tests.browser.test_export import saved


def test_a_day_with_commitment_through_the_dock(app):
    app.open(ROOT / "simlab/lessons/examples/80-day-ahead.json")
    assert len({tab.bounding_box()["y"] for tab in app.page.get_by_role("tab").all()}) == 1

    app.tab("Over time")
    expect(app.dock.locator(".chart-labels")).to_contain_text("Battery")
    plot = app.dock.locator(".nsewdrag").bounding_box()
    app.page.mouse.click(plot["x"] + plot["width"] * 18.5 / 24, plot["y"] + plot["height"] / 2)
    expect(app.dock).to_contain_text("Period 19: load 620 MW")
    for chart, says in (("Prices", "per MWh"), ("Storage", "of 120 MWh"), ("Lines", "busiest"), ("On/off", "units on")):
        app.dock.get_by_role("button", name=chart, exact=True).click()
        expect(app.dock.locator(".view-caption")).to_contain_text(says)
    expect(app.dock.locator(".ytick")).to_have_count(4)
    assert b"Peaker" in saved(app, app.dock, "SVG")[1]

    app.tab("Commitment")
    expect(app.dock).to_contain_text("Proven: gap")
    expect(app.dock).to_contain_text("Price in period 19")
    app.tab("Objective")
    expect(app.dock.locator("tr", has_text="Gas, start-up")).to_contain_text("1,500.00 × 2 starts")


def test_a_long_horizon_comes_in_pages_and_its_chart_pans(app):
    generator = {"id": "G", "bus": "A", "offers": [{"mw": 100, "price": list(range(1, 601))}]}
    loads = [{"id": "D", "bus": "A", "fixed_mw": 50}]
    app.open({"periods": 600, "buses": [{"id": "A"}], "generators": [generator], "loads": loads})
    price = app.part("bus", "A").locator(".canvas-price")
    app.field("Period").fill("200")
    expect(price).to_have_text("$200.00")
    assert app.page.evaluate("simlab.app.state.scene.buses[0].states.length") == 168
    expect(app.dock.locator(".xtick").first).to_have_text("192")
    box = app.dock.locator(".nsewdrag").bounding_box()
    y = box["y"] + box["height"] / 2
    app.drag((box["x"] + 0.9 * box["width"], y), (box["x"] + 0.4 * box["width"], y))
    first = app.page.evaluate("simlab.app.state.options.time_from")
    assert first == pytest.approx(168 + 168 / 2, abs=2)
    expect(price).to_have_text(f"${first + 1}.00")
