import io
import json

from pptx import Presentation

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
