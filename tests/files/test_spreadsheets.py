import csv
import io
import json

import openpyxl
import pytest
from hypothesis import given, settings

import simlab
from simlab.case.fields import Field
from simlab.cli import main
from simlab.files import workbook_sheets
from simlab.files.formats import read_file
from simlab.files.workbook_write import template, write_workbook
from tests.markets import generator, line, market, storage
from tests.strategies import markets

CLEAN = "name,side,MW,price\nRhône,offer,1200,20.5\nGas,offer,100,50\nCity,bid,1250,160\n"
HEADINGS = ["name", "side", "MW", "price"]


def saved(book):
    book.save(out := io.BytesIO())
    return out.getvalue()


def sheet(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return saved(book)


@settings(max_examples=20, deadline=None)
@given(markets(through_time=True, physics=True, clearing=True))
def test_a_workbook_loses_nothing(case):
    assert read_file("a.xlsx", write_workbook(case)) == case


def test_awkward_names_stages_and_the_loss_formula_survive():
    names = ["001", " a ", "a", "A", "=1+1", '"q"', "#N/A", "x\r\ny", "_x000D_", "TRUE"]
    block = {"mw": [1, 0.1 + 0.2], "price": 1 / 3}
    changes = {"generator:001": {"offers": [block, block], "max_mw": None, "bus": " a "}, "generator:a": {"offers": []}}
    case = simlab.load(
        {
            "format": "simlab-case",
            "version": 1,
            "periods": 2,
            "currency": "",
            "description": "Two\nlines",
            "buses": [{"id": name} for name in names],
            "generators": [{"id": name, "bus": name, "offers": [block]} for name in names],
            "loss_formula": {"b": {"001": {" a ": 1e-5}}, "b0": {"=1+1": 0.01}, "b00": 2},
            "stages": [{"name": "Later", "changes": changes}, {"name": "Later"}],
        }
    )
    assert read_file("a.xlsx", write_workbook(case)) == case


def test_the_template_takes_a_profile_typed_by_hand():
    assert simlab.solve(read_file("t.xlsx", template())).objective == 150 * 160 - 80 * 20 - 70 * 50
    book = openpyxl.load_workbook(io.BytesIO(template()))
    book["Profiles"]["B1"], book["Profiles"]["B2"], book["Bids"]["B2"] = "Town (kW)", 50_000, " town"
    book["Profiles"].append([2, 60_000])
    with pytest.raises(simlab.CaseError, match="lists 2 periods, but Settings has 1"):
        read_file("t.xlsx", saved(book))
    book["Settings"]["B5"], book["Loads"]["B2"] = 2, "SOUTH "
    assert simlab.solve(read_file("t.xlsx", saved(book))).objective == (50 + 60) * (160 - 20)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("cp1252"),
        CLEAN.replace("ô", "o\u0302").replace("20.5", "２０．５").replace("bid", "ｂｉｄ").encode(),
        CLEAN.replace(",", "\t").encode("utf-16"),
        ("sep=;\r\n" + CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200")).encode("utf-8-sig"),
        ("Week 3, auction\n\n,,,\n" + CLEAN.replace(",", " , ").replace("offer", "SELL")).encode(),
        "Name,Side,kW,Price $/kWh\nRhône,offer,1200000,0.0205\nGas,offer,1e5,.05\nCity,bid,1250000,0.16".encode(),
        sheet(["Week 3"], [], *csv.reader(CLEAN.splitlines())),
    ],
    ids=["ansi", "unicode", "tabs", "semicolons", "title", "kilowatts", "sheet"],
)
def test_a_list_as_people_save_it_is_the_clean_one(content):
    case = read_file("BIDS", content)
    assert case == read_file("a.csv", CLEAN.encode())
    assert simlab.solve(case).objective == 1250 * 160 - 1200 * 20.5 - 50 * 50


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"name;side;MW;price\n\nG;offer;1.200;20", "Row 3, MW: .* could mean 1200"),
        (b'name,side,MW,price\nG,offer,"1,200",20', "Row 2, MW: .* could mean 1200"),
        (b"name,side,MW,price\nG,offer,100,20,5", "Row 2: .* no heading"),
        (b"name,side,MW,price ($/t)\nG,offer,100,2", "no heading for a cost"),
        (b"name,side,MW,price\nG,maybe,100,2", "Row 2, side: must be offer or bid"),
        (b"name,side,price\nG,offer,2", 'Row 1 has no heading for "Capacity or quantity"'),
        (sheet(HEADINGS, ["G", "offer", "=50*2", 20]), 'Sheet "Sheet", row 2, MW: .* no saved value'),
        (b"\xd0\xcf\x11\xe0 and so on", "Save As"),
    ],
    ids=range(8),
)
def test_what_is_unclear_is_refused_by_place_and_cause(content, message):
    with pytest.raises(simlab.CaseError, match=message):
        read_file("a.csv", content)


