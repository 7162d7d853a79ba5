import io
import json

import pytest
from pptx import Presentation

from simlab.files.deck import Slide, write_deck
from simlab.ui.context import Context
from simlab.ui.downloads import slides
from simlab.ui.view import View
from tests.markets import RELEASED


def test_a_deck_is_still_written_when_there_is_no_time_to_explain_its_prices(monkeypatch):
    monkeypatch.setattr(slides, "EXPLAINING_SECONDS", 0)
    (collected,) = json.loads((RELEASED / "browser.json").read_bytes())["deck"]
    view = View.model_validate({**collected["view"], "options": {"slides": [collected]}})
    _, content = slides.deck_file(Context(view))
    (slide,) = Presentation(io.BytesIO(content)).slides
    assert slide.notes_slide.notes_text_frame.text.splitlines() == [collected["notes"], slides.UNEXPLAINED]


@pytest.mark.parametrize("aspect", [16 / 9, 4 / 3])
@pytest.mark.parametrize(("letter", "ems"), [("W", 0.95), ("電", 1.0), ("🔥", 1.25)])
def test_a_name_of_wide_letters_keeps_to_one_line_of_its_table(letter, ems, aspect):
    rows = [["Player", "Seat", "Profit, $", "Score"], [letter * 24, "Combined cycle", "12,000", "100.0"]]
    (slide,) = Presentation(io.BytesIO(write_deck([Slide("Ranking", "", tables=[rows])], aspect))).slides
    (table,) = (shape.table for shape in slide.shapes if shape.has_table)
    cell = table.cell(1, 0)
    room = table.columns[0].width - cell.margin_left - cell.margin_right
    assert 24 * ems * cell.text_frame.paragraphs[0].font.size <= room
