"""The lines that a zonal or copper-plate schedule would overload, and who must move to mend them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from dash import html

from simlab.case.model import Ref
from simlab.market.outcome import Cleared
from simlab.rules.redispatch import REDISPATCH
from simlab.studies.designs.properties import obstacle
from simlab.text import count, fixed, listing, number
from simlab.ui.context import Context, Moment
from simlab.ui.diagram.scene import mended_scene
from simlab.ui.diagram.zones import overload
from simlab.ui.parts.captions import caption, in_period
from simlab.ui.parts.colours import unit_colours
from simlab.ui.parts.widgets import Node, button, cell, note, option, overlay, row, table, view

MOST_ROWS = 20
TINY = 1e-6
DIAGRAMS = {"before": "As scheduled", "after": "Mended"}


class Move(NamedTuple):
    ref: Ref
    up: float
    down: float
    """MWh, over all periods."""
    cost: float


def moves(cleared: Cleared, mended: Cleared) -> list[Move]:
    """Those who go up first. A change of reserve alone is listed too, so the costs add up to the whole."""
    hours, found = cleared.case.weighted_hours, []
    for ref in (part.ref for part in cleared.case.devices):
        changes = [h * (new - old) for h, old, new in zip(hours, cleared.of(ref).mw, mended.of(ref).mw, strict=True)]
        up, down = (sum(max(way * change, 0.0) for change in changes) for way in (1, -1))
        cost = cleared.ledger.received(ref, REDISPATCH)
        if max(up, down, abs(cost)) > TINY:
            found.append(Move(ref, up, down, cost))
    return sorted(found, key=lambda move: (move.down > move.up, -max(move.up, move.down)))


def moment(context: Context) -> Moment | None:
    """Buses and loads stay as the market left them."""
    found = context.cleared and context.cleared.redispatch
    moves = context.selection and context.selection[0].kind not in ("bus", "load")
    if not (found and found.mended and moves) or context.choice("redispatch_diagram", DIAGRAMS, "after") != "after":
        return None
    return Moment("after redispatch", found.mended)


def render(context: Context, cleared: Cleared) -> Node:
    if not (found := cleared.redispatch):
        return _nothing_to_mend(cleared)
    stranded = f"No line can carry what is scheduled at {listing(found.stranded, 4)}." if found.stranded else ""
    mended, cost = found.mended, cleared.totals.redispatch_cost
    lines = _lines(context, cleared, mended) if found.overloads else None
    left = [lines, note(stranded, "bad") if stranded else None]
    if mended is None:
        summary = "No dispatch can serve these loads over the real network"
        sides = [html.Div(left), html.Div(note(found.message, "bad"))]
        return view("Redispatch", html.Div(sides, className="side-by-side"), controls=[caption(summary)])
    moved = moves(cleared, mended)
    broken = bool(found.overloads or found.stranded)
    if not broken and abs(cost) < 0.005:
        return view("Redispatch", note("The schedule overloads no line, so nobody has to move.", "good"))
    if not broken:
        left = [note(f"No line is overloaded. {obstacle(cleared)}", "muted")]
    amount = context.money(abs(cost), trim=True)
    summary = f"{'Costs' if cost > -0.005 else 'Saves'} {amount}, at the prices offered"
    if mended.totals.loss_mwh > cleared.totals.loss_mwh + 0.005:
        summary += ", with the losses that the market left out"
    shown = context.choice("redispatch_diagram", DIAGRAMS, "after")
    switch = None if context.trial else option("redispatch_diagram", "Diagram", shown, DIAGRAMS, look="segments")
    drawn = (
        overlay(mended_scene(context.case, cleared, mended, context.period))
        if shown == "after" and not context.trial
        else None
    )
    sides = [html.Div(left), html.Div(_moves(context, moved, cost))]
    return view("Redispatch", html.Div(sides, className="side-by-side"), drawn, controls=[caption(summary), switch])


def _nothing_to_mend(cleared: Cleared) -> Node:
    if not cleared.case.lines:
        return note("This market has no lines to overload.", "muted")
    if cleared.case.settings.network != "nodal":
        return note("The loss formula stands in for the lines, so there are no flows to mend.", "muted")
    address = ["settings", "", "network"]
    return html.Div(
        [
            note("A nodal market needs no redispatch: its schedule already keeps to the network's limits.", "muted"),
            button("Clear it by zones", "edit", op="set", address=address, value="zonal"),
            button("Clear it as a copper plate", "edit", op="set", address=address, value="copperplate"),
        ]
    )


def _lines(context: Context, cleared: Cleared, mended: Cleared | None) -> Node:
    assert cleared.redispatch
    t, flows, overloads = context.period, cleared.redispatch.flows, cleared.redispatch.overloads
    ranked = sorted(overloads, key=lambda name: (-overloads[name][t], -max(overloads[name])))
    rows = []
    for name in ranked[:MOST_ROWS]:
        line, over = cleared.case.components[Ref("line", name)], overload(cleared, name, t)
        periods = sum(amount > TINY for amount in overloads[name])
        cells = [
            name if cleared.case.periods == 1 else f"{name}, over in {count(periods, 'period')}",
            number(abs(flows[name][t])),
            _limit(line.most_mw(t, flows[name][t])),
            cell(number(over), "bad") if over else "–",
            *([number(abs(mended.lines[name].mw[t]))] if mended else []),
        ]
        rows.append(row(cells, line.ref, "" if over else "muted"))
    header = [f"Overloaded{in_period(context)}, MW", "Flow", "Limit", "Over", *(["Mended"] if mended else [])]
    return table(header, rows, more=len(ranked) - MOST_ROWS)


def _moves(context: Context, moved: Sequence[Move], cost: float) -> Node:
    case, colours = context.case, unit_colours(context.case)
    unit, scale = ("MW", 1 / case.weighted_hours[0]) if case.periods == 1 else ("MWh", 1.0)

    def sums(some: Sequence[Move]) -> list[str]:
        sizes = sum(move.up for move in some), sum(move.down for move in some)
        return [number(scale * size) if size > TINY else "" for size in sizes]

    kept = set(sorted(moved, key=lambda move: -max(move.up, move.down))[:MOST_ROWS])
    rows = []
    for move in (move for move in moved if move in kept):
        name = cell(move.ref.id, swatch=colours[move.ref.id] if move.ref.kind == "generator" else None)
        rows.append(row([name, *sums([move]), fixed(move.cost, sign=True)], move.ref))
    if rest := [move for move in moved if move not in kept]:
        others = fixed(sum(move.cost for move in rest), sign=True)
        rows.append(row([count(len(rest), "other"), *sums(rest), others], look="muted"))
    rows.append(row(["Total", *sums(moved), fixed(cost, sign=True)], look="total"))
    who = "Who moves" if case.periods == 1 else "Who moves, all periods"
    return table([who, f"Up, {unit}", f"Down, {unit}", context.unit("Cost, $")], rows)


def _limit(mw: float) -> str:
    return "none" if math.isinf(mw) else number(mw)
