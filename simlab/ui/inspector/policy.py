"""The cards of the long-run rules: weighted periods, candidates, contracts and firms."""

from dash import html

from simlab.case.fields import fields_of
from simlab.case.model import Generator
from simlab.editing.address import Address, value_at
from simlab.editing.condense import needs_order, periods_a_day
from simlab.ui.context import Context
from simlab.ui.inspector import forms, series
from simlab.ui.parts.widgets import Node, Widget, button, note

MOST_LISTED = 30
CONTRACT_TERMS = {
    "cfd": "The seller pays the buyer (price − strike) × MW × hours, which may be negative.",
    "call": "The seller pays the buyer (price − strike) × MW × hours, whenever the price is above the strike.",
    "ftr": "The grid pays the buyer (price at To − price at From) × MW × hours.",
}
CONTRACT_NAMES = {"cfd": "Future or CfD", "call": "Call option", "ftr": "Transmission right"}


def _buttons(*buttons: Node) -> Node:
    return html.Div([each for each in buttons if each], className="card-foot")


def weights(context: Context) -> list[Node]:
    case, length = context.case, periods_a_day(context.case)
    days = case.periods // length if length else 0
    field = series.field(context, Address("case", "", "period_weights"))
    if case.periods <= 12:
        return [field] if case.periods > 1 or case.period_weights != 1 or case.settings.investment else []
    cuts = [button(f"{n} duration blocks", "edit", op="condense", into="blocks", count=n) for n in (4, 12)]
    cuts = [] if needs_order(case) else cuts
    cuts += [
        button(f"{n} representative days", "edit", op="condense", into="days", count=n) for n in (4, 12) if n < days
    ]
    cuts += [
        button(f"Peak {span}", "edit", op="condense", into=f"peak_{span}")
        for span, n in (("day", 1), ("week", 7))
        if n < days
    ]
    return [field, note("Cut the horizon to:", "muted"), _buttons(*cuts)] if cuts else [field]


def per_generator(context: Context, key: str) -> list[Node]:
    """One field of every generator, so that a rule can be set up in one place."""
    units, field = context.case.generators, fields_of(Generator)[key]
    if len(units) > MOST_LISTED:
        return [note(f"Set each generator's {field.label.lower()} under Data.", "muted")]
    controls = []
    for unit in units:
        address = Address(*unit.ref, key)
        edit, label = {"op": "set", "address": list(address)}, f"{field.label} of {unit.id}"
        controls.append(forms.control(context, field, value_at(context.case, address), edit, label=label))
    return controls


def candidates(context: Context) -> list[Node]:
    about = "A generator, store or line with a build cost is a candidate, and its size is the most that may be built."
    return [note(about, "muted"), *per_generator(context, "build_cost_per_mw")]


def contracts(context: Context) -> list[Node]:
    listed = [button(each.id, "select", "link", kind="contract", id=each.id) for each in context.case.contracts]
    kinds = {kind: name for kind, name in CONTRACT_NAMES.items() if kind != "ftr" or len(context.case.buses) > 1}
    added = [button(f"+ {name}", "edit", op="add_contract", kind=kind) for kind, name in kinds.items()]
    return [_buttons(*listed[:MOST_LISTED]), _buttons(*added)]


def firms(context: Context) -> list[Node]:
    names = [
        Widget("Field", edit={"op": "rename_owner", "name": name}, type="name", value=name, label=f"Firm {n}")
        for n, name in enumerate(list(context.case.owners)[:MOST_LISTED], 1)
    ]
    return [*per_generator(context, "owner"), html.Details([html.Summary("Rename a firm"), *names])]
