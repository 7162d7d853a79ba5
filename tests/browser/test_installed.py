"""The wheel, used from outside the checkout."""

import subprocess
import sys
import zipfile

from playwright.sync_api import expect

from tests.browser.driver import ROOT, Server


def test_the_wheel_serves_the_whole_app(open_app, tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path)
    case = ROOT / "simlab" / "lessons" / "examples" / "10-first-market.json"
    with Server(str(case), workers=None, command=(sys.executable, "-m", "simlab", "serve"), cwd=tmp_path) as server:
        app = open_app(server.url)
        expect(app.page.locator(".canvas-price")).to_have_text("$70.00")
        app.tab("Supply and demand")
        expect(app.dock.locator(".js-plotly-plot")).to_be_visible()
        app.click("Load")
        app.page.reload()
        app.settle()
        assert len(app.case["loads"]) == 2
