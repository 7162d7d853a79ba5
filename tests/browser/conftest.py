import shutil

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="session")
def browser():
    """Playwright's own Chromium, or else one already on this computer."""
    with sync_playwright() as playwright:
        installed = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
        own = shutil.which(playwright.chromium.executable_path)
        launched = playwright.chromium.launch(executable_path=own or installed)
        yield launched
        launched.close()
