"""Text made fit for the XML inside a workbook or a deck."""

import re

_FORBIDDEN = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def xml_text(text: str) -> str:
    """With the replacement character for each that XML forbids."""
    return _FORBIDDEN.sub("\ufffd", text)
