"""What the words in cells stand for: sides, states and fuels."""

import re
from typing import Any

from simlab.case.technology import PRESETS, technology_of
from simlab.files.cells import as_text, folded
from simlab.files.tables.glossary import english_words

_SELLS = "offer sell seller supply generator gen producer ask s sale generation supplier angebot verkauf venta vente"
_BUYS = "bid buy buyer demand load consumer b purchase consumption request nachfrage kauf compra achat"
_ON = (
    "1 true yes y x on in inservice online up active available operating operational operation inoperation op "
    "existing running commissioned ok ja oui si inbetrieb"
)
_OFF = (
    "0 false no n off out outofservice offline down inactive unavailable outage onoutage maintenance retired re os "
    "shutdown decommissioned mothballed planned proposed construction underconstruction cancelled nein non stillgelegt"
)
_SIDES = dict.fromkeys(_SELLS.split(), True) | dict.fromkeys(_BUYS.split(), False)
_STATES = dict.fromkeys(_ON.split(), True) | dict.fromkeys(_OFF.split(), False)
_FUELS = {
    "biomass": r"biomas|abfall|^wds$|^lfg$|^msw$",
    "coal": r"kohle|charbon|carb[oó]n$|carvão|coal|^bit$|^sub$|^lig$",
    "nuclear": r"kern|nucl|^uran",
    "hydro": r"wasser|hydr[oa](?!gen)|hidr[oaáe]",
    "wind": r"[eé]oli|eóli|^wind(?!ow)|wind$",
    "solar": r"sola[ir]|photovolt|fotovolt",
    "oil": r"öl$|fioul|oil$",
    "gas": r"gas$|^gas|gaz|^gud$",
}
TYPICAL_COSTS = {key: preset.price for key, preset in PRESETS.items()} | {"oil": 150, "biomass": 50, "geothermal": 5}
"""Round figures per MWh, for a list of plants that has no costs."""
FREE_FUEL = ("wind", "solar", "hydro", "geothermal")
_KIND_WORDS = {
    "bus": r"bus|node|zone|area|region|[bnz](?=\d+$)",
    "load": r"(?:load|demand|[dl])(?=\d+$)",
    "unit": r"(?:generator|gen|unit|plant|g)(?=\d+$)",
}


def bare_name(name: str, kind: str) -> str:
    """Without the word for its kind, since one table's `Bus 2` is another's `2`."""
    return re.sub(rf"^(?:{_KIND_WORDS.get(kind, '')})", "", "".join(english_words(name)))


def ends_of(name: str) -> list[str]:
    """The two buses of `Line 1-2` or `North → South`; or none."""
    route = re.sub(r"(?i)^(?:line|branch|link|l(?=[\d_]))[ _]*", "", name[:200]).strip("()")
    for joint in (r"<?-+>|[→↔]| to ", r"[-–—]", r"[_,/]"):
        if len(ends := [end.strip() for end in re.split(joint, route)]) == 2 and all(ends):
            return ends
    return []


def sells(cell: Any) -> bool | None:
    """Whether a side is that of an offer; `None` if it is no side."""
    word = folded(cell)
    return _SIDES.get(word, _SIDES.get(word.removesuffix("s")))


def is_on(cell: Any) -> bool | None:
    """Whether a status is that of a part in service; `None` if it is no status."""
    text = as_text(cell).removesuffix(".0")
    return None if re.search(r"[-.,]\d", text) else _STATES.get(folded(text))


def technology(text: str | None) -> str | None:
    """The technology that a fuel's name stands for, in English or a few other languages."""
    word = folded(text or "")
    return technology_of(text) or next((key for key, pattern in _FUELS.items() if re.search(pattern, word)), None)
