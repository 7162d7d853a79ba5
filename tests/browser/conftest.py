import shutil

import pytest
from playwright.sync_api import sync_playwright

from run import BROWSERS
from tests.browser.driver import App, KeptTab, Server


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


@pytest.fixture(scope="session")
def kept_tab(browser, server):
    return KeptTab(browser, server.url)


@pytest.fixture
def open_app(browser, server, kept_tab, request):
    """Opens the app as a new visitor. A script error, or a request to another host, fails the test."""
    opened, failures = [], request.session.testsfailed

    def visit(url=server.url, **context_options):
        is_plain = url == server.url and set(context_options) <= {"viewport", "permissions"}
        is_free = all(each.page is not kept_tab.page for each in opened)
        opened.append(
            kept_tab.open(**context_options) if is_plain and is_free else App(browser, url, **context_options)
        )
        return opened[-1]

    yield visit
    for each in opened:
        if each.page is not kept_tab.page:
            each.page.context.close()
        elif each.page.is_closed() or request.session.testsfailed > failures:
            kept_tab.discard()  # A failed test may have left a key or a button down.
        else:
            kept_tab.clear(each)
    assert [problem for each in opened for problem in each.problems] == []


@pytest.fixture
def app(open_app):
    return open_app()
