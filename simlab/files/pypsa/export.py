"""A case as a PyPSA network whose `optimize` gives the same cost and prices, but for what its notes say."""

import json
import math
from collections.abc import Callable, Iterable
from typing import Any

from simlab.case.fields import at
from simlab.case.limits import MAX_MAGNITUDE
from simlab.case.model import Case, Component, Generator, Line, Load, Storage
from simlab.errors import CaseError
from simlab.files.csvfile import inert
from simlab.files.exportable import check_rules, reactance_of
from simlab.files.notes import Notes
from simlab.files.pypsa.tables_out import Tables, csv_file
from simlab.files.split_blocks import Range, bid_ranges, offer_ranges, sheddable_mw

Attributes = dict[str, Any]
PYPSA_VERSION = "1.4.0"
DIAGRAM_UNITS_PER_DEGREE = 1000
MAY_DIFFER = "PyPSA may dispatch these differently, since "


class Export:
    def __init__(self, case: Case) -> None:
        self.case, self.periods, self.notes = case, range(case.periods), Notes()
        check_rules(case, "PyPSA", self.notes)
        self.tables, self.candidates = Tables(self.notes), {part.ref for part in case.candidates}
        self.carriers: dict[tuple[str, float], str] = {}
        self.buses = {}
        for bus in case.buses:
            x, y = (value / DIAGRAM_UNITS_PER_DEGREE for value in (bus.x or 0.0, -(bus.y or 0.0)))
            self.buses[bus.id] = self.tables.add("buses", bus.id, x=x, y=y, country=bus.zone and inert(bus.zone))
        for line in case.lines:
            (self.line if line.kind == "ac" else self.link)(line)
        for unit in case.generators:
            self.generator(unit)
        for load in case.loads:
            self.load(load)
        for store in case.storage:
            self.storage(store)
        if case.settings.carbon_cap_t is not None:
            self.tables.add("global_constraints", "CO2 limit", sense="<=", constant=case.settings.carbon_cap_t)

    def files(self) -> dict[str, bytes]:
        hours = self.case.hours
        snapshots = ([t, t, weighted, hours, weighted] for t, weighted in enumerate(self.case.weighted_hours))
        meta = {"description": self.case.description, "currency": self.case.currency, "notes": self.notes.sentences()}
        return {
            "network.csv": csv_file([["name", "pypsa_version"], [inert(self.case.name), PYPSA_VERSION]]),
            "snapshots.csv": csv_file([["", "snapshot", "objective", "stores", "generators"], *snapshots]),
            "meta.json": json.dumps(meta, indent=2).encode(),
            **self.tables.files(),
        }

    def each(self, value: Callable[[int], float]) -> list[float]:
        return list(map(value, self.periods))

    def size(self, part: Generator | Storage | Line, attribute: str, nominal: float) -> Attributes:
        if part.ref not in self.candidates:
            return {attribute: nominal, "active": part.in_service}
        limits = {f"{attribute}_min": part.min_built_mw, f"{attribute}_max": nominal}
        return {f"{attribute}_extendable": True, "capital_cost": part.build_cost_per_mw, **limits}

    def ends(self, line: Line) -> Attributes:
        return {"bus0": self.buses[line.from_bus], "bus1": self.buses[line.to_bus]}

    def limits(self, line: Line) -> tuple[float, list[float], list[float]]:
        """Its nominal size, and its limits forwards and backwards as shares of that."""
        forwards, backwards = ([min(line.most_mw(t, way), MAX_MAGNITUDE) for t in self.periods] for way in (1, -1))
        nominal = line.size_mw if line.ref in self.candidates else max(*forwards, *backwards)
        return nominal, _shares(forwards, nominal), _shares(backwards, nominal)

    def line(self, line: Line) -> None:
        """Buses keep PyPSA's default of 1 kV, at which an ohm is one per unit on 1 MVA."""
        nominal, forwards, backwards = self.limits(line)
        connected = set(map(line.connects, self.periods))
        if forwards != backwards and True in connected:
            raise _refusal(line, "reverse_limit_mw", "an AC line with a limit for each direction", "Clear it")
        if len(connected) > 1:
            raise _refusal(line, "availability", "an AC line that is out for some periods only", "Keep it in or out")
        x, r = reactance_of(line, self.notes) / self.case.base_mva, line.resistance / self.case.base_mva
        common = self.ends(line) | self.size(line, "s_nom", nominal) | {"s_max_pu": forwards}
        common["active"] = True in connected
        if not line.phase_shift_deg:
            self.tables.add("lines", line.id, **common, x=x, r=r)
        elif line.ref in self.candidates:
            raise _refusal(line, "phase_shift_deg", "a candidate with a phase shift", "Clear it, or its build cost")
        else:
            rating = common["s_nom"] = nominal or 1.0
            self.tables.add(
                "transformers", line.id, **common, x=x * rating, r=r * rating, phase_shift=line.phase_shift_deg
            )

    def link(self, line: Line) -> None:
        nominal, forwards, backwards = self.limits(line)
        common = self.size(line, "p_nom", nominal) | {"efficiency": 1 - line.loss_percent / 100}
        least = [-share for share in backwards]
        if not line.loss_percent or max(backwards) <= 0:
            self.tables.add("links", line.id, **self.ends(line), **common, p_min_pu=least, p_max_pu=forwards)
            return
        if line.ref in self.candidates:
            raise _refusal(line, "loss_percent", "a lossy candidate that runs both ways", "Set its reverse limit to 0")
        self.notes.add("The export wrote lossy links as a link each way; both may run at a negative price", line.id)
        self.tables.add("links", line.id, **self.ends(line), **common, p_min_pu=_floored(least), p_max_pu=forwards)
        back = {"bus0": self.buses[line.to_bus], "bus1": self.buses[line.from_bus], "p_max_pu": _floored(backwards)}
        self.tables.add("links", f"{line.id} backwards", **back, **common)

    def carrier(self, unit: Generator) -> str | None:
        """PyPSA keeps emissions by carrier, so a technology gets one for each rate that it has."""
        technology, rate = key = unit.technology or "", unit.emissions_t_per_mwh
        if key not in self.carriers and (technology or rate):
            first = technology and not any(other == technology for other, _ in self.carriers)
            name = technology if first else f"{technology} {rate:g} t/MWh".strip()
            self.carriers[key] = self.tables.add("carriers", name, co2_emissions=rate)
        return self.carriers.get(key)

    def generator(self, unit: Generator) -> None:
        blocks = list(zip(*(offer_ranges(self.case, unit, t) for t in self.periods), strict=True))
        place = {"bus": self.buses[unit.bus], "carrier": self.carrier(unit), "active": unit.in_service}
        nominal = unit.size_mw or 1.0
        through_time = self.states(unit) | self.ramps(unit, nominal) if unit.in_service else {}
        if unit.fixed_cost_per_h and unit.in_service and "committable" not in through_time:
            self.notes.add("The export left out fixed costs, which PyPSA counts only under commitment", unit.id)
        if len(blocks) <= 1:
            ranges = blocks[0] if blocks else [Range(unit.least_mw(t), 0.0, 0.0, 0.0) for t in self.periods]
            size = self.size(unit, "p_nom", nominal if unit.size_mw or any(r.least_mw for r in ranges) else 0.0)
            self.tables.add("generators", unit.id, **place | size | _operation(ranges, nominal) | through_time)
            return
        if unit.ref in self.candidates:
            raise _refusal(unit, "offers", "a candidate with several blocks", "Make each a generator of its own")
        self.notes.add("The export wrote a generator for each block of", unit.id)
        if through_time:
            self.notes.add("The export put blocks that share a state or a ramp behind a bus and a link", unit.id)
            place["bus"] = self.tables.add("buses", f"{unit.id} blocks")
            least, most = (_shares(self.each(mw), nominal) for mw in (unit.least_mw, unit.capacity_mw))
            link = {"bus0": place["bus"], "bus1": self.buses[unit.bus], "p_nom": nominal}
            self.tables.add("links", unit.id, **link, p_min_pu=least, p_max_pu=most, **through_time)
            blocks = [tuple(each._replace(least_mw=0.0) for each in block) for block in blocks]
        self.blocks(f"{unit.id} block", place, blocks)

    def blocks(self, name: str, place: Attributes, blocks: list[tuple[Range, ...]]) -> None:
        for n, ranges in enumerate(blocks, 1):
            nominal = max(max(each.least_mw, each.most_mw) for each in ranges)
            self.tables.add("generators", f"{name} {n}", **place, p_nom=nominal, **_operation(ranges, nominal))

    def states(self, unit: Generator) -> Attributes:
        costs = unit.fixed_cost_per_h, unit.startup_cost, unit.shutdown_cost
        limits = unit.startup_mw, unit.shutdown_mw, unit.initial_periods
        out = any(map(unit.is_out, self.periods))
        decides = any(costs) or any(self.each(unit.least_mw)) or limits != (None, None, None)
        if not self.case.settings.commitment or not (decides or out and unit.min_down_periods > 1):
            return {}
        if out:
            raise _refusal(unit, "availability", "an outage of a unit that is switched on and off", "Keep it above 0")
        was_on = bool(unit.initial_mw)
        least_periods = unit.min_up_periods if was_on else unit.min_down_periods
        if unit.initial_periods == 0 and least_periods:
            if was_on and least_periods >= self.case.periods:
                return {}
            raise _refusal(unit, "initial_periods", "a unit that has been on or off for no time", "Make it 1 or more")
        weights = set(self.case.weighted_hours)
        if len(weights) > 1 and any(costs[1:]):
            raise _refusal(unit, "startup_cost", "starts and stops that are weighted by period", "Weight periods alike")
        weight, served = at(self.case.period_weights, 0), unit.initial_periods or max(least_periods, 1)
        return {
            "committable": True,
            "stand_by_cost": unit.fixed_cost_per_h,
            "start_up_cost": unit.startup_cost * weight,
            "shut_down_cost": unit.shutdown_cost * weight,
            "min_up_time": unit.min_up_periods,
            "min_down_time": unit.min_down_periods,
            "up_time_before": served if was_on else 0,
            "down_time_before": 0 if was_on else served,
        }

    def ramps(self, unit: Generator, nominal: float) -> Attributes:
        if not self.case.settings.ramps:
            return {}
        attributes, switches, least = {}, bool(self.states(unit)), self.each(unit.least_mw)
        for running, switching, rate, stated_mw in (
            ("ramp_limit_up", "ramp_limit_start_up", unit.ramp_up_mw_per_h, unit.startup_mw),
            ("ramp_limit_down", "ramp_limit_shut_down", unit.ramp_down_mw_per_h, unit.shutdown_mw),
        ):
            step_mw = max(nominal, unit.initial_mw or 0.0) if rate is None else rate * self.case.hours
            if rate is not None or switches and stated_mw is not None:
                attributes[running] = step_mw / nominal
            if running in attributes and switches:
                switch_mw = max(step_mw, *least) if stated_mw is None else stated_mw
                attributes[switching] = switch_mw / nominal
                if (
                    switch_mw - step_mw > min(least) + 1e-9
                    or stated_mw is None
                    and switch_mw > max(step_mw, min(least))
                ):
                    self.notes.add(MAY_DIFFER + "it limits output at a start or a stop in its own way", unit.id)
        if not attributes:
            return {}
        if unit.availability != 1:
            self.notes.add(MAY_DIFFER + "availability does not widen its ramp limits", unit.id)
        if switches and unit.initial_mw is None and unit.startup_mw is None and unit.ramp_up_mw_per_h is not None:
            self.notes.add(MAY_DIFFER + "it ramps a unit with no initial output up from 0", unit.id)
        if unit.initial_mw and unit.ref in self.candidates:
            raise _refusal(unit, "initial_mw", "an initial output that grows with what is built", "Clear it")
        return attributes if unit.initial_mw is None else attributes | {"p_init": unit.initial_mw}

    def load(self, load: Load) -> None:
        place = {"bus": self.buses[load.bus], "active": load.in_service}
        blocks = list(zip(*(bid_ranges(self.case, load, t) for t in self.periods), strict=True))
        if load.fixed_mw or not blocks:
            self.tables.add("loads", load.id, **place, p_set=self.each(lambda t: at(load.fixed_mw, t)))
        if blocks:
            self.notes.add(
                "The export wrote bids as generators of sign -1, so the objective is cost less benefit", load.id
            )
            self.blocks(f"{load.id} bid", place | {"sign": -1.0}, blocks)
        cap = self.case.settings.price_cap or 0.0
        shed = tuple(Range(0.0, sheddable_mw(self.case, load, t), cap, 0.0) for t in self.periods)
        if any(each.most_mw for each in shed):
            self.blocks(f"{load.id} shed", place, [shed])

    def storage(self, store: Storage) -> None:
        low = self.each(lambda t: at(store.min_level_mwh, t))
        high = self.each(
            lambda t: min(at(store.mwh if store.max_level_mwh is None else store.max_level_mwh, t), store.mwh)
        )
        low[-1] = max(low[-1], store.required_final_mwh)
        ranges = list(zip(low, high, strict=True))
        held = [math.nan if (least, most) == (0, store.mwh) else least for least, most in ranges]
        inflow = self.each(lambda t: at(store.inflow_mw, t))
        simple = all(least == most or (least, most) == (0, store.mwh) for least, most in ranges)
        has_levels = any(inflow) or store.initial_mwh and not store.cyclic or not all(map(math.isnan, held))
        if store.ref in self.candidates and (not simple or has_levels and not store.fixed_levels):
            raise _refusal(store, "build_cost_per_mw", "a candidate with such levels or inflow", "Make it cyclic")
        if not simple:
            self.store_with_links(store, low, high, inflow)
            return
        nominal = store.mw or store.most_charge_mw or 1.0
        self.tables.add(
            "storage_units",
            store.id,
            bus=self.buses[store.bus],
            **self.size(store, "p_nom", nominal),
            p_max_pu=store.mw / nominal,
            p_min_pu=-store.most_charge_mw / nominal,
            max_hours=store.mwh / nominal,
            efficiency_store=store.charge_efficiency,
            efficiency_dispatch=store.discharge_efficiency,
            standing_loss=store.standing_loss_percent / 100,
            marginal_cost=store.cost_per_mwh,
            state_of_charge_initial=0.0 if store.cyclic else store.initial_mwh,
            cyclic_state_of_charge=store.cyclic,
            inflow=inflow,
            state_of_charge_set=held,
        )

    def store_with_links(
        self, store: Storage, low_mwh: list[float], high_mwh: list[float], inflow: list[float]
    ) -> None:
        """Of PyPSA's two kinds of storage, only a store has a least level."""
        self.notes.add("The export wrote storage that has a final or least level as a store with two links", store.id)
        add, grid, active = self.tables.add, self.buses[store.bus], store.in_service
        inside = add("buses", f"{store.id} energy")
        levels = {"e_min_pu": _shares(low_mwh, store.mwh), "e_max_pu": _shares(high_mwh, store.mwh)}
        levels_before = {"e_initial": 0.0 if store.cyclic else store.initial_mwh, "e_cyclic": store.cyclic}
        loss = store.standing_loss_percent / 100
        add(
            "stores",
            store.id,
            bus=inside,
            e_nom=store.mwh,
            **levels,
            **levels_before,
            standing_loss=loss,
            active=active,
        )
        charging = {"p_nom": store.most_charge_mw, "efficiency": store.charge_efficiency}
        add("links", f"{store.id} charging", bus0=grid, bus1=inside, **charging, active=active)
        efficiency = store.discharge_efficiency
        discharging = {"p_nom": store.mw / efficiency, "marginal_cost": store.cost_per_mwh * efficiency}
        add(
            "links",
            f"{store.id} discharging",
            bus0=inside,
            bus1=grid,
            efficiency=efficiency,
            **discharging,
            active=active,
        )
        if any(inflow):
            water = tuple(Range(0.0, mw, 0.0, 0.0) for mw in inflow)
            self.blocks(f"{store.id} inflow", {"bus": inside, "active": active}, [water])


def _operation(ranges: Iterable[Range], nominal: float) -> Attributes:
    least, most, prices, slopes = zip(*ranges, strict=True)
    limits = {"p_min_pu": _shares(least, nominal), "p_max_pu": _shares(most, nominal)}
    return limits | {"marginal_cost": list(prices), "marginal_cost_quadratic": slopes[0] / 2}


def _shares(values: Iterable[float], nominal: float) -> list[float]:
    return [value / (nominal or 1.0) for value in values]


def _floored(values: list[float]) -> list[float]:
    return [max(value, 0.0) for value in values]


def _refusal(part: Component, key: str, what: str, remedy: str) -> CaseError:
    return CaseError(
        f"PyPSA cannot hold {what}. {remedy}, or save as .json.", f'{part.KIND.capitalize()} "{part.id}", {key}'
    )
