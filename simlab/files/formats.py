"""The one way in for files: the menu, a drop, `simlab.load` and every command all come through here."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from importlib import import_module
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any, TypeVar

from simlab.case.model import Case
from simlab.case.read import case_from_dict
from simlab.case.values import shown
from simlab.errors import CaseError
from simlab.files.auction import write_auction
from simlab.files.bundle import CASE_SUFFIXES, TABLE_SUFFIXES, read_path, unpacked, zipped
from simlab.files.casefile import parse_json, read_json, write_json
from simlab.files.decode import decode, is_guessed, start_of
from simlab.files.foreign import refuse_foreign
from simlab.files.matpower import matpower_export_warnings, read_mat, read_matpower, write_matpower
from simlab.files.pypsa import is_pypsa, pypsa_export_warnings, read_netcdf, read_pypsa, write_pypsa
from simlab.files.spreadsheet import is_spreadsheet, read_spreadsheet
from simlab.files.workbook_read import read_workbook
from simlab.files.workbook_write import write_workbook
from simlab.text import listing

if TYPE_CHECKING:
    from simlab.files.tables.choices import Choices as Choices
    from simlab.files.tables.choices import ColumnChoice as ColumnChoice
    from simlab.files.tables.choices import TableChoice as TableChoice
    from simlab.files.tables.survey import Survey as Survey

T = TypeVar("T")
Files = Mapping[str, bytes]
"""Contents by name. A name may have folders in it, with `/` between."""
Source = str | PathLike[str] | Mapping[str, Any]
_LAZY = {"Choices": "choices", "TableChoice": "choices", "ColumnChoice": "choices", "Survey": "survey"}


def __getattr__(name: str) -> Any:
    """The reader of tables is slow to import, and a case file does not need it."""
    if name not in _LAZY:
        raise AttributeError(name)
    return getattr(import_module(f"simlab.files.tables.{_LAZY[name]}"), name)


class Doubtful(CaseError):
    """The tables could be read in more than one way, or lack a demand. `survey_files` gives the choices."""


def load(source: Source, *, demand: float | None = None, choices: "Source | Choices | None" = None) -> Case:
    """A case from a file, a folder, a zip, or a dictionary laid out like a case file. Raises `CaseError` on bad input.

    For tables, `demand` is the fixed load in MW of a list that has none, and `choices` are those saved from the app's
    preview: a file or a dictionary.
    """
    if isinstance(source, Mapping):
        if demand is not None:
            raise _has_its_own_demand()
        return case_from_dict(source)
    is_plain = demand is None and choices is None
    return read_files(read_path(Path(source)), None if is_plain else _choices(choices, demand))


def _choices(source: "Source | Choices | None", demand_mw: float | None) -> "Choices":
    from simlab.files.tables.choices import Choices, read_choices

    data: Any = source.model_dump() if isinstance(source, Choices) else {} if source is None else source
    if isinstance(data, str | PathLike):
        try:
            data = parse_json(decode(b"".join(read_path(Path(data)).values())))
        except CaseError as error:
            raise CaseError(str(error), "The choices") from None
    if not isinstance(data, Mapping):
        raise CaseError("must be an object in { }. Save them again from the app's preview.", "The choices")
    return read_choices(data if demand_mw is None else {**data, "demand_mw": demand_mw})


def read_file(name: str, content: bytes) -> Case:
    return read_files({name: content})


def read_files(files: Files, choices: "Choices | None" = None) -> Case:
    """Raises `Doubtful` where tables leave a question that the choices do not answer."""
    files = unpacked(files)
    if read := _whole_case_reader(files):
        case = read()
        if choices and choices.demand_mw is not None:
            raise _has_its_own_demand()
        return case
    survey = _survey(files, choices)
    if survey.doubts:
        raise Doubtful(_doubts(survey))
    if survey.case is None:
        raise CaseError(survey.error)
    return survey.case


def survey_files(files: Files, choices: "Choices | None" = None) -> "Survey | None":
    """`None` if the files are not loose tables. It raises only if they cannot be split into cells at all."""
    files = unpacked(files)
    return None if _whole_case_reader(files) else _survey(files, choices)


def _survey(files: Files, choices: "Choices | None") -> "Survey":
    from simlab.files.tables.choices import Choices
    from simlab.files.tables.survey import survey_tables

    return survey_tables(files, choices or Choices())


def _doubts(survey: "Survey") -> str:
    lacks_demand = survey.needs_demand and survey.choices.demand_mw is None
    others = survey.doubts[: len(survey.doubts) - lacks_demand]
    sentences = [doubt[:300] for doubt in others[:2]]
    if len(others) > 2:
        sentences.append(f"There are {len(others) - 2:,} more doubts.")
    if others:
        sentences.append("Open it in the app, check the preview, save the choices and give them with --choices FILE.")
    elif survey.error:
        return survey.error
    if lacks_demand:
        sentences.append("There is no demand. Give it with --demand MW, or add a table of loads.")
    return " ".join(sentences)


def _has_its_own_demand() -> CaseError:
    return CaseError("--demand is for a list of units that has none, and this is a whole case. Leave it out.")


def _whole_case_reader(files: Files) -> Callable[[], Case] | None:
    """What reads the files, unless they are loose tables."""
    if is_pypsa(files):
        return lambda: read_pypsa(files)
    if len(files) == 1:
        return _reader(*next(iter(files.items())))
    readers = {
        name: read
        for name, content in files.items()
        if _may_be_case(name, content) and (read := _reader(name, content))
    }
    tables = [name for name in files if _suffix(name) in TABLE_SUFFIXES and _suffix(name) != ".txt"]
    names = list(dict.fromkeys([*readers, *tables]))
    for name, content in files.items() if not names else ():
        refuse_foreign(name, content)
    if readers and len(names) > 1:
        raise CaseError(
            f"{names[0]} is a whole case, so it cannot be opened with {listing(names[1:])}. Open one alone."
        )
    return next(iter(readers.values()), None)


def _suffix(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def _may_be_case(name: str, content: bytes) -> bool:
    """Beside tables there may be scripts and settings, which are not."""
    marks = {".json": b"simlab-case", ".m": b"mpc.bus"}
    is_marked = _suffix(name) in CASE_SUFFIXES and marks.get(_suffix(name), b"") in content.replace(b"\0", b"")
    return is_marked or is_spreadsheet(content)


def _reader(name: str, content: bytes) -> Callable[[], Case] | None:
    """By content where that tells, since files get renamed; otherwise by extension."""
    if is_spreadsheet(content):
        case = read_workbook(read_spreadsheet(content))
        return None if case is None else lambda: case
    if content.startswith(b"MATLAB ") and b"MAT-file" in content[:30]:
        return lambda: read_mat(content)
    if content.startswith((b"\x89HDF", b"CDF\1", b"CDF\2", b"CDF\5")) or _suffix(name) == ".nc":
        return lambda: read_netcdf(content)
    if _suffix(name) == ".mat":
        return lambda: read_mat(content)
    refuse_foreign(name, content)
    start = start_of(content).lstrip()
    if _suffix(name) == ".json" or _suffix(name) != ".m" and (not start or start.startswith(("{", "```"))):
        return lambda: _with_encoding_warning(read_json(content), content)
    if _suffix(name) == ".m" or re.search(r"\bmpc\.bus\s*=", start):
        return lambda: _with_encoding_warning(read_matpower(content), content)
    return None


def _with_encoding_warning(case: Case, content: bytes) -> Case:
    texts = [case.name, case.currency, *(ref.id for ref in case.components), *(bus.label for bus in case.buses)]
    doubtful = [shown(text) for text in dict.fromkeys(texts) if text and not text.isascii()]
    if not doubtful or not is_guessed(content):
        return case
    warning = (
        f"The file is not UTF-8, so the import assumed Windows-1252 for {listing(doubtful)}; "
        "if that looks wrong, save it as UTF-8."
    )
    return replace(case, import_warnings=(*case.import_warnings, warning))


def save(case: Case, path: str | PathLike[str]) -> None:
    """Write a case as .json, .xlsx, MATPOWER .m, a PyPSA CSV folder or its .zip or, if it is a plain auction, .csv."""
    if not isinstance(case, Case):
        raise CaseError(f"Expected a case, not a {type(case).__name__}. Pass it through simlab.load first.")
    if _is_folder(Path(path)):
        _write_folder(Path(path), write_pypsa(case))
    else:
        writers = {".json": write_json, ".xlsx": write_workbook, ".csv": write_auction, ".m": write_matpower}
        write_file(path, case, {**writers, ".zip": lambda case: zipped(write_pypsa(case))})


def export_warnings(case: Case, path: str | PathLike[str]) -> list[str]:
    """What `save` leaves out or rearranges for MATPOWER or PyPSA."""
    suffix = Path(path).suffix.lower()
    if _is_folder(Path(path)) or suffix == ".zip":
        return pypsa_export_warnings(case)
    return matpower_export_warnings(case) if suffix == ".m" else []


def _is_folder(path: Path) -> bool:
    return not path.suffix or os.path.isdir(path)


def _write_folder(folder: Path, files: Files) -> None:
    """Only to one with no tables: they would be overwritten, or read as part of the network."""
    try:
        folder.mkdir(exist_ok=True)
        if held := sorted(
            path.name for path in folder.iterdir() if path.suffix.lower() == ".csv" or path.name in files
        ):
            raise CaseError(f"it holds {listing(held, 3)}. Choose a new or empty folder.", f"Cannot write {folder}")
        for name, content in files.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        raise CaseError(f"{error.strerror}. Check the path.", f"Cannot write {folder}") from None


def write_file(path: str | PathLike[str], what: T, writers: Mapping[str, Callable[[T], bytes]]) -> None:
    """By extension. A refusal leaves any file already there as it was."""
    path = Path(path)
    if (suffix := path.suffix.lower()) not in writers:
        *others, last = writers
        raise CaseError(f"End the name with {', '.join(others)} or {last}.", f"Cannot write {path}")
    content = writers[suffix](what)
    try:
        path.write_bytes(content)
    except OSError as error:
        remedy = f"{error.strerror}. Check the path, and close the file if it is open."
        raise CaseError(remedy, f"Cannot write {path}") from None
