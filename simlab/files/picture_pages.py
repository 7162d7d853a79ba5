"""A tall picture of text, cut between its lines into pieces that each fit a slide."""

import io

import numpy as np
from PIL import Image

MOST_PIXELS = 16_000_000
MOST_PAGES = 12
LEAST_SCALE = 0.8
"""A picture is shrunk this far before it is cut."""


def picture_pages(png: bytes, aspect: float) -> list[bytes]:
    """`aspect` is the width of the room on a slide over its height."""
    image = Image.open(io.BytesIO(png), formats=["PNG"])
    most = max(round(image.width / aspect / LEAST_SCALE), 2)
    if image.height <= most or image.width * image.height > MOST_PIXELS or image.height > MOST_PAGES * most:
        return [png]
    pixels = np.asarray(image.convert("L"))
    # A row that crosses words changes shade many times; one between lines hardly does.
    changes = np.count_nonzero(pixels[:, 1:] != pixels[:, :-1], axis=1)
    pages, top = [], 0
    while top < image.height:
        bottom = image.height
        if bottom - top > most:
            bottom = _quietest_row(changes, top + most // 2, top + most)
        if changes[top:bottom].any():
            image.crop((0, top, image.width, bottom)).save(saved := io.BytesIO(), "PNG")
            pages.append(saved.getvalue())
        top = bottom
    return pages or [png]


def _quietest_row(changes: np.ndarray, first: int, last: int) -> int:
    """The last row with the least going on around it."""
    around = np.convolve(changes, np.ones(9), "same")[first:last]
    return last - 1 - int(np.argmin(around[::-1]))
