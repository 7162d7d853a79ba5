"""Inspector pages that are not about one component."""

from collections import Counter
from collections.abc import Callable

from dash import html

from simlab.case.model import PLURAL
from simlab.editing.address import Address
from simlab.editing.defaults import DEFAULTS, defaults_for
from simlab.text import count, listing
from simlab.ui.context import Context
from simlab.ui.inspector import forms, zones
from simlab.ui.inspector.experiment import experiment
from simlab.ui.inspector.rules import rule_groups
from simlab.ui.inspector.stages import stage_sections, stages_link
from simlab.ui.parts.widgets import Node, Widget, button, command, icon_button, note, row, section, table

MOST_PRICES = 12


def overview(context: Context) -> list[Node]:
    case = context.case
    name = forms.field(context, Address("case", "", "name"), look="title", placeholder="Untitled market")
    about = forms.field(context, Address("case", "", "description"), look="prose", placeholder="Add a description")
    lone_bus = case.buses[0].id if len(case.buses) == 1 else None
    return [
        html.Header([html.H2("Case", className="visually-hidden"), name], id="section-title", className="title"),
        section("about", None, about),
        _prices(context),
        experiment(context, lone_bus),
    ]


def _prices(context: Context) -> Node:
    if not context.cleared or not context.case.devices:
        return None
    prices = [(bus, context.cleared.buses[bus.id].price[context.period]) for bus in context.case.buses]
    title = "Marginal prices" if context.case.settings.pricing == "pay_as_bid" else "Prices"
    if len(prices) > MOST_PRICES:
        ranked = sorted((item for item in prices if item[1] is not None), key=lambda item: -(item[1] or 0.0))
        ends = ranked[: MOST_PRICES // 2] + ranked[-MOST_PRICES // 2 :]
        prices, title = ends if len(ranked) > MOST_PRICES else ranked, "Highest and lowest prices"
    if context.case.periods > 1:
        title += f" in period {context.period + 1}"
    rows = [row([bus.id, "no price" if p is None else context.money(p)], bus.ref) for bus, p in prices]
    hint = note("Select a bus to see why its price is what it is, or any part to edit it.", "muted")
    return section("prices", title, table(["Bus", "Per MWh"], rows), hint)


def several(context: Context) -> list[Node]:
    kinds = Counter(ref.kind for ref in context.selection)
    what = listing(count(number, kind, PLURAL[kind]) for kind, number in kinds.items())
    commands = [command(name) for name in ("switch", "duplicate", "delete")]
    buses = [context.case.components[ref] for ref in context.selection if ref.kind == "bus"]
    title = html.Header([html.H2(what, className="page"), *commands], className="title")
    return [title, zones.chooser(context, buses), experiment(context, None)]


def heading(title: str) -> Node:
    close = icon_button("x-lg", "Close", "page", name=None)
    return html.Header([html.H2(title, className="page"), close], id="section-title", className="title")


def _rules(context: Context) -> list[Node]:
    automatic = Widget(
        "Field",
        action="automatic",
        type="flag",
        value=context.view.automatic,
        label="Solve after every edit",
        help="Switch off to make several edits, then press Solve.",
    )
    return [
        heading("Market rules"),
        *rule_groups(context),
        stages_link(context),
        section("solving", "Solving", automatic),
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
    return [heading("Defaults for new parts"), *sections, reset]


def _stages(context: Context) -> list[Node]:
    return [heading("Later markets"), *stage_sections(context)]


PAGES: dict[str, Callable[[Context], list[Node]]] = {"rules": _rules, "defaults": _defaults, "stages": _stages}
