import json

from playwright.sync_api import expect


def test_exercises_are_exported_and_a_lessons_question_is_practised(app):
    app.menu("Export", "Exercises")
    app.field("Questions").fill("2")
    _, content = app.download(lambda: app.button("JSON").click())
    assert [each["question"].endswith("at bus C, in $/MWh?") for each in json.loads(content)] == [True, True]
    app.press("Escape")
    expect(app.page.locator(".modal")).to_have_count(0)

    card = app.page.locator("#lesson")
    step = {"title": "Mine", "question": {"prompt": "The price?", "answer": "price C"}}
    lesson = {"format": "simlab-lesson", "version": 1, "title": "Washer", "case": app.case, "steps": [step]}
    app.open(json.dumps(lesson).encode())
    app.fill("Your prediction", 80)
    app.click("Another like this")
    expect(app.status).to_have_text("Results hidden")
    hydro, gas = (unit["offers"][0]["price"] for unit in app.case["generators"])
    app.fill("Your prediction", 2 * gas - hydro)
    expect(card.locator(".lesson-feedback.right")).to_contain_text(f"2 × {gas} − 1 × {hydro}")
    expect(app.button("Another like this")).to_be_visible()
