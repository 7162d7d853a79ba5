"""A name may hold characters that XML forbids."""

import io

import openpyxl
import pytest
from PIL import Image
from pptx import Presentation

from simlab.errors import CaseError
from simlab.files.deck import Slide, write_deck
from simlab.files.formats import read_file
from simlab.files.workbook_write import write_workbook
from simlab.market.export import results_workbook
from simlab.studies.maths.model_file import model_file
from simlab.studies.maths.script import script
from tests.markets import cleared, first_market, generator, load, market

ODD = "a\ufffe\uffff"


def odd_market():
    parts = generator(ODD, ODD, ([250, 200], 70), technology=ODD), load("D", ODD, (100, 160))
    return market(*parts, periods=2, name=ODD, description=ODD, currency=ODD, stages=[{"name": ODD}])


def test_a_workbook_keeps_them():
    assert read_file("a.xlsx", write_workbook(odd_market())) == odd_market()


def test_a_long_description_is_kept_whole_or_refused():
    case = first_market(description="é" * 19_000 + ODD)
    assert read_file("a.xlsx", write_workbook(case)) == case
    with pytest.raises(CaseError, match="Description: is too long for a cell.*json"):
        write_workbook(first_market(description="\ufffe" * 6_000))


def test_results_replace_them():
    book = openpyxl.load_workbook(io.BytesIO(results_workbook(cleared(odd_market()))))
    assert "a\ufffd\ufffd" in [cell.value for cell in book["Generators"][2]]


def test_a_deck_replaces_them():
    png = io.BytesIO()
    Image.new("RGB", (2, 2)).save(png, "png")
    slides = [Slide(ODD, ODD + "\ud800", png.getvalue()), Slide(ODD, "", tables=[[[ODD], ["\0"]]])]
    deck = Presentation(io.BytesIO(write_deck(slides, 16 / 9)))
    assert [slide.shapes.title.text for slide in deck.slides] == ["a\ufffd\ufffd"] * 2


def test_model_files_are_plain_and_the_script_runs(capsys):
    assert all(model_file(cleared(odd_market()), kind).isascii() for kind in ("lp", "mps"))
    exec(script(odd_market()).encode(), {})
    assert f"Objective: {2 * 100 * (160 - 70):.2f}" in capsys.readouterr().out
