"""The market at a glance: four figures, how each has changed, and the chart that best explains the case."""

from collections.abc import Mapping
from typing import Any

from dash import html

from simlab.market.outcome import Cleared
from simlab.rules.ledger import OPERATOR
from simlab.text import shared_places
from simlab.ui.context import Context
from simlab.ui.inspector.zones import redispatch_link
from simlab.ui.parts.findings import Page
from simlab.ui.parts.widgets import Node, note, terms
from simlab.ui.tabs.results import block_orders, investment, over_time, scarcity, supply_demand
from simlab.ui.tabs.results.benefit_bar import CENT, grid_share


def headline_figures(cleared: Cleared) -> dict[str, float]:
    """What is compared from one solve to the next. What loads pay is what the others get."""
    paid, taken = -_receipts(cleared, "load"), cleared.totals.load_mwh
    return {
        "objective": cleared.objective,
        "cost": -cleared.objective,
        "load_payment": paid,
        "generator_revenue": _receipts(cleared, "generator") + _receipts(cleared, "storage"),
        "grid_revenue": cleared.totals.grid_revenue,
        "average_price": paid / taken if taken > 1e-6 else 0.0,
    }


def _receipts(cleared: Cleared, kind: str) -> float:
    """From the operator: for energy, reserve and all else."""
    ledger, refs = cleared.ledger, [part.ref for part in cleared.case.devices if kind == part.KIND]
    return sum([ledger.received(ref, purpose) for ref in refs for purpose in ledger.purposes(OPERATOR)], 0.0)


def render(context: Context, cleared: Cleared) -> Node:
    now = headline_figures(cleared)
    before = headline_figures(context.trial.before) if context.trial else context.view.previous
    goal = context.goal[0]
    sellers = "Suppliers get" if cleared.market.storage else "Generators get"
    labels = {goal.lower(): goal, "load_payment": "Loads pay", "generator_revenue": sellers}
    places = shared_places(now[key] for key in (*labels, "grid_revenue"))
    shown = [_figure(context, key, label, now, before, places) for key, label in labels.items()]
    if abs(now["grid_revenue"]) >= CENT:
        shown.append(_figure(context, "grid_revenue", grid_share(cleared), now, before, places))
    else:
        shown.append(_figure(context, "average_price", "Paid per MWh", now, before, 2))
    figures = html.Dl(shown, className="figures")
    about = context.case.description and not context.view.lesson and not context.selection
    chart = _telling_chart(cleared)(context, cleared)
    whole: dict[str, Any] = {"data-view": "Results", "className": "overview"}
    body = html.Div([figures, _redispatch(context, cleared), chart], **whole)
    return [note(context.case.description, "muted about") if about else None, body]


def _telling_chart(cleared: Cleared) -> Page:
    if investment.can_screen(cleared):
        return investment.screening
    if cleared.market.orders and cleared.case.periods > 1:
        return block_orders.render
    if cleared.case.periods == 1:
        return supply_demand.render
    return scarcity.render if cleared.case.period_weights != 1 and cleared.totals.shed_mwh else over_time.dispatch_view


def _figure(
    context: Context, key: str, label: str, now: Mapping[str, float], before: Mapping[str, float], places: int
) -> Node:
    change = now[key] - before.get(key, now[key])
    changed = context.total(change) != context.total(0.0)
    better = {"objective": change > 0, "cost": change < 0}.get(key)
    look = "" if better is None else "good" if better else "bad"
    amount = context.money(now[key], places)
    if key != "average_price" and max(map(abs, now.values())) >= 1e7:  # Four such figures would not fit in a row.
        amount = f"{context.money(now[key] / 1e6)}M"
    parts = [html.Dt(terms(label)), html.Dd(amount, className="amount", title=context.money(now[key]))]
    if changed:
        parts.append(html.Dd(context.total(change, sign=True), className=f"change {look}"))
    keyed: dict[str, Any] = {"data-figure": key}
    return html.Div(parts, **keyed)


def _redispatch(context: Context, cleared: Cleared) -> Node:
    found, cost = cleared.redispatch, cleared.totals.redispatch_cost
    if found and cost is None:
        return note(["The network cannot deliver this schedule. ", redispatch_link("No redispatch can mend it")])
    if not found or abs(cost) < CENT and not found.overloads and not found.stranded:
        return None
    words = f"Redispatch {'costs' if cost > -CENT else 'saves'} {context.total(abs(cost))}"
    return note([redispatch_link(words), f", which the {context.goal[0].lower()} leaves out."])
