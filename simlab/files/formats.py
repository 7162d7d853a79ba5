"""The one way in for files: the menu, a drop, `simlab.load` and every command all come through here."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from simlab.case.model import Case
from simlab.case.read import case_from_dict
from simlab.errors import CaseError
from simlab.files.casefile import read_json
from simlab.files.matpower import read_matpower


def load(source: str | PathLike[str] | Mapping[str, Any]) -> Case:
    """A case from a file, or from a dictionary laid out like a case file. Raises `CaseError` on bad input."""
    if isinstance(source, Mapping):
        return case_from_dict(source)
    path = Path(source)
    try:
        content = path.read_bytes()
    except OSError as error:
        raise CaseError(f"{error.strerror}. Check the path.", f"Cannot read {path}") from None
    return read_file(path.name, content)


def read_file(name: str, content: bytes) -> Case:
    return read_matpower(content) if name.lower().endswith(".m") else read_json(content)
