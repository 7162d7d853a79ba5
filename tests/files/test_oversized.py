"""Files that are small on disk, or within the size limit, but would take minutes or gigabytes to read."""

import io
import zipfile

import openpyxl
import pytest
from openpyxl.xml.constants import SHARED_STRINGS

from simlab.errors import CaseError, SolveError
from simlab.files.casefile import write_json
from simlab.files.formats import read_file
from simlab.files.workbook_write import template
from simlab.watch import Cancelled, Watch, watching
from tests.markets import RELEASED, first_market

MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
SHEET = "xl/worksheets/sheet1.xml"
TEXTS = "xl/sharedStrings.xml"
HEADINGS = "name,side,MW,price\n"
SCRIPT = "function mpc = big\nmpc.baseMVA = 100;\n"


def workbook(part, xml, title="Sheet"):
    book = openpyxl.Workbook()
    book.active.title = title
    book.save(blank := io.BytesIO())
    with zipfile.ZipFile(blank) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()} | {part: xml}
    if part == TEXTS:
        listed = f'<Override PartName="/{TEXTS}" ContentType="{SHARED_STRINGS}"/></Types>'
        parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(b"</Types>", listed.encode())
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return packed.getvalue()


def sheet_xml(rows, after=""):
    return f"<worksheet {MAIN}><sheetData>{rows}</sheetData>{after}</worksheet>"


def sheet(rows, after="", title="Sheet"):
    return workbook(SHEET, sheet_xml(rows, after), title)


def row(*texts):
    return "<row>" + "".join(f'<c t="inlineStr"><is><t>{text}</t></is></c>' for text in texts) + "</row>"


LIST = row("name", "side", "MW", "price") + row("G", "offer", 250, 70)
NUMBER_ROW = "<row><c><v>1</v></c></row>"
OVERSIZED = {
    "3,000,000 cells": lambda: sheet("<row>" + "<c/>" * 11_000_000 + "</row>"),
    "A row has over 16,384 cells.* Copy": lambda: sheet("<row>" + "<c/>" * 20_000 + "</row>"),
    "2,000,000 characters": lambda: sheet("<row><c>" + "<v/>" * 600_000 + "</c></row>"),
    "workbook has over 3,000,000 cells": lambda: sheet('<row><c r="XFD1"><v>1</v></c></row>' * 200, title="Buses"),
    "A sheet has over 500,000 rows": lambda: sheet("<row/>" * 2_000_000),
    '"Buses" has over 30,000 rows': lambda: sheet(NUMBER_ROW * 40_000, title="Buses"),
    "200,000 styles": lambda: workbook("xl/styles.xml", f"<styleSheet {MAIN}>{'<xf/>' * 900_000}</styleSheet>"),
    "500,000 pieces of text": lambda: workbook(TEXTS, f"<sst {MAIN}>{'<si><t>a</t></si>' * 600_000}</sst>"),
    '"G" has over 1,000 blocks': lambda: sheet(LIST + row("G", "offer", 1, 1) * 1_000),
    "500,000 lines": lambda: SCRIPT + "mpc.bus = [\n" + "1 1 0 0 0;\n" * 700_000 + "];",
    "mpc.bus has over 30,000 rows": lambda: SCRIPT + "mpc.bus = [" + "1 1 0 0 0;" * 30_001 + "];",
    "1,500,000 numbers": lambda: SCRIPT + "mpc.bus = [" + "1 " * 2_000_000 + "];",
    "The file has over 500,000 rows": lambda: HEADINGS + "G,offer,1,2\n" * 950_000,
    "30,000 participants": lambda: HEADINGS + "".join(f"G{n},offer,1,2\n" for n in range(40_000)),
    "A row has over 16,384 cells.* Remove": lambda: HEADINGS + "a," * 20_000,
    "5,000,000 cells": lambda: HEADINGS + ("a," * 1_000 + "\n") * 6_000,
    "2,097,152 lines": lambda: HEADINGS + "\n" * 3_000_000,
    "1,500,000 lists and objects": lambda: '{"buses": [' + "{}," * 2_000_000 + "{}]}",
    "30,000 fields": lambda: "{" + ",".join(f'"{n}": 1' for n in range(40_000)) + "}",
}


@pytest.mark.parametrize("limit", OVERSIZED)
def test_a_refusal_names_the_limit_and_a_remedy(limit):
    content = OVERSIZED[limit]()
    with pytest.raises(CaseError, match=limit) as refusal:
        read_file("big", content.encode() if isinstance(content, str) else content)
    assert refusal.match(r"\. (Copy|Use|Remove|Merge) ")


@pytest.mark.parametrize(
    "content",
    [
        lambda: sheet(LIST, "<mergeCells>" + '<mergeCell ref="H1:I2"/>' * 500_000 + "</mergeCells>"),
        lambda: sheet(LIST + "".join(f'<row r="{n}" ht="20"><c s="0"/></row>' for n in range(3, 600_000))),
        lambda: workbook(SHEET, sheet_xml(LIST).encode("utf-16")),
        lambda: workbook(SHEET, sheet_xml(LIST).replace("<", "<x:").replace("<x:/", "</x:").replace("ns=", "ns:x=")),
        lambda: (HEADINGS + "G,offer,250,70\n" + ",,,\n" * 600_000).encode(),
    ],
    ids=["merges", "formatted rows", "UTF-16", "prefixes", "blank CSV rows"],
)
def test_what_holds_no_data_does_not_count(content):
    assert read_file("list", content()) == read_file("list", f"{HEADINGS}G,offer,250,70".encode())


@pytest.mark.parametrize("heading", ['<c t="str"><f>Z1</f><v>name</v></c>', '<c t="str"><v>name</v></c>'])
def test_a_long_list_whose_names_are_formulas_is_read_whole(heading):
    headings = row("side", "MW", "price").replace("<row>", f"<row>{heading}")
    offer = row("offer", 1, 2).replace("<row>", '<row><c t="str"><f>ROW()</f><v>G{}</v></c>')
    assert len(read_file("a.xlsx", sheet(headings + "".join(map(offer.format, range(1_100))))).generators) == 1_100


@pytest.mark.parametrize("xml", [sheet_xml(LIST)[:-30], '<!DOCTYPE a [<!ENTITY e "1">]>' + sheet_xml(LIST)])
def test_a_sheet_that_is_cut_short_or_has_entities_is_damaged(xml):
    with pytest.raises(CaseError, match="damaged"):
        read_file("a.xlsx", workbook(SHEET, xml))


@pytest.mark.parametrize(
    "content",
    [template(), (RELEASED / "offers.csv").read_bytes(), f"{SCRIPT}mpc.bus = [];".encode(), write_json(first_market())],
    ids=["xlsx", "csv", "m", "json"],
)
def test_a_read_stops_when_it_is_out_of_time_or_unwanted(content):
    with watching(Watch(total_seconds=0)), pytest.raises(SolveError, match="longer than the limit"):
        read_file("a", content)
    with watching(Watch(unwanted=lambda: True)), pytest.raises(Cancelled):
        read_file("a", content)
