"""The one way in for files: the menu, a drop, `simlab.load` and every command all come through here."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from simlab.case.model import Case
from simlab.case.read import case_from_dict
from simlab.case.values import shown
from simlab.errors import CaseError
from simlab.files.auction import read_csv_auction, write_auction
from simlab.files.casefile import read_json, write_json
from simlab.files.decode import decode, is_guessed
from simlab.files.guards import MAX_FILE_BYTES, check_size
from simlab.files.matpower import read_matpower
from simlab.files.workbook_read import read_workbook
from simlab.files.workbook_write import write_workbook
from simlab.text import listing

T = TypeVar("T")


def load(source: str | PathLike[str] | Mapping[str, Any]) -> Case:
    """A case from a file, or from a dictionary laid out like a case file. Raises `CaseError` on bad input."""
    if isinstance(source, Mapping):
        return case_from_dict(source)
    path = Path(source)
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise CaseError(f"{error.strerror}. Check the path.", f"Cannot read {path}") from None
    return read_file(path.name, content)


def read_file(name: str, content: bytes) -> Case:
    check_size("The file", content)
    read = _reader(Path(name.strip()).suffix.lower(), content)
    case = read(content)
    return _with_encoding_warning(case) if read is not read_workbook and is_guessed(content) else case


def _with_encoding_warning(case: Case) -> Case:
    texts = [case.name, case.currency, *(ref.id for ref in case.components), *(bus.label for bus in case.buses)]
    doubtful = [shown(text) for text in dict.fromkeys(texts) if text and not text.isascii()]
    if not doubtful:
        return case
    warning = (
        f"The file is not UTF-8, so the import assumed Windows-1252 for {listing(doubtful)}; "
        "if that looks wrong, save it as UTF-8."
    )
    return replace(case, import_warnings=(*case.import_warnings, warning))


def _reader(suffix: str, content: bytes) -> Callable[[bytes], Case]:
    """By content where that tells, since files get renamed; otherwise by extension."""
    if content.startswith(b"\xd0\xcf\x11\xe0") or suffix in (".ods", ".xlsb", ".numbers"):
        raise CaseError(
            "This is an old .xls workbook, one with a password, or another kind of spreadsheet. "
            "Open it, and use Save As to make an .xlsx or .csv file with no password."
        )
    if content.startswith(b"PK\x03\x04"):
        return read_workbook
    if suffix == ".m":
        return read_matpower
    text = decode(content).lstrip()
    if suffix == ".json" or not text or text.startswith(("{", "```")):
        return read_json
    if re.search(r"\bmpc\.bus\s*=", text):
        return read_matpower
    return read_csv_auction


def save(case: Case, path: str | PathLike[str]) -> None:
    """Write a case as .json, .xlsx or, if it is a plain auction, .csv."""
    if not isinstance(case, Case):
        raise CaseError(f"Expected a case, not a {type(case).__name__}. Pass it through simlab.load first.")
    write_file(path, case, {".json": write_json, ".xlsx": write_workbook, ".csv": write_auction})


def write_file(path: str | PathLike[str], what: T, writers: Mapping[str, Callable[[T], bytes]]) -> None:
    """By extension. A refusal leaves any file already there as it was."""
    path = Path(path)
    if (suffix := path.suffix.lower()) not in writers:
        reason = "MATPOWER files are only read. " if suffix == ".m" else ""
        raise CaseError(f"{reason}End the name with .json, .xlsx or .csv.", f"Cannot write {path}")
    content = writers[suffix](what)
    try:
        path.write_bytes(content)
    except OSError as error:
        remedy = f"{error.strerror}. Check the path, and close the file if it is open."
        raise CaseError(remedy, f"Cannot write {path}") from None
