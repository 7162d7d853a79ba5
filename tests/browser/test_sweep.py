from playwright.sync_api import expect

from tests.markets import staircase


def test_a_drag_through_infeasibility_is_one_undo_and_a_click_applies_a_step(app):
    def demand():
        return app.case["loads"][0]["fixed_mw"]

    def point(locator, share):
        box = locator.bounding_box()
        return box["x"] + share * box["width"], box["y"] + box["height"] / 2

    app.open(staircase(100).to_dict())
    app.tab("Sweep")
    slider, mouse = app.dock.get_by_role("slider"), app.page.mouse
    expect(app.dock).to_contain_text("Infeasible")
    held, end = slider.element_handle(), float(slider.get_attribute("max"))
    mouse.move(*point(slider, 100 / end))
    mouse.down()
    mouse.move(*point(slider, 0.99), steps=4)
    app.settle()
    assert demand() == end > 70 + 50 + 30
    expect(app.status).not_to_have_text("Verified")
    mouse.move(*point(slider, 0.2), steps=4)
    app.settle()
    expect(app.part("bus", "A").first).to_contain_text("20")
    assert 0 < demand() < 70
    assert held.evaluate("input => input.isConnected && Number(input.max)") == end
    mouse.up()
    app.press("Control+z")
    assert demand() == 100
    expect(slider).to_have_value("100")

    mouse.click(*point(app.dock.locator(".nsewdrag"), (70 + 50 + 1) / end))
    app.settle()
    assert demand() == 70 + 50
    app.fill("to", -5)
    expect(app.dock).to_contain_text("Must be above the start")

    app.open(staircase(90).to_dict())
    expect(app.dock.locator("#panel-results")).to_be_visible()
    app.tab("What if")
    expect(app.dock.locator("#panel-compare")).to_be_visible()
