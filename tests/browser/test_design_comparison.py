from playwright.sync_api import expect

from tests.markets import generator, line, load, market, staircase, two_buses


def cells(app, name, table=0):
    return app.dock.locator("table").nth(table).locator("tr", has_text=name).locator("td")


def test_designs_are_compared_and_one_is_applied_in_one_step(app):
    app.open(two_buses(limit_mw=100).to_dict())
    app.tab("Designs")
    app.click("Pay as bid")
    expect(app.dock).to_contain_text("Offers are taken as given")
    european = app.dock.locator("table").first.locator("td:nth-child(3)")
    paid, redispatch, cost = 150 * 20, 50 * (50 - 20), 100 * 20 + 50 * 50
    expect(european).to_have_text(["20", "20.00", f"{paid:,}", "0", f"{redispatch:,}", f"{cost:,}", "Apply"])
    european.get_by_role("button").click()
    app.settle()
    assert app.case["settings"] == {"network": "zonal"}
    app.press("Control+z")
    assert not app.case.get("settings")

    short = market(generator("G", "A", (200, 20)), load("D", "B", fixed_mw=150), line("A", "B", limit_mw=100))
    app.open(short.to_dict())
    app.tab("Side by side")
    expect(cells(app, "Prices").nth(1)).to_have_text("cannot clear")
    expect(app.dock).to_contain_text("European: no redispatch can make the schedule flow")


def test_a_stage_is_built_by_gestures_and_shown_on_the_diagram(app):
    app.open(staircase(60).to_dict())
    app.add_rule("Later markets")
    app.click("Add a later market")
    app.tab("Later markets")
    app.fill("Name of later market 1", "Evening")
    app.field("Part to change in Evening").select_option(label="Load D")
    app.settle()
    app.field("Add a change to Evening").select_option(label="Fixed load")
    app.fill("D: fixed load", 100)
    assert app.case["stages"] == [{"name": "Evening", "changes": {"D": {"fixed_mw": 100}}}]
    expect(cells(app, "G").last).to_have_text("(+40) 100")
    money = 60 * 20, 40 * 30, 60 * 20 + 40 * 30, 10 * (30 - 20)
    expect(cells(app, "G", 1).filter(has_text="0")).to_have_text([f"{amount:,}" for amount in money])
    app.click("Evening")
    expect(app.part("bus", "A").first).to_contain_text("30")
    app.select("bus", "A")
    expect(app.inspector.locator(".headline")).to_have_text("$30 per MWh in the Evening market")
    app.chip("Later markets")
    app.fill("D: fixed load", 500)
    expect(app.dock).to_contain_text("Evening cannot clear")
    app.click("Remove Evening")
    assert "stages" not in app.case
