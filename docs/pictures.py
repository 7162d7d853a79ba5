"""Retake the manual's pictures from the running app: python -m docs.pictures"""

import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

from run import BROWSERS
from tests.browser.driver import App, Server

DOCS = Path(__file__).parent


def first_screen(app):
    app.page.locator("#invitation .icon").click()
    app.select("bus", "C")


PICTURES = {"screenshot": first_screen}


def main():
    with Server() as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=next(filter(None, map(shutil.which, BROWSERS)), None))
        for name, prepare in PICTURES.items():
            app = App(browser, server.url, reduced_motion="reduce")
            prepare(app)
            app.page.mouse.move(0, 0)
            app.page.wait_for_timeout(500)
            app.page.screenshot(path=DOCS / f"{name}.png")
            app.page.context.close()


if __name__ == "__main__":
    main()
