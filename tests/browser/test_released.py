"""What release 0.1 left in a browser, and a lesson file written for it."""

import io
import json

from playwright.sync_api import expect
from pptx import Presentation

from tests.browser.test_lessons import next_step
from tests.markets import RELEASED

STORED = json.loads((RELEASED / "browser.json").read_bytes())
PLANT = """async ({ local, session, deck }) => {
    Object.assign(localStorage, local);
    Object.assign(sessionStorage, session);
    const opening = indexedDB.open("simlab", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("kept").put(deck, "deck");
    await new Promise((resolve) => { opening.onsuccess = resolve; });
    opening.result.close();
}"""
VIEWS = [
    *("Results", "Supply and demand at bus B", "Objective", "Shadow prices", "Settlement"),
    *("Welfare and Rent of line AB against limit of line AB", "Sequence of markets", "Who wins and loses"),
    *("KKT conditions", "Market properties", "Simplex", "Redispatch", "Prices", "Commitment", "Branch and bound"),
    *("Losses in period 1", "Reserve in period 1"),
]


def returning(open_app, server, session):
    """A visitor whose browser holds the release's keys before the app first runs."""

    def plant(page):
        page.goto(server.url + "assets/icon.svg")
        page.evaluate(PLANT, {**STORED, "session": session})

    return open_app(before=plant)


def test_the_case_earlier_work_preferences_and_deck_come_back(open_app, server):
    app = returning(open_app, server, {})
    assert app.case == json.loads(STORED["local"]["simlab.case"])
    expect(app.page.locator("html")).to_have_attribute("data-bs-theme", "dark")
    app.menu("File", "Defaults")
    expect(app.field("Offer price")).to_have_value("33")
    app.menu("Export", "Deck")
    _, content = app.download(lambda: app.click("Download PowerPoint"))
    (slide,) = Presentation(io.BytesIO(content)).slides
    assert slide.shapes.title.text == "Settlement"
    assert "2 × 55 − 1 × 20 = 90" in slide.notes_slide.notes_text_frame.text
    app.press("Escape")
    app.menu("File", "Earlier work")
    app.page.locator(".shelf").get_by_role("button", name="Three buses").first.click()
    app.settle()
    assert app.case == json.loads(json.loads(STORED["local"]["simlab.earlier"])[0]["case"])


def test_a_lesson_under_way_carries_on(open_app, server):
    app = returning(open_app, server, STORED["session_in_lesson"])
    expect(app.page.locator(".lesson-count")).to_contain_text("2 of")


def test_a_lesson_file_opens_the_views_that_it_names(app):
    app.open(RELEASED / "lesson.json")
    for title in VIEWS:
        expect(app.dock.locator(f"[data-view^={json.dumps(title)}]").first).to_be_visible()
        next_step(app)
    expect(app.dock.locator(".ag-cell", has_text="AB")).to_be_visible()
