import json

from playwright.sync_api import expect

from simlab.lessons.lesson import read_lesson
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


def test_a_first_visitor_plays_lesson_one_to_its_end(app):
    card = app.page.locator("#lesson")
    app.click("Start with lesson 1")
    steps = read_lesson(next(iter(lessons().values()))).steps
    for step in steps:
        expect(card.locator("h2")).to_have_text(step.title)
        if step.question:
            app.click(step.question.choices[0]) if step.question.choices else app.fill("Your prediction", 1)
            expect(card.locator(".lesson-feedback")).to_be_visible()
        if step.edits or step.experiment:
            card.locator(".lesson-try button").click()
            app.settle()
        expect(card.locator("footer")).to_be_in_viewport()
        app.click("Finish" if step is steps[-1] else "Next")
    expect(app.page.locator(".gallery-card svg")).to_have_count(len(lessons()))
    expect(card).to_be_hidden()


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
    app.click("Try it")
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
    app.click("Next")
    expect(app.dock).to_contain_text("Predict first")
    expect(app.page.locator("#diagram .canvas-price")).to_have_count(0)
    app.click("Show me")
    expect(app.dock).to_contain_text("congestion rent")
    expect(app.page.locator("#diagram .canvas-price")).to_have_text(["$20.00", "$50.00"])
