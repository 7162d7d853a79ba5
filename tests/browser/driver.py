"""Drives the real app in a real browser, by the gestures and labels a user has."""

import json
from pathlib import Path

from playwright.sync_api import expect

from tests.server.process import ROOT, Server  # noqa: F401

VIEWPORT = {"width": 1280, "height": 720}
CLEAR_STORAGE = """async () => {
    localStorage.clear();
    sessionStorage.clear();
    for (const { name } of await indexedDB.databases()) {
        await new Promise((onsuccess, onerror) => {
            Object.assign(indexedDB.deleteDatabase(name), { onsuccess, onerror });
        });
    }
}"""
expect.set_options(timeout=20_000)


class KeptTab:
    """One tab for test after test. It keeps its caches of files and compiled scripts, and nothing of a visitor."""

    def __init__(self, browser, url):
        self.browser, self.url, self.page = browser, url, None

    def open(self, viewport=VIEWPORT, permissions=()):
        self.page = self.page or self.browser.new_context(viewport=VIEWPORT).new_page()
        self.page.set_viewport_size(viewport)
        if permissions:
            self.page.context.grant_permissions(permissions)
        try:
            return App(self.browser, self.url, page=self.page)
        except BaseException:
            self.discard()
            raise

    def clear(self, app):
        page, context = self.page, self.page.context
        for event, listener in app.listeners.items():
            page.remove_listener(event, listener)
        for other in context.pages:
            if other is not page:
                other.close()
        page.unroute_all(behavior="ignoreErrors")
        context.clear_permissions()
        context.clear_cookies()
        page.mouse.move(0, 0)
        # A page of the same origin reaches the app's storage, and runs nothing that could write to it again.
        page.goto(self.url + "assets/icon.svg")
        page.evaluate(CLEAR_STORAGE)

    def discard(self):
        self.page.context.close()
        self.page = None


class App:
    def __init__(self, browser, url, before=None, page=None, **context_options):
        """Opens in a new context, unless it is given a page."""
        self.page = page = page or browser.new_context(**{"viewport": VIEWPORT, **context_options}).new_page()
        page.set_default_timeout(20_000)
        self.problems, self.requests = [], []
        self.inspector, self.dock = page.locator("#inspector"), page.locator("#sheet-view")
        self.status = page.locator("#status")
        origin = "/".join(url.split("/")[:3])
        self.listeners = {
            "pageerror": lambda error: self.problems.append(error.stack or str(error)),
            "request": lambda request: self._note(request.url, origin),
        }
        for event, listener in self.listeners.items():
            page.on(event, listener)
        if before:
            before(page)
        page.goto(url)
        # Modules have run by the time a page has loaded, so there is no use in waiting for one that failed.
        assert page.evaluate("Boolean(window.simlab)"), f"The page did not start: {self.problems}"
        self.settle()

    def _note(self, url, origin):
        self.requests.append(url)
        if not url.startswith((origin, "data:", "blob:")):
            self.problems.append(f"a request to {url}")

    def settle(self):
        """Wait until every edit is answered and every panel is drawn."""
        self.page.wait_for_function(
            """() => {
                const calm = window.simlab?.app.settled;
                window.calmFrames = calm ? (window.calmFrames ?? 0) + 1 : 0;
                return window.calmFrames > 5 && !(window.calmFrames = 0);
            }""",
            timeout=90_000,
        )

    @property
    def case(self):
        return json.loads(self.page.evaluate("simlab.app.state.case"))

    def part(self, kind, name):
        return self.page.locator(f'#diagram [data-kind="{kind}"][data-id={json.dumps(name, ensure_ascii=False)}]')

    def centre(self, kind, name):
        """A point on the part's symbol."""
        return self.part(kind, name).evaluate(
            """part => {
                const trace = part.querySelector(".canvas-trace");
                if (!trace) {
                    const box = part.querySelector(".canvas-bar, .canvas-symbol").getBoundingClientRect();
                    return [box.x + box.width / 2, box.y + box.height / 2];
                }
                const point = trace.getPointAtLength(trace.getTotalLength() / 2).matrixTransform(trace.getScreenCTM());
                return [point.x, point.y];
            }"""
        )

    def select(self, kind, name):
        self.page.mouse.click(*self.centre(kind, name))
        self.settle()

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=6)
        self.page.mouse.up()
        self.settle()

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True).first

    def click(self, name):
        self.button(name).click()
        self.settle()

    def menu(self, menu, item):
        self.button(menu).click()
        self.page.locator(".dropdown-menu.show .dropdown-item", has_text=item).first.click()
        self.settle()

    def tab(self, title):
        """Open a tab, or a view in any tab, by its title."""
        tabs = self.page.evaluate("simlab.app.state.tabs")
        owner = next((tab["title"] for tab in tabs if title in [view["title"] for view in tab["views"]]), title)
        self.page.get_by_role("tab", name=owner, exact=True).click()
        if owner != title:
            view = self.page.locator(".views").get_by_role("button", name=title, exact=True)
            view.click() if view.count() else self.find(title)
        self.settle()

    @property
    def views(self):
        tabs = self.page.evaluate("simlab.app.state.tabs")
        return [view["title"] for tab in tabs for view in tab["views"] if view["listed"]]

    def find(self, words):
        self.page.keyboard.press("Control+k")
        self.page.get_by_label("Name to find").fill(words)
        self.press("Enter")

    def unfold(self, title):
        """Open one of the folded parts of the selection's card."""
        link = self.page.locator(".folds").get_by_role("button", name=title)
        if link.get_attribute("aria-expanded") == "false":
            link.click()
            self.settle()

    def add_rule(self, title):
        self.click("+ Rule")
        self.inspector.get_by_role("button", name=title, exact=True).click()
        self.settle()

    def chip(self, words):
        chip = self.page.locator("#rules").get_by_role("button", name=words)
        if chip.get_attribute("aria-pressed") == "false":
            chip.click()
            self.settle()

    def field(self, label):
        return self.page.get_by_label(label, exact=True).first

    def fill(self, label, text):
        self.field(label).fill(str(text))
        self.field(label).press("Enter")
        self.settle()

    def press(self, keys):
        self.page.keyboard.press(keys)
        self.settle()

    def open(self, case, name="case.json"):
        """Open a dictionary, a path or bytes through the File menu."""
        if isinstance(case, Path):
            case, name = case.read_bytes(), case.name
        if isinstance(case, dict):
            case = json.dumps({"format": "simlab-case", "version": 1, **case}).encode()
        with self.page.expect_file_chooser() as chooser:
            self.menu("File", "Open")
        chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": case})
        self.settle()

    def download(self, gesture):
        with self.page.expect_download() as download:
            gesture()
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()
