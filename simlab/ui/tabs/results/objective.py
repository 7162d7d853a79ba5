"""The objective taken apart: benefit minus cost, down to each block."""

from collections import defaultdict
from typing import NamedTuple

from dash import html

from simlab.case.model import Case, Ref
from simlab.market.outcome import Cleared
from simlab.program.described import Variable
from simlab.rules.commitment import ON, START, STOP
from simlab.rules.scarcity import SHED
from simlab.text import MINUS, count, fixed, number, precise
from simlab.ui.context import Context
from simlab.ui.parts.captions import caption, in_period, scope
from simlab.ui.parts.colours import unit_colours
from simlab.ui.parts.grid import Shown, grid, grid_row, number_column, text_column
from simlab.ui.parts.widgets import Node, cell, row, table, view

LONGEST_TABLE = 24


class Term(NamedTuple):
    ref: Ref
    name: str
    working: str
    amount: float
    used: bool


def terms(cleared: Cleared, side: str, period: int | None = None) -> list[Term]:
    """The terms of the `benefit` or the `cost` in one period, or each summed over all. Unused ones come last."""
    case, solution, way = cleared.case, cleared.solution, -1 if side == "benefit" else 1
    alike = defaultdict(list)
    for variable in solution.program.variables:
        if variable.family.term == side and (
            period is None or period == variable.period and not variable.family.horizon
        ):
            alike[variable.family.key, variable.ref, variable.item].append(variable)
    found = []
    for (family, ref, _), variables in alike.items():
        first = variables[0]
        amount = way * case.hours * sum(map(solution.amount, variables))
        # Of MWh, tonnes or hours on; for what is built, of MW.
        quantity = case.hours * sum(solution.value(variable) * variable.weight for variable in variables)
        if not (first.family.unit or quantity) or not (first.family.unit == "MW" or first.cost):
            continue
        value, unit = sum(map(solution.value, variables)), first.family.unit
        if family == SHED.key and not value:
            continue
        # Over several periods, this is the average price of what cleared.
        rate = amount / quantity if quantity else way * first.rate()
        if family in (START.key, STOP.key):
            factors = [_price(rate * case.hours), count(round(quantity / case.hours), family)]
        elif not unit:
            factors = [_price(rate), f"{_quantity(quantity)} h on"]
        elif first.family.horizon:
            factors = [_price(rate), f"{_quantity(value)} {unit}"]
        elif len(variables) > 1:
            price = f"mean {_price(rate)}" if first.curvature and value else _price(rate)
            factors = [price, f"{_quantity(quantity)} {'MWh' if unit == 'MW' else unit.removesuffix('/h')}"]
        elif first.curvature and value:
            rise = f"{'+' if way > 0 else MINUS} {number(first.curvature / first.weight, 9)} × {_quantity(value)}/2"
            factors = [f"({_price(way * first.rate())} {rise})", f"{_quantity(value)} {unit}", *_interval(case, first)]
        else:
            factors = [_price(rate), f"{_quantity(value)} {unit}", *_interval(case, first)]
        name = f"{ref.id}, fixed cost" if family == ON.key else first.name
        found.append(Term(ref, name, " × ".join(factors) + " =", amount, bool(value)))
    return sorted(found, key=lambda term: not term.used)


def _price(rate: float) -> str:
    return fixed(rate) if abs(rate - round(rate, 2)) < 1e-9 else number(rate, 4)


def _quantity(value: float) -> str:
    return number(value, 4) if abs(value) >= 1 else precise(value)


def _interval(case: Case, variable: Variable) -> list[str]:
    hours = case.weighted_hours[variable.period]
    words = number(hours, 4) if round(hours, 4) == hours else f"{number(60 * hours, 6)}/60"
    return [f"{words} h"] if hours != 1 else []


def render(context: Context, cleared: Cleared) -> Node:
    period, chooser = scope(context, "objective_periods", "all")
    period = period if cleared.case.periods > 1 else None
    found = {side: terms(cleared, side, period) for side in ("benefit", "cost")}
    totals = {side: sum(term.amount for term in found[side]) for side in found}
    long = max(map(len, found.values())) > LONGEST_TABLE
    shown = [side for side in totals if found[side] or side == "cost"]
    sides = [(_grid if long else _table)(context, cleared, side, found[side], totals[side]) for side in shown]
    benefit, cost, objective = map(context.money, (*totals.values(), totals["benefit"] - totals["cost"]))
    cost = f"({cost})" if cost.startswith(MINUS) else cost
    words = f"{benefit} benefit {MINUS} {cost} cost = {objective}"
    summary = caption(words if found["benefit"] else f"No load bids, so the market makes cost least: {cost}")
    remarked = bool(found["benefit"]) and any(load.fixed_mw for load in cleared.market.loads)
    remark = html.P("Fixed load names no price, so it adds no benefit.", className="view-remark")
    if period is not None and cleared.market.built:
        remarked, remark = True, html.P("Build costs belong to no one period.", className="view-remark")
    wordy = any(len(term.working) > 30 for side in found.values() for term in side)
    body = html.Div(sides, className="side-by-side terms" + " long-working" * wordy)
    title = "Objective" + (", all periods" * (cleared.case.periods > 1) if period is None else in_period(context))
    return view(title, body, remark if remarked else None, controls=[summary, chooser], look="fills" if long else "")


def _table(context: Context, cleared: Cleared, side: str, found: list[Term], total: float) -> Node:
    colours = unit_colours(cleared.case)
    rows = []
    for term in found:
        name = cell(term.name, swatch=colours[term.ref.id]) if term.ref.kind == "generator" else term.name
        rows.append(row([name, term.working, fixed(term.amount)], term.ref, "" if term.used else "muted"))
    rows.append(row([f"Total {side}", "", fixed(total)], look="total"))
    return html.Div(table([side.capitalize(), "Price × quantity", context.unit("$")], rows))


def _grid(context: Context, cleared: Cleared, side: str, found: list[Term], total: float) -> Node:
    width = max([180, *(20 + 7 * len(term.working) for term in found)])
    columns = [
        text_column("name", side.capitalize()),
        {**number_column("working", "Price × quantity", width), "sortable": False},
        number_column("amount", context.unit("$"), 115, 0.6),
    ]
    rows = [
        grid_row(ref, "" if used else "muted", name=name, working=working, amount=Shown(amount, fixed(amount)))
        for ref, name, working, amount, used in found
    ]
    return grid(side, columns, rows, grid_row(name=f"Total {side}", amount=Shown(total, fixed(total))), "None")
