"""Refuse a MATPOWER file that is too large, by counts far quicker than reading it."""

import re

from simlab.case.limits import MAX_COMPONENTS
from simlab.files.guards import SMALLER_CASE, holds_over, too_many

MOST_TOKENS = 1_500_000
"""A case of the most components has about a million."""

_UNREAD = re.compile(r"[%#][^\n]*|\.\.\.[^\n]*\n?")
_TABLE = re.compile(r"\.(bus|gen|branch|gencost|dcline)\s*=\s*\[([^\]]*)(\]'?)?")
_ROW = re.compile(r"[^\s;,][^;\n]*")
_TOKEN = re.compile(r"[\w.]+|\S")


def check_extent(source: str) -> None:
    code = _UNREAD.sub(" ", source)
    if holds_over(MOST_TOKENS, _TOKEN, code):
        raise too_many_tokens()
    for table in _TABLE.finditer(code):
        if table[3] != "]'" and holds_over(MAX_COMPONENTS, _ROW, table[2]):
            raise too_many(f"mpc.{table[1]}", MAX_COMPONENTS, "rows", SMALLER_CASE)


def too_many_tokens() -> Exception:
    return too_many("The file", MOST_TOKENS, "numbers and symbols", SMALLER_CASE)
