"""Set SimLab up in .venv, then start it or test it.

python run.py [CASE] [--share] [--host HOST] [--port PORT] [--workers N] [--no-browser]
python run.py test [pytest arguments]
"""

# Old Pythons must get as far as the version check, so this file avoids new syntax.
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))

BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
"""The shell loads a page in half the time."""
PACKAGE_MANAGERS = {
    "apt-get": ("update -qq", "install -y -qq --no-install-recommends chromium-headless-shell fonts-liberation"),
    "dnf": ("install -y chromium",),
    "zypper": ("--non-interactive install chromium",),
    "pacman": ("-S --noconfirm chromium",),
}
HAS_OWN_BROWSER = """
import os, sys
from playwright.sync_api import sync_playwright
with sync_playwright() as playwright:
    found = os.path.exists(playwright.chromium.executable_path)
sys.exit(not found)
"""


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        found = sys.version.split()[0]
        sys.exit(f"SimLab needs Python 3.11 or later, and this is {found}. Get it from https://www.python.org.")
    make_environment()
    if arguments[:1] != ["test"]:
        install("requirements.txt")
        return subprocess.call([PYTHON, str(ROOT / "app.py"), *arguments])
    install("requirements.txt", "requirements-dev.txt")
    provide_browser()
    workers = min(8, max(2, os.cpu_count() or 2))
    return subprocess.call([PYTHON, "-m", "pytest", "-n", str(workers), *arguments[1:]], cwd=ROOT)


def make_environment() -> None:
    if succeeds(PYTHON, "-c", f"import sys; sys.exit(sys.version_info < {OLDEST_PYTHON})", quiet=True):
        return
    if VENV.exists():
        sys.exit(f"The environment in {VENV} is broken or its Python is too old. Delete that folder and try again.")
    say("Creating an environment in .venv")
    made = False
    try:
        made = succeeds(sys.executable, "-m", "venv", str(VENV), quiet=True)
    finally:
        if not made:
            shutil.rmtree(VENV, ignore_errors=True)
    if not made:
        sys.exit(
            f"Python could not create {VENV}. Check that you can write there and that the venv module is installed "
            "(on Debian and Ubuntu: sudo apt install python3-venv)."
        )


def install(*names: str) -> None:
    """Install these requirement files, unless they are as they were when last installed."""
    digests = {VENV / f"{name}.sha256": hashlib.sha256((ROOT / name).read_bytes()).hexdigest() for name in names}
    if all(stamp.exists() and stamp.read_text() == digest for stamp, digest in digests.items()):
        return
    say(f"Installing {' and '.join(names)}")
    files = [word for name in names for word in ("-r", str(ROOT / name))]
    # uv is much faster, but does not read pip's settings, so pip gets a turn if it fails.
    if not succeeds("uv", "pip", "install", "--quiet", "--compile-bytecode", "--python", PYTHON, *files):
        if not succeeds(PYTHON, "-m", "pip", "--version", quiet=True):
            succeeds(PYTHON, "-m", "ensurepip", quiet=True)
        if not succeeds(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *files):
            sys.exit("The packages could not be installed. Check the network connection and try again.")
    for stamp, digest in digests.items():
        stamp.write_text(digest)


def provide_browser() -> None:
    if any(map(shutil.which, BROWSERS)) or succeeds(PYTHON, "-c", HAS_OWN_BROWSER, quiet=True):
        return
    say("Installing Chromium for the browser tests")
    os.environ.setdefault("PLAYWRIGHT_DOWNLOAD_CONNECTION_TIMEOUT", "5000")
    if not (succeeds(PYTHON, "-m", "playwright", "install", "chromium") or install_system_browser()):
        sys.exit(
            "The tests need a browser, and none could be installed. Put Chromium or Google Chrome on PATH, "
            f"or run this with a network connection: {PYTHON} -m playwright install --with-deps chromium"
        )


def install_system_browser() -> bool:
    manager = next(filter(shutil.which, PACKAGE_MANAGERS), None)
    if manager is None:
        return False
    say(f"Playwright's download failed, so installing Chromium with {manager}")
    as_root = [] if getattr(os, "geteuid", lambda: 0)() == 0 else ["sudo"]
    for step in PACKAGE_MANAGERS[manager]:
        succeeds(*as_root, manager, *step.split())
    return any(map(shutil.which, BROWSERS))


def succeeds(*command: str, quiet: bool = False) -> bool:
    try:
        return subprocess.run(command, capture_output=quiet).returncode == 0
    except OSError:
        return False


def say(step: str) -> None:
    print(f"{step}...", flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
