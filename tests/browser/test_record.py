import io
import re

from playwright.sync_api import expect
from pptx import Presentation


def copied(app, label):
    app.page.evaluate("navigator.clipboard.writeText = async (text) => { window.copied = text; }; window.copied = null")
    app.click(label)
    return app.page.wait_for_function("window.copied").json_value()


def test_a_recorded_lesson_survives_a_reload_and_becomes_a_link_and_a_deck(app):
    app.menu("File", "Record a lesson")
    app.fill("What this step says", "C pays {price C}. <b>Why?</b>")
    app.select("line", "A–C")
    app.fill("Limit", 200)
    app.field("Figure to ask about").select_option(label="Ask: price at bus C")
    app.fill("What this step says", "Now the line is larger")
    expect(app.page.locator("#recorder summary")).to_have_text("2 steps")
    app.page.reload()
    app.settle()
    own = app.case

    _, content = app.download(app.button("Deck").click)
    words = [
        shape.text
        for slide in Presentation(io.BytesIO(content)).slides
        for shape in slide.shapes
        if shape.has_text_frame
    ]
    assert "C pays $80/MWh. <b>Why?</b>" in words and any("$20/MWh" in text for text in words)
    app.settle()
    assert app.case == own

    app.page.goto(copied(app, "Copy link"))
    expect(app.page.locator("#lesson")).to_contain_text("C pays $80/MWh. <b>Why?</b>")
    app.click("Next")
    expect(app.page.locator("#lesson")).to_contain_text("What is the price at bus C?")
    expect(app.page.locator("#diagram .canvas-price")).to_have_count(0)


def test_an_embedded_diagram_is_bare_and_leaves_the_visitors_work_alone(app):
    app.click("Share")
    source = re.search(r'src="([^"]+)"', copied(app, "Copy code to embed the diagram in a page"))[1]
    app.page.evaluate("localStorage.setItem('simlab.case', 'mine')")
    app.page.goto(source)
    expect(app.part("bus", "C")).to_contain_text("$80.00")
    expect(app.page.locator("#header")).to_be_hidden()
    assert app.page.evaluate("localStorage.getItem('simlab.case')") == "mine"
