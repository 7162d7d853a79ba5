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
