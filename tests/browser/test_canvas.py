"""The canvas on a page of its own: gestures in, edits out."""

from collections import Counter
from itertools import combinations
from pathlib import Path
from urllib.parse import urlparse
from xml.etree import ElementTree

import pytest

from simlab.drawing.layout import place

ROOT = Path(__file__).parents[2]
EMPTY = (60, 300)


def scene_of(buses, links=(), generators=(), loads=()):
    points = place(buses, links, {}, Counter([*generators, *loads]))
    prices = [{"price": "$20.00", "colour": "#2b7fc3"}, {"price": "$1,000.00", "colour": "#d9622b"}]
    flows = [{"text": "70 / 80 MW", "direction": 1}, {"text": "80 / 80 MW · full", "direction": -1, "full": True}]
    return {
        "buses": [{"id": bus, "x": x, "y": y, "label": bus, "states": prices} for bus, (x, y) in points.items()],
        "lines": [{"id": f"line{n}", "from": a, "to": b, "states": flows} for n, (a, b) in enumerate(links)],
        "devices": [
            {"kind": kind, "id": f"{kind}{n}", "bus": bus, "states": [{"text": "90 of 300 MW at $20"}]}
            for kind, homes in (("generator", generators), ("load", loads))
            for n, bus in enumerate(homes)
        ],
        "legend": {"low": "$20", "high": "$1,000 /MWh", "stops": ["#2b7fc3", "#d9622b"]},
    }


def triangle():
    return scene_of("ABC", ["AB", "AC", "BC"], "AB", "C")


class Canvas:
    def __init__(self, page):
        self.page = page

    def call(self, method, *arguments):
        return self.page.evaluate("([method, values]) => canvas[method](...values)", [method, list(arguments)])

    def heard(self, what="edits"):
        return self.page.evaluate("what => heard[what]", what)

    def at(self, selector):
        box = self.page.locator(selector).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def bus(self, name):
        return self.at(f'[data-kind="bus"][data-id="{name}"] .canvas-bar')

    def drag(self, start, end, drop=True):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=4)
        if drop:
            self.page.mouse.up()


@pytest.fixture
def canvas(browser):
    def serve(route):
        path = ROOT / urlparse(route.request.url).path.lstrip("/")
        route.fulfill(path=path, content_type="text/javascript" if path.suffix == ".mjs" else None)

    page = browser.new_page(viewport={"width": 880, "height": 390}, has_touch=True)
    errors = []
    page.on("pageerror", errors.append)
    page.route("**/*", serve)
    page.goto("http://canvas.test/tests/browser/canvas_page.html")
    canvas = Canvas(page)
    canvas.call("show", triangle())
    yield canvas
    page.close()
    assert not errors


def test_a_tool_adds_by_click_or_by_drag(canvas):
    spot = canvas.call("freeSpot")
    canvas.page.click("#bus")
    canvas.drag(canvas.at("#generator"), canvas.bus("C"))
    canvas.drag(canvas.at("#load"), EMPTY)
    clicked, on_bus, on_nothing = canvas.heard()
    assert clicked == {"op": "add", "kind": "bus", **spot}
    assert on_bus == {"op": "add", "kind": "generator", "bus": "C"}
    assert on_nothing["new_bus"]
    assert on_nothing["x"] % 20 == on_nothing["y"] % 20 == 0


def test_a_first_bus_stays_where_it_was_dropped(canvas):
    canvas.call("show", scene_of([]), {"fit": True})
    canvas.drag(canvas.at("#bus"), (300, 150))
    (edit,) = canvas.heard()
    canvas.call("show", {"buses": [{"id": "A", "x": edit["x"], "y": edit["y"]}]})
    assert canvas.bus("A") == pytest.approx((300, 150), abs=14)


def test_a_drag_follows_the_pointer_and_is_one_edit_at_the_drop(canvas):
    x, y = canvas.bus("C")
    canvas.drag((x, y), (x + 100, y), drop=False)
    assert canvas.heard() == []
    canvas.page.mouse.up()
    assert [(edit["op"], len(edit["buses"])) for edit in canvas.heard()] == [("move", 1)]
    assert canvas.bus("C") == pytest.approx((x + 100, y), abs=11)


