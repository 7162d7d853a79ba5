"""The words, numbers and colours of the diagram. assets/diagram decides where they go."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from simlab.case.fields import at
from simlab.case.model import Block, Case, Generator, Line, Load, Ref, Storage
from simlab.case.technology import PRESETS, unit_technology
from simlab.drawing.layout import SMALL_CASE
from simlab.market.outcome import Cleared, Infeasible, Outcome, PriceRange, is_range
from simlab.rules.blocks import ClearedBlock
from simlab.studies.experiment.relax import Experiment
from simlab.text import money, mw, number
from simlab.ui.diagram.notes import (
    clearing_notes,
    loss_notes,
    policy_notes,
    reserve_notes,
    rule_figures,
    security_terms,
)
from simlab.ui.diagram.timeline import timeline_of
from simlab.ui.diagram.zones import UNZONED, overload, physical_flows, zone_colours
from simlab.ui.parts.colours import PRICE_STOPS, price_colour, price_level, unit_colours

State = dict[str, Any]
RANGES_UP_TO = 60
"""Buses times periods. Beyond it a range shows only for the selected bus, since each may take two solves."""
MOST_BLOCKS_LISTED = 5
MOST_STATES, MOST_PERIODS = 4_000, 168
"""In one scene, which has a state for each part and period. The browser asks for the page of the period on show."""


def page_of(case: Case, period: int) -> range:
    parts = len(case.buses) + len(case.lines) + len(case.devices)
    length = min(MOST_PERIODS, max(1, MOST_STATES // max(1, parts)))
    first = period // length * length
    return range(first, min(first + length, case.periods))


def scene_of(case: Case, outcome: Outcome | None, period: int = 0, *, ranges: bool = True) -> dict[str, Any]:
    """`case` gives the parts and their places; `outcome` may be of the same market without its places."""
    return _Painter(case, outcome, period, ranges=ranges).scene()


def trial_scene(case: Case, trial: Experiment, caption: str, period: int) -> dict[str, Any]:
    """The market after an experiment, with each change as a badge."""
    after = trial.after
    painter = _Painter(after.case, after, period, trial.before if isinstance(after, Cleared) else None)
    scene = painter.scene()
    for drawn, bus in zip(scene["buses"], case.buses, strict=True):
        drawn.update(x=bus.x, y=bus.y)
    for device in scene["devices"]:
        device["ghost"] = Ref(device["kind"], device["id"]) == trial.added
    return scene | {"caption": caption}


def changed_scene(case: Case, before: Cleared, after: Cleared, period: int) -> dict[str, Any]:
    """The market after an edit that keeps its periods, with each change as a badge."""
    return _Painter(case, after, period, before).scene()


def mended_scene(case: Case, cleared: Cleared, mended: Cleared, period: int) -> dict[str, Any]:
    """The flows and outputs after redispatch, which changes neither the market's prices nor its loads."""
    return _Mender(case, cleared, mended, period).scene() | {
        "caption": "After redispatch. Prices are still the market's"
    }


def flowing(flow: float, largest: float) -> State:
    return {
        "direction": 0 if abs(flow) < 1e-6 else 1 if flow > 0 else -1,
        "share": round(abs(flow) / largest, 3) if largest > 1e-6 else 0,
    }


def range_words(prices: PriceRange, currency: str) -> str:
    low, high = (None if end is None else money(end, currency, trim=True) for end in prices)
    if low and high:
        return f"any price from {low} to {high}"
    return f"any price from {low} up" if low else f"any price up to {high}" if high else "any price"


def limit_words(line: Line, t: int) -> str:
    most_there, most_back = line.most_mw(t), line.most_mw(t, -1)
    there, back = ("no limit" if math.isinf(most) else f"limit {mw(most)}" for most in (most_there, most_back))
    if most_back < 0:
        return f"{there}, at least {mw(-most_back)}"
    return there if there == back else f"{there} to {line.to_bus}, {back.removeprefix('limit ')} back"


def _bus_label(bus: Any) -> str:
    """`Bus A` and `Bus 12`, but a real name stands alone."""
    return str(bus.ref.title if len(bus.id) <= 2 or bus.id.isdigit() else bus.id)


def _zone_label(name: str) -> str:
    return f"Zone {name}" if len(name) <= 2 or name.isdigit() else name


