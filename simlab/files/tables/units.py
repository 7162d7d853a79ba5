"""The units that a column may be in, and how headings spell them."""

import re
import unicodedata
from typing import Literal, NamedTuple

GJ_PER_MWH = 3.6
MMBTU_PER_MWH = 3.412141633
TONNES_PER_POUND = 0.00045359237

Basis = Literal["", "size", "fuel", "period", "hour", "ohm", "ohm/km", "heat", "cumulative"]
"""What else a value needs before it is in SimLab's unit: the plant's size, its heat rate, the period's length,
the line's voltage and length, the price of heat, or the blocks before it."""


class Unit(NamedTuple):
    factor: float
    spellings: str
    """As `spelling` gives them, separated by spaces."""
    basis: Basis = ""


_POWER = {
    "MW": Unit(1, "mw mva megawatt megawatts"),
    "kW": Unit(1e-3, "kw kva kilowatt kilowatts"),
    "GW": Unit(1e3, "gw gigawatt gigawatts"),
    "MWh per period": Unit(1, "mwh", "period"),
    "kWh per period": Unit(1e-3, "kwh", "period"),
    "GWh per period": Unit(1e3, "gwh", "period"),
    "p.u. of 100 MVA": Unit(100, ""),
}
_OF_SIZE = {"% of capacity": Unit(0.01, "% %cap %pmax", "size"), "share of capacity": Unit(1, "pu", "size")}
_PRICE = {
    "$/MWh": Unit(1, "$mwh $mw $"),
    "$/kWh": Unit(1e3, "$kwh"),
    "cents/kWh": Unit(10, "ckwh"),
    "$/GWh": Unit(1e-3, "$gwh"),
}

