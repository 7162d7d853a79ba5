"""The market at a glance: its headline figures, how each has changed, and where the money goes."""

from collections.abc import Callable, Mapping
from typing import Any

from dash import html

from simlab.market.outcome import Cleared
from simlab.text import number
from simlab.ui.context import Context
from simlab.ui.headline import headline_figures
from simlab.ui.inspector.zones import redispatch_link
from simlab.ui.panels.benefit_bar import benefit_bar
from simlab.ui.parts.widgets import Node

MONEY = {
    "objective": ("Objective", "The benefit of the bids served, less the cost of the offers accepted."),
    "load_payment": ("Loads pay", "Each load's energy at the price of its bus."),
    "generator_revenue": ("Generators get", "Each generator's energy at its price. Reserve is paid on top."),
    "grid_revenue": ("Grid keeps", "What loads pay beyond what generators and storage get."),
}
AS_BID = {
    "load_payment": "Each load's energy at the period's average of the offers accepted.",
    "generator_revenue": "Each generator's energy at the prices it offered. Reserve is paid on top.",
}
EXTRA = {
    "profit_before_fixed": ("Profit before fixed", "The generators' profit before fixed and start-up costs."),
    "profit": ("Profit after fixed", "The generators' profit after fixed and start-up costs, before any uplift."),
    "storage_revenue": ("Storage gets", "What it is paid for discharging, less what it pays to charge."),
    "uplift": ("Uplift", "Paid on top of the prices, to make whole the generators that would make a loss."),
}
ENERGY = {"generation_mwh": "Generation", "load_mwh": "Load", "loss_mwh": "Losses", "reserve_mwh": "Reserve"}
COUNTS = {"variables": "Variables", "constraints": "Constraints", "iterations": "Iterations"}


def render(context: Context, cleared: Cleared) -> Node:
    now = headline_figures(cleared)
    before: Mapping[str, float] = headline_figures(context.trial.before) if context.trial else context.previous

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

    def money(value: float, sign: bool = False) -> str:
        return context.money(value, 0 if abs(value) >= 1e5 else 2, sign=sign, trim=True)

    def energy(value: float, sign: bool = False) -> str:
        amount, unit = (value / cleared.case.hours, "MW") if cleared.case.periods == 1 else (value, "MWh")
        return f"{number(amount, 0 if abs(amount) >= 1e4 else 2, sign=sign)} {unit}"

    def milliseconds(value: float, sign: bool = False) -> str:
        return f"{number(1000 * value, 0 if abs(value) >= 0.01 else 1, sign=sign)} ms"

    case = cleared.case
    present = {"storage_revenue": cleared.market.storage, "uplift": case.settings.commitment or now["uplift"]}
    lumpy = any(unit.fixed_cost for unit in cleared.generators.values())
    present |= {"profit_before_fixed": lumpy, "profit": lumpy}
    hints = AS_BID if case.settings.pricing == "pay_as_bid" else {}
    big = [figure(key, label, money, hints.get(key, hint)) for key, (label, hint) in MONEY.items()]
    small = [
        *(figure(key, label, energy) for key, label in ENERGY.items()),
        *(figure(key, label, money, hint) for key, (label, hint) in EXTRA.items() if present[key]),
        figure("reserve_payment", "Reserve gets", money, "Paid by the system operator, apart from energy."),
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
    if not (found := cleared.redispatch):
        return []
    if found.cost is None:
        return ["The network cannot deliver this schedule. ", redispatch_link("No redispatch can mend it")]
    if abs(found.cost) < 0.005 and not found.overloads and not found.stranded:
        return []
    words = f"Redispatch {'costs' if found.cost > -0.005 else 'saves'} {money(abs(found.cost))}"
    return [redispatch_link(words), ", which these figures leave out."]