def test_a_cancelled_drag_leaves_no_trace(canvas):
    start = canvas.bus("C")
    canvas.drag(start, EMPTY, drop=False)
    assert canvas.call("cancel")
    canvas.page.mouse.up()
    assert (canvas.heard(), canvas.bus("C"), canvas.call("cancel")) == ([], start, False)


def test_a_marquee_selects_buses_that_then_move_together(canvas):
    canvas.page.keyboard.down("Shift")
    canvas.drag((20, 60), (860, canvas.bus("A")[1] + 10))
    canvas.page.keyboard.up("Shift")
    x, y = canvas.bus("A")
    canvas.drag((x, y), (x + 40, y))
    canvas.call("nudge", 0, 1)
    dragged, nudged = (edit["buses"] for edit in canvas.heard())
    assert [bus["id"] for bus in dragged] == ["A", "B"]
    assert nudged == [{**bus, "y": bus["y"] + 20} for bus in dragged]


def test_devices_and_line_ends_move_to_another_bus(canvas):
    canvas.drag(canvas.at('[data-id="generator0"] .canvas-symbol'), canvas.bus("C"))
    canvas.page.mouse.click(*canvas.at('[data-id="line0"] .canvas-label'))
    canvas.drag(canvas.at('[data-handle="to"]'), canvas.bus("C"))
    assert canvas.heard() == [
        {"op": "attach", "kind": "generator", "id": "generator0", "bus": "C"},
        {"op": "attach", "kind": "line", "id": "line0", "end": "to", "bus": "C"},
    ]


def test_after_one_line_a_drag_from_its_bus_draws_another(canvas):
    canvas.page.click("#line")
    canvas.drag(canvas.bus("A"), canvas.bus("B"))
    canvas.call("setSelection", [{"kind": "line", "id": "line0"}])
    tap = canvas.page.locator('[data-id="line0"] .canvas-trace').evaluate(
        "trace => { const { x, y } = trace.getPointAtLength(0).matrixTransform(trace.getScreenCTM()); return [x, y]; }"
    )
    canvas.drag(tap, canvas.bus("C"))
    canvas.drag(canvas.bus("A"), EMPTY)
    *lines, last = canvas.heard()
    assert lines == [{"op": "add", "kind": "line", "from": "A", "to": bus} for bus in "BC"]
    assert last["op"] == "move"


def test_a_tall_pane_stretches_the_drawing_but_not_the_case(canvas):
    canvas.page.set_viewport_size({"width": 700, "height": 900})
    canvas.page.wait_for_function(
        "document.querySelector('.canvas-sheet').lastChild.getBoundingClientRect().height > 500"
    )
    x, y = canvas.bus("C")
    canvas.drag((x, y), (x + 60, y))
    assert canvas.heard()[0]["buses"][0]["y"] == triangle()["buses"][2]["y"]


@pytest.mark.parametrize("way", ["drag", "taps", "keys", "handle", "selection"])
def test_ways_to_draw_a_line(canvas, way):
    page = canvas.page
    if way == "drag":
        page.click("#line")
        canvas.drag(canvas.bus("A"), canvas.bus("B"))
    elif way == "taps":
        page.tap("#line")
        page.touchscreen.tap(*canvas.bus("A"))
        page.touchscreen.tap(*canvas.bus("B"))
    elif way == "keys":
        page.focus("#line")
        for key in ("Enter", "Enter", "Tab", "Space"):
            page.keyboard.press(key)
    elif way == "handle":
        page.mouse.move(*canvas.bus("A"))
        canvas.drag(canvas.at('[data-handle="line"]'), canvas.bus("B"))
    else:
        canvas.call("setSelection", [{"kind": "bus", "id": name} for name in "AB"])
        page.click("#line")
    assert canvas.heard() == [{"op": "add", "kind": "line", "from": "A", "to": "B"}]
    assert page.get_attribute("#line", "aria-pressed") == "false"


def test_clicks_select_and_a_double_click_renames(canvas):
    bus = {"kind": "bus", "id": "A"}
    canvas.page.mouse.dblclick(*canvas.bus("A"))
    canvas.page.click('[data-id="load0"] .canvas-symbol', modifiers=["Shift"])
    canvas.page.mouse.click(*EMPTY)
    assert canvas.heard("renames") == [bus]
    assert canvas.heard("selections")[-2:] == [[bus, {"kind": "load", "id": "load0"}], []]


