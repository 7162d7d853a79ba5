"""Fields of a case as controls, built from their descriptions."""

from typing import Any

from simlab.case.fields import Field, fields_of
from simlab.editing.address import Address, field_at, value_at
from simlab.editing.typed import as_typed
from simlab.ui.context import Context
from simlab.ui.parts.widgets import Node, Widget

CHOICE_WORDS = {
    "cfd": "Future or CfD",
    "call": "Call option",
    "ftr": "Transmission right",
    "ac": "AC",
    "hvdc": "HVDC",
    "copperplate": "Copper plate",
    "receiving": "Receiving bus",
    "split": "Both ends",
    "formula": "B formula",
    "joint": "With energy",
    "sequential": "Before energy",
    "uniform": "Pay as clear",
    "fixed": "Decisions fixed",
    "n-1": "N-1",
    "made_whole": "Made whole",
    "two_price": "Two prices",
}
BLANK_WORDS = {
    "final_mwh": "as initial",
    "max_mw": "all offered",
    "reverse_limit_mw": "as limit",
    "emergency_limit_mw": "as limit",
    "regulation_up_mw": "any",
    "regulation_down_mw": "any",
    "probability": "certain",
    "charge_mw": "as power",
    "offer_limit_mw": "all",
    "startup_mw": "automatic",
    "shutdown_mw": "automatic",
}


def choice_words(key: str) -> str:
    return CHOICE_WORDS.get(key, key.replace("_", " ").capitalize())


def control(context: Context, field: Field, value: Any, edit: dict[str, Any], **more: Any) -> Node:
    """A control that sends `edit` with what the user chose or typed as its `value`."""
    if field.type == "bus":
        choices = [[bus.id, bus.id] for bus in context.case.buses]
    elif field.type == "party":
        names = dict.fromkeys([*context.case.owners, *(part.id for part in context.case.devices)])
        choices = [[name, name] for name in names]
    else:
        choices = [[key, choice_words(key)] for key in field.choices]
    props = {
        "edit": edit,
        "type": "choice" if choices else field.type,
        "value": value if isinstance(value, bool) else as_typed(value),
        "label": field.label,
        "unit": context.unit(field.unit),
        "help": field.help,
        "choices": choices or None,
        "placeholder": BLANK_WORDS.get(field.key, "none") if field.default is None and not field.required else None,
    }
    return Widget("Field", **(props | more))


def field(context: Context, address: Address, **more: Any) -> Node:
    edit = {"op": "set", "address": list(address)}
    return control(context, field_at(context.case, address), value_at(context.case, address), edit, **more)


def applies(context: Context, described: Field, part: Any = None) -> bool:
    """A beginner sees only the fields of rules that are on."""
    return (part is None or described.applies_to(part)) and context.case.uses(described.rule)


def addresses(context: Context, part: Any) -> list[Address]:
    """The plain fields of a component that apply. Its name and its zone have controls of their own."""
    return [
        Address(part.KIND, part.id, key)
        for key, described in fields_of(part.__class__).items()
        if key not in ("id", "zone") and described.type != "blocks" and applies(context, described, part)
    ]
