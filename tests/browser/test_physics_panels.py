from playwright.sync_api import expect

from tests.browser.driver import ROOT

EXAMPLES = ROOT / "simlab/lessons/examples"


def test_sloped_curves_show_their_sum_and_the_elasticity(app):
    app.open(EXAMPLES / "27-sloped-curves.json")
    app.tab("Supply and demand")
    expect(app.dock).to_contain_text("300 MW clears at $50.00 per MWh. Demand elasticity −0.667")
    expect(app.dock.locator(".chart-labels")).to_contain_text(f"${300 * (125 - 50) // 2:,}")
    for title in ("Losses", "Reserve"):
        expect(app.page.get_by_role("tab", name=title, exact=True)).to_have_count(0)


def test_losses_and_reserve_each_get_a_tab(app):
    app.open(EXAMPLES / "63-losses.json")
    app.tab("Losses")
    expect(app.dock).to_contain_text("20 MW lost, 7.41% of generation")
    expect(app.dock).to_contain_text("Network revenue $1,000.00")
    app.open(EXAMPLES / "66-reserve.json")
    app.tab("Reserve")
    expect(app.dock).to_contain_text("130 MW held, at $40.00 per MWh. Set by Link")
    expect(app.dock.locator("tr", has_text="Smelter")).to_contain_text(f"{30 * 40:,}.00")
