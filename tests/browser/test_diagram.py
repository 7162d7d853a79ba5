"""The left pane in the real app: legible labels, presets, the drawn explanation, and the chart of periods."""

from itertools import combinations

import pytest
from playwright.sync_api import expect

from benchmarks.grids import meshed_grid
from tests.browser.driver import ROOT

EXAMPLES = ROOT / "simlab/lessons/examples"


def text_sizes(app, selector):
    """In pixels on screen."""
    texts = app.page.locator(f"#diagram {selector}")
    return texts.evaluate_all("all => all.map(text => text.getAttribute('font-size') * text.getScreenCTM().a)")


def assert_clear(app):
    """Every label, badge and symbol is in the pane, and none touches another or the controls."""
    app.page.evaluate("document.fonts.ready")
    drawn = "#diagram :is([data-kind] .canvas-label, .canvas-change, .canvas-symbol, .canvas-legend rect:first-of-type)"
    boxes = app.page.locator(f"{drawn}, #zoom").evaluate_all(
        "all => all.map(each => ({ ...each.getBoundingClientRect().toJSON(), text: each.textContent }))"
    )
    pane = app.page.locator("#diagram").bounding_box()
    for box in boxes:
        assert pane["x"] <= box["left"] <= box["right"] <= pane["x"] + pane["width"], box
        assert pane["y"] <= box["top"] <= box["bottom"] <= pane["y"] + pane["height"], box
    for a, b in combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
        assert min(across, down) < 1, (a, b)


def test_every_example_is_labelled_in_full_at_13_pixels(app):
    for example in sorted(EXAMPLES.glob("*.json")):
        app.open(example)
        parts = app.page.locator("#diagram [data-kind]")
        assert parts.locator(".canvas-label").count() == parts.count(), example.name
        assert min(text_sizes(app, "text")) >= 13, example.name
        assert_clear(app)


@pytest.mark.parametrize(("buses", "width", "height"), [(14, 1280, 720), (24, 1920, 1080)])
def test_a_classroom_grid_shows_prices_and_flows(open_app, buses, width, height):
    app = open_app(viewport={"width": width, "height": height})
    app.open(meshed_grid(buses))
    prices, flows = text_sizes(app, ".canvas-price"), text_sizes(app, ":is(.canvas-flow, .canvas-full)")
    assert (len(prices), len(flows)) == (buses, len(app.case["lines"]))
    assert min(prices + flows) >= 11
    assert_clear(app)


def test_a_preset_adds_its_unit_and_a_plain_click_adds_at_once(app):
    app.open(EXAMPLES / "10-first-market.json")
    app.click("Kinds of generator")
    app.click("Add Wind")
    expect(app.button("Add Wind")).to_have_count(0)
    expect(app.part("generator", "Wind").locator('[data-technology="wind"] .canvas-ring')).to_be_attached()
    app.click("Generator")
    assert [unit.get("technology") for unit in app.case["generators"]] == ["gas", "wind", None]


def test_selecting_a_bus_draws_who_moves_and_the_export_keeps_it(app):
    badges = app.page.locator("#diagram .canvas-change")
    app.open(EXAMPLES / "40-spring-washer.json")
    before = app.centre("bus", "C")
    app.select("bus", "C")
    # A–B and B–C, then Hydro and Gas, then the bus.
    expect(badges).to_have_text(["−1 MW", "+1 MW", "−1 MW", "+2 MW", "+1 MW load"])
    assert app.centre("bus", "C") == before
    assert_clear(app)
    picture = app.page.evaluate("simlab.app.canvas.toSvg().svg")
    assert ">+2 MW<" in picture
    assert "canvas-stream" not in picture
    app.press("Escape")
    expect(badges).to_have_count(0)


def test_labels_are_chosen_but_hidden_results_show_all_that_is_given(app):
    line, unit = (app.part(*ref).locator(".canvas-label") for ref in (("line", "B–C"), ("generator", "Gas")))
    app.open(EXAMPLES / "40-spring-washer.json")
    app.click("Labels")
    for name in ("Limits", "Offers"):
        app.page.get_by_role("checkbox", name=name, exact=True).uncheck()
    expect(line).to_have_text("70 MW")
    expect(unit).not_to_contain_text("$50")
    app.press("Escape")
    app.press("h")
    expect(line).to_have_text("limit 300 MW" + "reactance 0.04")
    expect(unit).to_contain_text("$50")


def test_the_chart_of_periods_is_a_slider(app):
    app.open(EXAMPLES / "80-day-ahead.json")
    slider = app.page.get_by_role("slider", name="Period", exact=True)
    expect(app.page.locator("#periods path.period-price")).to_be_visible()
    slider.click(position={"x": slider.bounding_box()["width"] * 18.5 / 24, "y": 10})
    expect(slider).to_have_value("19")
    slider.press("ArrowLeft")
    expect(app.page.locator("#periods")).to_contain_text("Period 18 of 24")


def test_a_phone_reaches_every_tool(open_app):
    app = open_app(viewport={"width": 390, "height": 844}, has_touch=True)
    for name in ("Bus", "Generator", "Kinds of generator", "Load", "Storage", "Line"):
        expect(app.button(name)).to_be_in_viewport(ratio=1)
    assert_clear(app)
