"""Which code page a file is in, when it is not Unicode."""

import re
import unicodedata
from contextlib import suppress

from simlab.errors import CaseError

CODE_PAGES = (
    *("windows-1252", "windows-1250", "windows-1251", "windows-1254", "windows-1253", "windows-1257"),
    *("gb18030", "cp932", "cp949", "big5", "windows-1255", "windows-1256", "cp874", "mac-roman", "cp850"),
    *("iso-8859-2", "koi8-r", "cp866"),
)
"""What spreadsheets save as plain CSV around the world, the commonest first."""
MOST_OFFERED = 8
_CELL = re.compile(rb"[^,;\t\r\n\"]+")
_SAME_IN_NEIGHBOURS = "äöüßéáíóúâîôçëÄÖÜÉÁÍÓÚÂÎÔÇË€°§µ–—‘’“”„•…×\u00a0"
_WESTERN = re.compile(
    rf"[{_SAME_IN_NEIGHBOURS}]|(?<![^\W\d_])£(?![^\W\d_])|[²³](?![^\W\d_])"
    r"|(?i:(?<![aeiouyáéíóú])[èøæàåòêù](?![aeiouáéíóú])|(?<=[aeiou])ñ(?=[aeiouáéíó])|ã(?=[oe])|(?<=ç)õ)"
)
"""Letters that Central European code pages share with Windows-1252, or that stand where theirs would not."""


def guess_encoding(content: bytes) -> tuple[dict[str, str], bool]:
    """A sample in each encoding that gives a different text, the likeliest first, and whether that one is sure."""
    cells = dict.fromkeys(cell for cell in _CELL.findall(content[:2_000_000]) if not cell.isascii())
    evidence = b"\n".join(list(cells)[:500]) or content[-200:]
    texts: dict[str, str] = {}
    for encoding in CODE_PAGES:
        with suppress(UnicodeDecodeError):
            content.decode(encoding)
            texts.setdefault(evidence.decode(encoding, "replace"), encoding)
    readings = {encoding: text for text, encoding in texts.items()}
    if not readings or b"\0" in content[:1000]:
        raise CaseError("The file is not text in an encoding SimLab knows. Save it as UTF-8.")
    western = readings.get(CODE_PAGES[0], "")
    if western and _WESTERN.sub("", western).isascii() and not _oddities(western):
        return {CODE_PAGES[0]: _sample(western)}, True
    coherence = _coherence(evidence, list(readings))
    ranked = sorted(readings, key=lambda name: (_oddities(readings[name]), -round(coherence.get(name, 0), 1)))
    best, *rest = ranked
    rivals = [name for name in rest if _oddities(readings[name]) <= _oddities(readings[best])]
    margin = coherence.get(best, 0) - max((coherence.get(name, 0) for name in rivals), default=0)
    letters = sum(letter.isalpha() and not letter.isascii() for letter in readings[best])
    is_sure = not _oddities(readings[best]) and letters >= 40 and margin >= 0.3
    return {name: _sample(readings[name]) for name in ranked[:MOST_OFFERED]}, is_sure


def _coherence(evidence: bytes, encodings: list[str]) -> dict[str, float]:
    """How much like a language each reading is, from 0 to 1."""
    from charset_normalizer import from_bytes

    matches = {name: from_bytes(evidence, cp_isolation=[name], preemptive_behaviour=False).best() for name in encodings}
    return {name: match.coherence for name, match in matches.items() if match is not None}


def _oddities(text: str) -> int:
    """How many words no language would have: of two scripts, of accents alone, or with stray capitals or signs."""
    odd = 0
    for word in re.findall(r"[^\x00-\x40\[-`{-\x7f\u00a0–—‘’“”„«»€°]+", text):
        if word.isascii() or word in ("£", "§", "×", "•", "…") or re.fullmatch(r"[A-Za-z]*[²³]h?", word):
            continue
        scripts = {unicodedata.name(letter, "?").split()[0] for letter in word}
        is_east_asian = scripts <= {"CJK", "HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA", "HANGUL"}
        is_all_accents = scripts == {"LATIN"} and re.search(r"[^\x00-\x7f]{4}|^[^\x00-\x7f]{3}$", word)
        is_cased = word.replace("ß", "").isupper() or word[1:] == word[1:].lower() or re.search("[a-z][A-Z]", word)
        is_word = word.isalpha() and len(scripts) == 1 and "HALFWIDTH" not in scripts and is_cased
        odd += not (is_east_asian or is_word and not is_all_accents)
    return odd


def _sample(text: str) -> str:
    return ", ".join(text.split("\n")[:4])[:80]
