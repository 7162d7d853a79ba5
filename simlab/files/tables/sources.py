"""The tables in a set of files, whether text or spreadsheets."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from simlab.errors import CaseError
from simlab.files.bundle import TABLE_SUFFIXES
from simlab.files.cells import Sheet
from simlab.files.csvfile import read_csv
from simlab.files.decode import decode, decode_as, is_guessed
from simlab.files.encodings import guess_encoding
from simlab.files.guards import MAX_CELLS, SMALLER_CASE, too_many
from simlab.files.spreadsheet import is_spreadsheet, read_spreadsheet
from simlab.files.tables.layout import MAX_TABLES, find_tables, heading_score
from simlab.files.tables.table import Table

_PROSE = re.compile(r"(?i)read ?me|licen[cs]e|notes?\b|help\b|about\b|sources\b|requirements")


@dataclass
class Sources:
    tables: list[Table] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    """Files that hold no table."""
    encodings: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each file in doubt, a sample in each encoding that it may have, the likeliest first."""
    assumed: list[str] = field(default_factory=list)


def read_sources(files: Mapping[str, bytes], encodings: Mapping[str, str]) -> Sources:
    sources, is_alone, cells = Sources(), len(files) == 1, 0
    for name, content in files.items():
        path = PurePosixPath(name)
        if not is_alone and (
            path.suffix.lower() not in TABLE_SUFFIXES or _PROSE.match(path.stem) or not content.strip()
        ):
            sources.left_out.append(name)
            continue
        try:
            sheets = (
                read_spreadsheet(content) if is_spreadsheet(content) else [_text(name, content, encodings, sources)]
            )
        except CaseError as error:
            raise (error if is_alone else CaseError(str(error), name)) from None
        sheets = [sheet for sheet in sheets if sheet.rows]
        cells += sum(len(row) for sheet in sheets for _, row in sheet.rows)
        if cells > 2 * MAX_CELLS:
            raise too_many("The set of files", 2 * MAX_CELLS, "cells", SMALLER_CASE)
        for sheet in sheets:
            title = name if len(sheets) == 1 else sheet.name if is_alone else f"{name}, {sheet.name}"
            place = ", ".join(filter(None, ["" if is_alone else name, sheet.name and f'Sheet "{sheet.name}"']))
            hint = sheet.name if len(sheets) > 1 else f"{sheet.name}\n{path.stem}"
            sources.tables += find_tables(sheet, title, hint, place)
        if len(sources.tables) > MAX_TABLES:
            raise too_many("The set of files", MAX_TABLES, "tables", "Open only those that the market needs.")
    return sources


def _text(name: str, content: bytes, chosen: Mapping[str, str], sources: Sources) -> Sheet:
    if not is_guessed(content):
        return read_csv(decode(content), heading_score)
    samples, is_sure = guess_encoding(content)
    encoding = chosen.get(name) or next(iter(samples))
    if not is_sure:
        sources.encodings[name] = samples
    elif name not in chosen:
        sources.assumed.append(
            f'{name} is not UTF-8, so the import read it as {encoding}, which gives "{samples[encoding]}"; '
            "if that looks wrong, save it as UTF-8."
        )
    return read_csv(decode_as(content, encoding), heading_score)
