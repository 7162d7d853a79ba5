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


def is_guessed(content: bytes) -> bool:
    """Whether the text is not Unicode, so that any code page might be meant."""
    return _decoded(content)[1] == "cp1252"


def _decoded(content: bytes) -> tuple[str, str]:
    encodings = [name for mark, name in _MARKS if content.startswith(mark)][:1]
    if not encodings and b"\0" in content[:2]:
        encodings = ["utf-16-be" if content[0] == 0 else "utf-16-le"]
    for encoding in encodings or ["utf-8-sig", "cp1252"]:
        try:
            return content.decode(encoding), encoding
        except UnicodeDecodeError:
            continue
    raise CaseError("The file is not text in an encoding SimLab knows. Save it as UTF-8.")
