import json
import subprocess
import sys
from pathlib import Path

from pytest import fixture, mark

from simlab.cli import main
from simlab.files.casefile import write_json
from tests.markets import first_market, staircase


@fixture
def saved(tmp_path):
    def save(case):
        (path := tmp_path / "case.json").write_bytes(write_json(case))
        return str(path)

    return save


def test_solve_prints_tables(saved, capsys):
    assert main(["solve", saved(first_market())]) == 0
    assert "Objective $9,000.00 = benefit $16,000.00 - cost $7,000.00" in capsys.readouterr().out


def test_solve_prints_json_with_ranges(saved, capsys):
    assert main(["solve", saved(staircase(150)), "--json", "--ranges"]) == 0
    assert json.loads(capsys.readouterr().out)["buses"]["A"]["price_range"] == [[45, None]]


def test_relax_prints_the_gain(saved, capsys):
    assert main(["relax", saved(first_market()), "--bus", "A", "--mw", "2"]) == 0
    assert "$9,000.00 -> $9,140.00" in capsys.readouterr().out


@mark.parametrize("command", [["solve"], ["solve", "--json"], ["relax", "--bus", "A"]])
def test_an_infeasible_market_exits_with_1(command, saved, capsys):
    assert main([*command, saved(staircase(170))]) == 1
    assert "short of 20 MW" in capsys.readouterr().out


def test_bad_input_exits_with_2_and_one_line(saved, tmp_path, capsys):
    for words in (["solve", str(tmp_path / "missing.json")], ["relax", saved(first_market()), "--bus", "Z"]):
        assert main(words) == 2
        printed = capsys.readouterr()
        assert (printed.out, len(printed.err.splitlines())) == ("", 1)


@mark.parametrize("command", [["solve"], ["relax", "--bus", "A"]])
def test_the_commands_import_neither_dash_nor_pandas(command, saved):
    words = [sys.executable, "-X", "importtime", "-m", "simlab", *command, saved(first_market())]
    done = subprocess.run(words, capture_output=True, text=True, check=True, cwd=Path(__file__).parents[1])
    imported = {row.rpartition("|")[2].strip() for row in done.stderr.splitlines()}
    assert "simlab.api" in imported
    assert not imported & {"dash", "flask", "plotly", "pandas"}
