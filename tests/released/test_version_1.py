"""What release 0.1 stored still opens, and a program written against it still works.

Everything in version-1/ was written or read by commit 669c679, and is never edited. (The deck's picture in
browser.json is scaled down.) tests/browser/test_released.py covers what the browser keeps.
"""

import json
import os
import subprocess
import sys

from pytest import approx, mark

import simlab
from simlab.files.link import from_link
from simlab.lessons import play
from simlab.lessons.lesson import read_lesson
from tests.markets import RELEASED

FREE_TO_CHANGE = {"message", "reason", "text", "sentence", "rules"}
"""Sentences may be reworded. Their keys must stay."""


def assert_kept(released, now, where=""):
    """Keys may be added, and columns after the last."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert key in now, f"{where} has lost {key}"
            if key not in FREE_TO_CHANGE and not where.endswith("statistics"):
                assert_kept(value, now[key], f"{where}.{key}")
    elif isinstance(released, list):
        assert len(now) >= len(released) if ".sheets." in where else len(now) == len(released), where
        for n, (old, new) in enumerate(zip(released, now, strict=False)):
            assert_kept(old, new, f"{where}[{n}]")
    else:
        assert now == (approx(released, abs=1e-5) if isinstance(released, float) else released), where


def test_a_program_that_calls_the_whole_interface(tmp_path):
    environment = {**os.environ, "PYTHONPATH": str(RELEASED.parents[2])}
    done = subprocess.run([sys.executable, RELEASED / "program.py", tmp_path], capture_output=True, env=environment)
    assert done.returncode == 0, done.stderr.decode()
    assert_kept(json.loads((RELEASED / "program-output.json").read_bytes()), json.loads(done.stdout))


@mark.parametrize("name", ["every-field", "network", "day", "zonal"])
def test_a_case_file_opens_whole(name):
    path = RELEASED / f"{name}.json"
    assert simlab.load(path).to_dict() == json.loads(path.read_bytes())


def test_a_workbook_and_a_link_open_whole():
    case = simlab.load(RELEASED / "every-field.json")
    assert simlab.load(RELEASED / "every-field.xlsx") == case
    assert from_link((RELEASED / "link.txt").read_text().removeprefix("#case=")) == case


def test_an_offer_list():
    assert simlab.solve(simlab.load(RELEASED / "offers.csv")).objective == 270 * 160 - 200 * 20 - 50 * 35 - 20 * 50


def test_a_lesson_quotes_the_same_figures():
    lesson = read_lesson((RELEASED / "lesson.json").read_text("utf-8"))
    assert [play.words(lesson, n, step.text) for n, step in enumerate(lesson.steps) if step.text] == [
        "$18,900 $24,000 $5,100 $3,500 $0 $0 $7,500 $7,500 $2,400 $2,400 $50/MWh $50/MWh $50/MWh $0/MWh 70 MW 150 MW "
        "80 MW 0 MW 0 MW $30/MWh $0 $3,500 1 70 MW $7,700 $16,500 $20/MWh",
        "It costs $700.",
        "$55/MWh",
        "0.64 MW",
        "5 MW at $3/MWh",
    ]
    assert play.check(lesson, 1, "55") == (True, "Right: $55/MWh. It rose by $5/MWh.")
    assert play.check(lesson, 2, "Rises") == (True, "Right: Rises. By $55.")


def test_wsgi_hosts_find_the_server():
    code = "from app import server; assert server.test_client().get('/').status_code == 200"
    assert subprocess.run([sys.executable, "-c", code], cwd=RELEASED.parents[2]).returncode == 0
