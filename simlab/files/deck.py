"""Collected views as a PowerPoint deck: real titles, pictures, editable tables and speaker notes."""

import io
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Inches, Pt

from simlab.errors import CaseError
from simlab.files.xml_text import xml_text

HEIGHT, MARGIN, TITLE_HEIGHT, ROW_HEIGHT = Inches(7.5), Inches(0.5), Inches(0.9), Inches(0.4)
TOP = MARGIN + TITLE_HEIGHT
ROWS_PER_SLIDE = 12
TITLE_ONLY = 5
_NUMERIC = re.compile(r"^[+\u2212-]?\D{0,4}\d[\d,.]*( \S+)?$")

Table = Sequence[Sequence[str]]
"""Its first row is the header."""


class Slide(NamedTuple):
    title: str
    notes: str
    png: bytes = b""
    tables: Sequence[Table] = ()
    """If there are any, they stand in place of the picture."""


def write_deck(slides: Sequence[Slide], aspect: float) -> bytes:
    deck: Any = Presentation()
    deck.slide_width, deck.slide_height = round(HEIGHT * aspect), HEIGHT
    width = deck.slide_width - 2 * MARGIN
    for slide in slides:
        for header, *rows in slide.tables:
            # A row of sentences takes about two lines.
            most = ROWS_PER_SLIDE if all(len(text) < 45 for row in rows for text in row) else ROWS_PER_SLIDE * 2 // 3
            for start in range(0, len(rows) or 1, most):
                page = _page(deck, slide.title + " (continued)" * bool(start), slide.notes, width)
                _add_table(page, [header, *rows[start : start + most]], width)
        if not slide.tables:
            _add_picture(_page(deck, slide.title, slide.notes, width), slide, width)
    deck.save(saved := io.BytesIO())
    return saved.getvalue()


def _page(deck: Any, title: str, notes: str, width: int) -> Any:
    page = deck.slides.add_slide(deck.slide_layouts[TITLE_ONLY])
    heading = page.shapes.title
    heading.left, heading.top, heading.width, heading.height = MARGIN, MARGIN // 2, width, TITLE_HEIGHT
    heading.text = xml_text(title)
    _style(heading.text_frame, 30 if len(title) < 45 else 22, PP_ALIGN.LEFT, bold=True)
    page.notes_slide.notes_text_frame.text = xml_text(notes)
    return page


def _style(frame: Any, points: int, alignment: Any, *, bold: bool) -> None:
    for paragraph in frame.paragraphs:
        paragraph.alignment = alignment
        for font in (paragraph.font, *(run.font for run in paragraph.runs)):
            font.size, font.bold, font.color.rgb = Pt(points), bold, RGBColor(0x1B, 0x23, 0x33)


def _add_picture(page: Any, slide: Slide, width: int) -> None:
    try:
        picture = page.shapes.add_picture(io.BytesIO(slide.png), MARGIN, TOP)
    except (OSError, ValueError):
        raise CaseError("its picture is damaged. Remove it and add the view again.", slide.title) from None
    room = HEIGHT - TOP - MARGIN // 2
    scale = min(width / picture.width, room / picture.height)
    picture.width, picture.height = round(picture.width * scale), round(picture.height * scale)
    picture.left, picture.top = MARGIN + (width - picture.width) // 2, TOP + (room - picture.height) // 2
    picture.name = xml_text(slide.title)


def _add_table(page: Any, rows: Table, width: int) -> None:
    columns = [[row[n] if n < len(row) else "" for row in rows] for n in range(max(1, *map(len, rows)))]
    table = page.shapes.add_table(len(rows), len(columns), MARGIN, TOP, width, ROW_HEIGHT * len(rows)).table
    shares = [min(max(map(len, column)), 45) + 5 for column in columns]
    points = max(10, min(18, round(1.85 * width / Pt(1) / sum(shares))))
    for n, column in enumerate(columns):
        table.columns[n].width = width * shares[n] // sum(shares)
        numeric = n and 2 * sum(bool(_NUMERIC.match(text)) for text in column[1:]) >= sum(map(bool, column[1:]))
        for m, text in enumerate(column):
            cell = table.cell(m, n)
            cell.text, cell.vertical_anchor = xml_text(text), MSO_ANCHOR.MIDDLE
            cell.fill.solid()
            cell.fill.fore_color.rgb = RGBColor.from_string("DFE3EA" if not m else "FFFFFF" if m % 2 else "F5F7FA")
            _style(cell.text_frame, points, PP_ALIGN.RIGHT if numeric else PP_ALIGN.LEFT, bold=not m)
