"""Sloped offers and bids in the forms that textbooks use."""

import math
from typing import Any

from dash import html

from simlab.case.fields import Field
from simlab.case.model import Generator, Load
from simlab.editing.address import Address
from simlab.studies.equilibrium.elasticity import demand_elasticity
from simlab.text import number
from simlab.ui.context import Context
from simlab.ui.inspector import forms
from simlab.ui.parts.widgets import Node, note, section


def shows_slopes(context: Context, part: Any, key: str) -> bool:
    asked = context.options.get("slopes") == part.ref.label
    return asked or any(block.slope for block in getattr(part, key))


def _fits(context: Context, part: Any, key: str) -> bool:
    blocks = getattr(part, key)
    return shows_slopes(context, part, key) and len(blocks) == 1 and not isinstance(blocks[0].price, tuple)


def _term(context: Context, label: str, unit: str, words: str, value: Any, **edit: Any) -> Node:
    return forms.control(context, Field(type="number", label=label, help=words, unit=unit, default=0.0), value, edit)


def cost_curve(context: Context, unit: Generator) -> Node:
    if not _fits(context, unit, "offers"):
        return None
    slope = unit.offers[0].slope
    return section(
        "textbook",
        ["As a cost curve ", html.Span("a + bP + cP²", className="as-typed")],
        forms.field(context, Address(*unit.ref, "fixed_cost_per_h"), label="a, fixed"),
        forms.field(context, Address(*unit.ref, "offers", 0, "price"), label="b, linear"),
        _term(context, "c, quadratic", "$/MW²h", "Half the offer's slope.", slope / 2, op="cost_curve", id=unit.id),
    )


def demand_curve(context: Context, load: Load) -> Node:
    if not _fits(context, load, "bids"):
        return None
    bid, edit = load.bids[0], {"op": "demand_curve", "id": load.id}
    fall = "The fall in price with each MW. The bid runs down to a price of zero, unless you shorten it."
    return section(
        "textbook",
        ["As a demand curve ", html.Span("price = a \u2212 bQ", className="as-typed")],
        _term(context, "a, intercept", "$/MWh", "The price at which it buys nothing.", bid.price, term="a", **edit),
        _term(context, "b, slope", "per MW", fall, 0.0 - bid.slope, term="b", **edit),
    )


def elasticity(context: Context, load: Load) -> Node:
    if not context.cleared or not any(bid.slope for bid in load.bids):
        return None
    found = demand_elasticity(context.cleared, context.period, load.bus)
    if found is None or not math.isfinite(found):
        return None
    return note(f"At this bus, demand's price elasticity is {number(found, 3)}.", "muted")
