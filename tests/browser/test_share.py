from playwright.sync_api import expect


def test_a_link_carries_the_case_and_keeps_the_visitors_own_work(app, open_app):
    app.select("generator", "Gas")
    app.fill("Offer 1 price", 60)
    app.click("Share")
    dialog = app.page.get_by_role("dialog").last
    expect(dialog).to_contain_text("works only on this computer")
    expect(dialog.get_by_alt_text("The link as a QR code")).to_be_visible()
    link = app.field("Link").input_value()

    visitor = open_app()
    visitor.click("Bus")
    visitor.click("Generator")
    own = visitor.case
    visitor.page.goto(link[:-40])
    expect(visitor.page.locator("#toasts")).to_contain_text("cut short")
    assert visitor.case == own
    visitor.page.goto("about:blank")
    visitor.page.goto(link)
    expect(visitor.part("bus", "C").locator(".canvas-price")).to_have_text(f"${2 * 60 - 20}.00")
    visitor.settle()
    assert visitor.case == app.case
    visitor.page.reload()
    visitor.settle()
    visitor.menu("File", "Earlier work")
    visitor.page.locator(".shelf").get_by_role("button", name="Untitled market", exact=True).click()
    visitor.settle()
    assert visitor.case == own
