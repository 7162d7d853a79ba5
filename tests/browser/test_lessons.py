import json

from playwright.sync_api import expect

from simlab.lessons.library import lessons

OWN = {
    "format": "simlab-lesson",
    "version": 1,
    "title": "<b>Mine</b>",
    "case": {
        "buses": [{"id": "A"}],
        "generators": [{"id": "G", "bus": "A", "offers": [{"mw": 100, "price": 20}, {"mw": 100, "price": 50}]}],
        "loads": [{"id": "L", "bus": "A", "fixed_mw": 60}],
    },
    "steps": [
        {
            "title": "More load",
            "text": "The merit order decides.",
            "edits": [{"op": "set", "address": ["load", "L", "fixed_mw"], "value": "150"}],
            "question": {"prompt": "The price at 150 MW?", "answer": "price A"},
        },
        {"title": "The end"},
    ],
}


def next_step(app):
    """Go on by the one button, through whatever the step has to show."""
    count = app.page.locator(".lesson-count")
    here = count.inner_text()
    for _ in range(2):
        if count.inner_text() == here:
            app.page.locator(".lesson-onward button").click()
            app.settle()
    expect(count).not_to_have_text(here)


def test_a_first_visitor_explains_a_price_and_the_gallery_remembers(app):
    card = app.page.locator("#lesson")
    app.click("Explain a price in one minute")
    app.fill("Your prediction", 120)
    expect(card).to_contain_text("the most that Town would pay")
    app.fill("Your prediction", 70)
    expect(app.page.locator("#diagram")).to_contain_text("was $30.00")
    app.click("Next")
    app.click("The plant that would make one more MW sets it")
    app.click("Finish")
    expect(app.page.locator(".gallery-card svg")).to_have_count(len(lessons()))
    app.page.reload()
    app.settle()
    app.click("Lessons")
    expect(app.page.locator(".gallery-card:has(.finished)")).to_contain_text(["A price in one minute"])


def test_a_lecturers_own_lesson_is_undoable_and_survives_a_reload(app):
    card, before = app.page.locator("#lesson"), app.case
    app.open(json.dumps(OWN).encode())
    expect(card).to_contain_text("<b>Mine</b>")
    app.click("Undo")
    assert app.case == before
    expect(card).to_be_hidden()
    app.click("Redo")
    card.locator(".term").focus()
    expect(app.page.get_by_role("tooltip")).to_contain_text("cheapest to dearest")
    app.fill("Your prediction", 50)
    expect(card).to_contain_text("Right")
    app.page.reload()
    app.settle()
    expect(card).to_contain_text("Right")
    assert app.case["loads"][0]["fixed_mw"] == 150
    app.click("Reset")
    assert app.case["loads"][0]["fixed_mw"] == 60
    app.page.evaluate("simlab.app.run('lesson_next')")
    expect(card).to_contain_text("The solver's answer: $50")
    assert app.case["loads"][0]["fixed_mw"] == 150
    app.page.evaluate("simlab.app.run('lesson_next')")
    expect(card.locator("h2")).to_have_text("The end")


def test_results_wait_for_an_answer_that_the_screen_would_give_away(app):
    app.click("Lessons")
    app.page.get_by_role("dialog").last.get_by_text("Congestion and its rent").click()
    app.settle()
    next_step(app)
    expect(app.dock).to_contain_text("Predict first")
    expect(app.page.locator("#diagram .canvas-price")).to_have_count(0)
    app.click("Show me")
    expect(app.dock).to_contain_text("congestion rent")
    expect(app.page.locator("#diagram .canvas-price")).to_have_text(["$20.00", "$50.00"])
