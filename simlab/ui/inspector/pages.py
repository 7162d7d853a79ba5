"""Cards that are not about a component."""

from collections.abc import Callable

from dash import html

from simlab.case.model import PLURAL
from simlab.editing.address import Address
from simlab.editing.defaults import DEFAULTS, defaults_for
from simlab.ui.context import Context
from simlab.ui.inspector import forms, rules
from simlab.ui.parts.widgets import Node, Widget, button, icon_button, page_heading, section


def _case(context: Context) -> list[Node]:
    name = forms.field(context, Address("case", "", "name"), look="title", placeholder="Untitled market")
    about = forms.field(context, Address("case", "", "description"), look="prose", placeholder="Add a description")
    close = icon_button("x-lg", "Close", "page", name=None)
    words = {"label": "Solve after every edit", "help": "Switch off to make several edits, then press Solve."}
    automatic = Widget("Field", action="automatic", type="flag", value=context.view.automatic, **words)
    units = [forms.field(context, Address("case", "", key)) for key in ("currency", "base_mva")]
    return [
        html.Header([html.H2("Case", className="visually-hidden"), name, close], id="section-title", className="title"),
        section("about", None, about),
        section("units", None, *units, automatic),
    ]


def _defaults(context: Context) -> list[Node]:
    sections = []
    for kind, fields in DEFAULTS.items():
        values = defaults_for(kind, context.view.defaults)
        controls = (
            forms.control(context, field, values[key], {"op": "default", "kind": kind, "key": key})
            for key, field in fields.items()
        )
        sections.append(section(kind, PLURAL[kind], *controls))
    reset = section("reset", None, button("Reset defaults", "edit", op="reset_defaults"))
    return [page_heading("Defaults for new parts"), *sections, reset]


PAGES: dict[str, Callable[[Context], list[Node]]] = {"case": _case, "rules": rules.catalogue, "defaults": _defaults}
