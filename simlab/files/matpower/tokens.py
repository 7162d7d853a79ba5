"""MATLAB text as statements of tokens, without its comments and continuations."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from simlab import watch
from simlab.errors import CaseError
from simlab.files.guards import MAX_ROWS, check_lines
from simlab.files.matpower.extent import MOST_TOKENS, check_extent, too_many_tokens

MOST_NESTING = 40
NUMBER = r"(?:\d+(?:\.(?![*/^]|\.\.)\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?"
_TOKEN = re.compile(
    rf"""(?P<skip>[ \t\f\v\u00a0]+|[%#][^\n]*|\.\.\.[^\n]*\n?)|(?P<number>{NUMBER})|(?P<name>[A-Za-z_]\w*)
    |(?P<text>(?<![\w)\]}}.'])'(?:[^'\n]+|'')*+'|"(?:[^"\n]+|"")*+")|(?P<mark>\.[*/^]|.|\n)""",
    re.VERBOSE | re.ASCII,
)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Token(NamedTuple):
    kind: str
    text: str
    line: int
    spaced: bool
    """Whether a space comes before it, which in a matrix tells `1 -2` from `1 - 2`."""


def refusal(line: int, reason: str) -> CaseError:
    return CaseError(reason, f"Line {line}")


def statements(source: str) -> Iterator[list[Token]]:
    current: list[Token] = []
    opened: list[Token] = []
    line, spaced, clock = 1, False, watch.current()
    check_lines(source, MAX_ROWS)
    source = _without_block_comments(source)
    check_extent(source)
    for number, match in enumerate(_TOKEN.finditer(source)):
        if number % 1000 == 0:
            clock.check()
            if len(current) > MOST_TOKENS:  # A % inside quotes hides the rest of its line from the quick count.
                raise too_many_tokens()
        kind, text = match.lastgroup or "", match[0]
        if kind == "mark" and not opened and text in ";,\n":
            if current:
                yield current
            current = []
        elif kind != "skip":
            current.append(token := Token(kind, text, line, spaced))
            if kind == "mark":
                _track_brackets(opened, token)
        spaced = kind == "skip"
        line += text[-1] == "\n"
    if opened:
        raise refusal(opened[0].line, f"this {opened[0].text} is never closed. The file may be cut off.")
    if current:
        yield current


def _track_brackets(opened: list[Token], token: Token) -> None:
    if token.text in _CLOSERS:
        opened.append(token)
        if len(opened) > MOST_NESTING:
            raise refusal(token.line, "brackets are nested too deeply. Write the numbers out.")
    elif token.text in ")]}" and (not opened or _CLOSERS[opened.pop().text] != token.text):
        raise refusal(token.line, f"this {token.text} closes nothing. Check the brackets before it.")


def _without_block_comments(source: str) -> str:
    depth, lines = 0, []
    for line in re.split(r"\r\n|\r|\n", source):
        depth += line.strip() in ("%{", "#{")
        lines.append("" if depth else line)
        depth -= bool(depth) and line.strip() in ("%}", "#}")
    return "\n".join(lines)
