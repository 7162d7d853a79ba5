import struct
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.browser.driver import ROOT

EXAMPLES = ROOT / "simlab/lessons/examples"


def saved(app, place, kind):
    place.get_by_role("button", name="Save as PNG or SVG").first.click()
    file = app.download(lambda: app.click(f"Save {kind}"))
    app.press("Escape")
    return file


def words(svg):
    """The picture's text, having checked that it needs nothing from the page."""
    assert not any(mark in svg for mark in (b"var(--", b"foreignObject", b"127.0.0.1"))
    assert b"@font-face{font-family:Inter" in svg
    texts = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return ["".join(text.itertext()).replace("\xa0", " ") for text in texts]


@pytest.mark.parametrize(
    ("tab", "drawn", "expected"),
    [
        ("Overview", ".chart-labels", {"Gas runs although Hydro is cheaper", "$7,200", "Gas 60 of 300"}),
        ("Objective", "table", {"160.00 × 150 MW =", "24,000.00"}),
        ("Shadow prices", ".ag-cell", {"Limit of A–C, forwards", "90.00 $/MWh", "Size of City's bid 1"}),
        ("Settlement", ".ag-cell", {"Hydro", "19,200"}),
    ],
)
def test_a_view_saves_whole_with_real_text_and_no_controls(app, tab, drawn, expected):
    app.tab(tab)
    expect(app.dock.locator(drawn).first).to_be_visible()
    name, svg = saved(app, app.dock, "SVG")
    assert name.startswith("spring-washer-") and name.endswith(".svg")
    found = set(words(svg))
    assert expected <= found
    assert not found & {"Copy", "Add to deck", "Relax by 1", "Binding only", "Whole market"}
    _, png = saved(app, app.dock, "PNG")
    assert png.startswith(b"\x89PNG") and max(struct.unpack(">II", png[16:24])) == 3840


def test_the_inspectors_sketch_saves(app):
    app.select("generator", "Hydro")
    _, svg = saved(app, app.inspector.locator("[data-view]:has(.sketch)"), "SVG")
    assert any("Hydro" in text for text in words(svg))


def test_the_diagram_saves(app):
    name, svg = app.download(lambda: app.menu("Export", "SVG"))
    assert name == "spring-washer-diagram.svg"
    assert "$80.00" in words(svg)


def test_a_character_that_xml_forbids_does_not_spoil_a_chart(app):
    generator = {"id": "Ga\ufffes", "bus": "A", "offers": [{"mw": 100, "price": 20}]}
    loads = [{"id": "L", "bus": "A", "fixed_mw": [50, 90]}]
    case = {"periods": 2, "buses": [{"id": "A"}], "generators": [generator], "loads": loads}
    app.open(case | {"settings": {"commitment": True}})
    app.tab("Over time")
    app.click("On/off")
    expect(app.dock.locator(".ytick")).to_have_count(1)
    assert {"Gas", "Period 1"} <= set(words(saved(app, app.dock, "SVG")[1]))


def test_an_export_names_its_period_and_stage(app):
    app.open(EXAMPLES / "80-day-ahead.json")
    app.page.evaluate("simlab.app.update({ period: 18 })")
    app.tab("Supply and demand")
    expect(app.dock.locator(".chart-labels")).to_be_visible()
    name, svg = saved(app, app.dock, "SVG")
    assert name.endswith("-supply-and-demand-period-19.svg") and words(svg)[0].endswith(" in period 19")
    assert app.download(lambda: app.menu("Export", "SVG"))[0].endswith("-diagram-period-19.svg")
    app.open(EXAMPLES / "86-market-sequence.json")
    app.tab("Later markets")
    app.click("Balancing")
    assert "-later-market-" in app.download(lambda: app.menu("Export", "SVG"))[0]
