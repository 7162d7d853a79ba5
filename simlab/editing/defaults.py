"""What a new part starts with. The user's own choices live in their browser, and arrive here as a dictionary."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from simlab.case.fields import Field, fields_of
from simlab.case.model import Bid, Bus, Line, Offer, Storage
from simlab.case.values import read_value


def _default(owner: type, key: str, value: Any, label: str = "") -> Field:
    field = fields_of(owner)[key]
    kind = "number" if field.type == "series" else field.type
    return replace(field, type=kind, label=label or field.label, default=value, required=False, help="", rule="")


def _part(stem: str, owner: type, noun: str = "", /, **values: float) -> dict[str, Field]:
    labels = {key: noun and f"{noun} {fields_of(owner)[key].label.lower()}" for key in values}
    own = {key: _default(owner, key, value, labels[key]) for key, value in values.items()}
    return {"name": _default(Bus, "id", stem, "Names start with"), **own}


DEFAULTS = {
    "bus": _part("bus", Bus),
    "generator": _part("gen", Offer, "Offer", mw=250.0, price=70.0),
    "load": _part("load", Bid, "Bid", mw=100.0, price=160.0),
    "storage": _part("storage", Storage, mw=50.0, mwh=200.0, charge_efficiency=0.95, discharge_efficiency=0.95),
    "line": _part("line", Line, limit_mw=300.0, resistance=0.03, reactance=0.04),
}
Chosen = Mapping[str, Mapping[str, Any]]


def defaults_for(kind: str, chosen: Chosen) -> dict[str, Any]:
    own = chosen.get(kind, {})
    return {key: read_value(field, own.get(key), 1, "Defaults") for key, field in DEFAULTS[kind].items()}