def test_convert_and_results_keep_a_formula_as_text(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text(CLEAN.replace("Gas", "=1+1"), encoding="utf-8")
    (tmp_path / "grid.xlsx").write_bytes(template())
    for source, target in [("a.csv", "b.XLSX"), ("b.XLSX", "c.json"), ("c.json", "d.csv")]:
        assert main(["convert", source, target]) == 0
        assert simlab.load(target) == simlab.load("a.csv")
    for target, reason in [("e.pdf", "End the name with"), ("e.csv", "several buses")]:
        assert main(["convert", "grid.xlsx", target]) == 2
        assert reason in capsys.readouterr().err and not (tmp_path / target).exists()
    result = simlab.solve(simlab.load("a.csv"))
    for name in ("r.csv", "r.xlsx", "r.json"):
        result.save(name)
    assert "Generators,,'=1+1,1,Power (MW),50.0" in (tmp_path / "r.csv").read_text(encoding="utf-8-sig")
    name, _, mw, *_ = openpyxl.load_workbook("r.xlsx")["Generators"][3]
    assert (name.value, name.data_type, mw.value) == ("=1+1", "s", 1250 - 1200)
    assert json.loads((tmp_path / "r.json").read_text())["objective"] == result.objective


def test_operating_limits_survive_a_workbook():
    unit = {"availability": [1, 0.5], "offer_limit_mw": 7, "initial_periods": 0, "shutdown_cost": 3}
    unit |= {"startup_mw": 4, "shutdown_mw": 0, "technology": "CCGT"}
    case = market(
        line("A", "B", kind="hvdc", limit_mw=9, reverse_limit_mw=[-1, 0], loss_percent=2.5, availability=[0, 1]),
        generator("G", "A", (10, 20), **unit),
        storage("S", "B", 5, 10, charge_mw=0, inflow_mw=[1, 2], cost_per_mwh=-1.5, cyclic=True),
        periods=2,
        stages=[{"changes": {"G": {"availability": [0, 1], "offer_limit_mw": None}, "S": {"cyclic": False}}}],
    )
    assert read_file("a.xlsx", write_workbook(case)) == case


def test_drop_down_lists_follow_their_columns_past_z(monkeypatch):
    flags = {f"flag{n}": Field(type="flag", label=f"Flag {n}", help="") for n in range(28)}
    monkeypatch.setattr(workbook_sheets, "FORMULA_COLUMNS", flags)
    lists = openpyxl.load_workbook(io.BytesIO(template()))["Loss formula"].data_validations.dataValidation
    assert str(lists[-1].sqref) == "AB2:AB500"


def test_a_list_warns_of_what_it_leaves_out():
    assert read_file("a.csv", CLEAN.encode()).import_warnings == ()
    book = openpyxl.load_workbook(io.BytesIO(sheet([*HEADINGS, "Built", "Staff"], ["G", "offer", 1, 2, 1990, 9])))
    book.create_sheet("Sums").append([100])
    assert simlab.solve(read_file("a.xlsx", saved(book))).to_dict()["warnings"][:2] == [
        'The import left out the columns "Built" and "Staff" of Sheet.',
        'The import left out the table "Sums".',
    ]
