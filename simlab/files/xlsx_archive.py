"""A workbook's parts, counted before openpyxl parses them, since it builds an object for every tag it meets."""

import io
import re
import zipfile
from typing import IO, Any

from simlab import watch
from simlab.errors import CaseError
from simlab.files.guards import DAMAGED, MAX_ARCHIVE_MEMBERS, MAX_COLUMNS, MAX_ROWS, SHEET_ROWS, too_many

MAX_CELLS = 3_000_000
MAX_ROW_BYTES = 2_000_000
MAX_TEXTS = 500_000
MAX_STYLE_TAGS = 200_000
"""In the parts that hold no cells: styles, named ranges, charts and the list of sheets."""
COPY_THE_DATA = "Copy just the data to a new workbook."

_ROOT = re.compile(rb"<((?:[\w.-]+:)?)(\w+)[^<>]*>")


class _Watched(io.BytesIO):
    def read(self, size: int | None = -1, /) -> bytes:
        watch.current().check()
        return super().read(size)


class CountedArchive(zipfile.ZipFile):
    """Only a part that is opened counts, so pictures and pivot tables cost nothing."""

    def __init__(self, content: bytes) -> None:
        super().__init__(io.BytesIO(content))
        self._parts: dict[str, bytes] = {}
        self._openings = self._cells = self._style_tags = 0

    def open(self, name: Any, *_: Any, **__: Any) -> IO[bytes]:
        self._openings += 1
        if self._openings > 3 * MAX_ARCHIVE_MEMBERS:
            raise too_many("The workbook", MAX_ARCHIVE_MEMBERS, "sheets", COPY_THE_DATA)
        if name not in self._parts:
            with super().open(name) as part:
                self._parts[name] = self._counted(part.read())
        return _Watched(self._parts[name])

    def _counted(self, xml: bytes) -> bytes:
        if xml.startswith((b"\xff\xfe", b"\xfe\xff")):
            xml = re.sub(r"^<\?xml[^>]*>", "", xml.decode("utf-16")).encode()
        if b"<!ENTITY" in xml:  # An entity would multiply what is counted here.
            raise CaseError(DAMAGED)
        root = _ROOT.search(xml, 0, 100_000)
        if root and root[2] == b"worksheet":
            return self._cells_alone(xml, root)
        tags = xml.count(b"<") - xml.count(b"</")
        if root and root[2] == b"sst":
            if tags > 2 * MAX_TEXTS + 1:
                raise too_many("The workbook", MAX_TEXTS, "pieces of text", COPY_THE_DATA)
            return xml
        self._style_tags += tags
        if self._style_tags > MAX_STYLE_TAGS:
            raise too_many("The workbook", MAX_STYLE_TAGS, "styles, names and other settings", COPY_THE_DATA)
        return xml

    def _cells_alone(self, xml: bytes, root: re.Match[bytes]) -> bytes:
        """A sheet without its merges, column widths, validations and blank rows, of which there may be millions."""
        prefix = root[1]
        start, end = xml.find(b"<%bsheetData" % prefix), xml.rfind(b"</%bsheetData" % prefix)
        is_whole = root[0].endswith(b"/>") or xml.rfind(b"</%bworksheet" % prefix) > end
        if not is_whole or start < 0 <= end:
            raise CaseError(DAMAGED)
        rows = self._filled_rows(xml[start:end], prefix) if end >= 0 else b"<%bsheetData>" % prefix
        # Without a dimension, openpyxl parses the whole sheet once more in search of one.
        head = xml[: root.end()].removesuffix(b">").removesuffix(b"/") + b'><%bdimension ref="A1"/>' % prefix
        return head + rows + b"</%bsheetData></%bworksheet>" % (prefix, prefix)

    def _filled_rows(self, data: bytes, prefix: bytes) -> bytes:
        row_tag, cell_tag = b"<%brow" % prefix, b"<%bc" % prefix
        self._cells += data.count(cell_tag)
        if self._cells > MAX_CELLS:
            raise too_many("The workbook", MAX_CELLS, "cells", COPY_THE_DATA)
        if data.count(row_tag) > SHEET_ROWS:
            raise too_many("A sheet", MAX_ROWS, "rows", COPY_THE_DATA)
        holds_value = re.compile(b"<%b(?:v|is|f)" % re.escape(prefix)).search
        opening, *rows = data.split(row_tag)
        kept = [opening]
        for row in rows:
            if len(row) > MAX_COLUMNS and row.count(cell_tag) > MAX_COLUMNS:
                raise too_many("A row", MAX_COLUMNS, "cells", COPY_THE_DATA)
            if holds_value(row):
                kept.append(row)
            elif b' r="' not in row:  # Rows without numbers are told by their places.
                kept.append(b"/>")
        if len(kept) > MAX_ROWS:
            raise too_many("A sheet", MAX_ROWS, "rows", COPY_THE_DATA)
        if max(map(len, kept)) > MAX_ROW_BYTES:
            raise too_many("A row", MAX_ROW_BYTES, "characters", COPY_THE_DATA)
        return row_tag.join(kept)
