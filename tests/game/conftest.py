"""Each test of the games' store runs on SQLite, and on a real PostgreSQL if one is installed."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest


def _postgres_programs():
    found = [shutil.which("initdb"), *map(str, sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")))]
    return next((Path(each).resolve().parent for each in found if each and Path(each).exists()), None)


@pytest.fixture(scope="session")
def postgres():
    """A server of its own, reached by a socket in its folder. PostgreSQL will not run as root."""
    if not (programs := _postgres_programs()) or os.name == "nt":
        if os.environ.get("SIMLAB_NEEDS_POSTGRES"):
            pytest.fail("PostgreSQL is not installed")
        pytest.skip("PostgreSQL is not installed")
    user = "nobody" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def run(program, *arguments):
            line = [programs / program, "-D", f"{folder}/data", *arguments]
            subprocess.run(line, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "--username=simlab", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync")
        run("pg_ctl", "start", "--wait", "-l", f"{folder}/log", "-o", f"-k {folder} -c listen_addresses=''")
        yield f"postgresql://simlab@/postgres?host={folder}"
        run("pg_ctl", "stop", "--mode=immediate")


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, monkeypatch):
    if request.param == "postgresql":
        monkeypatch.setenv("SIMLAB_DATABASE", request.getfixturevalue("postgres"))
    return os.environ["SIMLAB_DATABASE"]
