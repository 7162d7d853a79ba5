"""N-1: which outage binds which line, what that costs, any outage's flows, and the shift and outage factors."""

import math
from dataclasses import replace

import numpy as np

from simlab.case.model import Case
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.rules.factors import Factors, ac_lines
from simlab.rules.security import binding
from simlab.text import fixed, listing, mw, number
from simlab.ui.context import Context
from simlab.ui.diagram.what_if_flows import outage_scene, transfer_scene
from simlab.ui.diagram.zones import physical_flows
from simlab.ui.parts.captions import caption, in_period
from simlab.ui.parts.findings import finding_view, paged
from simlab.ui.parts.widgets import Node, cell, does, note, option, overlay, row, table

MOST_ROWS, MOST_COLUMNS = 30, 7


def has_ac_lines(case: Case) -> bool:
    return case.settings.losses != "formula" and len(ac_lines(case, 0)) > 1


def render(context: Context, cleared: Cleared) -> Node:
    return paged(
        context,
        "security_page",
        cleared,
        {"Outages": _outages, "Shift factors": _shift, "Outage factors": _outage_factors},
    )


def _factors(context: Context, cleared: Cleared) -> Factors:
    lines = ac_lines(cleared.built, context.period)
    return context.cached(("factors", lines), lambda: Factors(lines))


def _outages(context: Context, cleared: Cleared) -> Node:
    factors, t, flows = _factors(context, cleared), context.period, physical_flows(cleared)
    if not factors.can_fail.any():
        return note("No AC line lies on a loop, so losing any one would split the grid.", "muted")
    lines = factors.lines
    after = factors.after_outages(np.array([flows[line.id][t] if line.id in flows else 0.0 for line in lines]))
    there, back = (np.array([[line.emergency_mw(t, way)] for line in lines]) for way in (1, -1))
    loading = np.abs(after) / np.maximum(np.where(after >= 0, there, back), 1e-9)
    prices = {(limit.other, limit.ref): cleared.priced.shadow_price(limit) for limit in binding(cleared, t)}
    failing = sorted(np.flatnonzero(factors.can_fail).tolist(), key=lambda k: -round(loading[:, k].max(), 6))
    names = {lines[k].id: k for k in failing}
    chosen = str(context.options.get("outage", ""))
    rows = []
    for k in failing[:MOST_ROWS]:
        worst = max(range(len(lines)), key=lambda n: (prices.get((lines[k].ref, lines[n].ref), 0.0), loading[n, k]))
        limit, price = lines[worst].emergency_mw(t, after[worst, k]), prices.get((lines[k].ref, lines[worst].ref))
        show = does("option", name="outage", value="" if chosen == lines[k].id else lines[k].id)
        carried = f"{number(abs(after[worst, k]), 1)} / {number(limit, 1)}" if limit < math.inf else "no limit"
        cells = [
            cell(lines[k].id, does=show, hint="Show its flows on the diagram"),
            lines[worst].id if limit < math.inf else "–",
        ]
        cells += [cell(carried, "bad" if loading[worst, k] > 1 - 1e-6 else ""), fixed(price) if price else "–"]
        rows.append(row(cells, look="marked" * (chosen == lines[k].id)))
    header = ["If this fails", "Fullest line", "MW", context.unit("Shadow price, $/MWh")]
    listed = table(header, rows, (0, 1), len(failing) - MOST_ROWS)
    finding, about = _finding(context, cleared, int((loading[:, failing].max(axis=0) > 1 + 1e-6).sum()))
    shown = None
    if chosen in names and not context.trial:
        moved = {line.id: float(after[n, names[chosen]]) for n, line in enumerate(lines)}
        shown = overlay(outage_scene(context.case, cleared, t, moved, lines[names[chosen]]))
    return [finding_view("Outages", finding, listed, controls=[caption(about)]), shown]


