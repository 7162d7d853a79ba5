"""Collected views as a PowerPoint deck: real titles, pictures, editable tables and speaker notes."""

import io
import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

from PIL.Image import DecompressionBombError
from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Inches, Pt

from simlab.errors import CaseError
from simlab.files.picture_pages import picture_pages
from simlab.files.xml_text import xml_text

HEIGHT, MARGIN, TITLE_HEIGHT, ROW_HEIGHT = Inches(7.5), Inches(0.5), Inches(0.9), Inches(0.44)
TOP = MARGIN // 2 + TITLE_HEIGHT
ROOM = HEIGHT - TOP - MARGIN // 2
ROWS_PER_SLIDE = 12
WORDS_POINTS, WORDS_LINE, MOST_WORDS_LINES = 18, Inches(0.31), 8
TITLE_ONLY = 5
SENTENCE = 45
"""A cell of this many characters or more may wrap."""
_NUMERIC = re.compile(r"^[+\u2212-]?\D{0,4}\d[\d,.]*( \S+)?$")

Table = Sequence[Sequence[str]]
"""Its first row is the header."""


class Slide(NamedTuple):
    title: str
    notes: str
    png: bytes = b""
    tables: Sequence[Table] = ()
    """If there are any, they stand in place of the picture."""
    words: str = ""
    """The sentences that stand over its tables or its picture."""
    flows: bool = False
    """Whether the picture is of text, which may run on over several slides."""


def write_deck(slides: Sequence[Slide], aspect: float) -> bytes:
    deck: Any = Presentation()
    deck.slide_width, deck.slide_height = round(HEIGHT * aspect), HEIGHT
    width = deck.slide_width - 2 * MARGIN
    for slide in slides:
        (_add_tables if slide.tables else _add_pictures)(deck, slide, width)
    deck.save(saved := io.BytesIO())
    return saved.getvalue()


def _add_tables(deck: Any, slide: Slide, width: int) -> None:
    """The view's words stand over its first table."""
    continued = False
    for header, *rows in slide.tables:
        # A row of sentences takes about two lines.
        row_height = ROW_HEIGHT if all(len(text) < SENTENCE for row in rows for text in row) else ROW_HEIGHT * 3 // 2
        while True:
            page = _page(deck, slide.title + " (continued)" * continued, slide.notes, width)
            used = 0 if continued else _add_words(page, slide.words, width)
            most = min(ROWS_PER_SLIDE, (ROOM - used) // row_height - 1)
            _add_table(page, [header, *rows[:most]], TOP + used, width)
            rows, continued = rows[most:], True
            if not rows:
                break


def _letters(text: str) -> int:
    """Its width in ordinary letters, since the typeface is the reader's and cannot be measured."""

    def width(character: str) -> float:
        if unicodedata.east_asian_width(character) in "WF":
            return 2.4
        return 1.9 if character in "MWЖФШЩЮ@" else 1.4 if character.isupper() or character in "mwжфшщю" else 1

    return math.ceil(sum(map(width, text)))


def _add_words(page: Any, words: str, width: int) -> int:
    """Returns the height that they take."""
    if not words:
        return 0
    letters_per_line = 1.9 * width / Pt(WORDS_POINTS)
    lines = sum(math.ceil(_letters(line) / letters_per_line) for line in words.splitlines())
    height = min(lines, MOST_WORDS_LINES) * WORDS_LINE + Inches(0.2)
    frame = page.shapes.add_textbox(MARGIN, TOP, width, height).text_frame
    frame.text, frame.word_wrap = xml_text(words), True
    _style(frame, WORDS_POINTS if lines <= MOST_WORDS_LINES else 14, PP_ALIGN.LEFT, bold=False)
    return int(height)


def _add_pictures(deck: Any, slide: Slide, width: int) -> None:
    try:
        for n, png in enumerate(picture_pages(slide.png, width / ROOM) if slide.flows else [slide.png]):
            page = _page(deck, slide.title + " (continued)" * bool(n), slide.notes, width)
            _add_picture(page, png, slide, width, _add_words(page, slide.words, width))
    except (OSError, ValueError, DecompressionBombError):
        raise CaseError("its picture is damaged. Remove it and add the view again.", slide.title) from None


def _page(deck: Any, title: str, notes: str, width: int) -> Any:
    page = deck.slides.add_slide(deck.slide_layouts[TITLE_ONLY])
    heading = page.shapes.title
    heading.left, heading.top, heading.width, heading.height = MARGIN, MARGIN // 2, width, TITLE_HEIGHT
    heading.text = xml_text(title)
    _style(heading.text_frame, 30 if _letters(title) < 58 * width / Inches(12.3) else 24, PP_ALIGN.LEFT, bold=True)
    page.notes_slide.notes_text_frame.text = xml_text(notes)
    return page


def _style(frame: Any, points: int, alignment: Any, *, bold: bool) -> None:
    for paragraph in frame.paragraphs:
        paragraph.alignment = alignment
        for font in (paragraph.font, *(run.font for run in paragraph.runs)):
            font.size, font.bold, font.color.rgb = Pt(points), bold, RGBColor(0x1B, 0x23, 0x33)


def _add_picture(page: Any, png: bytes, slide: Slide, width: int, used: int) -> None:
    top, room = TOP + used, ROOM - used
    picture = page.shapes.add_picture(io.BytesIO(png), MARGIN, TOP)
    scale = min(width / picture.width, room / picture.height)
    picture.width, picture.height = round(picture.width * scale), round(picture.height * scale)
    picture.left = MARGIN + (width - picture.width) // 2
    picture.top = top if slide.flows else top + (room - picture.height) // 2
    picture.name = xml_text(slide.title)


def _add_table(page: Any, rows: Table, top: int, width: int) -> None:
    columns = [[row[n] if n < len(row) else "" for row in rows] for n in range(max(1, *map(len, rows)))]
    table = page.shapes.add_table(len(rows), len(columns), MARGIN, top, width, ROW_HEIGHT * len(rows)).table
    shares = [max(_letters(text[:SENTENCE]) for text in column) + 5 for column in columns]
    points = max(10, min(20, round(1.85 * width / Pt(1) / sum(shares))))
    for n, column in enumerate(columns):
        table.columns[n].width = width * shares[n] // sum(shares)
        numeric = n and 2 * sum(bool(_NUMERIC.match(text)) for text in column[1:]) >= sum(map(bool, column[1:]))
        for m, text in enumerate(column):
            cell = table.cell(m, n)
            cell.text, cell.vertical_anchor = xml_text(text), MSO_ANCHOR.MIDDLE
            cell.fill.solid()
            cell.fill.fore_color.rgb = RGBColor.from_string("DFE3EA" if not m else "FFFFFF" if m % 2 else "F5F7FA")
            _style(cell.text_frame, points, PP_ALIGN.RIGHT if numeric else PP_ALIGN.LEFT, bold=not m)
