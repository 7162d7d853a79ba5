"""A whole case as text for the end of a link: its JSON, deflated, in URL-safe base 64."""

import base64
import binascii
import json
import re
import zlib
from urllib.parse import unquote

from simlab.case.model import Case
from simlab.files.casefile import read_json
from simlab.files.guards import inflate

LONGEST_LINK = 1_000_000
"""Characters. Past this, some browsers drop the address."""


def to_link(case: Case) -> str:
    text = json.dumps(case.to_dict(), ensure_ascii=False, separators=(",", ":"))
    return base64.urlsafe_b64encode(zlib.compress(text.encode(), 9, -zlib.MAX_WBITS)).decode().rstrip("=")


def from_link(code: str) -> Case:
    """Mail programs wrap long links and add full stops to them, so what cannot belong is dropped first."""
    letters = re.sub(r"[^\w-]", "", unquote(code), flags=re.ASCII)
    try:
        packed = base64.urlsafe_b64decode(letters + "==")
    except binascii.Error:
        packed = b""
    return read_json(inflate(packed))
