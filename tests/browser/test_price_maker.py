from playwright.sync_api import expect

from tests.studies.test_strategy import three_units


def test_find_explain_and_apply_the_best_offer(app):
    def show(page):
        app.dock.get_by_text(page, exact=True).first.click()
        app.settle()

    app.open(three_units().to_dict())
    app.select("generator", "G1")
    app.tab("Price-maker")
    expect(app.dock).to_contain_text("by offering 20 MW of its 80 MW, G1 earns $100 instead of $0")
    expect(app.dock).to_contain_text("any price from 30 to 35 clear, and a shade less secures 35")
    show("Price")
    expect(app.dock).to_contain_text("just under $35/MWh")
    show("Outcomes")
    expect(app.dock.get_by_role("row").filter(has_text="Surplus of D1")).to_contain_text("−500.00")
    show("Formulation")
    expect(app.dock).to_contain_text("Strong duality makes profit linear")
    show("Quantity")
    app.click("Offer 19.99 MW")
    expect(app.part("bus", "A")).to_contain_text("35.00")
    expect(app.dock).to_contain_text("G1 earns $100 instead of $0")
    assert "max_mw" not in app.case["generators"][0]
    app.click("Offer everything again")
    expect(app.part("bus", "A")).to_contain_text("30.00")
