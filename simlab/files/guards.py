"""Refuse a file that is too large or too deep before any time or memory is spent on it."""

import io
import re
import zipfile
import zlib
from itertools import accumulate, islice

from simlab.errors import CaseError

MAX_FILE_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 50_000_000
MAX_ARCHIVE_MEMBERS = 1_000
MAX_NESTING = 32
MAX_CONTAINERS = 1_500_000
"""Lists and objects in JSON: a block is an object that may hold two lists."""
MAX_ROWS = 500_000
"""That hold something. No case has more blocks."""
MAX_CELLS = 5_000_000
"""In a CSV file."""
SHEET_ROWS, MAX_COLUMNS = 1_048_576, 16_384
"""The size of a sheet in Excel, which may save any of it blank."""

SMALLER_CASE = "Use a smaller case."
DAMAGED = "The file is damaged, or is not an Excel workbook. Save it again as .xlsx."
_ESCAPE = re.compile(r'\\["\\]')
_NOT_BRACKET = re.compile(r"[^\[\]{}]+")


def over(limit: int) -> str:
    return f"over {limit // 1_000_000} MB, the most SimLab opens"


def too_many(owner: str, limit: int, things: str, remedy: str) -> CaseError:
    return CaseError(f"{owner} has over {limit:,} {things}, the most SimLab opens. {remedy}")


def holds_over(limit: int, pattern: re.Pattern[str], text: str) -> bool:
    return any(islice(pattern.finditer(text), limit, None))


def check_lines(text: str, limit: int) -> None:
    if max(text.count("\n"), text.count("\r")) > limit:
        raise too_many("The file", limit, "lines", "Remove blank lines, or use a smaller case.")


def check_size(name: str, content: bytes) -> None:
    if len(content) > MAX_FILE_BYTES:
        raise CaseError(f"{name or 'The file'} is {over(MAX_FILE_BYTES)}. {SMALLER_CASE}")


def check_archive(content: bytes) -> None:
    """A zip file, such as a workbook. `zipfile` never unpacks a deflated member beyond the size it declares."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        raise CaseError(DAMAGED) from None
    if len(members) > MAX_ARCHIVE_MEMBERS:
        raise CaseError(f"The file holds over {MAX_ARCHIVE_MEMBERS:,} parts. Remove the sheets SimLab does not need.")
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise CaseError(f"Unpacked, the file is {over(MAX_UNPACKED_BYTES)}. Remove the sheets SimLab does not need.")
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise CaseError(DAMAGED)


def inflate(data: bytes) -> bytes:
    """Unpack the raw deflate stream of a share link, stopping at the size of the largest case file."""
    stream = zlib.decompressobj(-zlib.MAX_WBITS)
    try:
        content = stream.decompress(data, MAX_FILE_BYTES + 1)
    except zlib.error:
        content = b""
    check_size("The case in this link", content)
    if not stream.eof:
        raise CaseError("The link is damaged or cut short. Copy all of it again.")
    return content


def check_nesting(text: str) -> None:
    """Of JSON text. Brackets inside strings do not count."""
    outside_strings = "".join(_ESCAPE.sub("", text).split('"')[::2])
    if outside_strings.count("[") + outside_strings.count("{") > MAX_CONTAINERS:
        raise too_many("The file", MAX_CONTAINERS, "lists and objects", SMALLER_CASE)
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in _NOT_BRACKET.sub("", outside_strings))
    if any(depth > MAX_NESTING for depth in depths):
        raise CaseError(f"The file is nested too deeply to be a case: over {MAX_NESTING} levels. Check its brackets.")
