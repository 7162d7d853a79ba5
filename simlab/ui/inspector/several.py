"""Many parts at once."""

from collections import Counter

from dash import html

from simlab.case.fields import Field, fields_of
from simlab.case.model import PLURAL
from simlab.editing.address import value_at
from simlab.text import count, listing
from simlab.ui.context import Context
from simlab.ui.inspector import forms, zones
from simlab.ui.parts.widgets import Node, command, note, section

BLOCK_FIELDS = {"mw": "Size of each", "price": "Price of each"}


def inspect(context: Context) -> list[Node]:
    kinds = Counter(ref.kind for ref in context.selection)
    what = listing(count(number, kind, PLURAL[kind]) for kind, number in kinds.items())
    commands = [command(name) for name in ("switch", "duplicate", "delete")]
    title = html.Header([html.H2(what, className="page"), *commands], className="title")
    buses = [context.case.components[ref] for ref in context.selection if ref.kind == "bus"]
    fields = _fields(context) if len(kinds) == 1 else []
    how = note("A number sets them all. *1.2 or /2 scales each one's own value.", "muted")
    return [title, zones.chooser(context, buses), section("fields", None, how, *fields) if fields else None]


def _fields(context: Context) -> list[Node]:
    parts = [context.case.components[ref] for ref in context.selection]

    def control(field: Field, values: set[object], label: str, /, **edit: str) -> Node:
        shared = next(iter(values)) if len(values) == 1 else False if field.type == "flag" else None
        mixed = {"placeholder": "several"} if len(values) > 1 else {}
        return forms.control(context, field, shared, {"op": "set_many", **edit}, label=label, live=False, **mixed)

    controls = []
    for key in ("offers", "bids"):
        blocks = [block for part in parts for block in getattr(part, key, ())]
        for name, words in BLOCK_FIELDS.items() if blocks else ():
            values = {getattr(block, name) for block in blocks}
            field = fields_of(blocks[0].__class__)[name]
            controls.append(control(field, values, f"{words} {key[:-1]}", field=key, block_field=name))
    for address in forms.addresses(context, parts[0]):
        field = fields_of(parts[0].__class__)[address.field]
        if field.type not in ("bus", "choice"):
            values = {value_at(context.case, address._replace(id=part.id)) for part in parts}
            controls.append(control(field, values, field.label, field=field.key))
    return controls
