"""Retake the manual's pictures from the running app: python -m docs.pictures"""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from run import BROWSERS
from tests.browser.driver import App, Server

FOLDER = Path(__file__).parent / "pictures"


def why(app):
    app.select("bus", "C")


def build(app):
    app.menu("File", "New market")
    for part in ("Bus", "Generator", "Load"):
        app.click(part)
    app.select("generator", app.case["generators"][0]["id"])


def rules(app):
    app.click("+ Rule")


def course(app):
    app.click("Lessons")


def lesson(app):
    app.page.evaluate("simlab.app.run('lesson', { key: 'spring-washer' })")
    app.settle()
    while not app.page.locator(".prediction input").count():
        app.page.evaluate("simlab.app.run('lesson_next')")
        app.settle()
    app.page.locator(".prediction input").fill("20")
    app.click("Check")


def present(app):
    app.press("h")


def record(app):
    app.menu("File", "Record a lesson")
    app.fill("What this step says", "One full line splits the prices.")
    app.select("bus", "C")
    app.field("Figure to ask about").select_option(label="Ask: price at bus C")
    app.field("What this step says").fill("No offer is above $50.")


def slide(app):
    app.menu("Export", "Diagram for a slide")


def game(app):
    app.click("Class game")
    app.page.get_by_text("A load pocket").click()
    app.click("Start with the class")
    code = app.page.locator(".join-code").inner_text()
    app.click("Start round 1")
    for name, plant, step in (("A", "Hydro", [200, 29]), ("B", "Gas", [120, 85]), ("C", "Coal", [200, 48])):
        for route, body in (
            ("join", {"code": code, "nickname": name}),
            ("submit", {"serial": 1, "offer": {plant: [step]}}),
        ):
            app.page.request.post(f"{app.page.url}game/{route}", data={"token": name * 32, **body})
    app.click("Close round")
    app.page.locator("#game .main-svg").first.wait_for()


PICTURES = (why, build, rules, course, lesson, present, record, slide, game)


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        Server("--database", f"sqlite:///{folder}/games.sqlite") as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=next(filter(None, map(shutil.which, BROWSERS)), None))
        for prepare in PICTURES:
            app = App(browser, server.url, reduced_motion="reduce")
            app.page.locator("#invitation .icon").click()
            prepare(app)
            app.page.evaluate("simlab.app.update({ toasts: [] })")
            app.page.mouse.move(0, 0)
            app.page.wait_for_timeout(500)
            app.page.screenshot(path=FOLDER / f"{prepare.__name__}.png")
            app.page.context.close()


if __name__ == "__main__":
    main()
