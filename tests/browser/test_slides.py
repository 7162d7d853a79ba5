import io
from xml.etree import ElementTree

from PIL import Image
from playwright.sync_api import expect
from pptx import Presentation
from pytest import approx

from simlab.server.limits import MAX_REQUEST_BYTES
from simlab.ui.downloads.slides import MOST_SLIDES
from tests.browser.driver import ROOT

COPY_FIRST_VIEW = """async ({ copies, padding }) => {
    const { inStore } = await import("/assets/app/database.mjs");
    const [first] = simlab.app.state.deck;
    const png = btoa(atob(first.png) + " ".repeat(padding));
    const deck = Array.from({ length: copies }, (_, n) => ({ ...first, png, id: `${n}`, title: `View ${n}` }));
    await inStore("kept", "readwrite", async (store) => store.put(deck, "deck"));
    new BroadcastChannel("simlab.deck").postMessage("changed");
}"""


def test_a_picture_takes_a_shape_and_a_background_and_goes_to_the_clipboard(open_app):
    app = open_app(permissions=["clipboard-read", "clipboard-write"])
    app.menu("Export", "Diagram for a slide")
    app.click("4:3")
    app.click("Transparent")
    image = Image.open(io.BytesIO(app.download(lambda: app.click("Save PNG"))[1]))
    assert image.width / image.height == approx(4 / 3, abs=0.01) and image.getpixel((0, 0))[3] == 0
    app.click("16:9")
    svg = ElementTree.fromstring(app.download(lambda: app.click("Save SVG"))[1])
    assert float(svg.get("width")) / float(svg.get("height")) == approx(16 / 9, abs=0.01)
    app.click("Copy")
    expect(app.page.locator("#toasts")).to_contain_text("Copied")
    assert app.page.evaluate("navigator.clipboard.read().then((items) => items[0].types)") == ["image/png"]


def test_collected_views_survive_a_reload_and_become_a_deck(app):
    def collect(item):
        app.menu("Export", item)
        app.click("Add to deck")
        expect(app.page.locator(".slide-dialog")).to_have_count(0)

    collect("Diagram for a slide")
    app.tab("Settlement")
    expect(app.dock.locator(".ag-cell").first).to_be_visible()
    collect("Open tab for a slide")
    app.page.reload()
    app.settle()
    app.menu("Export", "Deck")
    app.field("Title of view 1").fill("<b>One full line</b>")
    name, content = app.download(lambda: app.click("Download PowerPoint"))
    diagram, settlement = Presentation(io.BytesIO(content)).slides
    assert (name, diagram.shapes.title.text) == ("Spring washer.pptx", "<b>One full line</b>")
    assert diagram.shapes[1].image.content_type == "image/jpeg"
    assert "2 × 50 − 1 × 20 = 80" in diagram.notes_slide.notes_text_frame.text
    (table,) = (shape.table for shape in settlement.shapes if shape.has_table)
    assert {"Hydro", "19,200"} <= {cell.text for cell in table.iter_cells()}


def test_a_slide_holds_all_that_its_view_showed(app):
    app.open(ROOT / "simlab/lessons/examples/70-uplift.json")
    for count, title in enumerate(("Commitment", "Equilibrium"), 1):
        app.tab(title)
        app.dock.get_by_role("button", name="Add to deck").click()
        app.page.wait_for_function("(count) => simlab.app.state.deck.length === count", arg=count)
    steps, table = app.page.evaluate("simlab.app.state.deck")
    assert (steps["title"], steps["tables"]) == ("Gas makes a loss at these prices", [])
    assert table["title"].startswith("Not an equilibrium") and table["tables"]


def fill_deck(app, copies, padding=0):
    """Add the diagram, and copy it as another tab would. Padding makes each picture that many bytes heavier."""
    app.menu("Export", "Diagram for a slide")
    app.click("Add to deck")
    expect(app.page.locator(".slide-dialog")).to_have_count(0)
    app.page.evaluate(COPY_FIRST_VIEW, {"copies": copies, "padding": padding})
    app.page.wait_for_function("(copies) => simlab.app.state.deck.length === copies", arg=copies)


def titles(content):
    return [slide.shapes.title.text for slide in Presentation(io.BytesIO(content)).slides]


def test_a_full_deck_takes_no_more_and_downloads_as_one_file(app):
    fill_deck(app, MOST_SLIDES)
    app.menu("Export", "Diagram for a slide")
    expect(app.page.locator(".slide-dialog")).to_contain_text("The deck is full")
    expect(app.button("Add to deck")).to_be_disabled()
    app.press("Escape")
    app.menu("Export", "Deck")
    name, content = app.download(lambda: app.click("Download PowerPoint"))
    assert (name, len(titles(content))) == ("Spring washer.pptx", MOST_SLIDES)


def test_a_deck_beyond_one_request_comes_in_parts(app):
    fill_deck(app, 20, padding=MAX_REQUEST_BYTES // 25)
    files = []
    app.page.on("download", lambda file: files.append(file))
    app.menu("Export", "Deck")
    with app.page.expect_download(lambda file: "2 of 2" in file.suggested_filename, timeout=90_000):
        app.click("Download PowerPoint")
    expect(app.page.locator("#toasts")).to_contain_text("it comes as 2")
    assert [title for file in files for title in titles(file.path().read_bytes())] == [f"View {n}" for n in range(20)]
