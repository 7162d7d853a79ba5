"""Blocks of formulas as a LaTeX document. It is plain ASCII and needs only amsmath and geometry."""

import re
import unicodedata
from collections.abc import Iterable

from simlab.program.notation import Block, Formula, Line

WIDTH = 60
"""About how many characters of a formula fit on a line."""

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon "
    "varphi chi psi omega"
)
_MATH = {chr(ord("α") + n): f"\\{name} " for n, name in enumerate(_GREEK.split()) if name != "o"} | {
    "ϱ": r"\varrho ", "Σ": r"\sum ", "−": "-", "≤": r"\le ", "≥": r"\ge ", "×": r"\times ", "·": r"\cdot ",
    "∂": r"\partial ", "∇": r"\nabla ", "…": r"\dots ", "²": "{}^2", "\u2009": r"\,", "<": "<", ">": ">", "|": "|",
}  # fmt: skip
_TEXT = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", '"': "''", "`": "{`}", "–": "--", "—": "---", "’": "'",
    "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "Æ": r"\AE{}", "ł": r"\l{}", "Ł": r"\L{}",
}  # fmt: skip
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)


def escape(text: str) -> str:
    """For text mode. A character that pdfLaTeX has no glyph for is given by its code, as in `[U+6771]`."""
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def _character(character: str) -> str:
    if character in _TEXT:
        return _TEXT[character]
    if character in _MATH:
        return f"${_MATH[character].replace('sum', 'Sigma').strip()}$"
    if character.isspace():
        return " "
    if " " <= character <= "~":
        return character
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"[U+{ord(character):04X}]"


def math(formula: Formula) -> list[str]:
    """The formula in math mode, cut into lines before a sign or after a comma."""
    lines, length = [""], 0
    for text, style in formula:
        if style in ("sub", "sup"):
            lines[-1] += ("_" if style == "sub" else "^") + rf"{{\text{{{escape(text)}}}}}"
            length += len(text) * 2 // 3
            continue
        for piece in re.split(r"(?= [+−] )|(?<=^, )", text):
            if length > WIDTH and (piece.startswith((" + ", " − ")) or lines[-1].endswith(", ")):
                lines.append("")
                length = 0
            lines[-1] += re.sub(r"( ?[A-Za-z]{2,}(?: [A-Za-z]+)* ?)|(?<=\d)(,)(?=\d)|.", _token, piece)
            length += len(piece)
    return lines


def _token(match: re.Match[str]) -> str:
    return rf"\text{{{match[1]}}}" if match[1] else "{,}" if match[2] else _MATH.get(match[0], match[0])


def _line(line: Line) -> str:
    rows = math(line.formula)
    beside = math(line.beside) if line.beside else []
    if beside and len(rows) == 1 and sum(len(run.text) for run in [*line.formula, *(line.beside or ())]) < WIDTH:
        rows[-1] += rf" \qquad [{beside[0]}]"
    elif beside:
        rows += (r"[" + "\n".join(beside) + "]").split("\n")
    verdict = "" if line.holds is None else "holds" if line.holds else "FAILS"
    label = ": ".join(filter(None, [line.name, verdict]))
    lead = rf"\text{{{escape(line.lead)}}}\quad " if line.lead else ""
    return lead + "& " + " \\\\\n& \\qquad ".join(rows) + (rf" \tag*{{\footnotesize {escape(label)}}}" if label else "")


def document(title: str, blocks: Iterable[Block]) -> str:
    parts = [
        r"\documentclass[fleqn]{article}",
        r"\usepackage{amsmath}",
        r"\usepackage[landscape,margin=2cm]{geometry}",
        r"\allowdisplaybreaks",
        r"\begin{document}",
        rf"\section*{{{escape(title or 'Market')}}}",
    ]
    for block in blocks:
        if block.lines:
            parts += ["", rf"\subsection*{{{escape(block.title)}}}", *[escape(block.remark)] * bool(block.remark)]
            parts += [r"\begin{align*}", " \\\\\n".join(map(_line, block.lines)), r"\end{align*}"]
    return "\n".join([*parts, "", r"\end{document}", ""])
