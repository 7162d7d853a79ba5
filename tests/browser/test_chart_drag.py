from playwright.sync_api import expect

WIND = {"id": "Wind", "bus": "A", "availability": 0.5, "offers": [{"mw": 100, "price": 20}]}
GAS = {"id": "Gas", "bus": "A", "offers": [{"mw": 100, "price": 60}]}
TOWN = {"id": "Town", "bus": "A", "bids": [{"mw": 120, "price": 100}]}
MARKET = {"buses": [{"id": "A"}], "generators": [WIND, GAS], "loads": [TOWN]}


def at(app, mw, price):
    """Where that point of the chart is on the page."""
    expect(app.dock.locator(".chart-labels")).to_contain_text("Gas")
    box = app.dock.locator(".nsewdrag").bounding_box()
    (left, right), (low, high) = app.dock.locator(".js-plotly-plot").evaluate(
        "({ layout }) => [layout.xaxis.range, layout.yaxis.range]"
    )
    x = box["x"] + box["width"] * (mw - left) / (right - left)
    return x, box["y"] + box["height"] * (high - price) / (high - low)


def test_a_top_edge_sets_the_price_as_one_step_to_undo(app):
    app.open(MARKET)
    before = app.case
    app.drag(at(app, 80, 60), at(app, 80, 80.3))
    assert app.case["generators"][1]["offers"][0]["price"] == 80
    expect(app.dock).to_contain_text("Gas sets the price at $80")
    app.press("Control+z")
    assert app.case == before


def test_a_right_edge_sets_the_mw_before_availability(app):
    app.open(MARKET)
    app.drag(at(app, 50, 8), at(app, 70, 8))
    assert app.case["generators"][0]["offers"][0]["mw"] == 70 / 0.5


def test_escape_or_a_mere_click_changes_nothing(app):
    app.open(MARKET)
    before, mouse = app.case, app.page.mouse
    mouse.click(*at(app, 80, 60))
    mouse.down()
    mouse.move(*at(app, 80, 80))
    expect(app.dock.locator(".chart-ghost")).to_have_text("Gas: 80 $/MWh")
    app.page.keyboard.press("Escape")
    mouse.up()
    app.settle()
    assert app.case == before


def test_a_finger_drags_a_bid(open_app):
    app = open_app(has_touch=True)
    app.open(MARKET)
    screen = app.page.context.new_cdp_session(app.page)
    for kind, price in (("touchStart", 100), ("touchMove", 90), ("touchMove", 80)):
        x, y = at(app, 30, price)
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    app.settle()
    assert app.case["loads"][0]["bids"][0]["price"] == 80
