"""Zones in the inspector: putting buses in one, listing them, and what a line carries when the market ignores it."""

from collections.abc import Sequence
from typing import Any

from dash import html

from simlab.case.fields import fields_of
from simlab.case.model import Bus, Line, Ref
from simlab.market.outcome import Cleared
from simlab.text import listing, mw
from simlab.ui.context import Context
from simlab.ui.diagram.scene import limit_words
from simlab.ui.diagram.zones import overload, zone_colours, zones_of
from simlab.ui.inspector import forms
from simlab.ui.parts.widgets import Node, button, cell, does, note, row, section, table

MOST_ZONES = 12


def chooser(context: Context, buses: Sequence[Bus]) -> Node:
    """A box for a new zone's name, and a button for each zone there is."""
    if not buses or not context.case.settings.uses("zones"):
        return None
    now = {bus.zone for bus in buses}
    edit = {"op": "zone", "buses": [bus.id for bus in buses]}
    shared, blank = (buses[0].zone, "type a name") if len(now) == 1 else (None, "several")
    box = forms.control(context, fields_of(Bus)["zone"], shared, edit, placeholder=blank)
    picks = []
    for name in list(dict.fromkeys(bus.zone for bus in context.case.buses if bus.zone))[:MOST_ZONES]:
        state: dict[str, Any] = {"aria-pressed": str(name == shared).lower(), "aria-label": f"Zone: {name}"}
        picks.append(html.Button(name, type="button", **state, **does("edit", **edit, value=name)))
    known = html.Div(html.Span(picks, className="segments"), className="picks zone-picks") if picks else None
    return section("zone", None, box, known)


def summary(context: Context) -> list[Node]:
    if not (colours := zone_colours(context.case)):
        return []
    zones = list(zones_of(context.case).items())
    rows = [
        row([cell(name, swatch=colours[name]), listing(buses, 4)], Ref("bus", buses[0]))
        for name, buses in zones[:MOST_ZONES]
    ]
    return [
        table(["Zone", "Buses"], rows, (0, 1), len(zones) - MOST_ZONES),
        note("Select one bus or several to put them in a zone.", "muted"),
    ]


def redispatch_link(label: str = "See the redispatch") -> Node:
    return button(label, "tab", "link", name="redispatch")


def moved(context: Context, cleared: Cleared, unit: str) -> Node:
    """What redispatch asks of a generator."""
    if not (cleared.redispatch and (mended := cleared.redispatch.mended)):
        return None
    old, new = (outcome.generators[unit].mw[context.period] for outcome in (cleared, mended))
    if abs(new - old) < 0.005 or not (cleared.redispatch.overloads or cleared.totals.redispatch_cost):
        return None
    return note([f"Redispatch moves it {'up' if new > old else 'down'} to {mw(new)}. ", redispatch_link()])


def direction(line: Line, flow: float) -> str:
    ends = (line.from_bus, line.to_bus) if flow >= 0 else (line.to_bus, line.from_bus)
    return "from {} to {}".format(*ends) if abs(flow) > 1e-6 else ""


def line_notes(context: Context, cleared: Cleared, line: Line) -> list[Node]:
    """How a line's physical flow stands to its limit, and to what the market scheduled on it."""
    t, notes = context.period, []
    if over := overload(cleared, line.id, t):
        words = f"Overloaded by {mw(over)}: {limit_words(line, t)}. "
        notes.append(note([words, redispatch_link()], "bad"))
    if line in cleared.market.lines:
        flow = cleared.lines[line.id].mw[t]
        seen = f"treats it as a free path between zones and schedules {mw(abs(flow))} {direction(line, flow)}".strip()
    else:
        seen = "ignores lines inside a zone" if cleared.case.settings.uses("zones") else "ignores every line"
    return [*notes, note(f"This is the physical flow that the schedule would cause. The market {seen}.", "muted")]
