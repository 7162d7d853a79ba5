"""One generator's best offer: the profit curve, who wins and loses, and how it was found."""

from typing import Any

from dash import html

from simlab.case.model import Ref
from simlab.market.outcome import Cleared
from simlab.rules.pricing import only_fixed, surplus
from simlab.studies.strategy import words
from simlab.studies.strategy.search import BestPrice, beats, best_price
from simlab.studies.strategy.study import Strategy, price_maker
from simlab.text import fixed, mw
from simlab.ui.context import Context
from simlab.ui.parts.findings import finding_view
from simlab.ui.parts.widgets import Node, button, cell, note, option, row, table, view
from simlab.ui.tabs.what_if.price_maker_figure import profit_chart
from simlab.ui.tabs.what_if.price_maker_steps import formulation

PAGES = {"quantity": "Quantity", "price": "Price", "outcomes": "Outcomes", "formulation": "Formulation"}


def render(context: Context, cleared: Cleared) -> Node:
    makers = {unit.id: unit.ref for unit in context.case.generators if unit.in_service}
    makers = {f"Firm {name}": owner.ref for name, owner in context.case.owners.items() if owner.units} | makers
    if not makers:
        return note("Add a generator to find its most profitable offer.", "muted")
    selected = next((ref.id for ref in context.selection if ref.kind == "generator"), "")
    names = {name: name for name in makers}
    name = context.choice("maker", names, selected)
    pages = {key: title for key, title in PAGES.items() if key != "price" or makers[name].kind == "generator"}
    page, own = context.choice("maker_page", pages), context.cleared or cleared
    study = context.cached(("price-maker", name), lambda: price_maker(own, makers[name]))
    controls = [option("maker", "Generator", name, names), option("maker_page", "Show", page, pages, look="segments")]

    def by_price() -> BestPrice | None:
        return context.cached(("offer-price", name), lambda: best_price(study.competitive.case, study.maker))

    verdict = note(words.verdict(study), "warning" if study.gains else "good")
    if not study.gains and (asked := by_price()) and beats(asked.profit, study.competitive_profit):
        verdict = note(f"{words.verdict(study)} But it gains by asking more. {words.by_price(study, asked)}", "warning")
    if page == "formulation":
        return view("Bilevel program", *formulation(context, study), controls=controls, look="maker equations")
    if page == "outcomes":
        return view("Who wins and loses", verdict, _outcomes(context, study), controls=controls, look="maker")
    if page == "price" and study.best:
        asked = by_price()
        said = [note(words.by_price(study, asked)), note("Profit is counted at its true costs.", "muted")]
        drawn = asked and profit_chart(context, study, asked.curve, "Price asked", "$/MWh", (asked.price, asked.profit))
        finding = _finding(context, study, asked.profit, "changing its price") if asked else "Profit against price"
        return finding_view(
            "Profit against price", finding, _beside(drawn, said), controls=controls, look="maker fills"
        )
    best = (study.best.offered_mw, study.best.profit) if study.best else None
    drawn = profit_chart(context, study, study.curve, "Quantity offered", "MW", best)
    said = [
        verdict,
        words.step(study) and note(words.step(study)),
        _action(context, study),
    ]
    said.append(words.method(study) and note(words.method(study), "muted"))
    finding = _finding(context, study, best[1], "holding back") if best else "Profit against quantity"
    return finding_view("Profit against quantity", finding, _beside(drawn, said), controls=controls, look="maker fills")


def _finding(context: Context, study: Strategy, profit: float, means: str) -> str:
    if not beats(profit, study.competitive_profit):
        return f"No gain found for {study.maker.id} from {means}"
    return f"{study.maker.id} could gain {context.total(profit - study.competitive_profit)} by {means}"


def _beside(drawn: Node, said: list[Node]) -> Node:
    return html.Div([drawn, html.Div([each for each in said if each])], className="price-maker")


def _action(context: Context, study: Strategy) -> Node:
    def offering(mw: float | None) -> dict[str, Any]:
        if study.maker.is_firm:
            return {"op": "positions", "mw": {study.maker.id: None if mw is None else [mw]}}
        return {"op": "set", "address": list(study.maker.address), "value": "" if mw is None else mw}

    if (limit := study.maker.limit_mw(context.case)) is not None:
        undo = button("Offer everything again", "edit", "link", **offering(None))
        return note([f"It now offers at most {mw(limit)}. ", undo])
    if study.best and study.gains:
        return button(f"Offer {mw(study.secure_mw)}", "edit", "primary", **offering(study.secure_mw))
    return None


def _outcomes(context: Context, study: Strategy) -> Node:
    if not study.best:
        return None
    before, t = study.competitive, context.period
    both = before, study.best.cleared if study.gains else before
    when = f", period {t + 1}" * (before.case.periods > 1)

    def line(label: str, old: float, new: float, ref: Ref | None = None, look: str = "", *, better: int = 1) -> Any:
        """`better` is the sign of a change for the better, or 0 if neither is."""
        colour = ("good" if (new - old) * better > 0 else "bad") if better else ""
        change = cell(fixed(new - old, sign=True), colour) if abs(new - old) >= 0.005 else ""
        return row([label, fixed(old), fixed(new), change], ref, look)

    rows, maker, unit = [], study.maker, study.maker.units[0]
    old, new = (each.generators[unit.id] for each in both)
    if (was := old.price[t]) is not None and (now := new.price[t]) is not None:
        rows.append(line(f"Price at {unit.bus}{when} ({context.unit('$/MWh')})", was, now, better=0))
    outputs = [maker.output(each)[t] for each in both]
    rows.append(line(f"Output of {maker.id}{when} (MW)", outputs[0], outputs[1], maker.ref, better=0))
    if maker.is_firm or maker.contracts(before.case):
        label = f"{maker.id} in all, with contracts ({before.case.currency})"
        rows.append(line(label, maker.profit(before), maker.profit(both[1]), look="marked"))
    for part in before.case.devices:
        name, sign = ("Payment", -1) if only_fixed(part) else ("Profit" if part.SUPPLIES > 0 else "Surplus", 1)
        label = f"{name} of {part.id} ({before.case.currency})"
        first, second = (sign * surplus(each, part) for each in both)
        rows.append(line(label, first, second, part.ref, "marked" if part.ref == maker.ref else "", better=sign))
    totals = {
        "Grid rent": [each.totals.grid_revenue for each in both],
        "Paid for reserve": [-each.totals.reserve_payment for each in both],
        "Carbon allowances": [
            each.totals.operator_surplus - each.totals.grid_revenue + each.totals.reserve_payment for each in both
        ],
    }
    rows += [
        line(f"{name} ({before.case.currency})", a, b) for name, (a, b) in totals.items() if abs(a) + abs(b) > 1e-3
    ]
    sign = context.goal[1]
    name = ("Welfare" if sign > 0 else "Cost") + " before redispatch" * (before.case.settings.network != "nodal")
    first, second = (sign * each.objective for each in both)
    rows.append(line(f"{name} ({before.case.currency})", first, second, look="total", better=sign))
    return table(["", "Competitive", "Strategic", "Change"], rows)
