"""The market rules: their chips on the diagram, the list to add one from, and the card of each."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from dash import html

from simlab.case.fields import fields_of
from simlab.case.limits import MAX_PERIODS
from simlab.case.model import Case, Settings
from simlab.editing.address import Address, field_at, value_at
from simlab.text import count, number
from simlab.ui.context import Context
from simlab.ui.inspector import forms, losses, zones
from simlab.ui.inspector.stages import stage_sections
from simlab.ui.parts.widgets import Node, button, does, note, page_heading, section


class Rule(NamedTuple):
    title: str
    sentence: str
    example: str
    switch: Address
    on: Any
    """What adding the rule sets its switch to. The switch's default takes it away."""
    fields: tuple[str, ...] = ()
    """Of the settings or of the case."""
    chip: Callable[[Case], str] | None = None
    """Its chip's words, where they are not its title. Such a chip shows whenever they are not blank."""
    more: Callable[[Context], list[Node]] = lambda context: []


def _setting(key: str) -> Address:
    return Address("settings" if key in fields_of(Settings) else "case", "", key)


def _time_chip(case: Case) -> str:
    minutes = case.settings.interval_minutes
    if minutes == 60:
        return count(case.periods, "hour")
    return f"{case.periods:,} × " * (case.periods > 1) + f"{number(minutes)} min"


# fmt: off
RULES = {
    "network": Rule("Zones", "Buses share a price, and the market ignores the lines between them.", "zonal",
                    _setting("network"), "zonal", ("network",),
                    lambda case: forms.choice_words(case.settings.network), zones.summary),
    "time": Rule("Several periods", "Clear a day or a week at once, with demand that varies.", "day-ahead",
                 _setting("periods"), 24, ("periods", "interval_minutes"), _time_chip),
    "commitment": Rule("Unit commitment", "The market decides which units are on, and pays to start them.", "uplift",
                       _setting("commitment"), True),
    "ramps": Rule("Ramp limits", "Output can change only so fast from one period to the next.", "day-ahead",
                  _setting("ramps"), True),
    "losses": Rule("Losses", "Lines lose energy, so prices rise away from the generators.", "losses",
                   _setting("losses"), "exact", ("losses", "loss_segments", "loss_location"),
                   more=losses.formula_editor),
    "reserves": Rule("Reserve", "Some capacity is held back, and paid for, in case a unit or link fails.", "reserve",
                     _setting("reserves"), "joint", ("reserves", "plsr_percent", "reserve_sharing")),
    "pricing": Rule("Pay as bid", "Each offer is paid its own price, not the market's.", "merit-order",
                    _setting("pricing"), "pay_as_bid"),
    "stages": Rule("Later markets", "Intraday and balancing markets trade what has changed since.", "market-sequence",
                   Address("case", "", "stages"), None, more=stage_sections),
}
# fmt: on


def is_on(case: Case, rule: Rule) -> bool:
    if rule.switch.field in fields_of(Settings) | fields_of(Case):
        return bool(value_at(case, rule.switch) != field_at(case, rule.switch).default)
    return bool(getattr(case, rule.switch.field))


def chips(case: Case) -> list[tuple[str, str, bool]]:
    words = {key: rule.chip(case) if rule.chip else rule.title * is_on(case, rule) for key, rule in RULES.items()}
    return [(key, text, is_on(case, RULES[key])) for key, text in words.items() if text]


def adding(key: str) -> dict[str, Any]:
    """The arguments of the action that switches a rule on and opens its card."""
    rule = RULES[key]
    edit = {"op": "set", "address": list(rule.switch), "value": rule.on}
    return {"name": f"rule:{key}", "change": edit if rule.on is not None else None}


def catalogue(context: Context) -> list[Node]:
    rows = []
    for key, rule in RULES.items():
        if not is_on(context.case, rule):
            title = html.Button(rule.title, type="button", className="button quiet", **does("add_rule", **adding(key)))
            rows.append(html.Li([title, html.Span([rule.sentence, " ", _example(rule)])]))
    return [page_heading("Add a rule"), html.Ul(rows, className="rule-list") if rows else note("Every rule is on.")]


def _example(rule: Rule) -> Node:
    return button("Example", "example", "link", f"Open an example of {rule.title.lower()}", key=rule.example)


def rule_page(context: Context, key: str) -> list[Node]:
    rule, remove = RULES[key], None
    if rule.on is not None and is_on(context.case, rule):
        edit = {"op": "set", "address": list(rule.switch), "value": field_at(context.case, rule.switch).default}
        remove = button("Remove", "add_rule", "link", name=None, change=edit)
    title = {"network": "Network", "time": "Time"}.get(key, rule.title)
    sentence = rule.sentence if is_on(context.case, rule) or not rule.chip else f"{rule.title}: {rule.sentence}"
    controls = [node for field in rule.fields for node in _control(context, field)]
    about = note([sentence, " ", _example(rule)], "muted")
    return [page_heading(title, remove), about, section(key, None, *controls, *rule.more(context))]


def _horizons(case: Case) -> Mapping[str, float]:
    week = 7 * 24 / case.hours
    fits = week <= MAX_PERIODS and abs(week - round(week)) < 1e-9
    return {"1": 1, "24": 24, "48": 48} | ({"A week": round(week)} if fits else {})


PICKS: dict[str, Callable[[Case], Mapping[str, float]]] = {
    "periods": _horizons,
    "interval_minutes": lambda case: {number(minutes): minutes for minutes in (5, 15, 30, 60)},
}
"""Usual values, one click away."""


def _control(context: Context, key: str) -> list[Node]:
    address = _setting(key)
    described = field_at(context.case, address)
    if not forms.applies(context, described):
        return []
    control = forms.field(context, address, explain=described.type in ("flag", "choice"))
    return [control, _picks(context, address, described.label)] if key in PICKS else [control]


def _picks(context: Context, address: Address, label: str) -> Node:
    buttons = []
    for words, value in PICKS[address.field](context.case).items():
        state: dict[str, Any] = {
            "aria-pressed": str(value == value_at(context.case, address)).lower(),
            "aria-label": f"{label}: {words}",
        }
        edit = does("edit", op="set", address=list(address), value=value)
        buttons.append(html.Button(words, type="button", **state, **edit))
    return html.Div(html.Span(buttons, className="segments"), className="picks")
