"""The Later markets page: each stage of a sequence, and what has changed by then."""

from dash import html

from simlab.case.fields import Field, fields_of
from simlab.case.model import KINDS, Case, Change, Ref, Stage
from simlab.case.stages import before_stage
from simlab.editing.address import Address, field_at, value_at
from simlab.editing.typed import as_typed
from simlab.ui.context import Context
from simlab.ui.inspector import forms
from simlab.ui.inspector.policy import per_generator
from simlab.ui.parts.widgets import Node, Widget, button, icon_button, note, option, section

REGULATION = ("regulation_up_mw", "regulation_down_mw", "regulation_up_cost", "regulation_down_cost")
ABOUT = "Each later market clears again with its changes, and settles only the difference, at its own price."


def stage_sections(context: Context) -> list[Node]:
    stages = context.case.stages
    add = button("Add a later market", "edit", "quiet" if stages else "primary", op="add_stage")
    hint = "One of several things that may happen, each with its probability"
    buttons = html.Div(
        [add, button("Add an alternative", "edit", hint=hint, op="add_alternative")], className="card-foot"
    )
    moving = [control for key in REGULATION for control in per_generator(context, key)]
    slow = html.Details([html.Summary("How fast generators can move"), *moving]) if stages else None
    return [
        *(_stage(context, n) for n in range(len(stages))),
        section("add-stage", None, note(ABOUT, "muted"), buttons, slow),
    ]


def _stage(context: Context, n: int) -> Node:
    stage, before = context.case.stages[n], before_stage(context.case, n)
    edit = {"op": "rename_stage", "stage": n}
    name = Widget("Field", edit=edit, type="name", value=stage.name, label=f"Name of later market {n + 1}", look="cell")
    remove = icon_button("trash", f"Remove {stage.name}", "edit", op="remove_stage", stage=n)
    changes = html.Div([_change(context, n, before, change) for change in stage.changes])
    terms = [
        forms.control(
            context, field, value, {"op": "set_stage", "stage": n, "field": key}, label=f"{field.label} of {stage.name}"
        )
        for key, field in fields_of(Stage).items()
        if (value := getattr(stage, key)) is not None
    ]
    return section(
        f"stage-{n}", None, html.Div([name, remove], className="stage-name"), *terms, changes, _adder(context, n)
    )


def _change(context: Context, n: int, before: Case, change: Change) -> Node:
    address = Address(*change.ref, change.field)
    described = field_at(before, address)
    label = f"{change.ref.id}: {described.label.lower()}"
    edit = {"op": "set_change", "stage": n, "address": list(address)}
    remove = icon_button("x-lg", f"Remove {label}", "edit", op="remove_change", stage=n, address=list(address))
    if described.type != "blocks":
        controls = [forms.control(context, described, change.value, edit, label=label)]
        if described.type != "flag" and (old := value_at(before, address)) not in (None, change.value):
            controls.append(note(f"Was {as_typed(old)}", "muted"))
    else:
        controls = [
            forms.control(
                context,
                field,
                getattr(block, key),
                edit | {"address": [*address[:3], b, key]},
                label=f"{label.removesuffix('s')} {b + 1} {field.label.lower()}",
            )
            for b, block in enumerate(change.value)
            for key, field in fields_of(described.block).items()
            if key in ("mw", "price") or getattr(block, key)
        ] or [note(f"{label} withdrawn")]
    return html.Div([html.Div(controls), remove], className="stage-change")


def _changeable(context: Context, ref: Ref) -> dict[str, Field]:
    """What can turn out differently: outages, and whatever may vary from period to period."""
    part = context.case.components[ref]
    return {
        key: field
        for key, field in fields_of(KINDS[ref.kind]).items()
        if key == "in_service" or field.type == "series" or (field.type == "blocks" and getattr(part, key))
        if forms.applies(context, field, part)
    }


def _adder(context: Context, n: int) -> Node:
    case, stage = context.case, context.case.stages[n]
    parts = (*case.devices, *case.lines, *case.buses)
    refs = {":".join(part.ref): part.ref for part in parts if _changeable(context, part.ref)}
    if not refs:
        return note("Add a generator or a load, and it can be changed here.", "muted")
    titles = {key: ref.title for key, ref in refs.items()}
    chosen = context.choice(f"stage_part_{n}", titles, ":".join(context.selection[0]) if context.selection else "")
    ref = refs[chosen]
    labels = {key: field.label for key, field in _changeable(context, ref).items()}
    if "in_service" in labels:
        labels["in_service"] = "Take it out" if before_stage(case, n).components[ref].in_service else "Bring it back"
    free = [[key, label] for key, label in labels.items() if all(c[:2] != (ref, key) for c in stage.changes)]
    # The count makes it a fresh control after each change, so the list returns to its prompt.
    edit = {"op": "add_change", "stage": n, **ref._asdict(), "count": len(stage.changes)}
    choices = [["", "Add a change…"], *free]
    part = option(f"stage_part_{n}", f"Part to change in {stage.name}", chosen, titles, look="cell", inline=False)
    what = Widget(
        "Field", edit=edit, type="choice", value="", choices=choices, label=f"Add a change to {stage.name}", look="cell"
    )
    return html.Div([part, what], className="stage-adder")
