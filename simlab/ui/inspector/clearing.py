"""The cards of block orders and of N-1 security."""

from dash import html

from simlab.case.fields import fields_of
from simlab.case.model import Generator, Order
from simlab.editing.address import Address
from simlab.ui.context import Context
from simlab.ui.inspector import forms
from simlab.ui.inspector.policy import MOST_LISTED
from simlab.ui.parts.widgets import Node, button, note

TERMS = ("min_share", "group", "parent")


def block_orders(context: Context) -> list[Node]:
    about = note("Make any block all or nothing with the Whole switch beside it, on its owner's card.", "muted")
    if not (orders := context.case.block_orders):
        return [about]
    fields = fields_of(Order)
    cells = [html.Span(), *(html.Span(fields[key].label, className="heading", title=fields[key].help) for key in TERMS)]
    for part, n, _ in orders[:MOST_LISTED]:
        name = f"{part.id} {n + 1}"
        cells.append(button(name, "select", "link", kind=part.KIND, id=part.id))
        for key in TERMS:
            address = Address(*part.ref, "offers" if isinstance(part, Generator) else "bids", n, key)
            cells.append(forms.field(context, address, label=f"{fields[key].label} of {name}", look="cell"))
    return [about, html.Div(cells, className="blocks matrix", style={"--columns": len(TERMS)})]


def emergency_limits(context: Context) -> list[Node]:
    lines = [line for line in context.case.lines if line.kind == "ac" and line.limit_mw is not None]
    if not lines:
        return [note("No AC line has a limit yet, so every outage is safe.", "muted")]
    if len(lines) > MOST_LISTED:
        return [note("Set each line's emergency limit under Data.", "muted")]
    addresses = {line.id: Address(*line.ref, "emergency_limit_mw") for line in lines}
    return [forms.field(context, address, label=f"Emergency limit of {name}") for name, address in addresses.items()]
