"""Numbers as people type and paste them: `1,200.5`, `1.200,5`, `$70`, `250 MW`, `(30)`, a row from a spreadsheet."""

import ast
import math
import re
from operator import add, mul, sub, truediv
from typing import Any

from simlab.case.fields import Field
from simlab.case.values import read_value, shown
from simlab.errors import CaseError

_CURRENCY = r"(?:[a-z]{0,2}[$€£¥₹]|usd|eur|gbp|nzd|aud|cad|dkk|sek|nok|chf|kr\.?)"
_UNIT = rf"(?:{_CURRENCY}?\s*(?:/|per )?\s*(?:mwh|mw/h|mw|mva|h)|{_CURRENCY}|p\.?u\.?|%|°|deg|min|minutes|periods?)"
_NUMBER = re.compile(rf"([+-]?)\s*{_CURRENCY}?\s*([+-]?)([\d.,][\d.,' ]*?)(e[+-]?\d+)?\s*{_UNIT}?")
_SUM = re.compile(r"[\d.\s()+*×/÷^-]+")
_OPERATOR = re.compile(r"[\d.)]\s*[-+*×/÷^]")
_OPERATIONS = {ast.Add: add, ast.Sub: sub, ast.Mult: mul, ast.Div: truediv, ast.Pow: math.pow}
_GROUPED = r"[1-9]\d{{0,2}}(?:{0}\d{{3}})+"
_PLAIN = str.maketrans({"\u2212": "-", "\u2013": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2019": "'"})
_PLAIN |= {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # Full-width forms.
_FLAGS = dict.fromkeys(("true", "yes", "y", "on", "1"), True) | dict.fromkeys(("false", "no", "n", "off", "0"), False)


def read_flag(text: str) -> bool:
    if text.lower() not in _FLAGS:
        raise CaseError(f"must be yes or no, not {shown(text)}.")
    return _FLAGS[text.lower()]


def read_number(text: str, decimal: str = "", *, sums: bool = False) -> float:
    """`decimal` is the decimal mark, if its neighbours tell. Alone, `1,200` could be either and is refused.

    `sums` allows arithmetic. That is for what a person types: in a file, `10-20` is a range and `1/2` a date.
    """
    plain = text.translate(_PLAIN).strip().lower()
    if sums and _SUM.fullmatch(plain) and _OPERATOR.search(plain) and len(plain) < 80:
        return _worked_out(plain, text)
    if plain.startswith("(") and plain.endswith(")"):
        plain = "-" + plain[1:-1]
    match = _NUMBER.fullmatch(plain) if len(plain) < 80 else None
    digits = match and not (match[1] and match[2]) and _digits(match[3].strip(), decimal, text)
    if not match or not digits or not math.isfinite(value := float(match[1] + match[2] + digits + (match[4] or ""))):
        raise CaseError(f"{shown(text.strip())} is not a number. Type one such as 70 or 12.5.")
    return value


def _worked_out(plain: str, text: str) -> float:
    """Such as `50*2`."""

    def value(node: ast.expr) -> float:
        if isinstance(node, ast.BinOp):
            return float(_OPERATIONS[type(node.op)](value(node.left), value(node.right)))
        if isinstance(node, ast.UnaryOp):
            return -value(node.operand) if isinstance(node.op, ast.USub) else value(node.operand)
        return float(ast.literal_eval(node))

    try:
        python = plain.replace("×", "*").replace("÷", "/").replace("^", "**")
        result = value(ast.parse(python, mode="eval").body)
    except (SyntaxError, ArithmeticError, KeyError, TypeError, ValueError):
        result = math.nan
    if not math.isfinite(result):
        raise CaseError(f"{shown(text.strip())} cannot be worked out. Type a number, or a sum such as 50*2.")
    return float(f"{result:.12g}")


def _digits(body: str, decimal: str, text: str) -> str:
    if not decimal and re.fullmatch(r"[1-9]\d{0,2},\d{3}", body):
        whole, fraction = body.replace(",", ""), body.replace(",", ".")
        raise CaseError(f"{shown(text.strip())} could mean {whole} or {fraction}. Type one of those.")
    for mark in decimal or ".,":
        whole, _, fraction = body.partition(mark)
        grouped = (_GROUPED.format(re.escape(group)) for group in ",.' ".replace(mark, ""))
        if re.fullmatch("|".join([r"\d*", *grouped]), whole) and re.fullmatch(r"\d*", fraction) and whole + fraction:
            return re.sub(r"\D", "", whole) + "." + fraction
    return ""


def decimal_mark(cells: list[str]) -> str:
    """The decimal mark that these cells agree on, if any of them shows it."""
    marks = set()
    for cell in cells:
        if found := re.search(
            r"\d(?:[.,' ]\d{3})+([.,])\d{1,2}\b|([.,])(?:\d{1,2}|\d{4,})(?![\d.,])|\b0([.,])\d", cell
        ):
            marks.add(found[1] or found[2] or found[3])
    return marks.pop() if len(marks) == 1 else ""


def split_cells(text: str) -> list[list[str]]:
    """Pasted text as rows of cells. Empty rows are dropped."""
    lines = [line for line in text.splitlines() if line.strip(" \t;,")]
    separator = next((mark for mark in ("\t", ";") if mark in text), None)
    if separator:
        return [[cell.strip().strip('"') for cell in line.rstrip(separator).split(separator)] for line in lines]
    return [_split_loosely(line.strip()) for line in lines]


def _split_loosely(line: str) -> list[str]:
    """Cells end at a comma and a space, or between two numbers; `1,5` is one number but `1,2,3` is three."""
    if re.fullmatch(r"[^ ,]+(,[^ ,]+){2,}", line):
        return line.split(",")
    return re.split(r",\s+|(?<![$€£¥₹+\-\u2212])\s+(?=[-+\u2212(]?[$€£¥₹]?[\d.])", line)


def read_typed(field: Field, text: Any, periods: int) -> Any:
    """What was typed in a field, as JSON data. Blank means the default, and what is not text passes through."""
    if not isinstance(text, str) or field.type in ("bus", "party", "choice"):
        return text
    if field.type in ("name", "text"):
        return text.strip() or (text if field.required else None)
    if not text.strip():
        return None
    if field.type == "series" and periods > 1 and not re.search(r"[*×/÷^]\s*[\d(.]|\s[-+]\s", text):
        cells = [cell for row in split_cells(text) for cell in row]
        if len(cells) == periods + 1 and re.match(r"[^\W\d]", cells[0]) and not _NUMBER.fullmatch(cells[0].lower()):
            del cells[0]  # A heading.
        mark = decimal_mark(cells)
        values = [read_number(cell, mark, sums=len(cells) == 1) for cell in cells]
        return values[0] if len(values) == 1 else values
    return read_number(text, sums=True)


def read_entry(field: Field, text: Any, where: str) -> Any:
    """What was typed in a field that takes one value, checked."""
    return read_value(field, read_typed(field, text, 1), 1, where)


def as_typed(value: Any) -> str:
    """A value as it stands in a field, so that reading it back changes nothing."""
    if isinstance(value, tuple):
        return ", ".join(map(as_typed, value))
    if isinstance(value, float):
        return f"{value + 0.0:.12g}"
    return "" if value is None else str(value)
