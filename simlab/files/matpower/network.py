"""MATPOWER's tables as a case, under the conventions of its DC optimal power flow."""

import math
from collections import Counter
from typing import Any

import numpy as np

from simlab.case.limits import MAX_COMPONENTS, MAX_MAGNITUDE
from simlab.case.model import FORMAT, VERSION, Case
from simlab.case.read import case_from_dict
from simlab.errors import CaseError
from simlab.files.matpower.costs import cost_curve
from simlab.files.matpower.script import Script
from simlab.text import count, listing

Record = dict[str, Any]
READ = {"version", "baseMVA", "bus", "gen", "branch", "gencost", "dcline", "bus_name"}
ISOLATED = 4
UNLIMITED_MW = 1e6
"""Stands for a unit's infinite limit, since a block must have a size."""


def case_from_tables(script: Script) -> Case:
    return _Importer(script).case()


class _Importer:
    def __init__(self, script: Script) -> None:
        self.name, self.tables = script
        self.left_out = ["reactive power and voltages"]
        self.isolated: set[str] = set()
        self.loads: list[Record] = []

    def case(self) -> Case:
        base = self.tables.get("baseMVA")
        if not isinstance(base, np.ndarray) or base.size != 1:
            raise CaseError("mpc.baseMVA is missing. Add a line such as mpc.baseMVA = 100;")
        parts = {"buses": self.buses(), "lines": self.lines(), "generators": self.generators(), "loads": self.loads}
        unread = [name for name in self.tables if name not in READ and "version" in self.tables]
        self.left_out += [f"the tables {listing(unread)}"] * bool(unread)
        about = f"Read from a MATPOWER case. Left out: {'; '.join(self.left_out)}."
        top = {"name": self.name[:100], "description": about, "base_mva": base.item()}
        return case_from_dict({"format": FORMAT, "version": VERSION, **top, **parts})

    def rows(self, name: str, columns: int, *, needed: bool = True) -> list[list[float]]:
        table = self.tables.get(name)
        if table is None and not needed:
            return []
        if not isinstance(table, np.ndarray):
            raise CaseError(f"mpc.{name} is missing, or is not a matrix of numbers. The file may be cut off.")
        if len(table) and table.shape[1] < columns:
            raise CaseError(f"has {table.shape[1]} columns, and needs at least {columns}.", f"mpc.{name}")
        if len(table) > MAX_COMPONENTS:
            raise CaseError(f"has over {MAX_COMPONENTS:,} rows, the most SimLab opens.", f"mpc.{name}")
        return table.tolist()

    def omit(self, amount: int, noun: str, plural: str = "", lead: str = "") -> None:
        self.left_out += [lead + count(amount, noun, plural)] * bool(amount)

    def buses(self) -> list[Record]:
        rows, names = self.rows("bus", 5), self.tables.get("bus_name")
        if names is not None and (not isinstance(names, list) or len(names) != len(rows)):
            raise CaseError("must have one name for each row of mpc.bus.", "mpc.bus_name")
        areas = len({row[6] for row in rows if len(row) > 6}) > 1
        buses = []
        for n, row in enumerate(rows):
            name = _bus(row[0], "bus", n)
            if row[1] == ISOLATED:
                self.isolated.add(name)
                continue
            label = names[n].strip() or None if names else None
            buses.append({"id": name, "label": label, "zone": f"Area {row[6]:g}" if areas else None})
            if mw := row[2] + row[4]:
                self.loads.append({"id": f"D{name}", "bus": name, "fixed_mw": round(mw, 9)})
        self.omit(len(self.isolated), "isolated bus, with all on it", "isolated buses, with all on them")
        return buses

    def lines(self) -> list[Record]:
        ac, dc = self.rows("branch", 11), self.rows("dcline", 11, needed=False)
        lines = [
            self.ends(row, "branch", n, row[10])
            | {"reactance": row[3] * (row[8] or 1.0), "resistance": max(row[2], 0.0), "phase_shift_deg": row[9]}
            | {"limit_mw": _limit(row[5]) or None}
            for n, row in enumerate(ac)
        ]
        lines += [
            self.ends(row, "dcline", n, row[2]) | {"kind": "hvdc", "limit_mw": _limit(max(abs(row[9]), abs(row[10])))}
            for n, row in enumerate(dc)
        ]
        self.omit(sum(any(0 < abs(a) < 360 for a in row[11:13]) for row in ac), "line", lead="angle limits on ")
        self.omit(sum(row[2] < 0 for row in ac), "line", lead="the negative resistance of ")
        self.omit(sum(any(row[15:17]) for row in dc), "DC line", lead="the losses of ")
        one_way = "the tighter of the two flow limits (the wider now holds both ways) of "
        self.omit(sum(row[9] != -row[10] for row in dc), "DC line", lead=one_way)
        self.omit(sum(line["from"] == line["to"] for line in lines), "line from a bus to itself", "such lines")
        lines = [line for line in lines if len({line["from"], line["to"]} - self.isolated) == 2]
        seen: Counter[str] = Counter()
        for line in lines:
            seen[name := f"{line['from']}-{line['to']}"] += 1
            line["id"] = name if seen[name] == 1 else f"{name} #{seen[name]}"
        return lines

    def ends(self, row: list[float], table: str, n: int, status: float) -> Record:
        return {"from": _bus(row[0], table, n), "to": _bus(row[1], table, n), "in_service": _on(status, table, n)}

    def generators(self) -> list[Record]:
        units, costs = self.rows("gen", 10), self.rows("gencost", 4, needed=False)
        if not costs:
            self.left_out.append("costs, which the file does not give, so every unit offers at 0")
            costs = [[2.0, 0.0, 0.0, 0.0]] * len(units)
        if len(costs) not in (len(units), 2 * len(units)):
            raise CaseError(f"has {len(costs)} rows for {len(units)} generators. Give each one row.", "mpc.gencost")
        self.omit(sum(bool(cost[2]) for cost in costs[: len(units)]), "unit", lead="the shut-down cost of ")
        self.omit(sum(any(row[16:19]) for row in units), "unit", lead="the ramp rates of ")
        generators = []
        for n, (row, cost) in enumerate(zip(units, costs, strict=False)):
            if (bus := _bus(row[0], "gen", n)) not in self.isolated:
                generators += self.unit(
                    {"id": f"G{n + 1}", "bus": bus, "in_service": _on(row[7], "gen", n)}, row, cost, n
                )
        return generators

    def unit(self, place: Record, row: list[float], cost: list[float], n: int) -> list[Record]:
        """Negative output is demand, so that part of a unit's range becomes a load of the same name."""
        most, least = (math.copysign(UNLIMITED_MW, mw) if math.isinf(mw) else mw for mw in row[8:10])
        if not least <= most and place["in_service"]:
            raise CaseError(f"Pmin is {least:g} and Pmax {most:g}. Pmin must be the smaller.", f"mpc.gen, row {n + 1}")
        curve = cost_curve(cost, f"mpc.gencost, row {n + 1}")
        if least < 0:
            self.loads.append(place | {"bids": curve.blocks(least), "min_mw": -most if most < 0 else None})
            if most <= 0 and abs(curve.at_zero) < 1e-9:
                return []
        offers = curve.blocks(most) if most > 0 else []
        costs = {"fixed_cost_per_h": round(curve.at_zero, 9), "startup_cost": max(cost[1], 0.0)}
        return [place | costs | {"offers": offers, "min_mw": max(least, 0.0)}]


def _bus(number: float, table: str, row: int) -> str:
    if not (0 <= number <= MAX_MAGNITUDE and number.is_integer()):
        raise CaseError(f"{number:g} is not a bus number. Use a positive whole number.", f"mpc.{table}, row {row + 1}")
    return str(int(number))


def _on(status: float, table: str, row: int) -> bool:
    if math.isnan(status):
        raise CaseError("the status is NaN. Use 1 for in service and 0 for out.", f"mpc.{table}, row {row + 1}")
    return status > 0


def _limit(mw: float) -> float | None:
    return None if mw >= MAX_MAGNITUDE else mw
