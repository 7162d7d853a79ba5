"""Time from an edit to new prices on the diagram, against an empty Dash round trip in the same browser.

Run from the top of the project: python -m benchmarks.edit_latency
"""

import shutil
import statistics
import sys

from dash import Dash, Input, Output, dcc, html
from playwright.sync_api import sync_playwright
from waitress import create_server

from benchmarks.grids import meshed_grid
from run import BROWSERS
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


def serve_empty_app():
    app = Dash("empty", assets_folder="none")
    app.layout = html.Div([html.Button("Go", id="go"), html.Div(id="out"), dcc.Store(id="unused")])
    app.callback(Output("out", "children"), Input("go", "n_clicks"))(str)
    server = create_server(app.server, host="127.0.0.1", port=0)
    print(f"http://127.0.0.1:{server.effective_port}/", flush=True)
    server.run()


def main():
    empty_app = Server("--empty", command=(sys.executable, "-m", "benchmarks.edit_latency"))
    with sync_playwright() as playwright, Server(workers=None) as server, empty_app:
        browser = playwright.chromium.launch(executable_path=next(filter(None, map(shutil.which, BROWSERS)), None))
        bare = browser.new_page()
        bare.goto(empty_app.url)
        bare.focus("#go")
        for buses in (3, 10, 30):
            app = App(browser, server.url, viewport={"width": 1920, "height": 1080})
            case = meshed_grid(buses)
            case["generators"][0]["offers"] = [{"mw": 10_000, "price": 5}]
            app.open(case)
            app.select("generator", case["generators"][0]["id"])
            edits, trips = [], []
            for n in range(ROUNDS):
                app.field("Offer 1 price").fill(str(6 + n / 10))
                edits.append(app.page.evaluate(CLOCK, ["enter", ".canvas-price"]))
                app.settle()
                bare.wait_for_timeout(100)
                trips.append(bare.evaluate(CLOCK, ["click", "#out"]))
            edit, trip = statistics.median(edits), statistics.median(trips)
            print(f"{buses:>3} buses: edit {edit:5.1f} ms, empty round trip {trip:5.1f} ms, ratio {edit / trip:.2f}")
            app.page.context.close()


if __name__ == "__main__":
    serve_empty_app() if "--empty" in sys.argv else main()
