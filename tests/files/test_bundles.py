"""Folders, zips, other spreadsheets, and the commands' options for tables."""

import io
import json
import random
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import simlab
from simlab.cli import main
from simlab.errors import CaseError, SolveError
from simlab.files.bundle import zipped
from simlab.files.casefile import write_json
from simlab.files.formats import Choices, read_file, read_files, survey_files
from simlab.watch import Watch, watching
from tests.files.test_fuzz import ROUNDS, damaged, mutated, survives
from tests.markets import first_market, two_buses

TABLES = {
    "units.csv": b"Unit,Bus,Fuel,Pmax (MW),Pmin,Fuel price ($/GJ),Efficiency\nA,1,Coal,100,5,2,0.4\nB,2,Wind,50,0,,\n",
    "lines.csv": b"From;To;X (ohm);kV;Limit\n1;2;12,5;220;80\n",
    "series.csv": b"Time,Load 2 (MW),Wind\n2030-01-01 00:00,30,0.5\n2030-01-01 00:30,70,0.1\n",
    "storage.csv": b"Name,Bus,MW,MWh,Efficiency (%)\nCell,2,5,10,81\n",
}
LIST = "Unit,MW,Cost\nCoal,100,20\nGas,50,60\n"


def ods(rows):
    names = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    body = f'<office:spreadsheet><table:table table:name="Units">{rows}</table:table></office:spreadsheet>'
    content = f"<office:document-content {names}><office:body>{body}</office:body></office:document-content>"
    parts = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "META-INF/manifest.xml": "<manifest/>"}
    return zipped(parts | {"content.xml": content})


def ods_row(*cells, repeat=1, across=1):
    typed = (f'office:value-type="string" office:string-value="{cell}"' for cell in cells)
    row = "".join(f'<table:table-cell {each} table:number-columns-repeated="{across}"/>' for each in typed)
    return f'<table:table-row table:number-rows-repeated="{repeat}">{row}</table:table-row>'


def test_a_folder_a_zip_and_loose_files_are_the_same_market(tmp_path):
    (folder := tmp_path / "week" / "data").mkdir(parents=True)
    for name, content in TABLES.items():
        (folder / name).write_bytes(content)
    (folder / "slides.pdf").write_bytes(b"%PDF")
    (folder / ".DS_Store").write_bytes(b"\0")
    case = simlab.load(tmp_path)
    assert (len(case.generators), len(case.lines), len(case.storage), case.periods) == (2, 1, 1, 2)
    assert 'The import left out the file "slides.pdf".' in case.import_warnings
    packed = zipped({f"../../{name}": content for name, content in TABLES.items()} | {"__MACOSX/._a.csv": b"\0"})
    assert case == read_files(TABLES) == read_file("a.zip", packed) == read_file("a", zipped({"b.zip": packed}))


def test_a_lone_case_in_a_zip_opens_and_two_do_not():
    content = write_json(first_market())
    assert read_file("a.zip", zipped({"a/case.json": content, "a/README.md": b"Hello"})) == first_market()
    with pytest.raises(CaseError, match="a.json is a whole case, so it cannot be opened with units.csv"):
        read_files({"a.json": content, "units.csv": LIST.encode()})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: zipped({f"{n}.csv": b"" for n in range(1001)}), "over 1,000 files"),
        (lambda: zipped({f"{n}.csv": bytes(17_000_000) for n in range(3)}), "over 50 MB"),
        (lambda: zipped({"a.zip": zipped({"b.zip": zipped(TABLES)})}), "inside a zip inside a zip"),
        (lambda: zipped(TABLES)[:-30], "damaged"),
        (lambda: zipped({}), "no files"),
        (lambda: ods(ods_row("x", repeat=4000, across=1000)), "cells|too large"),
    ],
    ids=range(6),
)
def test_a_zip_has_limits(content, message):
    with pytest.raises(CaseError, match=message):
        read_file("a.zip", content())


def test_a_folder_has_limits(tmp_path):
    tmp_path.joinpath(*"abcdefghi").mkdir(parents=True)
    with pytest.raises(CaseError, match="over 8 folders deep"):
        simlab.load(tmp_path)
    with watching(Watch(total_seconds=0)), pytest.raises(SolveError, match="longer than the limit"):
        simlab.load(tmp_path)


