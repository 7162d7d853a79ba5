"""Building and editing a market by hand."""

import struct
from xml.etree import ElementTree

from playwright.sync_api import expect

from tests.browser.driver import Server


def price(app, bus):
    return app.part("bus", bus).locator(".canvas-price")


def first_market(app):
    for tool in ("Bus", "Generator", "Load"):
        app.click(tool)


def paste(app, label, text):
    app.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    app.field(label).click()
    app.press("ControlOrMeta+V")


def test_a_new_user_builds_a_market_adds_a_free_mw_and_saves_the_picture(app):
    expect(app.status).to_have_text("Verified")
    first_market(app)
    expect(price(app, "bus00")).to_have_text("$70.00")
    expect(app.dock).to_contain_text("9,000")
    app.click("Add 1 MW at $0")
    expect(app.inspector.locator("tr.total td")).to_have_text(["Objective", "9,000", "9,070", "+70.00"])
    expect(app.inspector).to_contain_text("The gain equals the bus price")
    expect(app.dock).to_contain_text("9,070")
    _, svg = app.download(lambda: app.menu("Export", "Diagram as SVG"))
    words = " ".join(ElementTree.fromstring(svg).itertext())
    assert "$70.00" in words and "Free offer" in words and "+$70.00" in words
    _, png = app.download(lambda: app.menu("Export", "Diagram as PNG"))
    assert png.startswith(b"\x89PNG") and struct.unpack(">I", png[16:20])[0] >= 1500
    app.click("Keep")
    assert [unit["id"] for unit in app.case["generators"]] == ["gen00", "Free offer"]


def test_the_spring_washer_is_built_by_gestures(app):
    def tool(name):
        box = app.button(name).bounding_box()
        return box["x"] + 20, box["y"] + 12

    app.menu("File", "New market")
    for name, spot in zip("ABC", [(150, 280), (580, 280), (370, 500)], strict=True):
        app.drag(tool("Bus"), spot)
        app.fill("Name", name)
    for bus, offer in (("A", 20), ("B", 50)):
        app.drag(tool("Generator"), app.centre("bus", bus))
        app.fill("Offer 1 price", offer)
    app.drag(tool("Load"), app.centre("bus", "C"))
    app.fill("Bid 1 quantity", 150)
    expect(app.page.locator("#hint")).to_contain_text("No generator can reach load00")
    for start, end in ("AB", "BC", "AC"):
        app.click("Line")
        app.drag(app.centre("bus", start), app.centre("bus", end))
    app.fill("Limit", 80)
    for bus, expected in (("A", 20), ("B", 50), ("C", 2 * 50 - 20)):
        expect(price(app, bus)).to_have_text(f"${expected}.00")
    expect(app.part("line", "line02")).to_contain_text("80 / 80 MW · full")
    app.click("Relax by 1 MW")
    expect(app.inspector.locator("tr.total td").last).to_have_text("+90.00")


def test_a_drag_asks_the_server_nothing_until_the_drop_and_is_one_undo_step(app):
    before, (x, y) = app.case, app.centre("bus", "B")
    app.page.mouse.move(x, y)
    asked = len(app.requests)
    app.page.mouse.down()
    app.page.mouse.move(x + 80, y + 40, steps=10)
    app.settle()
    assert len(app.requests) == asked
    app.page.mouse.up()
    app.settle()
    moved = app.case
    assert moved["buses"][1]["x"] > before["buses"][1]["x"]
    app.press("ControlOrMeta+Z")
    assert app.case == before
    app.press("ControlOrMeta+Shift+Z")
    assert app.case == moved


def test_parts_are_reattached_switched_duplicated_and_deleted(app):
    app.drag(app.centre("generator", "Gas"), app.centre("bus", "C"))
    expect(price(app, "C")).to_have_text("$50.00")
    app.select("line", "A–C")
    app.press("o")
    expect(price(app, "C")).to_have_text("$20.00")
    app.select("generator", "Hydro")
    app.press("ControlOrMeta+D")
    expect(app.field("Name")).to_have_value("Hydro 2")
    app.select("bus", "A")
    app.press("Delete")
    assert [unit["id"] for unit in app.case["generators"]] == ["Gas"]


