"""The terms of glossary.json, and where a text uses them."""

import json
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple


class Term(NamedTuple):
    term: str
    also: list[str]
    meaning: str
    plain: bool = False
    """Too common to mark wherever it appears."""


@cache
def glossary() -> list[Term]:
    entries = json.loads(Path(__file__).with_name("glossary.json").read_text(encoding="utf-8"))
    return sorted((Term(**entry) for entry in entries), key=lambda term: term.term.lower())


@cache
def spellings() -> dict[str, Term]:
    """The terms worth marking, by each way of writing them, in lower case."""
    return {words.lower(): term for term in glossary() if not term.plain for words in (term.term, *term.also)}


@cache
def _any_term() -> re.Pattern[str]:
    longest_first = "|".join(map(re.escape, sorted(spellings(), key=len, reverse=True)))
    return re.compile(rf"\b({longest_first})s?\b", re.IGNORECASE)


def split_terms(text: str) -> list[tuple[str, Term | None]]:
    """The text in pieces, with the first use of each term picked out."""
    pieces: list[tuple[str, Term | None]] = []
    done = 0
    for match in _any_term().finditer(text):
        term = spellings().get(match[1].lower())
        if term and all(term is not seen for _, seen in pieces):
            pieces += [(text[done : match.start()], None), (match[0], term)]
            done = match.end()
    return [piece for piece in (*pieces, (text[done:], None)) if piece[0]]