@pytest.mark.parametrize(
    "content",
    [
        lambda: ods("".join(ods_row(*line.split(",")) for line in LIST.split())),
        Path(__file__).with_name("units.xls").read_bytes,
    ],
    ids=["ods", "xls"],
)
def test_other_spreadsheets(content):
    choices = Choices(demand_mw=120)
    assert read_files({"a": content()}, choices) == read_files({"a.csv": LIST.encode()}, choices)


def test_a_workbook_with_a_sheet_of_buses_may_be_someones_own():
    book = openpyxl.Workbook()
    sheets = {
        "Buses": [["Node"], ["N"]],
        "Generators": [["Plant", "Node", "Pmax", "SRMC"], ["Coal", "N", 100, 20]],
        "Demand": [["When", "N"], [datetime(2030, 1, 1, 0, 15), 60], [datetime(2030, 1, 1, 0, 30), 80]],
    }
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(out := io.BytesIO())
    case = read_file("a.xlsx", out.getvalue())
    assert (case.hours, case.loads[0].fixed_mw, case.generators[0].bus) == (0.25, (60, 80), "N")


def test_the_commands_take_a_demand_and_saved_choices(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    text = "Unit,Summer capacity,Winter capacity,Cost\nCoal,100,130,20\nGas,50,50,60\n"
    Path("a.csv").write_text(text)
    assert main(["solve", "a.csv", "--demand", "120"]) == 2
    assert "--choices" in capsys.readouterr().err
    choices = survey_files({"a.csv": text.encode()}).choices
    Path("choices.json").write_text(choices.model_dump_json())
    assert main(["solve", "a.csv", "--demand", "120", "--choices", "choices.json", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["buses"]["Market"]["price"] == [60]
    assert main(["convert", "a.csv", "b.json", "--demand", "120", "--choices", "choices.json"]) == 0
    assert 'Warning: The import left out the column "Winter capacity".' in capsys.readouterr().err
    winter = {"tables": {"a.csv": {"kind": "units", "columns": {"Winter capacity": {"meaning": "mw"}}}}}
    assert simlab.load("a.csv", demand=120, choices=winter).generators[0].offers[0].mw == 130
    for words, message in [
        (["b.json", "--demand", "1"], "whole case"),
        (["a.csv", "--demand", "nan"], "The demand: must be a number"),
        (["a.csv", "--choices", "b.json"], "The choices, "),
    ]:
        assert main(["solve", *words]) == 2
        assert message in capsys.readouterr().err


@pytest.mark.parametrize("target", ["grid", "grid.zip", "grid.m"])
def test_a_case_is_saved_for_other_tools_and_opens_again(tmp_path, target):
    case = two_buses(limit_mw=60)
    simlab.save(case, tmp_path / target)
    before, after = (simlab.solve(each).buses["price"].tolist() for each in (case, simlab.load(tmp_path / target)))
    assert after == before


def test_a_folder_of_tables_is_not_written_over(tmp_path):
    (tmp_path / "generators.csv").write_text(LIST)
    with pytest.raises(CaseError, match="it holds generators.csv"):
        simlab.save(two_buses(), tmp_path)
    assert (tmp_path / "generators.csv").read_text() == LIST


def test_damaged_tables_and_zips():
    def read(chance):
        name = chance.choice(list(TABLES))
        files = TABLES | {name: mutated(TABLES[name].decode(), chance).encode()}
        return read_file("a.zip", damaged(zipped(files), chance)) if chance.random() < 0.2 else read_files(files)

    survives(read, ROUNDS // 4)


def test_any_choices_give_a_market_or_a_message():
    def read(chance):
        survey = survey_files(TABLES)
        table = chance.choice(survey.tables)
        column, choice = chance.choice(table.columns), survey.choices.tables[table.name]
        if chance.random() < 0.2:
            choice.kind = chance.choice(list(table.kinds))
        choice.columns[column.heading].meaning = chance.choice(list(column.meanings))
        return read_files(TABLES, survey.choices)

    survives(read, ROUNDS // 4)


def test_damaged_spreadsheets():
    content, refused = Path(__file__).with_name("units.xls").read_bytes(), 0
    for seed in range(ROUNDS // 25):
        try:
            read_files({"a.xls": damaged(content, random.Random(seed))}, Choices(demand_mw=1))
        except CaseError:
            refused += 1
    assert refused
