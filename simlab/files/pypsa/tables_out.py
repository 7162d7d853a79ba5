"""Components with PyPSA's attributes, written as the files of its CSV folder."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

from simlab.files.csvfile import inert
from simlab.files.notes import Notes
from simlab.files.pypsa.attributes import LEFT_OUT, READ
from simlab.files.pypsa.network import tidy

_MISREAD = re.compile(
    r"nan|null|none|n/?a|<na>|#n/?a.*|true|false|inf(inity)?|1\.#\w+|(?![1-9]\d{0,14}$|0$)[\d.]+(e[+-]?\d+)?",
    re.IGNORECASE,
)
"""Names that pandas, and so PyPSA, would read as missing or as another number."""
_LINK_DEFAULTS = READ["generators"] | LEFT_OUT["links"]


class Tables:
    def __init__(self, notes: Notes) -> None:
        self.notes = notes
        self.static: dict[str, dict[str, dict[str, Any]]] = {}
        self.series: dict[str, dict[str, Sequence[float]]] = {}

    def add(self, kind: str, wanted: str, **attributes: Any) -> str:
        """A list is a series. Returns the name given, which is the one wanted wherever PyPSA can read that."""
        rows, name = self.static.setdefault(kind, {}), inert(wanted.strip())
        while name in rows or _MISREAD.fullmatch(name):
            name += "_"
        if name != wanted:
            self.notes.add("The export changed names that PyPSA or a spreadsheet would misread", name)
        rows[name] = row = {}
        for attribute, value in attributes.items():
            if isinstance(value, list) and len(set(map(_cell, value))) > 1:
                self.series.setdefault(f"{kind}-{attribute}", {})[name] = value
            elif value is not None:
                row[attribute] = value[0] if isinstance(value, list) else value
        return name

    def files(self) -> dict[str, bytes]:
        files = {f"{kind}.csv": _static_file(kind, rows) for kind, rows in self.static.items()}
        for name, columns in self.series.items():
            rows = enumerate(zip(*columns.values(), strict=True))
            files[f"{name}.csv"] = csv_file([["", *columns], *([t, *row] for t, row in rows)])
        return files


def _static_file(kind: str, rows: dict[str, dict[str, Any]]) -> bytes:
    """A column that holds only defaults is left out."""
    defaults = (_LINK_DEFAULTS if kind == "links" else {}) | READ[kind]
    given = dict.fromkeys(attribute for row in rows.values() for attribute in row)
    columns = {key: [_cell(row.get(key, defaults[key])) for row in rows.values()] for key in given}
    always = ("sense", "constant")
    kept = {key: cells for key, cells in columns.items() if set(cells) != {_cell(defaults[key])} or key in always}
    return csv_file([["name", *kept], *zip(rows, *kept.values(), strict=True)])


def csv_file(rows: Iterable[Iterable[Any]]) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerows(map(_cell, row) for row in rows)
    return out.getvalue().encode()


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(tidy(value) + 0.0).removesuffix(".0")
    return str(value)