UNITS: dict[str, dict[str, Unit]] = {
    "": {},
    "power": _POWER,
    "size": _POWER | {"MW, with the blocks to its left": Unit(1, "", "cumulative")},
    "rating": {name: unit for name, unit in _POWER.items() if not unit.basis},
    "part of size": _POWER | _OF_SIZE,
    "energy": {"MWh": Unit(1, "mwh"), "kWh": Unit(1e-3, "kwh"), "GWh": Unit(1e3, "gwh")},
    "level": {"MWh": Unit(1, "mwh"), "kWh": Unit(1e-3, "kwh"), "GWh": Unit(1e3, "gwh")} | _OF_SIZE,
    "price": _PRICE,
    "fuel price": {
        "$/MWh of fuel": Unit(1, "$mwhth $mwh", "fuel"),
        "$/MMBtu": Unit(MMBTU_PER_MWH, "$mmbtu", "fuel"),
        "$/GJ": Unit(GJ_PER_MWH, "$gj", "fuel"),
        "$/kWh of fuel": Unit(1e3, "$kwhth $kwh", "fuel"),
        "cents/kWh of fuel": Unit(10, "ckwhth ckwh", "fuel"),
        "$/MWh of electricity": Unit(1, "$mwhel"),
    },
    "heat rate": {
        "MMBtu/MWh": Unit(1 / MMBTU_PER_MWH, "mmbtumwh"),
        "Btu/kWh": Unit(1e-3 / MMBTU_PER_MWH, "btukwh"),
        "GJ/MWh": Unit(1 / GJ_PER_MWH, "gjmwh mjkwh"),
        "kJ/kWh": Unit(1e-3 / GJ_PER_MWH, "kjkwh"),
        "kcal/kWh": Unit(4.1868e-3 / GJ_PER_MWH, "kcalkwh"),
        "MWh/MWh": Unit(1, "mwhmwh mwhthmwh"),
    },
    "share": {"0 to 1": Unit(1, "pu 01 fraction mwhmwhth mwhelmwhth"), "%": Unit(0.01, "%")},
    "percent": {"%": Unit(1, "%"), "0 to 1": Unit(100, "pu 01 fraction")},
    "emissions": {
        "t/MWh": Unit(1, "tmwh kgkwh"),
        "kg/MWh": Unit(1e-3, "kgmwh gkwh"),
        "lb/MWh": Unit(TONNES_PER_POUND, "lbmwh"),
        "t/MWh of fuel": Unit(1, "tmwhth kgkwhth", "fuel"),
        "kg/MWh of fuel": Unit(1e-3, "kgmwhth gkwhth", "fuel"),
        "kg/GJ": Unit(GJ_PER_MWH / 1e3, "kggj ttj", "fuel"),
        "t/GJ": Unit(GJ_PER_MWH, "tgj", "fuel"),
        "t/MMBtu": Unit(MMBTU_PER_MWH, "tmmbtu", "fuel"),
        "kg/MMBtu": Unit(MMBTU_PER_MWH / 1e3, "kgmmbtu", "fuel"),
        "lb/MMBtu": Unit(MMBTU_PER_MWH * TONNES_PER_POUND, "lbmmbtu", "fuel"),
    },
    "carbon price": {"$/t": Unit(1, "$t $")},
    "ramp": {
        "MW/h": Unit(1, "mwh mw"),
        "MW/min": Unit(60, "mwmin"),
        "% of capacity/h": Unit(0.01, "%h %", "size"),
        "% of capacity/min": Unit(0.6, "%min", "size"),
        "share of capacity/h": Unit(1, "puh pu", "size"),
    },
    "time": {"hours": Unit(1, "h", "hour"), "minutes": Unit(1 / 60, "min", "hour"), "periods": Unit(1, "periods")},
    "hours": {"hours": Unit(1, "h hyr")},
    "money": {"$": Unit(1, "$ $start"), "thousand $": Unit(1e3, "k$"), "$/MW": Unit(1, "$mw $mwstart", "size")},
    "money per hour": {"$/h": Unit(1, "$h $"), "MMBtu/h": Unit(1 / MMBTU_PER_MWH, "mmbtuh mmbtu", "heat")},
    "money per size": {"$/MW": Unit(1, "$mw"), "$/kW": Unit(1e3, "$kw")},
    "slope": {
        "$/MWh per MW": Unit(1, "$mwhmw $mw2h $mwh2 $mw2"),
        "MMBtu/MWh per MW": Unit(1 / MMBTU_PER_MWH, "mmbtumw2h mmbtumw2", "heat"),
    },
    "impedance": {
        "p.u.": Unit(1, "pu"),
        "%": Unit(0.01, "%"),
        "ohms": Unit(1, "ohm", "ohm"),
        "ohms/km": Unit(1, "ohmkm", "ohm/km"),
    },
    "per unit": {"p.u.": Unit(1, "pu")},
    "length": {"km": Unit(1, "km")},
    "voltage": {"kV": Unit(1, "kv")},
    "angle": {"degrees": Unit(1, "° deg degrees")},
}
"""By quantity. The first of each is SimLab's own, or the usual one."""

OF_FIELDS = {
    "MW": "power",
    "MWh": "energy",
    "$/MWh": "price",
    "t/MWh": "emissions",
    "MW/h": "ramp",
    "periods": "time",
    "$": "money",
    "$/h": "money per hour",
    "$/MW": "money per size",
    "$/MWh per MW": "slope",
    "p.u.": "impedance",
    "%": "percent",
    "°": "angle",
}
"""The quantity that goes with the unit of a case's field."""

_OTHERS = "$kwyr $mwyr m$ m$mw mvar kvar yr twh mmbtu gj gwhyr mwhyr"
KNOWN = {word for units in UNITS.values() for unit in units.values() for word in unit.spellings.split()}
KNOWN |= set(_OTHERS.split())