def _finding(context: Context, cleared: Cleared, unsafe: int) -> tuple[str, str]:
    case, limits = cleared.case, binding(cleared, context.period)
    if unsafe or not case.settings.uses("security") or cleared.redispatch:
        finding = f"{unsafe} of these outages would overload a line" if unsafe else "No single outage overloads a line"
        return finding + in_period(context), "This market does not guard against them. Click one to see its flows"
    free = replace(case, settings=replace(case.settings, security="off"))
    without = context.cached(("insecure", case), lambda: clear(free))
    cost = without.objective - cleared.objective if isinstance(without, Cleared) else 0.0
    pairs = listing((f"{limit.ref.id} if {limit.other.id} fails" for limit in limits if limit.other), 3)
    about = f"What binds is {pairs}" if pairs else "No outage limit binds"
    finding = f"Security costs {context.total(cost) if cost >= 0.005 else 'nothing'}" + " in all" * (case.periods > 1)
    return finding, f"{about}{in_period(context)}. Click an outage to see its flows"


def _shift(context: Context, cleared: Cleared) -> Node:
    factors = _factors(context, cleared)
    buses = {bus.id: bus.id for bus in context.case.buses}
    source = context.choice("shift_from", buses)
    sink = context.choice("shift_to", buses, [*buses][-1])
    choosers = [option("shift_from", "From", source, buses), option("shift_to", "To", sink, buses)]
    sources = [source, *(bus for bus in buses if bus not in (source, sink, context.period))][:MOST_COLUMNS]
    columns = {bus: shares for bus in sources if (shares := factors.shift(bus, sink)) is not None}
    if source not in columns or source == sink:
        return finding_view("Shift factors", "Choose two buses that AC lines join", controls=choosers)
    order = np.argsort(-np.abs(columns[source]), kind="stable").tolist()
    shown = sorted(order[:MOST_ROWS])
    rows = [
        row(
            [
                factors.lines[n].id,
                *(cell(fixed(shares[n], 3), "strong" * (bus == source)) for bus, shares in columns.items()),
            ],
            factors.lines[n].ref,
        )
        for n in shown
    ]
    listed = table(["Line", *(f"From {bus}" for bus in columns)], rows, more=len(order) - MOST_ROWS)
    most = factors.lines[order[0]].id, mw(abs(round(float(columns[source][order[0]]), 3)))
    about = note(f"The flow on each line, away from its first bus, for 1 MW sent to {sink}.", "muted")
    carried = {line.id: float(share) for line, share in zip(factors.lines, columns[source], strict=True)}
    drawn = finding_view(
        "Shift factors", "{} carries {} of each MW sent".format(*most), listed, about, controls=choosers
    )
    return [
        drawn,
        None if context.trial else overlay(transfer_scene(context.case, carried, source, sink, context.period)),
    ]


def _outage_factors(context: Context, cleared: Cleared) -> Node:
    factors = _factors(context, cleared)
    lines, failing = factors.lines, np.flatnonzero(factors.can_fail).tolist()
    if not failing:
        return note("No AC line lies on a loop, so losing any one would split the grid.", "muted")
    names, chooser = {lines[k].id: lines[k].id for k in failing}, None
    if len(failing) > MOST_COLUMNS:
        first = context.choice("outage", names)
        failing = failing[list(names).index(first) :][:MOST_COLUMNS]
        chooser = option("outage", "Starting at", first, names)
    shown = sorted(np.argsort(-np.abs(factors.outage[:, failing]).max(axis=1), kind="stable")[:MOST_ROWS].tolist())
    rows = [
        row([lines[n].id, *("–" if n == k else fixed(factors.outage[n, k], 3) for k in failing)], lines[n].ref)
        for n in shown
    ]
    listed = table(["Line", *(lines[k].id for k in failing)], rows, more=len(lines) - MOST_ROWS)
    about = caption("The share of each column's flow that moves to each row when it fails")
    return finding_view("Outage factors", "Where a failed line's flow goes", listed, controls=[about, chooser])
