"""The objective taken apart: benefit minus cost, down to each block."""

from typing import NamedTuple

from dash import html

from simlab.case.model import Ref
from simlab.market.outcome import Cleared
from simlab.text import MINUS, fixed, number, precise
from simlab.ui.colours import unit_colours
from simlab.ui.context import Context
from simlab.ui.grid import Shown, grid, grid_row, number_column, text_column
from simlab.ui.panels.captions import caption
from simlab.ui.widgets import Node, cell, row, table, view

LONGEST_TABLE = 24


class Term(NamedTuple):
    ref: Ref
    name: str
    working: str
    amount: float
    used: bool


def terms(cleared: Cleared, side: str) -> list[Term]:
    """The terms of the `benefit` or the `cost`, with those that did not clear last."""
    case, solution, way = cleared.case, cleared.solution, -1 if side == "benefit" else 1
    minutes = number(case.settings.interval_minutes, 6)
    hours = number(case.hours, 4) if round(case.hours, 4) == case.hours else f"{minutes}/60"
    found = []
    for variable in solution.program.variables:
        if variable.family.term != side:
            continue
        value, hourly, unit = solution.value(variable), way * solution.amount(variable), variable.family.unit
        # On a sloped block this is the average price of what cleared.
        rate = hourly / value if value else way * variable.cost
        price = fixed(rate) if abs(rate - round(rate, 2)) < 1e-9 else number(rate, 4)
        factors = [price, f"{number(value, 4) if abs(value) >= 1 else precise(value)} {unit}".strip()]
        factors += [f"{hours} h"] if case.hours != 1 else []
        name = variable.name + (f", period {variable.period + 1}" if case.periods > 1 else "")
        found.append(Term(variable.ref, name, " × ".join(factors) + " =", hourly * case.hours, bool(value)))
    return sorted(found, key=lambda term: not term.used)


def render(context: Context, cleared: Cleared) -> Node:
    totals = {"benefit": cleared.benefit, "cost": cleared.cost}
    found = {side: terms(cleared, side) for side in totals}
    long = max(map(len, found.values())) > LONGEST_TABLE
    sides = [(_grid if long else _table)(context, cleared, side, found[side], totals[side]) for side in totals]
    benefit, cost, objective = map(context.money, (cleared.benefit, cleared.cost, cleared.objective))
    cost = f"({cost})" if cost.startswith(MINUS) else cost
    summary = caption(f"{benefit} benefit {MINUS} {cost} cost = {objective}")
    has_fixed = any(load.fixed_mw for load in cleared.market.loads)
    remark = html.P("Fixed load is served whatever the price, so it adds no benefit.", className="view-remark")
    body = html.Div(sides, className="side-by-side")
    return view("Objective", body, remark if has_fixed else None, controls=[summary], look="fills" if long else "")


def _table(context: Context, cleared: Cleared, side: str, found: list[Term], total: float) -> Node:
    colours = unit_colours(cleared.case)
    rows = []
    for term in found:
        name = cell(term.name, swatch=colours[term.ref.id]) if term.ref.kind == "generator" else term.name
        rows.append(row([name, term.working, fixed(term.amount)], term.ref, "" if term.used else "muted"))
    rows.append(row([f"Total {side}", "", fixed(total)], look="total"))
    return html.Div(table([side.capitalize(), context.unit("$/MWh × quantity"), context.unit("$")], rows))


def _grid(context: Context, cleared: Cleared, side: str, found: list[Term], total: float) -> Node:
    columns = [
        text_column("name", side.capitalize()),
        {**number_column("working", context.unit("$/MWh × quantity"), 180), "sortable": False},
        number_column("amount", context.unit("$"), 115, 0.6),
    ]
    rows = [
        grid_row(ref, "" if used else "muted", name=name, working=working, amount=Shown(amount, fixed(amount)))
        for ref, name, working, amount, used in found
    ]
    return grid(side, columns, rows, grid_row(name=f"Total {side}", amount=Shown(total, fixed(total))), "None")
