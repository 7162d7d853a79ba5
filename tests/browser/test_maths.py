from playwright.sync_api import expect

from tests.markets import first_market


def test_the_market_is_typeset_checked_copied_and_downloaded(app):
    app.open(first_market(name="First").to_dict())
    app.tab("Maths")
    expect(app.dock).to_contain_text("λA = 70")
    name, content = app.download(lambda: app.click("LP"))
    assert name == "First.lp"
    assert b"balance_A: +1 offer_G_1 -1 bid_D_1 = +0" in content
    name, content = app.download(lambda: app.click("PuLP"))
    assert name == "First.py" and b'("G", 1): {"node": "A", "mw": 250, "price": 70}' in content

    app.click("KKT")
    expect(app.dock).to_contain_text("160 − 70 − 90 + 0 = 0")
    app.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    app.click("Copy as LaTeX")
    assert r"\subsection*{Stationarity}" in app.page.evaluate("navigator.clipboard.readText()")

    app.click("Dual")
    expect(app.dock.locator('[data-view="Strong duality"]')).to_contain_text("✓")
