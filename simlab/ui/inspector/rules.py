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
from simlab.ui.inspector import clearing, forms, losses, policy, zones
from simlab.ui.inspector.stages import stage_sections
from simlab.ui.parts.widgets import Node, button, does, note, page_heading, section

Edit = dict[str, Any]


class Rule(NamedTuple):
    title: str
    sentence: str
    example: str
    is_on: Callable[[Case], object]
    add: Edit | None
    """The edit that switches it on."""
    fields: tuple[str, ...] = ()
    """Of the settings or of the case."""
    remove: Edit | None = None
    chip: Callable[[Case], str] | None = None
    """Its chip's words, where they are not its title. Such a chip shows whenever they are not blank."""
    more: Callable[[Context], list[Node]] = lambda context: []


def _setting(key: str) -> Address:
    return Address("settings" if key in fields_of(Settings) else "case", "", key)


def _switched(title: str, sentence: str, example: str, key: str, on: Any, *fields: str, **more: Any) -> Rule:
    """A rule that is on whenever one setting is not at its default."""

    def is_on(case: Case) -> bool:
        return bool(value_at(case, _setting(key)) != field_at(case, _setting(key)).default)

    add = {"op": "set", "address": list(_setting(key)), "value": on}
    return Rule(title, sentence, example, is_on, add, fields, {"op": "reset", "fields": [key]}, **more)


def _time_chip(case: Case) -> str:
    minutes = case.settings.interval_minutes
    if case.period_weights != 1:
        return f"{count(case.periods, 'period')} for {number(sum(case.weighted_hours), 0)} h"
    if minutes == 60:
        return count(case.periods, "hour")
    return f"{case.periods:,} × " * (case.periods > 1) + f"{number(minutes)} min"


# fmt: off
RULES = {
    "network": _switched("Zones", "Buses share a price, and the market ignores the lines between them.", "zonal",
                         "network", "zonal", "network", chip=lambda case: forms.choice_words(case.settings.network),
                         more=zones.summary),
    "time": _switched("Several periods", "Clear a day or a week at once, with demand that varies.", "day-ahead",
                      "periods", 24, "periods", "interval_minutes", chip=_time_chip, more=policy.weights),
    "commitment": _switched("Unit commitment", "The market decides which units are on, and pays to start them.",
                            "uplift", "commitment", True, "commitment_pricing", "gap_percent"),
    "ramps": _switched("Ramp limits", "Output can change only so fast from one period to the next.", "day-ahead",
                       "ramps", True),
    "losses": _switched("Losses", "Lines lose energy, so prices rise away from the generators.", "losses",
                        "losses", "exact", "losses", "loss_segments", "loss_location", more=losses.formula_editor),
    "reserves": _switched("Reserve", "Some capacity is held back, and paid for, in case a unit or link fails.",
                          "reserve", "reserves", "joint", "reserves", "plsr_percent", "reserve_sharing"),
    "pricing": _switched("Pay as bid", "Each offer is paid its own price, not the market's.", "merit-order",
                         "pricing", "pay_as_bid"),
    "block_orders": Rule("Block orders", "Some offers are taken whole or not at all, and never at a loss.",
                         "block-orders", lambda case: case.block_orders, {"op": "block_orders", "on": True},
                         ("block_orders",), {"op": "block_orders", "on": False}, more=clearing.block_orders),
    "security": _switched("N-1 security", "Lines keep room for the flows that the loss of any one would cause.",
                          "n-1", "security", "n-1", more=clearing.emergency_limits),
    "stages": Rule("Later markets", "Intraday and balancing markets trade what has changed since.", "market-sequence",
                   lambda case: case.stages, None, more=stage_sections),
    "price_cap": _switched("Price cap", "When supply runs out, load is shed and the price stops at the cap.",
                           "scarcity", "price_cap", 3000, "price_cap"),
    "carbon": Rule("Carbon", "Emissions are taxed or capped, which changes the merit order.", "carbon",
                   lambda case: case.settings.uses("carbon"), {"op": "add_carbon"}, ("carbon_price", "carbon_cap_t"),
                   {"op": "reset", "fields": ["carbon_price", "carbon_cap_t"]},
                   more=lambda context: policy.per_generator(context, "emissions_t_per_mwh")),
    "investment": _switched("Investment", "The market chooses what to build, with or without a capacity market.",
                            "screening-curves", "investment", True, "capacity_requirement_mw", "capacity_slope",
                            more=policy.candidates),
    "contracts": Rule("Contracts", "Futures, options and transmission rights hedge the price.", "contracts",
                      lambda case: case.contracts, None, more=policy.contracts),
    "firms": Rule("Firms", "Generators have owners, who may use their market power.", "cournot",
                  lambda case: case.owners, {"op": "owners", "on": True}, remove={"op": "owners", "on": False},
                  chip=lambda case: "Firms withhold" if case.positions else "Firms" * bool(case.owners),
                  more=policy.firms),
}
TOPICS = {
    "Time": ("time", "ramps", "commitment", "stages"),
    "Network": ("network", "losses", "security", "reserves"),
    "Auction": ("pricing", "block_orders", "price_cap"),
    "Long run": ("carbon", "investment", "contracts", "firms"),
}
# fmt: on


def is_on(case: Case, rule: Rule) -> bool:
    return bool(rule.is_on(case))


def chips(case: Case) -> list[tuple[str, str, bool]]:
    words = {key: rule.chip(case) if rule.chip else rule.title * is_on(case, rule) for key, rule in RULES.items()}
    return [(key, text, is_on(case, RULES[key])) for key, text in words.items() if text]


def adding(key: str) -> dict[str, Any]:
    """The arguments of the action that switches a rule on and opens its card."""
    return {"name": f"rule:{key}", "change": RULES[key].add}


def catalogue(context: Context) -> list[Node]:
    """Titles alone: a rule's card has its sentence and its example."""
    rows = []
    for topic, keys in TOPICS.items():
        offered = [(key, RULES[key]) for key in keys if not is_on(context.case, RULES[key])]
        chips = [
            html.Button(
                rule.title, type="button", className="chip", title=rule.sentence, **does("add_rule", **adding(key))
            )
            for key, rule in offered
        ]
        rows += [html.Li([html.Span(topic), html.Div(chips)])] * bool(chips)
    return [page_heading("Add a rule"), html.Ul(rows, className="rule-list") if rows else note("Every rule is on.")]


def _example(rule: Rule) -> Node:
    return button("Example", "example", "link", f"Open an example of {rule.title.lower()}", key=rule.example)


def rule_page(context: Context, key: str) -> list[Node]:
    rule, remove = RULES[key], None
    if rule.remove and is_on(context.case, rule):
        remove = button("Remove", "add_rule", "link", name=None, change=rule.remove)
    title = {"network": "Network", "time": "Time"}.get(key, rule.title)
    sentence = rule.sentence if is_on(context.case, rule) or title == rule.title else f"{rule.title}: {rule.sentence}"
    controls = [node for field in rule.fields for node in _control(context, field, key)]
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


def _control(context: Context, key: str, rule: str) -> list[Node]:
    address = _setting(key)
    described = field_at(context.case, address)
    if described.rule != rule and not forms.applies(context, described):
        return []
    control = forms.field(context, address, explain=described.type in ("flag", "choice") or key == "gap_percent")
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
