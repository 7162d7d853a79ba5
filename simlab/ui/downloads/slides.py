"""The deck that the browser has collected, as a file."""

import time

from pydantic import Base64Bytes

from simlab.editing.desk import Typed
from simlab.errors import CaseError
from simlab.server.jobs import LIMIT_SECONDS
from simlab.studies.why.price import why_price
from simlab.ui.context import Context
from simlab.ui.view import View

MOST_SLIDES = 200
MOST_EXPLAINED = 8
EXPLAINING_SECONDS = LIMIT_SECONDS / 2
"""Each view may be of another market to solve, and the file must still be written within the job's time."""
UNEXPLAINED = "There was no time to explain these prices. Download a shorter deck to have them explained."


class Collected(Typed):
    title: str
    notes: str = ""
    words: str = ""
    """To stand over a picture."""
    png: Base64Bytes
    """Or a JPEG."""
    tables: list[list[list[str]]] = []
    flows: bool = False
    view: View


def deck_file(context: Context) -> tuple[str, bytes]:
    from simlab.files.deck import Slide, write_deck  # python-pptx is slow to import, and seldom needed.

    collected = context.options.get("slides") or []
    if not 0 < len(collected) <= MOST_SLIDES:
        raise CaseError(f"A deck takes from 1 to {MOST_SLIDES} views. Add or remove some.")
    deadline = time.monotonic() + EXPLAINING_SECONDS
    slides = []
    for each in map(Collected.model_validate, collected):
        notes = _notes(each) if time.monotonic() < deadline else f"{each.notes}\n{UNEXPLAINED}".strip()
        slides.append(
            Slide(each.title, notes, each.png, each.tables, each.notes if each.tables else each.words, each.flows)
        )
    return ".pptx", write_deck(slides, 4 / 3 if context.options.get("aspect") == "4:3" else 16 / 9)


def _notes(slide: Collected) -> str:
    """The view's own words, then why the prices are what they were when it was collected."""
    then, lines = Context(slide.view), [slide.notes]
    if cleared := then.shown:
        goal, sign = then.goal
        lines.append(f"The {goal.lower()} is {then.money(sign * cleared.objective)}.")
        chosen = [ref.id for ref in then.selection if ref.kind == "bus"]
        for bus in chosen or [bus.id for bus in then.case.buses[:MOST_EXPLAINED]]:
            if (why := why_price(cleared, bus, then.period)).price is not None:
                lines.append(f"The price at {bus} is {then.money(why.price)}. {why.text}")
    return "\n".join(filter(None, lines))
