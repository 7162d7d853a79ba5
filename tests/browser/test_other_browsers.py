"""Build, solve, export and reload in Firefox and WebKit, where they are installed. `.ci/run` installs both."""

import base64
import os
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager

import pytest

# A download is caught as the page offers it, since each browser keeps its files somewhere else.
CATCH_DOWNLOADS = """
    window.saved = {};
    HTMLAnchorElement.prototype.click = async function () {
        const reader = new FileReader();
        reader.onload = () => { window.saved[this.download] = reader.result; };
        reader.readAsDataURL(await (await fetch(this.href)).blob());
    };
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def firefox(folder):
    from marionette_driver.marionette import Marionette

    port = free_port()
    (folder / "user.js").write_text(f'user_pref("marionette.port", {port});')
    command = [shutil.which("firefox-esr"), "--headless", "--marionette", "--no-remote", "--profile", str(folder)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        driver = Marionette("127.0.0.1", port=port)
        driver.raise_for_port(timeout=90)
        driver.start_session()
        driver.set_window_rect(width=1280, height=800)
        yield driver, driver.navigate, lambda script: driver.execute_script(script, sandbox=None)
    finally:
        process.terminate()
        process.wait()


@contextmanager
def webkit(folder):
    from selenium.webdriver import WebKitGTK, WebKitGTKOptions, WebKitGTKService

    screen = subprocess.Popen(["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24"], stdout=subprocess.PIPE)
    try:
        environment = os.environ | {"DISPLAY": f":{int(screen.stdout.readline())}", "HOME": str(folder)}
        service = WebKitGTKService(shutil.which("WebKitWebDriver"), env=environment)
        with WebKitGTK(options=WebKitGTKOptions(), service=service) as driver:
            yield driver, driver.get, driver.execute_script
    finally:
        screen.terminate()
        screen.communicate()


@pytest.mark.parametrize(("start", "programs"), [(firefox, ["firefox-esr"]), (webkit, ["WebKitWebDriver", "Xvfb"])])
def test_build_solve_export_and_reload(server, tmp_path, start, programs):
    if not all(map(shutil.which, programs)):
        pytest.skip(f"needs {' and '.join(programs)}")
    with start(tmp_path) as (driver, visit, run):

        def until(expression):
            for _ in range(600):
                if found := run(f"return {expression}"):
                    return found
                time.sleep(0.1)
            pytest.fail(f"Never true: {expression}")

        def click(words, within="body"):
            until("window.simlab?.app.settled")
            path = f"//{within}//*[self::button or self::a][starts-with(normalize-space(), '{words}')]"
            driver.find_element("xpath", path).click()

        priced = "document.querySelector('.canvas-price')?.textContent === '$70.00'"
        visit(server.url)
        for tool in ("Bus", "Generator", "Load"):
            click(tool, "*[@id='tools']")
        until(priced)
        until("document.querySelector('.chart-label')?.textContent")
        run(CATCH_DOWNLOADS)
        for form, opening in (("svg", b"$70.00"), ("png", b"\x89PNG")):
            click("Export")
            until("!!document.querySelector('.dropdown-menu.show')")
            click(f"Diagram as {form.upper()}")
            address = until(f"Object.entries(window.saved).find(([name]) => name.endsWith('{form}'))?.[1]")
            assert opening in base64.b64decode(address.partition(",")[2])
        visit("about:blank")
        visit(server.url)
        assert until(priced)
