"""Fields that take one value per period: a cell for the current period, a plot, and an editor of the whole row."""

import json
from collections.abc import Sequence
from typing import Any

from dash import html

from simlab.case.fields import at
from simlab.editing.address import Address, field_at, value_at
from simlab.editing.shapes import SHAPES
from simlab.editing.typed import as_typed
from simlab.text import number
from simlab.ui.context import Context
from simlab.ui.inspector import forms
from simlab.ui.parts.widgets import Node, Widget, does, icon


def is_series(context: Context, address: Address) -> bool:
    return context.case.periods > 1 and field_at(context.case, address).type == "series"


def varies(context: Context, address: Address) -> bool:
    return isinstance(value_at(context.case, address), tuple)


def is_open(context: Context, address: Address) -> bool:
    return bool(context.options.get("series") == json.dumps(address))


def plot(title: str, values: Sequence[float], unit: str, colour: str | None = None, top: float = 0.0) -> Node:
    """Values by period, with the current one marked. The axis reaches zero and `top`."""
    ends = min(0.0, *values), max(top, *values)
    axis = [[end, number(end, 0 if abs(end) >= 100 else 2)] for end in ends]
    words = [f"{number(value)} {unit}" for value in values]
    return Widget("PeriodPlot", title=title, values=list(values), words=words, axis=axis, colour=colour)


def cell(context: Context, address: Address, label: str, **more: Any) -> Node:
    """The field, with the button that opens its editor. One that varies shows and changes the current period."""
    varying, opened = varies(context, address), is_open(context, address)
    edit = {"op": "set_shown", "address": list(address), "period": context.period}
    value = value_at(context.case, address._replace(period=context.period))
    control = forms.control(context, field_at(context.case, address), value, edit, label=label, **more)
    attributes: dict[str, Any] = {"aria-label": f"{label} by period", "aria-expanded": str(opened).lower()}
    toggle = html.Button(
        icon("graph-up"),
        type="button",
        className="by-period varies" if varying else "by-period",
        title=f"This is period {context.period + 1} alone. Click to edit all" if varying else "Vary by period",
        **attributes,
        **does("option", name="series", value="" if opened else json.dumps(address)),
    )
    return html.Div([control, toggle], className="series-cell")


def details(context: Context, address: Address, label: str) -> Node:
    """What goes under the cell: the editor if it is open, or else the plot if the value varies."""
    case, opened = context.case, is_open(context, address)
    if not opened and not varies(context, address):
        return None
    described, value = field_at(case, address), value_at(case, address)
    unit = context.unit(described.unit)
    values = [] if value is None else [at(value, t) for t in range(case.periods)]
    picture = plot(label, values, unit) if values else None
    if not opened:
        return html.Div([picture], className="series")
    now = address._replace(period=context.period)
    shapes = Widget(
        "Shapes",
        address=list(address),
        shapes=[[key, shape.label] for key, shape in SHAPES.items()],
        peak=as_typed(max(values, key=abs, default=0.0) or 100.0),
        unit=unit,
    )
    how = f"One number, or all {case.periods}. Paste a row or a column from a spreadsheet."
    controls = [
        forms.field(context, now, label=f"Period {context.period + 1} only") if values else None,
        forms.field(context, address, label="All periods", look="row", help=how, explain=True),
    ]
    reveal = Widget("Reveal", when=json.dumps(address))
    return html.Div([picture, *controls, shapes, reveal], className="series series-open")


def field(context: Context, address: Address) -> Node:
    """Any field of a component, per period where it can be."""
    if not is_series(context, address):
        return forms.field(context, address)
    label = field_at(context.case, address).label
    return html.Div([cell(context, address, label), details(context, address, label)])
