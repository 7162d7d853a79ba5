"""What the words in cells stand for: sides, states and fuels."""

import re
from typing import Any

from simlab.case.technology import PRESETS, technology_of
from simlab.files.cells import as_text, folded

_SELLS = "offer sell seller supply generator gen producer ask s sale generation supplier angebot verkauf venta vente"
_BUYS = "bid buy buyer demand load consumer b purchase consumption nachfrage kauf compra achat"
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
