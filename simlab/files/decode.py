"""Bytes to text, however an editor saved them."""

import codecs

from simlab.errors import CaseError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(content: bytes) -> str:
    """UTF-8, 16 or 32, or failing those Windows-1252, which is what Excel and Notepad call ANSI."""
    return _decoded(content)[0]


def start_of(content: bytes) -> str:
    """Enough of the text to tell its format, whatever is wrong with its encoding."""
    return content[:400_000].decode((_wide_encodings(content) or ["utf-8-sig"])[0], "replace")


def decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except (LookupError, ValueError):
        raise CaseError(f"The file is not text in the encoding {encoding[:40]}. Choose another.") from None


def is_guessed(content: bytes) -> bool:
    """Whether the text is not Unicode, so that any code page might be meant."""
    try:
        return _decoded(content)[1] == "cp1252"
    except CaseError:
        return not _wide_encodings(content)


def _wide_encodings(content: bytes) -> list[str]:
    encodings = [name for mark, name in _MARKS if content.startswith(mark)][:1]
    if not encodings and b"\0" in content[:2]:
        return ["utf-16-be" if content[0] == 0 else "utf-16-le"]
    return encodings


def _decoded(content: bytes) -> tuple[str, str]:
    for encoding in _wide_encodings(content) or ["utf-8-sig", "cp1252"]:
        try:
            return content.decode(encoding), encoding
        except UnicodeDecodeError:
            continue
    raise CaseError("The file is not text in an encoding SimLab knows. Save it as UTF-8.")
