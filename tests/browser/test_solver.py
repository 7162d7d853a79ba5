from playwright.sync_api import expect

from tests.markets import first_market
from tests.studies.test_solver_at_work import lumpy


def test_stepping_through_the_simplex_method_and_reading_the_tree(app):
    app.open(first_market().to_dict())
    app.tab("Simplex")
    expect(app.dock.locator(".pivot")).to_have_text("1")
    expect(app.part("generator", "G")).to_contain_text("0 of 250 MW")
    app.select("generator", "G")
    expect(app.inspector.locator(".headline")).to_have_text("0 MW at step 1 of the simplex")
    app.click("Next step")
    expect(app.dock).to_contain_text("Step 2 of 3")
    app.click("Last step")
    expect(app.dock.locator(".shadow-price")).to_have_text(["70", str(160 - 70)])
    expect(app.part("generator", "G")).to_contain_text("100 of 250 MW")
    assert b"Step 3" in app.download(lambda: app.click("CSV"))[1]

    app.open(lumpy().to_dict())
    app.tab("Search tree")
    expect(app.dock.locator(".tree")).to_contain_text("Pruned: infeasible")
    expect(app.dock).to_contain_text("After 3 nodes the optimum is −$1,800")
    app.dock.get_by_role("button", name="Save as PNG or SVG").first.click()
    assert b"Big off" in app.download(lambda: app.click("Save SVG"))[1]
