from playwright.sync_api import expect

from tests.markets import generator, load, market


def coal_and_gas():
    units = generator("Coal", "A", (200, 30), technology="coal"), generator("Gas", "A", (200, 55), technology="gas")
    return market(*units, load("Town", "A", fixed_mw=150)).to_dict()


def test_each_rule_is_added_from_the_list_and_brings_its_view(app):
    app.open(coal_and_gas())
    assert not {"Carbon", "Contracts", "Firms", "Scarcity"} & set(app.views)
    app.add_rule("Carbon")
    app.fill("Emissions of Coal", 0.9)
    app.fill("Carbon tax", 40)
    app.tab("Carbon")
    expect(app.dock).to_contain_text("Coal sets the price: $30 of fuel and $36 of carbon")

    app.add_rule("Contracts")
    app.click("+ Future or CfD")
    app.fill("Strike price", 60)
    app.tab("Contracts")
    expect(app.dock).to_contain_text(f"pays Town ${75 * (66 - 60)}")

    app.add_rule("Firms")
    expect(app.part("generator", "Gas")).to_contain_text("owned by Beta")
    app.tab("Firms")
    app.click("Cournot")
    app.click("Make demand slope")
    app.click("Show Cournot on the diagram")
    assert [position["id"] for position in app.case["positions"]] == ["Alpha", "Beta"]
    expect(app.status).to_contain_text("Verified")
