"""The groups of the Market rules page."""

from collections.abc import Callable, Mapping
from typing import Any

from dash import html

from simlab.case.fields import fields_of
from simlab.case.limits import MAX_PERIODS
from simlab.case.model import Case, Settings
from simlab.editing.address import Address, field_at, value_at
from simlab.text import number
from simlab.ui.context import Context
from simlab.ui.inspector import forms, losses, zones
from simlab.ui.parts.widgets import Node, does, section

GROUPS = {
    "Design": ("network", "pricing"),
    "Time": ("periods", "interval_minutes"),
    "Generators": ("commitment", "ramps"),
    "Losses": ("losses", "loss_segments", "loss_location"),
    "Reserve": ("reserves", "plsr_percent", "reserve_sharing"),
    "Units": ("currency", "base_mva"),
}
"""Fields of the settings or of the case, under each heading."""


def _horizons(case: Case) -> Mapping[str, float]:
    week = 7 * 24 / case.hours
    fits = week <= MAX_PERIODS and abs(week - round(week)) < 1e-9
    return {"1": 1, "24": 24, "48": 48} | ({"A week": round(week)} if fits else {})


PICKS: dict[str, Callable[[Case], Mapping[str, float]]] = {
    "periods": _horizons,
    "interval_minutes": lambda case: {number(minutes): minutes for minutes in (5, 15, 30, 60)},
}
"""Usual values, one click away."""


def rule_groups(context: Context) -> list[Node]:
    return [
        section(title.lower(), title, *(node for key in keys for node in _rule(context, key)))
        for title, keys in GROUPS.items()
    ]


def _rule(context: Context, key: str) -> list[Node]:
    address = Address("settings" if key in fields_of(Settings) else "case", "", key)
    described = field_at(context.case, address)
    if not forms.applies(context, described):
        return []
    control = forms.field(context, address, explain=described.type in ("flag", "choice"))
    if key == "network":
        return [control, *zones.summary(context)]
    if key == "losses":
        return [control, *losses.formula_editor(context)]
    return [control, _picks(context, address, described.label)] if key in PICKS else [control]


def _picks(context: Context, address: Address, label: str) -> Node:
    buttons = []
    for words, value in PICKS[address.field](context.case).items():
        state: dict[str, Any] = {
            "aria-pressed": str(value == value_at(context.case, address)).lower(),
            "aria-label": f"{label}: {words}",
        }
        edit = does("edit", op="set", address=list(address), value=value)
        buttons.append(html.Button(words, type="button", **state, **edit))
    return html.Div(html.Span(buttons, className="segments"), className="picks")
