"""The usual what-if questions, each one click."""

from typing import Any

from dash import html

from simlab.case.model import DEVICES, Generator, Line, Ref
from simlab.market.outcome import Cleared
from simlab.text import sentence
from simlab.ui.context import Context
from simlab.ui.parts.widgets import Node, button, named, option

PLANTS = ("wind", "solar", "hydro", "nuclear", "coal", "gas", "peaker")


def questions(context: Context, cleared: Cleared) -> Node:
    trips = [
        button(f"Trip {ref.id}", "edit", op="set", address=[*ref, "in_service"], value=False)
        for ref in _to_trip(context, cleared)
    ]
    demand = [
        button(f"Demand {words}", "edit", op="scale_demand", factor=f) for words, f in (("+10%", 1.1), ("−10%", 0.9))
    ]
    groups = [trips, demand if context.case.loads else [], _offers(context), _plant(context, cleared)]
    return html.Div([html.Div(group) for group in groups if group], className="questions", role="group", **named("Try"))


def _to_trip(context: Context, cleared: Cleared) -> list[Ref]:
    """What is selected, or else the busiest line and the busiest unit."""
    parts: list[Line | Generator] = [*context.case.lines, *context.case.generators]
    working = [part.ref for part in parts if part.in_service]
    if chosen := [ref for ref in context.selection if ref in working]:
        return chosen[:2]
    busiest = sorted(working, key=lambda ref: -abs(cleared.of(ref).mw[context.period]))
    return [ref for kind in ("line", "generator") for ref in [each for each in busiest if each.kind == kind][:1]]


def _offers(context: Context) -> list[Node]:
    """By technology. A unit with none stands for itself."""
    groups: dict[str, list[Generator]] = {}
    for unit in context.case.generators:
        if any(offer.price or offer.slope for offer in unit.offers):
            groups.setdefault(sentence(unit.technology) if unit.technology else unit.id, []).append(unit)
    if not groups:
        return []
    selected = [name for name, units in groups.items() if any(unit.ref in context.selection for unit in units)]
    chosen = context.choice("what_if_offers", list(groups), selected[0] if selected else "")
    edit: dict[str, Any] = {"op": "scale_offers", "generators": [unit.id for unit in groups[chosen]]}
    return [
        option("what_if_offers", "Whose offers", chosen, {name: name for name in groups}, look="bare"),
        button("offers +50%", "edit", factor=1.5, **edit),
        button("−50%", "edit", hint="Halve the prices of these offers", factor=0.5, **edit),
    ]


def _plant(context: Context, cleared: Cleared) -> list[Node]:
    """At the selected bus, or else where power is dearest."""
    parts = (context.case.components[ref] for ref in context.selection if ref.kind in ("bus", *DEVICES))
    dearest = max(cleared.buses, key=lambda name: cleared.buses[name].price[context.period] or 0.0)
    bus = next((getattr(part, "bus", part.id) for part in parts), dearest)
    plants = {key: key.capitalize() for key in PLANTS}
    chosen = context.choice("what_if_plant", plants)
    add = button(f"Add at {bus}", "edit", op="add", kind="generator", bus=bus, technology=chosen)
    return [option("what_if_plant", "Plant to add", chosen, plants, look="bare"), add]
