import struct
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect


def saved(app, place, kind):
    return app.download(lambda: place.get_by_role("button", name=f"Save as {kind}").first.click())


def words(svg):
    """The picture's text, having checked that it needs nothing from the page."""
    assert not any(mark in svg for mark in (b"var(--", b"foreignObject", b"127.0.0.1"))
    return ["".join(text.itertext()) for text in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


@pytest.mark.parametrize(
    ("tab", "drawn", "expected"),
    [
        ("Results", ".share-bar", {"Where the $24,000 of benefit goes", "$7,200"}),
        ("Supply and demand", ".legend", {"Supply and demand", "Congestion rent $7,200", "Quantity (MW)"}),
        ("Objective", "table", {"160.00 × 150 MW =", "24,000.00"}),
        ("Shadow prices", ".ag-cell", {"Limit of A–C, forwards", "90.00 $/MWh", "Zero floor of Gas's offer 1"}),
        ("Settlement", ".ag-cell", {"Hydro", "19,200.00"}),
    ],
)
def test_a_view_saves_whole_with_real_text_and_no_controls(app, tab, drawn, expected):
    app.tab(tab)
    expect(app.dock.locator(drawn).first).to_be_visible()
    name, svg = saved(app, app.dock, "SVG")
    assert name.startswith("spring-washer-") and name.endswith(".svg")
    found = set(words(svg))
    assert expected <= found
    assert not found & {"SVG", "PNG", "Relax by 1", "Binding only", "Whole market"}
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
