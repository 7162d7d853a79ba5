"""A case of one period as a MATPOWER file whose DC optimal power flow gives the same cost and prices."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from simlab.case.fields import at
from simlab.case.model import Case, Device, Generator, Line
from simlab.case.technology import technology_of
from simlab.case.topology import islands
from simlab.errors import CaseError
from simlab.files.exportable import check_rules, reactance_of
from simlab.files.notes import Notes
from simlab.files.split_blocks import Range, bid_ranges, offer_ranges, sheddable_mw

PQ, PV, REFERENCE = 1, 2, 3
BASE_KV = 230
LEAST_RATING_MW = 1e-6
"""MATPOWER reads a rating of 0 as no limit."""
FUELS = {"gas": "ng", "peaker": "ng", "oil": "dfo"}
HEADINGS = {
    "bus": "bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin",
    "gen": "bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin Pc1 Pc2 Qc1min Qc1max Qc2min Qc2max ramp_agc ramp_10 ramp_30"
    " ramp_q apf",
    "branch": "fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax",
    "gencost": "model startup shutdown n coefficients, or points of MW and cost",
    "dcline": "fbus tbus status Pf Pt Qf Qt Vf Vt Pmin Pmax QminF QmaxF QminT QmaxT loss0 loss1",
}


class Row(NamedTuple):
    name: str
    values: Sequence[float]


class Export:
    def __init__(self, case: Case) -> None:
        self.case, self.notes = case, Notes()
        check_rules(case, "MATPOWER", self.notes)
        _check_one_period(case)
        if case.weighted_hours[0] != 1:
            self.notes.add("MATPOWER's cost is for one hour, whatever the period's length and weight")
        ids = [bus.id for bus in case.buses]
        numbered = all(re.fullmatch(r"[1-9][0-9]{0,5}", name) for name in ids)
        self.number = {name: int(name) if numbered else n for n, name in enumerate(ids, 1)}
        self.names = [bus.label or bus.id for bus in case.buses]
        self.named = self.names != list(map(str, self.number.values()))
        self.tables: dict[str, list[Row]] = {name: [] for name in HEADINGS}
        self.fuels: list[str] = []
        for unit in case.generators:
            self.generator(unit)
        self.loads()
        self.tables["bus"] = list(self.buses())
        for line in case.lines:
            (self.branch if line.kind == "ac" else self.dcline)(line)

    def text(self) -> str:
        function = re.sub(r"\W+", "_", self.case.name, flags=re.ASCII).strip("_").lower()[:50]
        about = [self.case.name, "Written by SimLab, for a DC optimal power flow: rundcopf.", *self.notes.sentences()]
        lines = [f"function mpc = case_{function or 'simlab'}", *(f"% {_one_line(each)}" for each in about if each)]
        lines += ["", "mpc.version = '2';", f"mpc.baseMVA = {_number(self.case.base_mva)};"]
        for name, rows in self.tables.items():
            if rows or name != "dcline":
                lines += ["", f"% {HEADINGS[name]}", f"mpc.{name} = [", *_matrix(rows), "];"]
        if self.named:
            lines += ["", "mpc.bus_name = {", *map(_quoted, self.names), "};"]
        if set(self.fuels) - {"unknown", "dl"}:
            lines += ["", "mpc.genfuel = {", *map(_quoted, self.fuels), "};"]
        return "\n".join(lines) + "\n"

    def buses(self) -> Iterator[Row]:
        """Each AC island gets one reference, at a generator where it has one."""
        case, demand_mw = self.case, dict.fromkeys(self.number, 0.0)
        for load in case.loads:
            demand_mw[load.bus] += at(load.fixed_mw, 0) * load.in_service
        island = islands(case, (line for line in case.lines if line.kind == "ac" and line.connects(0)))
        generating = dict.fromkeys(unit.bus for unit in case.generators if unit.in_service)
        references = {island[bus]: bus for bus in reversed([*generating, *self.number])}
        areas = {zone: n for n, zone in enumerate(dict.fromkeys(bus.zone for bus in case.buses), 1)}
        for bus in case.buses:
            kind = REFERENCE if references[island[bus.id]] == bus.id else PV if bus.id in generating else PQ
            values = [
                self.number[bus.id],
                kind,
                demand_mw[bus.id],
                0,
                0,
                0,
                areas[bus.zone],
                1,
                0,
                BASE_KV,
                1,
                1.1,
                0.9,
            ]
            yield Row("", values)

    def unit(self, part: Device, name: str, least_mw: float, most_mw: float, cost: Sequence[float]) -> None:
        """`cost` is a row of gencost without its start-up and shut-down costs."""
        switching, ramp_mw, fuel = [0.0, 0.0], 0.0, "dl"
        if isinstance(part, Generator):
            switching, technology = [part.startup_cost, part.shutdown_cost], technology_of(part.technology)
            rates = [rate for rate in (part.ramp_up_mw_per_h, part.ramp_down_mw_per_h) if rate is not None]
            ramp_mw, fuel = min(rates, default=0.0) / 2, FUELS.get(technology or "", technology or "unknown")
        values = [self.number[part.bus], 0, 0, 0, 0, 1, self.case.base_mva, part.in_service, most_mw, least_mw]
        self.tables["gen"].append(Row(name, [*values, *[0] * 8, ramp_mw, 0, 0]))
        self.tables["gencost"].append(Row(name, [cost[0], *switching, *cost[1:]]))
        self.fuels.append(fuel)

    def generator(self, unit: Generator) -> None:
        blocks = [block for block in offer_ranges(self.case, unit, 0) if block.most_mw > 1e-9 or block.least_mw]
        fixed_cost = 0.0 if unit.is_out(0) else unit.fixed_cost_per_h
        if len(blocks) > 1 and not any(block.slope for block in blocks):
            blocks.sort(key=lambda block: block.price)
            outputs = list(accumulate((block.most_mw for block in blocks), initial=0.0))
            costs = accumulate((block.most_mw * block.price for block in blocks), initial=fixed_cost)
            points = [value for point in zip(outputs, costs, strict=True) for value in point]
            self.unit(unit, unit.id, unit.least_mw(0), outputs[-1], [1, len(outputs), *points])
            return
        if len(blocks) > 1:
            self.notes.add("The export wrote a unit for each block of sloped offers", unit.id)
        for n, block in enumerate(blocks or [Range(unit.least_mw(0), 0.0, 0.0, 0.0)]):
            cost = [2, 3, block.slope / 2, block.price, 0.0 if n else fixed_cost]
            self.unit(unit, unit.id, block.least_mw, block.most_mw, cost)

    def loads(self) -> None:
        for load in self.case.loads:
            for block in bid_ranges(self.case, load, 0):
                self.notes.add(
                    "The export wrote bids as negative output, so the objective is cost less benefit", load.id
                )
                self.unit(load, load.id, -block.most_mw, -block.least_mw, [2, 3, block.slope / 2, -block.price, 0])
            if mw := sheddable_mw(self.case, load, 0):
                self.unit(load, f"{load.id} shed", 0.0, mw, [2, 3, 0, self.case.settings.price_cap or 0.0, 0])
            if load.fixed_mw and not load.in_service:
                self.notes.add("The export left out fixed loads that are out of service", load.id)

    def branch(self, line: Line) -> None:
        reactance, (forwards, backwards) = reactance_of(line, self.notes), _limits_mw(line)
        angles = [-360.0, 360.0]
        if forwards != backwards:
            self.notes.add("The export wrote limits that differ by direction as limits on angles", line.id)
            ends = (math.degrees(mw * reactance / self.case.base_mva) for mw in (-backwards, forwards))
            least, most = sorted(min(max(end + line.phase_shift_deg, -360), 360) for end in ends)
            angles = [least or -1e-12, most or 1e-12]  # Some versions read a lone 0 as no limit.
        rating = max(forwards, backwards, LEAST_RATING_MW)
        impedance = [line.resistance, reactance, 0, 0 if math.isinf(rating) else rating, 0, 0, 0, line.phase_shift_deg]
        ends_at = [self.number[line.from_bus], self.number[line.to_bus]]
        self.tables["branch"].append(Row(line.id, [*ends_at, *impedance, line.connects(0), *angles]))

    def dcline(self, line: Line) -> None:
        self.notes.add("MATPOWER uses DC lines only after mpc = toggle_dcline(mpc, 'on')", line.id)
        (forwards, backwards), start, end = _limits_mw(line), self.number[line.from_bus], self.number[line.to_bus]
        ways = [(start, end, -backwards, forwards)]
        if line.loss_percent and backwards > 0:
            self.notes.add(
                "The export wrote lossy links as a DC line each way; both may run at a negative price", line.id
            )
            ways = [(start, end, 0.0, forwards), (end, start, 0.0, backwards)]
        for sending, receiving, least_mw, most_mw in ways:
            values = [sending, receiving, line.connects(0), 0, 0, 0, 0, 1, 1, least_mw, most_mw, 0, 0, 0, 0, 0]
            self.tables["dcline"].append(Row(line.id, [*values, line.loss_percent / 100]))


def _check_one_period(case: Case) -> None:
    settings = case.settings
    for used, what, remedy in (
        (case.periods > 1, "several periods", "Set periods to 1"),
        (any(store.in_service for store in case.storage), "storage", "Remove it"),
        (settings.commitment, "unit commitment", "Switch it off"),
        (settings.ramps and any(u.initial_mw is not None for u in case.generators), "ramp limits", "Switch them off"),
        (bool(case.candidates), "investment", "Switch it off"),
        (settings.carbon_cap_t is not None, "carbon cap", "Clear it"),
    ):
        if used:
            raise CaseError(f"A MATPOWER case cannot hold {what}. {remedy}, or export to PyPSA instead.")


def _limits_mw(line: Line) -> tuple[float, float]:
    return line.most_mw(0), line.most_mw(0, -1)


def _matrix(rows: list[Row]) -> Iterator[str]:
    width = max((len(row.values) for row in rows), default=0)
    for name, values in rows:
        cells = "\t".join(map(_number, [*values, *[0] * (width - len(values))]))
        yield f"\t{cells};" + (f"\t% {_one_line(name)}" if name else "")


def _number(value: float) -> str:
    return f"{value + 0.0:.15g}".replace("inf", "Inf")


def _one_line(text: str) -> str:
    """A line break in a name would end its comment, and MATLAB would run the rest."""
    return " ".join(text.split()).replace("{", "(").replace("}", ")")


def _quoted(text: str) -> str:
    return "\t'" + " ".join(text.split()).replace("'", "''") + "';"
