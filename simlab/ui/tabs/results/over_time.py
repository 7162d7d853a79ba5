"""The whole horizon in one chart: dispatch, prices, which units are on, storage levels or line loading."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from simlab.case.model import Ref
from simlab.case.technology import unit_technology
from simlab.market.outcome import Cleared
from simlab.text import count, listing, mw, number, sentence
from simlab.ui.context import Context
from simlab.ui.diagram.zones import overload, physical_flows
from simlab.ui.parts.captions import caption
from simlab.ui.parts.charts import Trace, areas, axis, chart, escape, lines, unit_axis
from simlab.ui.parts.colours import COST, DANGER, INK, PALETTE, faded, unit_colours
from simlab.ui.parts.findings import finding_view
from simlab.ui.parts.widgets import Node, Widget, option
from simlab.ui.tabs.results.pieces import TINY
from simlab.ui.tabs.results.timeline import Timeline, Window, band, runs, steps, timeline_figure, window_of

MOST_LAYERS = 12
MOST_NAMED = 6
ROW_HEIGHT = 20
STORED, SHADES = "#7d8aa5", (1, 0.7, 0.45)
Values = Sequence[float | None]


class Layer(NamedTuple):
    name: str
    colour: str
    mw: list[float]


def render(context: Context, cleared: Cleared) -> Node:
    market = cleared.market
    offered: dict[str, tuple[str, Callable[[Context, Cleared], Timeline], object]] = {
        "dispatch": ("Dispatch", dispatch, True),
        "prices": ("Prices", prices, True),
        "on": ("On/off", on_off, market.generators and cleared.case.settings.commitment),
        "storage": ("Storage", storage, market.storage),
        "lines": ("Lines", loading, physical_flows(cleared)),
    }
    choices = {key: label for key, (label, _, applies) in offered.items() if applies}
    key = context.choice("time_chart", choices)
    chooser = option("time_chart", "Chart", key, choices, look="segments")
    return _view(context, key, offered[key][1](context, cleared), chooser)


def dispatch_view(context: Context, cleared: Cleared) -> Node:
    return _view(context, "dispatch", dispatch(context, cleared))


def _view(context: Context, key: str, drawn: Timeline, chooser: Node = None) -> Node:
    summary = f"Period {context.period + 1}: {drawn.summary}"
    window = window_of(context)
    figure = timeline_figure(drawn, context.period, window)
    picture = chart(f"time-{key}", figure, summary, least_height=drawn.rows and 32 + ROW_HEIGHT * drawn.rows)
    controls = [caption(summary + ". Drag the chart to move through time" * (window.seen != window.sent)), chooser]
    return finding_view(
        drawn.title, drawn.finding, picture, Widget("PeriodPicker"), controls=controls, look="fills over-time"
    )


def layers(cleared: Cleared) -> list[Layer]:
    """Generators with the cheapest energy first, then storage, which is negative while it charges."""
    case, colours = cleared.case, unit_colours(cleared.case)
    running = [unit for unit in case.generators if max(cleared.generators[unit.id].mw) > TINY]
    fleets: dict[str, list[str]] = defaultdict(list)
    for unit in running:
        # Too many to name are grouped by technology.
        technology = len(running) > MOST_LAYERS and (unit_technology(unit) or unit.technology)
        fleets[sentence(technology) if technology else unit.id].append(unit.id)
    made = {name: cleared.summed([cleared.generators[unit].mw for unit in units]) for name, units in fleets.items()}
    named = sorted(made, key=lambda name: -sum(made[name]))
    rest = named[MOST_LAYERS - 1 :] if len(named) > MOST_LAYERS else []
    order = sorted(named[: len(named) - len(rest)], key=lambda name: _running_cost(cleared, fleets[name][0]))
    found = [Layer(name, faded(colours[fleets[name][0]], 0.9), made[name]) for name in order]
    if rest:
        others = f"{sum(len(fleets[name]) for name in rest)} others"
        found.append(Layer(others, faded(COST, 0.6), cleared.summed([made[name] for name in rest])))
    stores = {store.id: cleared.storage[store.id].mw for store in cleared.market.storage}
    stores = stores if len(stores) <= len(SHADES) else {"Storage": cleared.summed(list(stores.values()))}
    found += [Layer(name, faded(STORED, shade), stores[name]) for name, shade in zip(stores, SHADES, strict=False)]
    if max(shed := cleared.summed([load.shed_mw for load in cleared.loads.values()])) > TINY:
        found.append(Layer("Shed", faded(DANGER, 0.85), shed))
    return found


def _running_cost(cleared: Cleared, name: str) -> float:
    unit = cleared.generators[name]
    return (unit.cost - unit.build_cost + unit.carbon_cost) / cleared.case.energy(unit.mw)


def dispatch(context: Context, cleared: Cleared) -> Timeline:
    found, load = layers(cleared), cleared.summed([load.mw for load in cleared.loads.values()])
    window = window_of(context)
    top, bottom = [0.0] * len(window.sent), [0.0] * len(window.sent)
    traces: list[Trace] = []
    for layer in found:
        higher = [level + max(amount, 0.0) for level, amount in zip(top, window.cut(layer.mw), strict=True)]
        lower = [level + min(amount, 0.0) for level, amount in zip(bottom, window.cut(layer.mw), strict=True)]
        traces.insert(0, areas([band(top, higher), band(lower, bottom)], layer.colour, layer.name))
        top, bottom = higher, lower
    traces.append(lines(steps(window.cut(load)), INK, "Load", 2))
    hovers = [
        [f"Load {mw(load[t])}", *(f"{part.name} {mw(part.mw[t])}" for part in found[::-1] if abs(part.mw[t]) > TINY)]
        for t in window.sent
    ]
    stored = sum(store.mw[context.period] for store in cleared.storage.values())
    summary = f"load {mw(load[context.period])}"
    if abs(stored) > TINY:
        summary += f", storage {'gives' if stored > 0 else 'takes'} {mw(abs(stored))}"
    # The scale is that of the whole horizon, so that it holds still as the chart pans.
    stack = np.array([[0.0] * len(load), *(layer.mw for layer in found)])
    lowest, highest = float(stack.clip(max=0).sum(axis=0).min()), float(stack.clip(min=0).sum(axis=0).max())
    y = unit_axis("MW", range=[1.1 * lowest, 1.12 * max(highest, *load) or 1.0])
    return Timeline("Dispatch", summary, traces, y, hovers, _dispatch_finding(cleared, load))


def _dispatch_finding(cleared: Cleared, load: list[float]) -> str:
    if cleared.totals.shed_mwh > TINY:
        return f"{number(cleared.totals.shed_mwh)} MWh of load is shed"
    if max(load) - min(load) < 0.005:
        return f"Load holds at {mw(load[0])}"
    peak = load.index(max(load))
    running = {name: unit for name, unit in cleared.generators.items() if unit.mw[peak] > TINY}
    trough = load.index(min(load))
    joining = [name for name, unit in running.items() if unit.mw[trough] <= TINY]
    if 0 < len(joining) <= 2:
        return f"{listing(joining)} {'joins' if len(joining) == 1 else 'join'} in to meet the peak of {mw(load[peak])}"
    return f"Load peaks at {mw(load[peak])} in period {peak + 1}"


def prices(context: Context, cleared: Cleared) -> Timeline:
    groups = defaultdict(list)
    for name, bus in cleared.buses.items():
        if any(price is not None for price in bus.price):
            groups[tuple(price and round(price, 4) for price in bus.price)].append(name)
    whole = len(cleared.buses) > 1 and [len(names) for names in groups.values()] == [len(cleared.buses)]
    series: dict[str, Values] = {
        "Every bus" if whole else listing(names, 3): values for values, names in groups.items()
    }
    chosen = [
        label
        for label, names in zip(series, groups.values(), strict=True)
        if any(Ref("bus", name) in context.selection for name in names)
    ]
    if len(series) > MOST_NAMED:
        rising = sorted(series, key=lambda label: sum(price or 0.0 for price in series[label]))
        series = {label: series[label] for label in (*chosen, *rising[:-4:-1], *rising)}
    now = sorted({price for values in groups if (price := values[context.period]) is not None})
    summary = " to ".join(dict.fromkeys(map(context.money, now[:1] + now[-1:]))) + " per MWh" if now else "no price"
    y = unit_axis("$/MWh", cleared.case.currency, rangemode="tozero")
    known = sorted(price for values in groups for price in values if price is not None)
    ends = list(dict.fromkeys(map(context.total, known[:1] + known[-1:])))
    finding = f"The price holds at {ends[0]}" if ends else "No period has a price"
    if len(ends) == 2:
        finding = f"Prices run from {ends[0]} to {ends[1]}"
    window = window_of(context)
    traces, hovers = _step_lines(window, series, "buses"), _hovers(window, series, context.money)
    return Timeline("Prices", summary, traces, y, hovers, finding)


def on_off(context: Context, cleared: Cleared) -> Timeline:
    colours, units = unit_colours(cleared.case), {u.id: cleared.generators[u.id] for u in cleared.market.generators}
    boxes, window = defaultdict(list), window_of(context)
    for n, (name, unit) in enumerate(units.items()):
        states = [(on, on and output > TINY) for on, output in zip(unit.on, unit.mw, strict=True)]
        for (on, producing), left, right in runs(window.cut(states)):
            colour = faded(colours[name], 0.9 if producing else 0.35) if on else faded(COST, 0.12)
            boxes[colour].append([(left, n - 0.38), (right, n - 0.38), (right, n + 0.38), (left, n + 0.38)])
    began = {unit.id: bool(unit.initial_mw) for unit in cleared.market.generators}
    hovers = []
    for t in window.sent:
        changes = [
            f"{name} {'starts' if unit.on[t] else 'stops'}"
            for name, unit in units.items()
            if unit.on[t] != (unit.on[t - 1] if t else began[name]) and (Ref("generator", name), t) in cleared.market.on
        ]
        hovers.append([f"{sum(unit.on[t] for unit in units.values())} of {count(len(units), 'unit')} on", *changes])
    y = axis("", range=[len(units) - 0.5, -0.5], showgrid=False, zeroline=False)
    y |= {"tickvals": list(range(len(units))), "ticktext": [escape(name) for name in units]}
    idle = any(on and output <= TINY for unit in units.values() for on, output in zip(unit.on, unit.mw, strict=True))
    summary = hovers[context.period - window.sent.start][0] + (". Pale is on at 0 MW" if idle else "")
    switching = [name for name, unit in units.items() if len(set(unit.on)) > 1]
    finding = f"{listing(switching, 3) or 'No unit'} {'switch' if len(switching) > 1 else 'switches'} between periods"
    traces = [areas(shapes, colour) for colour, shapes in boxes.items()]
    return Timeline("On and off", summary, traces, y, hovers, finding, len(units))


def storage(context: Context, cleared: Cleared) -> Timeline:
    """A level is reached at the end of its period, and changes steadily on the way."""
    traces, series, window = [], {}, window_of(context)
    for n, store in enumerate(map(cleared.sized, cleared.market.storage)):
        series[store.id] = levels = cleared.storage[store.id].energy_mwh
        colour, end = PALETTE[n % len(PALETTE)], len(window.sent) + 0.5
        before = levels[window.sent.start - 1] if window.sent.start else cleared.storage[store.id].initial_mwh
        path = [(t + 0.5, level) for t, level in enumerate([before, *window.cut(levels)])]
        traces += [areas([[*path, (end, 0), (0.5, 0)]], faded(colour, 0.12)), lines([path], colour, store.id, 2.5)]
        alone = len(cleared.market.storage) == 1
        traces.append(lines([[(0.5, store.mwh), (end, store.mwh)]], colour, "Capacity" if alone else "", 1.5, "dash"))
    held, room = (
        sum(levels[context.period] for levels in series.values()),
        sum(cleared.sized(s).mwh for s in cleared.market.storage),
    )
    hovers = _hovers(window, series, lambda level: f"{number(level)} MWh")
    summary = f"ends with {number(held)} of {number(room)} MWh"
    opening = sum(store.initial_mwh for store in cleared.storage.values())
    fullest = max(opening, *cleared.summed(list(series.values())))
    finding = f"Storage holds at most {number(fullest)} of its {number(room)} MWh"
    return Timeline("Storage level", summary, traces, unit_axis("MWh", rangemode="tozero"), hovers, finding)


def loading(context: Context, cleared: Cleared) -> Timeline:
    """As a share of the limit, or in MW if no line has one."""
    shares: dict[str, Values] = {}
    carried = physical_flows(cleared)
    for line in cleared.built.lines:
        flows = [(abs(flow), line.most_mw(t, flow)) for t, flow in enumerate(carried.get(line.id, ()))]
        if any(0 < most < math.inf for _, most in flows):
            shares[line.id] = [100 * flow / most if most else None for flow, most in flows]
    found = shares or {name: [abs(flow) for flow in mws] for name, mws in carried.items()}

    def interest(name: str) -> tuple[bool, float, float]:
        known = [value or 0.0 for value in found[name]]
        return Ref("line", name) in context.selection, round(max(known), 3), sum(known)

    series = {name: found[name] for name in sorted(found, key=interest, reverse=True)}
    write: Callable[[float], str] = (lambda share: f"{number(share, 1)}%") if shares else mw
    now = {name: values[context.period] or 0.0 for name, values in series.items()}
    full = [name for name, share in now.items() if shares and share > 100 - 1e-4]
    busiest = max(now, key=lambda name: now[name])
    summary = f"{listing(full, 3)} full" if full else f"{busiest} is busiest, at {write(now[busiest])}"
    if over := [name for name in now if overload(cleared, name, context.period)]:
        summary = f"{listing(over, 3)} overloaded"
    summary += ", in physical flows" if cleared.redispatch else ""
    window = window_of(context)
    traces = _step_lines(window, series, "lines")
    if shares:
        traces.insert(0, lines(steps([100] * len(window.sent)), DANGER, "Limit", 1.5, "dash"))
    y = unit_axis("%" if shares else "MW", rangemode="tozero")
    peaks = {name: max(value or 0.0 for value in values) for name, values in series.items()}
    hardest = max(peaks, key=lambda name: peaks[name])
    finding = f"{hardest} peaks at {write(peaks[hardest])}" + (" of its limit" if shares else "")
    return Timeline("Line loading", summary, traces, y, _hovers(window, series, write), finding)


def _step_lines(window: Window, series: Mapping[str, Values], plural: str) -> list[Trace]:
    """The first few are named, each thinner than the last so that it shows where they coincide. The rest are grey."""
    series = {name: window.cut(values) for name, values in series.items()}
    named, rest = list(series)[:MOST_NAMED], list(series)[MOST_NAMED:]
    others = lines((path for name in rest for path in steps(series[name])), faded(COST, 0.6), f"Other {plural}", 1)
    widths = [2.5] if len(named) == 1 else [4 - 2.5 * n / (len(named) - 1) for n in range(len(named))]
    coloured = [lines(steps(series[name]), PALETTE[n], name, widths[n]) for n, name in enumerate(named)]
    return [others, *coloured]


def _hovers(window: Window, series: Mapping[str, Values], write: Callable[[float], str]) -> list[list[str]]:
    named = list(series.items())[:MOST_NAMED]
    return [
        [f"{name}: {write(value)}" for name, values in named if (value := values[t]) is not None] for t in window.sent
    ]
