"""A program that `spreadsheet.py` starts: a spreadsheet on standard input, its sheets as JSON on standard output."""

import io
import json
import sys
from contextlib import suppress
from typing import Any

MAX_MEMORY_BYTES = 1_500_000_000


def read(content: bytes, most_cells: int) -> Any:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = []
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        most_cells -= (last_row + 1) * (last_column + 1)
        if most_cells < 0:
            return "too large"
        sheets.append((name, sheet.to_python(skip_empty_area=False) if sheet.end else []))
    return sheets


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # A date or a time goes as its text, in a list.
    sys.stdout.write(json.dumps(read(sys.stdin.buffer.read(), int(sys.argv[1])), default=lambda date: [str(date)]))
