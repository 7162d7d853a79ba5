"""Time from an edit to new prices on the diagram, against an empty Dash round trip in the same browser.

Run from the top of the project: python -m benchmarks.edit_latency [--year]
"""

import json
import math
import shutil
import statistics
import sys
import time
from itertools import pairwise

from dash import Dash, Input, Output, dcc, html
from playwright.sync_api import sync_playwright
from waitress import create_server

import simlab
from benchmarks.grids import meshed_grid
from run import BROWSERS
from simlab.case.read import case_from_dict
from tests.browser.driver import App, Server

ROUNDS = 30
# Both clocks start at the gesture's event and stop when the text on the page has changed.
CLOCK = """async ([trigger, watched]) => {
    const read = () => [...document.querySelectorAll(watched)].map((element) => element.textContent).join();
    const before = read();
    const changed = new Promise((resolve) => {
        const observer = new MutationObserver(() => read() !== before && (observer.disconnect(), resolve()));
        observer.observe(document.body, { subtree: true, childList: true, characterData: true });
    });
    const began = performance.now();
    const target = document.activeElement;
    if (trigger === "click") target.click();
    else target.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true }));
    await changed;
    return performance.now() - began;
}"""
REQUEST_MS = """() => {
    const edit = performance.getEntriesByType("resource").findLast((entry) => entry.name.endsWith("/edit"));
    performance.clearResourceTimings();
    return edit.duration;
}"""
COUNT_FRAMES = """() => {
    window.frameTimes = [];
    const count = (now) => frameTimes.push(now) && requestAnimationFrame(count);
    requestAnimationFrame(count);
}"""


def serve_empty_app():
    app = Dash("empty", assets_folder="none")
    app.layout = html.Div([html.Button("Go", id="go"), html.Div(id="out"), dcc.Store(id="unused")])
    app.callback(Output("out", "children"), Input("go", "n_clicks"))(str)
    server = create_server(app.server, host="127.0.0.1", port=0)
    print(f"http://127.0.0.1:{server.effective_port}/", flush=True)
    server.run()


def launch(playwright):
    return playwright.chromium.launch(executable_path=next(filter(None, map(shutil.which, BROWSERS)), None))


def solve_ms(case):
    loaded, times = case_from_dict(case), []
    for _ in range(ROUNDS):
        began = time.perf_counter()
        simlab.solve(loaded)
        times.append(1000 * (time.perf_counter() - began))
    return statistics.median(times)


def edits():
    empty_app = Server("--empty", command=(sys.executable, "-m", "benchmarks.edit_latency"))
    with sync_playwright() as playwright, Server(workers=None) as server, empty_app:
        browser = launch(playwright)
        bare = browser.new_page()
        bare.goto(empty_app.url)
        bare.focus("#go")
        print("| Buses | Edit | Empty round trip | Ratio | The edit's request | The browser | A solve alone |")
        print("|---" * 7 + "|")
        for buses in (3, 10, 30):
            app = App(browser, server.url, viewport={"width": 1920, "height": 1080})
            case = meshed_grid(buses)
            case["generators"][0]["offers"] = [{"mw": 10_000, "price": 5}]
            app.open(case)
            app.select("generator", case["generators"][0]["id"])
            app.page.evaluate("performance.clearResourceTimings()")
            rounds = []
            for n in range(ROUNDS):
                app.field("Offer 1 price").fill(str(6 + n / 10))
                edit = app.page.evaluate(CLOCK, ["enter", ".canvas-price"])
                app.settle()
                request = app.page.evaluate(REQUEST_MS)
                bare.wait_for_timeout(100)
                rounds.append((edit, bare.evaluate(CLOCK, ["click", "#out"]), request, edit - request))
            edit, trip, request, rest = map(statistics.median, zip(*rounds, strict=True))
            parts = " | ".join(f"{ms:.1f} ms" for ms in (request, rest, solve_ms(case)))
            print(f"| {buses} | {edit:.1f} ms | {trip:.1f} ms | {edit / trip:.2f} | {parts} |")
            app.page.context.close()


def year():
    """What travels for one bus over 8,760 hours, and how evenly its chart pans."""
    wind_mw = [round(150 + 140 * math.sin(t / 37)) for t in range(8760)]
    load_mw = [round(650 + 200 * math.sin(t * math.pi / 12) + 120 * math.cos(t / 1394)) for t in range(8760)]
    offers = {"Wind": (wind_mw, 0), "Nuclear": (300, 10), "Coal": (300, 30), "Gas": (400, 60)}
    units = [{"id": name, "bus": "A", "offers": [{"mw": mw, "price": price}]} for name, (mw, price) in offers.items()]
    loads = [{"id": "Town", "bus": "A", "fixed_mw": load_mw}]
    with sync_playwright() as playwright, Server(workers=None) as server:
        app = App(launch(playwright), server.url)
        app.open({"periods": 8760, "buses": [{"id": "A"}], "generators": units, "loads": loads})
        app.field("Period").fill("5000")
        app.settle()
        scene_kb = len(json.dumps(app.page.evaluate("simlab.app.state.scene"), separators=(",", ":"))) / 1000
        box = app.dock.locator(".nsewdrag").bounding_box()
        app.page.mouse.move(box["x"] + 0.9 * box["width"], box["y"] + 50)
        app.page.mouse.down()
        app.page.evaluate(COUNT_FRAMES)
        app.page.mouse.move(box["x"] + 0.1 * box["width"], box["y"] + 50, steps=100)
        times = app.page.evaluate("frameTimes")
        with app.page.expect_response(lambda got: '"sheet-view"' in (got.request.post_data or "")) as chart:
            app.page.mouse.up()
        chart_kb, chart_ms = len(chart.value.body()) / 1000, chart.value.request.timing["responseStart"]
    frames = [later - earlier for earlier, later in pairwise(times)]
    print(f"The diagram's scene: {scene_kb:.0f} kB. The chart after a drag: {chart_kb:.0f} kB, in {chart_ms:.0f} ms.")
    slow = statistics.quantiles(frames, n=20)[-1]
    print(f"A frame of the drag: median {statistics.median(frames):.0f} ms, 95th percentile {slow:.0f} ms.")


if __name__ == "__main__":
    serve_empty_app() if "--empty" in sys.argv else year() if "--year" in sys.argv else edits()
