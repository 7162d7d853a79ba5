"""Presenting: what goes, what stays, hidden results, a clicker and the theme."""

from playwright.sync_api import expect

from tests.browser.driver import ROOT

TWO_PERIODS = {
    "periods": 2,
    "buses": [{"id": "A"}],
    "generators": [{"id": "Gas", "bus": "A", "offers": [{"mw": 100, "price": 20}, {"mw": 100, "price": 45}]}],
    "loads": [{"id": "Town", "bus": "A", "fixed_mw": [60, 130]}],
}


def test_a_class_guesses_and_then_sees(app):
    app.open(TWO_PERIODS)
    case, bus = app.case, app.part("bus", "A")
    app.click("Present")
    expect(app.page.locator("#tools")).to_be_hidden()
    assert app.page.evaluate("document.documentElement.scrollHeight <= innerHeight")
    app.select("bus", "A")
    expect(app.button("Add 1 MW at $0")).to_be_visible()
    for key in ("Delete", "g"):
        app.press(key)
    assert app.case == case

    app.tab("Supply and demand")
    assert app.dock.locator(".xtick text").first.evaluate("text => parseFloat(getComputedStyle(text).fontSize)") >= 16
    for pane, hidden in (("Diagram", "#sheet"), ("View", "#stage")):
        app.click(pane)
        expect(app.page.locator(hidden)).to_be_hidden()
    app.click("Both")

    app.click("Hide results")
    app.press("Space")
    expect(app.page.locator("#periods")).to_contain_text("Period 2")
    assert "$45.00" not in app.page.locator("#app").inner_html()
    expect(app.part("generator", "Gas")).to_contain_text("offers 100 MW at $20")
    app.press("h")
    expect(bus).to_contain_text("$45.00")
    app.press("PageUp")
    expect(bus).to_contain_text("$20.00")

    app.press("h")
    app.press("Escape")
    expect(app.page.locator("#tools")).to_be_visible()
    expect(bus).to_contain_text("$20.00")


def test_the_theme_is_remembered(app):
    app.menu("File", "Light or dark theme")
    app.page.reload()
    app.settle()
    expect(app.page.locator("body")).to_have_css("background-color", "rgb(20, 25, 35)")


def test_a_clicker_steps_through_a_lesson(app):
    steps = [{"title": "First"}, {"title": "Second"}]
    app.open({"format": "simlab-lesson", "title": "Two steps", "case": TWO_PERIODS, "steps": steps})
    app.press("Shift+P")
    for key, title in (("PageDown", "Second"), ("ArrowLeft", "First"), ("Space", "Second")):
        app.press(key)
        expect(app.page.locator("#lesson h2")).to_have_text(title)
    expect(app.page.locator("#periods")).to_contain_text("Period 1")


def test_no_figure_of_a_wide_settlement_is_cut_short(app):
    app.open(ROOT / "simlab/lessons/examples/80-day-ahead.json")
    app.click("Present")
    app.tab("Settlement")
    expect(app.dock.locator(".ag-row-pinned [col-id=uplift]")).to_be_in_viewport(ratio=0.9)
    app.page.wait_for_function(
        "[...document.querySelectorAll('#sheet .ag-cell')].every((cell) => cell.scrollWidth <= cell.clientWidth)"
    )
