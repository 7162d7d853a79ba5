"""The market at a glance: its headline figures, how each has changed, and where the money goes."""

from collections.abc import Callable, Mapping
from typing import Any

from dash import html

from simlab.market.outcome import Cleared
from simlab.rules.results import QUANTITIES
from simlab.text import number
from simlab.ui.context import Context
from simlab.ui.inspector.zones import redispatch_link
from simlab.ui.parts.widgets import Node
from simlab.ui.tabs.results.benefit_bar import benefit_bar, grid_share

HEADLINE = ("objective", "load_payment", "generator_revenue", "grid_revenue")
ENERGY = [key for key, quantity in QUANTITIES["market"].items() if quantity.unit == "MWh"]
COUNTS = {"variables": "Variables", "constraints": "Constraints", "iterations": "Iterations"}


def headline_figures(cleared: Cleared) -> dict[str, float]:
    """What the panel compares from one solve to the next."""
    totals = {key: getattr(cleared.totals, key) for key in QUANTITIES["market"]}
    totals |= {"load_payment": -_receipts(cleared, "load"), "generator_revenue": _receipts(cleared, "generator")}
    return {key: value for key, value in totals.items() if value is not None} | cleared.statistics


def _receipts(cleared: Cleared, kind: str) -> float:
    """For energy, reserve and all else, so that what loads pay is what the others get."""
    ledger, refs = cleared.ledger, [part.ref for part in cleared.case.devices if kind == part.KIND]
    return sum([ledger.received(ref, purpose) for ref in refs for purpose in ledger.purposes(ref)], 0.0)


def render(context: Context, cleared: Cleared) -> Node:
    now = headline_figures(cleared)
    before: Mapping[str, float] = headline_figures(context.trial.before) if context.trial else context.view.previous

    def figure(key: str, label: str, write: Callable[..., str], hint: str | None = None) -> Node:
        change = now[key] - before.get(key, now[key])
        changed = write(change) != write(0.0)
        look = ("good" if change > 0 else "bad") if key == "objective" and changed else ""
        parts = [
            html.Dt(label),
            html.Dd(write(now[key]), className="amount"),
            html.Dd(write(change, sign=True) if changed else "", className=f"change {look}"),
        ]
        named: dict[str, Any] = {"data-figure": key}
        return html.Div(parts, title=hint, **named)

    money = context.total

    def energy(value: float, sign: bool = False) -> str:
        amount, unit = (value / cleared.case.hours, "MW") if cleared.case.periods == 1 else (value, "MWh")
        return f"{number(amount, 0 if abs(amount) >= 1e4 else 2, sign=sign)} {unit}"

    def milliseconds(value: float, sign: bool = False) -> str:
        return f"{number(1000 * value, 0 if abs(value) >= 0.01 else 1, sign=sign)} ms"

    case = cleared.case
    described = QUANTITIES["market"]
    lumpy = any(unit.fixed_cost for unit in cleared.generators.values())
    shown = {"profit_before_fixed": lumpy, "profit": lumpy, "storage_revenue": bool(cleared.market.storage)}
    for key, each in described.items():
        if each.unit == "$" and each.rule and not each.detail and key in now:
            shown[key] = case.settings.uses(each.rule) or bool(now[key])
    labels = {key: described[key].label for key in HEADLINE} | {"grid_revenue": grid_share(cleared)}
    big = [figure(key, label, money) for key, label in labels.items()]
    small = [
        *(figure(key, described[key].label, energy) for key in ENERGY),
        *(figure(key, described[key].label, money, described[key].meaning) for key in shown if shown[key]),
        *(figure(key, label, number) for key, label in COUNTS.items()),
        figure("seconds", "Time", milliseconds, "To build, solve, price and verify the market."),
    ]
    parts = [html.Dl(big, className="big"), benefit_bar(context, cleared), html.Dl(small, className="small")]
    lead = _redispatch(cleared, money)
    if case.periods > 1:
        span = f"Totals over all {case.periods:,} periods of {number(case.settings.interval_minutes)} minutes"
        lead.insert(0, span + ". " * bool(lead))
    whole: dict[str, Any] = {"data-view": "Results", "className": "results"}
    return html.Div([html.P(lead, className="horizon"), *parts] if lead else parts, **whole)


def _redispatch(cleared: Cleared, money: Callable[[float], str]) -> list[Node]:
    found, cost = cleared.redispatch, cleared.totals.redispatch_cost
    if found and cost is None:
        return ["The network cannot deliver this schedule. ", redispatch_link("No redispatch can mend it")]
    if not found or abs(cost) < 0.005 and not found.overloads and not found.stranded:
        return []
    words = f"Redispatch {'costs' if cost > -0.005 else 'saves'} {money(abs(cost))}"
    return [redispatch_link(words), ", which loads pay and the objective leaves out."]
