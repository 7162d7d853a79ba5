from playwright.sync_api import expect

from tests.markets import generator, load, market


def test_from_one_period_to_a_day_with_commitment_and_storage(app):
    peak = generator("Peak", "A", (100, 50), min_mw=40, startup_cost=500)
    app.open(market(generator("Base", "A", (80, 20)), peak, load("D", "A", fixed_mw=60)).to_dict())
    expect(app.page.locator("#periods")).to_have_count(0)
    for rule in ("Several periods", "Unit commitment", "Ramp limits"):
        app.add_rule(rule)

    app.select("load", "D")
    app.click("Fixed load by period")
    app.fill("Period 1 only", 100)
    assert app.case["loads"][0]["fixed_mw"] == [100] + [60] * 23
    app.select("generator", "Peak")
    expect(app.inspector).to_contain_text(f"uplift of ${500 + 40 * (50 - 20):,}.00")
    app.press(".")
    expect(app.page.locator("#periods")).to_contain_text("Period 2 of 24 · 01:00–02:00")
    expect(app.part("generator", "Peak").locator("text=off").first).to_be_attached()
    expect(app.inspector.locator(".headline")).to_have_text("Off in period 2")
    app.unfold("Settings")
    app.inspector.get_by_text("More settings").click()
    app.fill("Shut-down output", 30)
    app.page.locator("#warnings").click()
    expect(app.page.locator(".modal")).to_contain_text("Peak can never stop")
    app.press("Escape")
    app.click("Undo")

    app.select("load", "D")
    app.field("Shape with a peak of").fill("150")
    app.click("Daily load")
    assert app.case["loads"][0]["fixed_mw"][18] == 150
    app.click("Storage")
    expect(app.inspector.get_by_label("Level at the end, plotted by period")).to_be_visible()
    app.field("Period").fill("23")
    app.button("Play").click()
    expect(app.page.locator("#periods")).to_contain_text("Period 24 of 24 · 23:00–24:00")
    expect(app.button("Play")).to_be_visible()

    day = app.case
    app.chip("24 hours")
    app.fill("Periods", 2)
    assert app.case["loads"][0]["fixed_mw"] == day["loads"][0]["fixed_mw"][:2]
    app.click("Undo")
    assert app.case == day