_CURRENCY = re.compile(
    r"(?i)(?:\b(?:us|nz|au?|ca?|r|hk))?[$€£¥₹₩₽]|(?<![a-z])(?:euros?|eur|usd|dollars?|gbp|nzd|aud|cad|dkk|sek|nok|chf"
    r"|pln|czk|inr|rs|cny|rmb|yuan|jpy|yen|brl|zar|mxn|kr|zł)(?![a-z])"
)
_SYMBOLS = {"eur": "€", "euro": "€", "euros": "€", "usd": "$", "dollar": "$", "dollars": "$", "gbp": "£"}
_ANY_MONEY = re.compile(r"(?i)\s*([^\d/]{1,12}?)\s*(?:/| per )\s*[kmg]wh?\s*")
_NOT_MONEY = re.compile(
    r"(?i)c|ct|p|cents?|pence|paise|øre|öre|k|m|mills?|kg|g|t|lbs?|tonnes?|tons?|.*(btu|j|cal|wh|co).*"
)
_RESPELT = [
    (r"(?:19|20)\d\d|co2[ -]?(?:eq?)?|^in\b|\bof\b", " "),
    (r"^\s*(?:per\b|/)(?=\s*(?:[kmg]w|mm?btu|gj))", "$"),
    (r"\bper ?cent(?:age)?\b|\bpct\b", "%"),
    (r"\bper[ -]unit\b", "pu"),
    (r"(?:\$ ?)?(?:\b(?:c|ct|cents?|p|pence|paise|øre|öre)\b(?!\.u)|¢)(?=.*kwh)", "c"),
    (r"\b(?:hours?|hrs?)\b", "h"),
    (r"\b(?:minutes?|mins)\b", "min"),
    (r"\b(?:years?|y|a)\b", "yr"),
    (r"\b(?:metric )?(?:tonnes?|tons?)\b", "t"),
    (r"\blbs\b", "lb"),
    (r"\bohms\b|ω", "ohm"),
    (r"\bmbtu\b|million btu", "mmbtu"),
    (r"(?<=wh)[ -]?(?:thermal|therm|th|t|fuel|heat)\b", "th"),
    (r"(?<=wh)[ -]?(?:electricity|electric|elec|el|e)\b", "el"),
    (r"(?<=[kmg]w)[ -]?(?:el|e|p|ac)\b", ""),
    (r"\bper\b|[^\w$%°]", ""),
]


def currency_of(text: str) -> str:
    """The currency that a unit names, if any. Before `/MWh`, any word that is no other unit is one."""
    text = text.replace("_", " ").removeprefix("in ")
    found = _ANY_MONEY.fullmatch(text)
    if found and not re.search(r"(?i)^[km][$€£]|[$€£][km]$|¢|cent|\bct\b|^[km](eur|usd)", found[1]):
        return "" if _NOT_MONEY.fullmatch(found[1]) else _SYMBOLS.get(found[1].lower(), found[1])
    found = _CURRENCY.search(text)
    return _SYMBOLS.get(found[0].lower(), found[0]) if found else ""


def spelling(text: str) -> str:
    """One spelling for the many ways to write a unit.

    >>> spelling("EUR per MWh_th"), spelling("kg CO2/MWh"), spelling("p.u.")
    ('$mwhth', 'kgmwh', 'pu')
    """
    plain = _CURRENCY.sub("$", unicodedata.normalize("NFKC", text).replace("_", " ")).lower().strip()
    for pattern, replacement in _RESPELT:
        plain = re.sub(pattern, replacement, plain)
    return plain


def bracketed_spelling(text: str) -> str:
    """In brackets, even an unheard-of currency is one."""
    spelt, currency = spelling(text), currency_of(text)
    return spelling(text.replace(currency, "$", 1)) if currency and not is_unit(spelt) else spelt


def is_unit(spelt: str) -> bool:
    return spelt in KNOWN or spelt.removesuffix("el") in KNOWN


def unit_named(quantity: str, spelt: str) -> str | None:
    for word in (spelt, spelt.removesuffix("el")):
        for name, unit in UNITS[quantity].items():
            if word in unit.spellings.split():
                return name
    return None
