"""A heading taken apart into its words and its unit."""

import re
from functools import lru_cache
from typing import NamedTuple

from simlab.files.tables.glossary import english_words
from simlab.files.tables.units import bracketed_spelling, currency_of, is_unit, spelling

_BRACKETS = re.compile(r"[(\[]([^\[\]]*)[)\]]")
_NOT_BARE_UNITS = {"min", "periods", "01", "yr", "fraction"}
"""Without brackets, these are words: `P min`, `Trading periods`."""
_REMARK = re.compile(
    r"(?i)[-–\s]*|\d{1,4}|[a-z]|[01]/[01]|y(es)?/no?|utc|ces?t|gmt|local|net|gross|[lh]hv|el|ac|optional"
)


class Heading(NamedTuple):
    words: tuple[str, ...]
    unit: str = ""
    """As `units.spelling` gives it. It may be one that SimLab does not know."""
    unit_text: str = ""
    currency: str = ""

    @property
    def joined(self) -> str:
        """Its words run together, as patterns match them."""
        return "".join(self.words)


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    """
    >>> read_heading("fuel_price_eur_per_gj")[:2], read_heading("Capacity [kW]*")[:2]
    ((('fuel', 'price'), '$gj'), (('capacity',), 'kw'))
    """
    text = " ".join(text[:200].replace("（", "(").replace("）", ")").split()).rstrip(" *:†¹")
    text = re.sub(r"_\{\w\}|_\w(?=\^)", "", text)  # The index in P_{i}^{max}.
    text = re.sub(r"(?i)^(?:percent(?:age)?|pct)(?=[ _]of[ _])", "%", text)
    if text.startswith("%"):
        return Heading(english_words(text), "%", "%")
    text = re.sub(r"(?i)(?<=\w)[ _](?:percent(?:age)?|pct|pc)$", " %", text)
    text = re.sub(r"(?i)(?<=price|.cost)(?:in)?(eur|usd|gbp)(?:per)?(?=$|[kmg]w)", r" \1 ", text).strip()
    inside = [part.strip() for part in _BRACKETS.findall(text) if not _REMARK.fullmatch(part) or part == "h"]
    outside = _BRACKETS.sub(" ", text)
    for part in inside:
        for unit in (part, *re.split(r"(?i)[,;@]| (?:on|[lh]hv|sent.out|net|gross|generated)\b", part)):
            if is_unit(spelt := bracketed_spelling(unit)):
                return Heading(english_words(outside) or ("h",) * (spelt == "h"), spelt, unit, currency_of(unit))
    bare = _with_bare_unit(outside.strip())
    if bare.unit or not inside:
        return bare
    if not bare.words:
        return Heading(english_words(inside[0]))
    return Heading(bare.words, spelling(inside[-1]) or "?", inside[-1])


def _with_bare_unit(text: str) -> Heading:
    """The unit is the longest ending that is one."""
    starts = re.finditer(r"(?<![^\W_])\w|(?<=[a-z]{2})[A-Z]|[$€£¥₹%/]|(?<=[a-z]{3})[kmg]wh?$", text)
    for start in [found.start() for found in starts][-7:]:
        stem, unit = text[:start], re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[start:])
        spelt = spelling(unit)
        is_word = spelt in _NOT_BARE_UNITS or spelt == "h" and not stem or re.match(r"(?i)co2|\d|of\b|hour$", unit)
        if is_unit(spelt) and not is_word:
            return Heading(english_words(stem), spelt, unit, currency_of(unit))
    return Heading(english_words(text))
