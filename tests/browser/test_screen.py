"""The two panes, Find, the usual what-ifs, fields, and a phone."""

import pytest
from playwright.sync_api import expect

from tests.markets import two_buses

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


@pytest.mark.parametrize(("width", "height"), [(1280, 720), (1920, 1080)])
def test_two_panes_fill_the_page_and_either_can_take_its_width(open_app, width, height):
    app = open_app(viewport={"width": width, "height": height})
    stage, sheet = app.page.locator("#stage"), app.page.locator("#sheet")
    assert app.page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]") == [
        width,
        height,
    ]
    assert stage.bounding_box()["height"] == sheet.bounding_box()["height"] > 0.9 * height
    expect(app.page.get_by_role("tab")).to_have_count(6)
    expect(app.inspector).to_be_empty()
    app.press("r")
    assert sheet.bounding_box()["width"] == width
    app.press("w")
    assert stage.bounding_box()["width"] == width - 1


def test_find_reaches_views_actions_rules_lessons_and_a_parts_fields(app):
    app.find("kkt")
    expect(app.dock).to_contain_text("Stationarity")
    app.find("light or dark")
    expect(app.page.locator("html")).to_have_attribute("data-bs-theme", "dark")
    app.find("rule reserve")
    assert app.case["settings"] == {"reserves": "joint"}
    app.find("generator gas")
    app.press("Tab")
    expect(app.field("Name")).to_be_focused()
    app.find("lesson congestion")
    expect(app.page.locator("#lesson")).to_contain_text("Congestion and its rent")


def test_a_market_of_fixed_loads_leads_with_its_cost_and_is_compared_after_the_edit(app):
    app.open(two_buses(limit_mw=100).to_dict())
    expect(app.dock.locator(".figures > div").first).to_have_text(f"Cost${100 * 20 + 50 * 50:,}")
    app.tab("What if")
    app.click("Demand +10%")
    expect(app.dock).to_contain_text(f"Cost $4,500 → ${4500 + 15 * 50:,}")
    expect(app.dock.locator("table", has_text="Payment")).to_contain_text(f"{165 * 50:,}")
    app.click("offers +50%")
    expect(app.dock).to_contain_text(f"Cost $4,500 → ${5250 + 100 * 10:,}")
    app.field("Compare with").select_option(label="Before the last edit")
    expect(app.dock).to_contain_text("Cost $5,250 → $6,250")
    app.click("Trip AB")
    expect(app.dock).to_contain_text("Bus B is short of 65 MW")


def test_a_click_selects_a_number_sums_are_worked_out_and_many_parts_change_at_once(app):
    app.select("generator", "Gas")
    app.field("Offer 1 quantity").click()
    app.page.keyboard.type("50*2")
    app.press("Enter")
    expect(app.field("Offer 1 quantity")).to_have_value("100")
    app.page.keyboard.down("Shift")
    app.select("generator", "Hydro")
    app.page.keyboard.up("Shift")
    app.fill("Price of each offer", "*1.5")
    assert [unit["offers"][0]["price"] for unit in app.case["generators"]] == [20 * 1.5, 50 * 1.5]


def test_the_last_view_does_not_stand_in_for_one_that_is_being_worked_out(app):
    held = []
    app.page.route("**/draw", held.append)
    app.page.get_by_role("tab", name="Designs").click()
    expect(app.dock.locator(".figures")).to_be_hidden()
    app.page.unroute_all(behavior="ignoreErrors")


def test_a_phone_reaches_every_tool_and_sees_a_lessons_question(open_app):
    app = open_app(**PHONE)
    assert app.page.evaluate("document.documentElement.scrollWidth") == 390
    for name in ("Bus", "Generator", "Load", "Storage", "Line", "File", "Lessons"):
        expect(app.button(name)).to_be_in_viewport(ratio=1)
    expect(app.page.get_by_role("tab", name="Data")).to_be_in_viewport(ratio=0.9)
    app.find("lesson congestion")
    expect(app.field("Your prediction")).to_be_in_viewport(ratio=1)