def test_a_bad_value_is_marked_and_the_last_good_case_stays(app):
    app.select("generator", "Gas")
    before = app.case
    app.fill("Offer 1 quantity", -5)
    expect(app.field("Offer 1 quantity")).to_have_attribute("aria-invalid", "true")
    expect(app.inspector.get_by_role("alert")).to_have_text("Must be 0 or more, not -5.")
    assert app.case == before
    expect(price(app, "C")).to_have_text("$80.00")


def test_a_refresh_does_not_interrupt_typing_and_the_burst_is_one_undo_step(app):
    app.select("generator", "Gas")
    box = app.field("Offer 1 price")
    box.fill("6")
    expect(price(app, "B")).to_have_text("$6.00")
    app.settle()
    app.page.keyboard.type("0.5")
    expect(price(app, "B")).to_have_text("$60.50")
    expect(box).to_be_focused()
    app.click("Undo")
    expect(box).to_have_value("50")


def test_blocks_are_pasted_added_and_removed(open_app):
    app = open_app(permissions=["clipboard-read", "clipboard-write"])
    first_market(app)
    app.select("generator", "gen00")
    paste(app, "Offer 1 quantity", "MW\tPrice\r\n60\t$20,5\r\n60\t30\r\n")
    expect(price(app, "bus00")).to_have_text("$30.00")
    app.click("Add offer")
    app.click("Remove offer 2")
    assert app.case["generators"][0]["offers"] == [{"mw": 60, "price": 20.5}, {"mw": 60, "price": 40}]


def test_an_infeasible_market_shows_what_is_short_and_no_price(app):
    app.select("load", "City")
    app.unfold("Settings")
    app.fill("Fixed load", 400)
    expect(app.status).to_have_text("Cannot clear")
    expect(app.dock).to_contain_text("Bus C is short of 160 MW")
    expect(app.part("bus", "C")).to_contain_text("160 MW short")
    expect(app.page.locator("#diagram .canvas-price")).to_have_count(0)


def test_without_automatic_solving_results_wait_for_the_button(app):
    app.click("Spring washer")
    app.field("Solve after every edit").click()
    app.select("generator", "Gas")
    app.fill("Offer 1 price", 60)
    expect(app.page.locator("#diagram .canvas-price")).to_have_count(0)
    app.click("Solve")
    expect(price(app, "C")).to_have_text(f"${2 * 60 - 20}.00")


def test_defaults_are_changed_kept_and_reset(app):
    app.menu("File", "Defaults")
    app.fill("Offer price", 42)
    app.page.reload()
    app.settle()
    app.click("Generator")
    expect(app.field("Offer 1 price")).to_have_value("42")
    app.menu("File", "Defaults")
    app.click("Reset defaults")
    expect(app.field("Offer price")).to_have_value("70")


def test_a_saved_file_opens_again_and_a_bad_one_changes_nothing(app):
    before = app.case
    name, saved = app.download(lambda: app.menu("File", "Save"))
    app.menu("File", "New market")
    app.open(saved, name)
    assert (name, app.case) == ("Spring washer.json", before)
    app.open(saved.replace(b"limit_mw", b"limit_wm"))
    expect(app.page.locator("#toasts")).to_contain_text('Did you mean "limit_mw"?')
    assert app.case == before


def test_names_stay_text(app):
    app.select("generator", "Gas")
    name = '<img src=x onerror="boom()">'
    app.fill("Name", name)
    for title in app.views:
        app.tab(title)
    assert app.case["generators"][1]["id"] == name
    expect(app.page.locator('img[src="x"]')).to_have_count(0)


def test_work_survives_a_server_restart_and_a_reload(open_app):
    with Server(workers=1) as first:
        app = open_app(first.url)
        first_market(app)
    app.button("Load").click()
    expect(app.status).to_have_text("No connection")
    with Server(port=first.port):
        expect(app.part("load", "load01")).to_be_visible()
        app.settle()
        app.page.reload()
        app.settle()
        expect(app.dock).to_contain_text("18,000")
