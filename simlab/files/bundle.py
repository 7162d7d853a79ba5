"""A folder, a zip or several files as names and their contents. Nothing is ever unpacked to disk."""

import io
import os
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath

from simlab import watch
from simlab.errors import CaseError
from simlab.files.guards import MAX_ARCHIVE_MEMBERS, MAX_FILE_BYTES, MAX_UNPACKED_BYTES, SMALLER_CASE, check_size, over
from simlab.files.spreadsheet import is_spreadsheet

TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".dat", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
CASE_SUFFIXES = (".json", ".m", ".mat", ".nc")
MAX_FOLDER_DEPTH = 8
MAX_ZIP_DEPTH = 2
_DAMAGED = "The zip is damaged, or has a password. Unpack it, and open the files in it."


class _Bundle:
    """Only a file that might be read is; any other is kept by name, so that a warning can name it."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}
        self.parts = self.size = 0

    def count(self, parts: int, size: int = 0) -> None:
        watch.current().check()
        self.parts, self.size = self.parts + parts, self.size + size
        if self.parts > MAX_ARCHIVE_MEMBERS:
            raise CaseError(f"There are over {MAX_ARCHIVE_MEMBERS:,} files. Open only those that the market needs.")
        if self.size > MAX_UNPACKED_BYTES:
            raise CaseError(f"Unpacked, the file is {over(MAX_UNPACKED_BYTES)}. {SMALLER_CASE}")

    def add(self, name: str, content: bytes, depth: int = 0) -> None:
        check_size(name if self.parts > 1 else "", content)
        if content.startswith(b"PK") and content[2:4] in (b"\3\4", b"\5\6") and not is_spreadsheet(content):
            self._unzip(name, content, depth + 1)
        elif self.files.setdefault(name, content) != content:
            raise CaseError(f"Two files are named {name}. Rename one.")

    def _unzip(self, name: str, content: bytes, depth: int) -> None:
        if depth > MAX_ZIP_DEPTH:
            raise CaseError(f"{name} is a zip inside a zip inside a zip. Unpack it, and open the files in it.")
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                self.count(len(archive.infolist()))
                for member in archive.infolist():
                    steps = [step for step in member.filename.replace("\\", "/").split("/") if step.strip(".")]
                    if not steps or member.is_dir() or any(map(_is_hidden, steps)):
                        continue
                    path = "/".join([name.removesuffix(".zip"), *steps])
                    self.add(path, self._member(archive, member, steps[-1]), depth)
        except CaseError:
            raise
        except (zipfile.BadZipFile, zlib.error, RuntimeError, ValueError, OSError, EOFError, OverflowError):
            raise CaseError(_DAMAGED) from None

    def _member(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str) -> bytes:
        if not _is_wanted(name):
            return b""
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise CaseError(_DAMAGED)
        self.count(0, member.file_size)
        with archive.open(member) as file:
            return file.read(MAX_FILE_BYTES + 1)


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "~$")) or name in ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")


def _is_wanted(name: str) -> bool:
    return PurePosixPath(name).suffix.lower() in (*TABLE_SUFFIXES, *CASE_SUFFIXES, ".zip")


def unpacked(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """With each zip replaced by its files, and without the folders that all the names start with."""
    bundle = _Bundle()
    for name, content in files.items():
        if len(files) == 1 or not any(_is_hidden(step) for step in name.split("/") if step.strip(".")):
            bundle.count(1, len(content) if len(files) > 1 else 0)
            bundle.add(name.strip(), content)
    if not bundle.files:
        raise CaseError("There are no files in it. Choose a case, or the tables of one.")
    shared = len(os.path.commonprefix([name.split("/")[:-1] for name in bundle.files]))
    return {name.split("/", shared)[-1]: bundle.files[name] for name in sorted(bundle.files)}


def zipped(files: Mapping[str, bytes]) -> bytes:
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def read_path(path: Path) -> dict[str, bytes]:
    """A file, or the files in a folder and those under it."""
    try:
        if not path.is_dir():
            return {path.name: _read(path)}
        bundle = _Bundle()
        for file in _walk(path, bundle, MAX_FOLDER_DEPTH):
            content = _read(file) if _is_wanted(file.name) else b""
            bundle.count(0, len(content))
            bundle.files[file.relative_to(path).as_posix()] = content
        return bundle.files
    except OSError as error:
        raise CaseError(f"{error.strerror}. Check the path.", f"Cannot read {error.filename or path}") from None


def _read(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(MAX_FILE_BYTES + 1)


def _walk(folder: Path, bundle: _Bundle, depth: int) -> Iterator[Path]:
    if depth < 0:
        raise CaseError(f"{folder} is over {MAX_FOLDER_DEPTH} folders deep. Open the folder that holds the tables.")
    for path in folder.iterdir():
        if _is_hidden(path.name):
            continue
        bundle.count(1)
        if path.is_file():
            yield path
        elif path.is_dir() and not path.is_symlink():
            yield from _walk(path, bundle, depth - 1)