def test_the_wheel_zooms_at_the_pointer_and_empty_space_pans(canvas):
    (x, y), other = canvas.bus("A"), canvas.bus("B")
    canvas.page.mouse.move(x, y)
    canvas.page.mouse.wheel(0, 200)
    canvas.page.wait_for_timeout(250)
    assert canvas.bus("B")[0] < other[0] - 50
    canvas.drag(EMPTY, (EMPTY[0] + 30, EMPTY[1]))
    assert canvas.bus("A") == pytest.approx((x + 30, y), abs=1)


def test_two_fingers_zoom(canvas):
    gap = canvas.bus("B")[0] - canvas.bus("A")[0]
    session = canvas.page.context.new_cdp_session(canvas.page)
    for kind, xs in (("touchStart", (400, 500)), ("touchMove", (350, 550)), ("touchEnd", ())):
        points = [{"id": finger, "x": x, "y": 80} for finger, x in enumerate(xs)]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert canvas.bus("B")[0] - canvas.bus("A")[0] == pytest.approx(2 * gap, rel=0.02)
    assert canvas.heard() == []


def test_a_read_only_diagram_makes_no_edits(canvas):
    canvas.call("setReadOnly", True)
    canvas.drag(canvas.bus("A"), EMPTY)
    canvas.page.click("#bus")
    assert canvas.heard() == []


def test_a_period_changes_the_numbers_but_not_the_geometry(canvas):
    before = canvas.bus("C"), canvas.at('[data-id="line0"] .canvas-label rect')
    canvas.call("setPeriod", 1)
    assert canvas.page.locator(".canvas-price").all_text_contents() == ["$1,000.00"] * 3
    assert canvas.bus("C") == before[0]
    assert canvas.at('[data-id="line0"] .canvas-label rect') == pytest.approx(before[1], abs=0.1)


CROWDS = {
    "triangle": triangle,
    "one busy bus": lambda: scene_of("A", [], "A" * 8, "A" * 4),
    "parallel lines": lambda: scene_of("AB", ["AB", "BA", "AB"], "AAB", "ABB"),
    "five buses": lambda: scene_of("ABCDE", ["AB", "AD", "AE", "BC", "CD", "DE"], "AACDE", "BCD"),
}


@pytest.mark.parametrize("name", CROWDS)
def test_every_part_is_labelled_in_view_and_nothing_collides(canvas, name):
    canvas.call("show", CROWDS[name](), {"fit": True})
    canvas.call("setPeriod", 1)
    assert canvas.page.locator(".canvas-label").count() == canvas.page.locator("[data-kind]").count()
    boxes = canvas.page.locator(".canvas-label, .canvas-symbol, .canvas-bar, .canvas-legend").evaluate_all(
        "all => all.map(each => each.getBoundingClientRect().toJSON())"
    )
    assert all(box["left"] >= 0 and box["right"] <= 880 and box["top"] >= 48 and box["bottom"] <= 390 for box in boxes)
    for a, b in combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
        assert min(across, down) < 1


def test_a_large_grid_drops_detail_until_a_part_is_revealed(canvas):
    names = [f"b{number}" for number in range(400)]
    canvas.call("show", scene_of(names, [], names), {"fit": True})
    assert canvas.page.locator('.canvas-busName, .canvas-flow, [data-kind="generator"]').count() == 0
    canvas.call("reveal", {"kind": "generator", "id": "generator399"})
    x, y = canvas.at('[data-id="generator399"] .canvas-label')
    assert 0 < x < 880
    assert 0 < y < 390


def test_the_export_is_standalone_and_names_stay_text(canvas):
    names = ['<b>"A" & B</b>', "__proto__", "Ōhau\x01"]
    canvas.call("show", scene_of(names, [names[:2]], names))
    canvas.call("setSelection", [{"kind": "bus", "id": "__proto__"}])
    picture = canvas.call("toSvg", {"aspect": 16 / 9})
    texts = {text.text for text in ElementTree.fromstring(picture["svg"]).findall(".//{*}text")}
    assert {*names[:2], "Ōhau", "$20.00", "$1,000 /MWh"} <= texts
    assert picture["width"] / picture["height"] == pytest.approx(16 / 9, abs=0.01)
    assert not any(furniture in picture["svg"] for furniture in ("var(", "halo", "handle", "tabindex"))
