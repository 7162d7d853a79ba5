"""The matrices, text and structures of a MAT-file of level 5, which MATLAB writes up to its option -v7.

Every size that the file declares is checked against the bytes that it holds before anything is made of that size.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from simlab import watch
from simlab.errors import CaseError
from simlab.files.guards import MAX_UNPACKED_BYTES, SMALLER_CASE, check_size, over, too_many
from simlab.files.matpower.arithmetic import MOST_CELLS
from simlab.files.matpower.script import Script

HEADER_BYTES = 128
MOST_ARRAYS = 200_000
"""Each name in a list of names is an array."""
MOST_DEPTH = 2
"""A case is a structure of matrices and lists of names. What lies deeper is not read."""
NUMBER_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
MATRIX, COMPRESSED, UTF8, UTF16, UTF32 = 14, 15, 16, 17, 18
CELL_CLASS, STRUCT_CLASS, CHAR_CLASS, NUMBER_CLASSES = 1, 2, 4, range(6, 16)
COMPLEX_FLAG = 0x800
SAVE_AGAIN = "Load it in MATLAB or Octave, and run savecase('name.m', mpc) or save('name.mat', 'mpc', '-v7')."
UNREAD = object()
"""Stands for a value that no table of a case can be, such as a sparse matrix."""


class Element(NamedTuple):
    type: int
    data: memoryview


def read_matfile(content: bytes) -> Script:
    check_size("The file", content)
    if content.startswith(b"MATLAB 7.3"):
        raise CaseError(f"This is a MAT-file of version 7.3, which SimLab does not read. {SAVE_AGAIN}")
    if content[126:HEADER_BYTES] not in (b"IM", b"MI"):
        raise CaseError(f"This is not a MAT-file of version 5 to 7. {SAVE_AGAIN}")
    variables = _Reader("<" if content[126:HEADER_BYTES] == b"IM" else ">").variables(
        memoryview(content)[HEADER_BYTES:]
    )
    cases = {name: value for name, value in variables.items() if isinstance(value, dict) and "bus" in value}
    if len(cases) > 1:
        names = " and ".join(name[:60] for name in list(cases)[:2])
        raise CaseError(f"The file holds several cases, such as {names}. Save each in a file of its own.")
    if not cases and "bus" not in variables:
        raise CaseError("This MAT-file is not a MATPOWER case: it has no structure with a bus matrix, such as mpc.")
    return Script("", next(iter(cases.values()), variables))


def _damaged() -> CaseError:
    return CaseError("The MAT-file is damaged or cut short. Copy it again, or save it again with savecase.")


class _Reader:
    def __init__(self, order: str) -> None:
        self.order, self.clock = order, watch.current()
        self.bytes_left, self.cells_left, self.arrays_left = MAX_UNPACKED_BYTES, MOST_CELLS, MOST_ARRAYS

    def variables(self, data: memoryview) -> dict[str, Any]:
        named = {}
        for element in self.elements(data):
            if element.type == COMPRESSED:
                element = self.take(self.elements(self.inflated(element.data)))
            name, value = self.array(element, 0)
            named[name] = value
        named.pop("", None)
        return named

    def inflated(self, data: memoryview) -> memoryview:
        stream = zlib.decompressobj()
        try:
            content = stream.decompress(data, self.bytes_left + 1)
        except zlib.error:
            raise _damaged() from None
        self.bytes_left -= len(content)
        if self.bytes_left < 0:
            raise CaseError(f"Unpacked, the file is {over(MAX_UNPACKED_BYTES)}. Save the case alone in a file.")
        if not stream.eof:
            raise _damaged()
        return memoryview(content)

    def elements(self, data: memoryview) -> Iterator[Element]:
        at = 0
        while at + 8 <= len(data):
            kind, size = struct.unpack_from(f"{self.order}II", data, at)
            if short_size := kind >> 16:  # Up to four bytes share the eight of their tag.
                start, kind, size, at = at + 4, kind & 0xFFFF, min(short_size, 4), at + 8
            else:
                start, at = at + 8, at + 8 + size + (0 if kind == COMPRESSED else -size % 8)
            if start + size > len(data):
                raise _damaged()
            yield Element(kind, data[start : start + size])

    def take(self, elements: Iterator[Element]) -> Element:
        if (element := next(elements, None)) is None:
            raise _damaged()
        return element

    def numbers(self, element: Element) -> Any:
        if element.type not in NUMBER_TYPES or len(element.data) % int(NUMBER_TYPES[element.type][1]):
            raise _damaged()
        return np.frombuffer(element.data, self.order + NUMBER_TYPES[element.type])

    def counts(self, element: Element) -> list[int]:
        values = self.numbers(element)
        if values.dtype.kind == "f" or not 0 < values.size <= 32 or values.min() < 0:
            raise _damaged()
        return list(values.tolist())

    def array(self, element: Element, depth: int) -> tuple[str, Any]:
        self.clock.check()
        self.arrays_left -= 1
        if self.arrays_left < 0:
            raise too_many("The file", MOST_ARRAYS, "arrays", "Save the case alone in a file.")
        if element.type != MATRIX:
            raise _damaged()
        if not element.data:
            return "", np.zeros((0, 0))
        parts = self.elements(element.data)
        flags = self.counts(self.take(parts))[0]
        kind = flags & 0xFF
        if kind not in (CELL_CLASS, STRUCT_CLASS, CHAR_CLASS, *NUMBER_CLASSES):
            return "", UNREAD
        shape, name = self.counts(self.take(parts)), _name(self.take(parts).data)
        if len(shape) != 2 or depth > MOST_DEPTH or flags & COMPLEX_FLAG:
            return name, UNREAD
        if kind == STRUCT_CLASS:
            return name, self.structure(parts, depth) if shape == [1, 1] else UNREAD
        if kind == CELL_CLASS:
            cells = [self.array(part, depth + 1)[1] for part in parts]
            texts = ["" if isinstance(cell, np.ndarray) and not cell.size else cell for cell in cells]
            return name, texts if all(isinstance(text, str) for text in texts) else UNREAD
        if not math.prod(shape):
            return name, "" if kind == CHAR_CLASS else np.zeros((0, 0))
        self.cells_left -= math.prod(shape)
        if self.cells_left < 0:
            raise too_many("The file", MOST_CELLS, "numbers", SMALLER_CASE)
        return name, self.text(self.take(parts), shape) if kind == CHAR_CLASS else self.matrix(self.take(parts), shape)

    def matrix(self, element: Element, shape: list[int]) -> Any:
        if (values := self.numbers(element)).size != math.prod(shape):
            raise _damaged()
        with np.errstate(all="ignore"):
            return values.astype(float).reshape(shape, order="F")

    def text(self, element: Element, shape: list[int]) -> str | list[str]:
        """Several rows are a list of names, stored column by column."""
        end = "le" if self.order == "<" else "be"
        encodings = {1: "utf-8", 2: "utf-8", UTF8: "utf-8", 4: f"utf-16-{end}", UTF16: f"utf-16-{end}"}
        try:
            text = bytes(element.data).decode((encodings | {UTF32: f"utf-32-{end}"})[element.type])
        except (KeyError, UnicodeDecodeError):
            raise _damaged() from None
        if shape[0] > min(len(text), MOST_ARRAYS):
            raise _damaged()
        return text if shape[0] == 1 else [text[row :: shape[0]] for row in range(shape[0])]

    def structure(self, parts: Iterator[Element], depth: int) -> dict[str, Any]:
        width, names = self.counts(self.take(parts))[0], self.take(parts).data
        starts = range(0, len(names), width or 1)
        return {_name(names[at : at + width]): self.array(self.take(parts), depth + 1)[1] for at in starts}


def _name(data: memoryview) -> str:
    name = bytes(data[:100]).partition(b"\0")[0].decode("latin-1")
    if not (name.isascii() and name.isprintable()):
        raise _damaged()
    return name
