"""What a new part starts with. The user's own choices live in their browser, and arrive here as a dictionary."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from simlab.case.fields import Field, fields_of
from simlab.case.model import Bid, Bus, Line, Offer, Storage
from simlab.case.values import read_value


def _default(owner: type, key: str, label: str, value: Any) -> Field:
    field = fields_of(owner)[key]
    kind = "number" if field.type == "series" else field.type
    return replace(field, type=kind, label=label, default=value, required=False, help="", rule="")


DEFAULTS: dict[str, dict[str, Field]] = {
    "bus": {"name": _default(Bus, "id", "Names start with", "bus")},
    "generator": {
        "name": _default(Bus, "id", "Names start with", "gen"),
        "mw": _default(Offer, "mw", "Offer quantity", 250.0),
        "price": _default(Offer, "price", "Offer price", 70.0),
    },
    "load": {
        "name": _default(Bus, "id", "Names start with", "load"),
        "mw": _default(Bid, "mw", "Bid quantity", 100.0),
        "price": _default(Bid, "price", "Bid price", 160.0),
    },
    "storage": {
        "name": _default(Bus, "id", "Names start with", "storage"),
        "mw": _default(Storage, "mw", "Power", 50.0),
        "mwh": _default(Storage, "mwh", "Capacity", 200.0),
        "charge_efficiency": _default(Storage, "charge_efficiency", "Charge efficiency", 0.95),
        "discharge_efficiency": _default(Storage, "discharge_efficiency", "Discharge efficiency", 0.95),
    },
    "line": {
        "name": _default(Bus, "id", "Names start with", "line"),
        "limit_mw": _default(Line, "limit_mw", "Limit", 300.0),
        "resistance": _default(Line, "resistance", "Resistance", 0.03),
        "reactance": _default(Line, "reactance", "Reactance", 0.04),
    },
}

Chosen = Mapping[str, Mapping[str, Any]]


def defaults_for(kind: str, chosen: Chosen) -> dict[str, Any]:
    own = chosen.get(kind, {})
    return {key: read_value(field, own.get(key), 1, "Defaults") for key, field in DEFAULTS[kind].items()}