class _Painter:
    def __init__(
        self, case: Case, outcome: Outcome | None, period: int, before: Cleared | None = None, ranges: bool = True
    ) -> None:
        self.case, self.before, self.page = case, before, page_of(case, period)
        self.ranges = ranges and len(case.buses) * case.periods <= RANGES_UP_TO
        # The ends of a range of convex-hull prices each take a search.
        self.ranges &= not case.settings.uses("convex_hull") or case.periods == 1
        self.cleared = outcome if isinstance(outcome, Cleared) else None
        self.flows = physical_flows(self.cleared) if self.cleared else {}
        self.flows_before = physical_flows(before) if before else {}
        self.redispatch = self.cleared.redispatch if self.cleared else None
        self.alerts: dict[tuple[Ref, int], str] = {}
        if isinstance(outcome, Infeasible):
            self.alerts = dict.fromkeys(outcome.blamed, "at its limit")
            self.alerts |= {(short.ref, short.period): short.tag for short in outcome.shortfalls}
        buses = self.cleared.buses.values() if self.cleared else ()
        prices = [price for bus in buses for price in bus.price if price is not None]
        self.low, self.high = min(prices, default=0.0), max(prices, default=0.0)
        self.largest_flow_mw = max((abs(flow) for flows in self.flows.values() for flow in flows), default=0.0)
        self.whole_flows = len(case.buses) > SMALL_CASE and self.largest_flow_mw >= 50

    def scene(self) -> dict[str, Any]:
        case, colours = self.case, unit_colours(self.case)
        looks = {unit.id: {"colour": colours[unit.id], "technology": unit_technology(unit)} for unit in case.generators}
        zones = {name: {"name": _zone_label(name), "colour": colour} for name, colour in zone_colours(case).items()}
        legend = {"low": self.cash(self.low), "high": f"{self.cash(self.high)} /MWh", "stops": PRICE_STOPS}
        return {
            "buses": [
                {"id": bus.id, "x": bus.x, "y": bus.y, "label": _bus_label(bus), "states": self.states(bus)}
                | {"zone": zones.get(bus.zone or UNZONED), "alias": bus.label or ""}
                for bus in case.buses
            ],
            "lines": [
                {"id": line.id, "from": line.from_bus, "to": line.to_bus, "kind": line.kind}
                | {"in_service": line.in_service, "impedance": self.impedance(line), "states": self.states(line)}
                for line in case.lines
            ],
            "devices": [
                {"kind": part.KIND, "id": part.id, "bus": part.bus, "in_service": part.in_service}
                | {"states": self.states(part)}
                | (looks[part.id] if part.KIND == "generator" else {})
                for part in case.devices
            ],
            "legend": legend if self.high - self.low > 0.005 else None,
            "caption": self.caption(),
            "minutes": case.settings.interval_minutes,
            "presetOffers": {key: f"{mw(new.mw)} at {self.cash(new.price)}" for key, new in PRESETS.items()},
            "results": self.cleared is not None,
            "timeline": timeline_of(case, self.cleared, self.page),
            "page": {"first": self.page.start, "end": self.page.stop},
        }

    def impedance(self, line: Line) -> str:
        x, r = ("x =", "r =") if len(self.case.buses) > SMALL_CASE else ("reactance", "resistance")
        words = [f"{x} {number(line.reactance, 4)}"] if line.kind == "ac" and line.reactance else []
        if self.case.settings.uses("line_losses"):
            words.append(f"{r} {number(line.resistance, 4)}")
        return ", ".join(words)

    def caption(self) -> str | None:
        if not self.cleared:
            return ". ".join(rule_figures(self.case)) or None
        words = ["Physical flows that the schedule would cause"] if self.redispatch else []
        if self.case.settings.pricing == "pay_as_bid":
            words.append("Pay as bid: buses show marginal prices, not what is paid")
        words += ["Convex-hull prices"] * bool(self.cleared.hull)
        return ". ".join(words) or None

    def states(self, part: Any) -> list[State]:
        if not getattr(part, "in_service", True):
            return [{}]
        sized = self.cleared.sized(part) if self.cleared else part
        states = [getattr(self, part.KIND)(sized, t) for t in self.page]
        for t, state in zip(self.page, states, strict=True):
            if notes := self.notes(part, t):
                state["note"] = "\n".join(filter(None, [state.get("note"), *notes]))
            if self.alerts and (alert := self.alerts.get((part.ref, t))):
                state["alert"] = alert
            if self.before and (badge := self.badge(part.ref, t)):
                state["badge"] = badge
        return states[:1] if states.count(states[0]) == len(states) else states

    def notes(self, part: Any, t: int) -> list[str]:
        if not self.cleared:
            terms = security_terms(self.case, part, t, partial(self.blocks, t=t))
            return [*terms, *policy_notes(self.case, part), *clearing_notes(self.case, part, t, None)]
        return [
            *loss_notes(self.cleared, part, t),
            *reserve_notes(self.cleared, part, t),
            *policy_notes(self.case, part, self.cleared),
            *clearing_notes(self.case, part, t, self.cleared),
        ]

    def badge(self, ref: Ref, t: int) -> str:
        if not (self.before and self.cleared and ref in self.before.case.components):
            return ""
        old, new = (cleared.of(ref) for cleared in (self.before, self.cleared))
        if ref.kind == "bus":
            moved = None not in (old.price[t], new.price[t]) and abs(new.price[t] - old.price[t]) >= 0.005
            return f"was {money(old.price[t], self.case.currency)}" if moved else ""
        if ref.kind == "generator" and old.on[t] != new.on[t]:
            return f"now {'on' if new.on[t] else 'off'}, {mw(new.mw[t] - old.mw[t], sign=True)}"
        change = new.mw[t] - old.mw[t]
        if ref.kind == "line":
            was, now = (flows.get(ref.id, old.mw)[t] for flows in (self.flows_before, self.flows))
            change = abs(now) - abs(was)
        return mw(change, sign=True) if abs(change) >= 0.005 else ""

    def bus(self, bus: Any, t: int) -> State:
        if not self.cleared:
            return {}
        if (price := self.cleared.buses[bus.id].price[t]) is None:
            return {"note": "no price"}
        state: State = {"price": money(price, self.case.currency), "colour": price_colour(price, self.low, self.high)}
        state["level"] = round(price_level(price, self.low, self.high), 4)
        if self.redispatch and bus.id in self.redispatch.stranded:
            state["alert"] = "no line can carry its schedule"
        if self.ranges and is_range(prices := self.cleared.price_ranges[bus.id][t]):
            state["note"] = range_words(prices, self.case.currency)
        return state

    def line(self, line: Line, t: int) -> State:
        if not line.connects(t):
            return {"text": "out", "out": True}
        if not self.cleared:
            return {"text": limit_words(line, t)}
        if line.id not in self.flows:
            return {"text": "not modelled"}
        flow, over = self.flows[line.id][t], overload(self.cleared, line.id, t)
        way = flow if abs(flow) > 1e-6 else -1 if line.most_mw(t, -1) < line.most_mw(t) else 1
        limit = line.most_mw(t, way)
        full = abs(flow) >= limit - 1e-6 and self.cleared.lines[line.id].built_mw != 0
        text = mw(abs(flow)) if math.isinf(limit) else f"{number(abs(flow))} / {mw(limit)}"
        return {
            "text": text + " · full" * (full and not over),
            "flow": mw(round(abs(flow)) if self.whole_flows else abs(flow)),
            "limit": limit_words(line, t),
            **flowing(flow, self.largest_flow_mw),
            "full": full,
        } | ({"alert": f"overloaded by {mw(over)}"} if over else {})

    def generator(self, unit: Generator, t: int) -> State:
        most = min(unit.capacity_mw(t), unit.offered_mw(t))
        if unit.is_out(t):
            return {"text": "unavailable", "idle": True}
        if not self.cleared:
            return {"text": f"offers {self.blocks(unit.offers, t, most)}", "note": self.terms(unit, t)}
        sold = self.cleared.generators[unit.id]
        if self.case.settings.commitment and not sold.on[t]:
            return {"text": "off", "offer": f", {mw(most)}{self.prices(unit.offers, t, ' at ')}", "idle": True}
        return {
            "text": f"{number(sold.mw[t])} of {mw(most)}",
            "offer": self.prices(unit.offers, t, " at ", sold.offers),
            "fill": round(sold.mw[t] / most, 3) if most > 0 else 0,
            "idle": sold.mw[t] < 1e-6,
        }

    def terms(self, unit: Generator, t: int) -> str:
        """What a class needs besides the offer to work out a unit's output."""
        words = [f"at least {mw(unit.least_mw(t))}"] if unit.least_mw(t) else []
        if unit.fixed_cost_per_h:
            words.append(f"{self.cash(unit.fixed_cost_per_h)}/h while on")
        if unit.startup_cost and self.case.settings.commitment:
            words.append(f"{self.cash(unit.startup_cost)} to start")
        if unit.ramp_up_mw_per_h is not None and self.case.settings.ramps:
            words.append(f"ramps up {mw(unit.ramp_up_mw_per_h)}/h")
        return "\n".join(words)

    def load(self, load: Load, t: int) -> State:
        wanted = load.wanted_mw(t)
        fixed = at(load.fixed_mw, t)
        shed = self.cleared.loads[load.id].shed_mw[t] if self.cleared else 0.0
        alert = {"alert": f"{mw(shed)} shed"} if shed > 1e-6 else {}
        if not load.bids:
            return {"text": f"{mw(wanted)}, fixed" if wanted >= 0 else f"injects {mw(-wanted)}"} | alert
        if not self.cleared:
            bids = self.blocks(load.bids, t, wanted - fixed)
            return {"text": f"bids {bids}", "note": f"and {mw(fixed)} fixed" if fixed else ""}
        bought = self.cleared.loads[load.id]
        taken = f"{number(bought.mw[t])} of " if bought.mw[t] < wanted - 1e-6 else ""
        return {
            "text": f"{taken}{mw(wanted)}",
            "offer": self.prices(self.case.bids_of(load), t, ", bid ", bought.bids),
            "note": f"{mw(fixed)} of it fixed" if fixed else "",
            "idle": not bought.mw[t],
        } | alert

    def blocks(self, blocks: Sequence[Block], t: int, most_mw: float | None = None) -> str:
        """Each block with its price, unless they are many or not all of them can be had."""
        sized = [block for block in blocks if at(block.mw, t) > 1e-6]
        total = sum(at(block.mw, t) for block in sized)
        most_mw = total if most_mw is None else most_mw
        whole = math.isclose(total, most_mw)
        if not (whole and 0 < len(sized) <= MOST_BLOCKS_LISTED):
            return mw(most_mw) + self.prices(blocks, t, " at ")
        return ", ".join(mw(at(block.mw, t)) + self.prices([block], t, " at ") for block in sized)

    def storage(self, store: Storage, t: int) -> State:
        if self.cleared:
            result = self.cleared.storage[store.id]
            power, level = result.mw[t], result.energy_mwh[t]
            text = "idle" if abs(power) < 1e-6 else f"{'discharging' if power > 0 else 'charging'} {mw(abs(power))}"
        else:
            text, level = f"up to {mw(store.mw)}", store.initial_mwh
        if store.cyclic and not self.cleared:
            return {"text": text, "note": f"holds {number(store.mwh)} MWh", "fill": 0}
        fill = round(level / store.mwh, 3) if store.mwh else 0
        return {"text": text, "note": f"{number(level)} of {number(store.mwh)} MWh", "fill": fill}

    def prices(self, blocks: Sequence[Block], t: int, lead: str, cleared: list[ClearedBlock] | None = None) -> str:
        """The prices of what cleared, or of all that is offered if nothing did."""
        sizes = [block.mw[t] for block in cleared or ()]
        if not any(size > 1e-6 for size in sizes):
            sizes = [at(block.mw, t) for block in blocks]
        ends = [
            at(block.price, t) + getattr(block, "slope", 0.0) * part
            for block, size in zip(blocks, sizes, strict=True)
            for part in (0, size)
            if size > 1e-6
        ]
        if not ends:
            return ""
        low, high = self.cash(min(ends)), self.cash(max(ends))
        return lead + (low if low == high else f"{low} to {high}")

    def cash(self, value: float) -> str:
        return money(value, self.case.currency, trim=True)


class _Mender(_Painter):
    """Paints buses and loads as the market left them, and the rest as redispatch does."""

    def __init__(self, case: Case, cleared: Cleared, mended: Cleared, period: int) -> None:
        super().__init__(case, mended, period, cleared)
        self.market = _Painter(case, cleared, period)
        self.market.redispatch = None
        self.low, self.high = self.market.low, self.market.high

    def states(self, part: Any) -> list[State]:
        return self.market.states(part) if part.KIND in ("bus", "load") else super().states(part)

    def badge(self, ref: Ref, t: int) -> str:
        assert self.before and self.cleared
        if ref.kind == "line":
            return f"was {mw(abs(self.flows_before[ref.id][t]))}" if overload(self.before, ref.id, t) else ""
        old, new = (cleared.of(ref).mw[t] for cleared in (self.before, self.cleared))
        return f"{'up' if new > old else 'down'} {mw(abs(new - old))}" if abs(new - old) >= 0.005 else ""
