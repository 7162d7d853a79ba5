"""Any spreadsheet to rows of cells: .xlsx through `xlsx`, and .xls, .xlsb and .ods through python-calamine."""

import io
import json
import subprocess
import sys
import tempfile
import threading
import time
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from cachetools import LRUCache, cached

from simlab import watch
from simlab.errors import CaseError
from simlab.files.cells import Sheet, date_cell, filled
from simlab.files.guards import check_archive, too_many
from simlab.files.workbook_read import wanted_rows
from simlab.files.xlsx import read_sheets
from simlab.files.xlsx_archive import COPY_THE_DATA, MAX_CELLS

MAX_SECONDS = 60
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_UNREADABLE = (
    "The spreadsheet is damaged, too large, or has a password. "
    "Open it, and use Save As to make an .xlsx or .csv file with no password."
)


def _parts(content: bytes) -> list[str] | None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        return None


def is_spreadsheet(content: bytes) -> bool:
    if not content.startswith(b"PK\3\4"):
        return content.startswith(_OLD_EXCEL)
    parts = _parts(content)
    if parts is None:
        return b"[Content_Types].xml" in content or b"xl/" in content[:2000] or b"mimetype" in content[:100]
    return any(part.startswith("xl/") or part == "content.xml" for part in parts)


def read_spreadsheet(content: bytes) -> list[Sheet]:
    watch.current().check()
    return _sheets(content)


@cached(LRUCache(maxsize=1), lock=threading.Lock())
def _sheets(content: bytes) -> list[Sheet]:
    """The last is kept, since a preview reads the same file again at every choice."""
    if not content.startswith(_OLD_EXCEL):
        check_archive(content)
        if not {"content.xml", "xl/workbook.bin"} & set(_parts(content) or ()):
            return read_sheets(content, wanted_rows)  # Calamine cannot tell a formula with no value from a blank.
    found = _from_calamine(content)
    if found == "too large":
        raise too_many("The workbook", MAX_CELLS, "cells", COPY_THE_DATA)
    return [Sheet(name, list(filled((n, map(_cell, row)) for n, row in enumerate(rows, 1)))) for name, rows in found]


def _cell(value: Any) -> Any:
    return date_cell(value[0]) if isinstance(value, list) else value


def _from_calamine(content: bytes) -> Any:
    """In a process of its own: on a damaged file calamine may abort or take all memory, and it cannot be stopped."""
    command = [sys.executable, "-P", str(Path(__file__).with_name("calamine_process.py")), str(MAX_CELLS)]
    clock, deadline = watch.current(), time.monotonic() + MAX_SECONDS
    with tempfile.TemporaryFile() as source:
        source.write(content)
        source.seek(0)
        with subprocess.Popen(command, stdin=source, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            try:
                while time.monotonic() < deadline and process.returncode is None:
                    clock.check()
                    with suppress(subprocess.TimeoutExpired):
                        output = process.communicate(timeout=0.2)[0]
            finally:
                process.kill()
    if process.returncode:
        raise CaseError(_UNREADABLE)
    return json.loads(output)
