import shutil

import pytest
from playwright.sync_api import sync_playwright

from run import BROWSERS
from tests.browser.driver import App, Server


@pytest.fixture(scope="session")
def browser():
    """Playwright's own Chromium, or else one already on this computer."""
    with sync_playwright() as playwright:
        installed = next(filter(None, map(shutil.which, BROWSERS)), None)
        own = shutil.which(playwright.chromium.executable_path)
        launched = playwright.chromium.launch(executable_path=own or installed)
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running


@pytest.fixture
def open_app(browser, server):
    """Opens the app as a new visitor. A script error, or a request to another host, fails the test."""
    opened = []

    def visit(url=server.url, **context_options):
        opened.append(App(browser, url, **context_options))
        return opened[-1]

    yield visit
    for each in opened:
        each.page.context.close()
    assert [problem for each in opened for problem in each.problems] == []


@pytest.fixture
def app(open_app):
    return open_app()
