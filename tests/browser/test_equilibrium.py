from playwright.sync_api import expect

from tests.markets import first_market, two_buses


def test_best_responses_properties_and_a_pin_that_outlasts_its_case(app):
    app.open(first_market().to_dict())
    app.tab("Maths")
    app.tab("Equilibrium")
    expect(app.dock).to_contain_text("these prices are an equilibrium")
    expect(app.dock).to_contain_text("0 to 250")
    app.fill("Try a price", 80)
    expect(app.dock).to_contain_text(f"A surplus of {250 - 100} MW")

    app.open(two_buses(limit_mw=80).to_dict())
    app.tab("Properties")
    expect(app.dock.locator("tr", has_text="Budget balance")).to_contain_text(f"= ${80 * (50 - 20):,}")

    app.tab("What if")
    app.tab("Try and compare")
    app.click("Pin this result")
    app.open(two_buses(limit_mw=100).to_dict())
    expect(app.dock).to_contain_text("Line AB: limit from 80 to 100 MW.")
    expect(app.dock.locator("tr", has_text="Operator")).to_contain_text(f"+{20 * (50 - 20)}")
    app.field("Compare with").select_option(label="As opened")
    expect(app.dock).not_to_contain_text("limit from 80")
