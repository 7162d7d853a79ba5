from playwright.sync_api import expect

from tests.markets import generator, line, load, market


def test_block_orders_security_and_alternatives_are_set_up_by_gestures(app):
    units = generator("Flex", "A", (100, 20), (100, 70)), generator("Lump", "B", (50, 40))
    lines = line("A", "B", id="One", limit_mw=140), line("A", "B", id="Two", limit_mw=140)
    app.open(market(*units, *lines, load("Town", "B", fixed_mw=130)).to_dict())
    app.add_rule("Block orders")
    expect(app.part("generator", "Lump")).to_contain_text("paradoxically rejected")
    app.tab("Blocks")
    app.dock.get_by_text("Force in").click()
    expect(app.dock).to_contain_text("Forcing Lump in takes its price from $70 to $20")
    app.click("Remove")

    app.add_rule("N-1 security")
    app.fill("Emergency limit of One", 90)
    app.tab("Outages")
    expect(app.dock).to_contain_text(f"Security costs ${10 * (40 - 20)}")
    app.dock.get_by_role("button", name="Two").click()
    expect(app.part("line", "One")).to_contain_text("90 / 90 MW")

    app.add_rule("Later markets")
    app.click("Add an alternative")
    app.fill("Probability of Outcome 1", 0.8)
    assert [stage["probability"] for stage in app.case["stages"]] == [0.8, 0.2]
