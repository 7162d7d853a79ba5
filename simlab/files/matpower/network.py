"""MATPOWER's tables as a case, under the conventions of its DC optimal power flow."""

import math
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from simlab import watch
from simlab.case.limits import MAX_COMPONENTS, MAX_MAGNITUDE
from simlab.case.model import FORMAT, VERSION, Case
from simlab.case.read import case_from_dict
from simlab.case.topology import ac_islands
from simlab.errors import CaseError
from simlab.files.guards import SMALLER_CASE, too_many
from simlab.files.matpower.costs import cost_curve
from simlab.files.matpower.limits import NO_RANGE, angle_range_deg, flow_range_mw, limited
from simlab.files.matpower.script import Script
from simlab.files.notes import Notes
from simlab.text import count, listing

Record = dict[str, Any]
READ = {"version", "baseMVA", "bus", "gen", "branch", "gencost", "dcline", "bus_name", "genfuel", "gentype"}
UNIT_TYPES = {
    "CC": "CCGT", "CA": "CCGT", "CT": "CCGT", "CS": "CCGT", "GT": "OCGT", "HY": "hydro", "PS": "hydro",
    "PV": "solar", "CP": "solar", "WT": "wind", "WS": "wind", "W1": "wind", "W2": "wind", "W3": "wind", "W4": "wind",
}  # fmt: skip
"""Those of `gentype` that tell a technology without a fuel."""
FUELS = {"ng": "gas", "dfo": "oil", "rfo": "oil", "unknown": "", "other": "", "dl": ""}
"""Those of `genfuel` that are not plain words."""
REFERENCE, ISOLATED = 3, 4
UNLIMITED_MW = 1e6
"""Stands for a unit's infinite limit, since a block must have a size."""


def case_from_tables(script: Script) -> Case:
    return _Importer(script).case()


class _Importer:
    def __init__(self, script: Script) -> None:
        self.name, self.tables = script
        self.left_out = ["reactive power and voltages"]
        self.notes = Notes()
        self.references: list[str] = []
        self.isolated: set[str] = set()
        self.loads: list[Record] = []

    def case(self) -> Case:
        base = self.tables.get("baseMVA")
        if not isinstance(base, np.ndarray) or base.size != 1:
            raise CaseError("mpc.baseMVA is missing. Add a line such as mpc.baseMVA = 100;")
        parts = {"buses": self.buses(), "lines": self.lines(base.item()), "generators": self.generators()}
        parts["loads"] = self.loads
        unread = [name for name in self.tables if name not in READ]
        if unread:
            self.leave_out(f"the table{'s' * (len(unread) > 1)} {listing(f'mpc.{name[:60]}' for name in unread)}")
        about = f"Read from a MATPOWER case. Left out: {'; '.join(self.left_out)}."
        top = {"name": self.name[:100], "description": about, "base_mva": base.item()}
        case = case_from_dict({"format": FORMAT, "version": VERSION, **top, **parts})
        lead = "The import left out reactive power and voltages, as a DC power flow does."
        self.note_references(case)
        return replace(case, import_warnings=(lead, *self.notes.sentences()))

    def rows(self, name: str, columns: int, *, needed: bool = True) -> list[list[float]]:
        table = self.tables.get(name)
        if table is None and not needed:
            return []
        if not isinstance(table, np.ndarray):
            raise CaseError(f"mpc.{name} is missing, or is not a matrix of numbers. The file may be cut off.")
        if len(table) and table.shape[1] < columns:
            raise CaseError(f"has {table.shape[1]} columns, and needs at least {columns}.", f"mpc.{name}")
        if len(table) > MAX_COMPONENTS:
            raise too_many(f"mpc.{name}", MAX_COMPONENTS, "rows", SMALLER_CASE)
        return table.tolist()

    def leave_out(self, what: str, *names: str) -> None:
        self.left_out.append(what)
        self.notes.add(f"The import left out {what}", *names)

    def omit(self, names: list[str], noun: str, plural: str) -> None:
        if names:
            self.leave_out(count(len(names), noun, plural), *names)

    def assume(self, what: str, names: list[str]) -> None:
        if names:
            self.notes.add(f"The import assumed {what}", *names)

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
            if row[1] == REFERENCE:
                self.references.append(name)
            if row[4]:
                self.notes.add(
                    "The import added shunt conductance to the load, as a DC power flow does, at buses", name
                )
            label = names[n].strip() or None if names else None
            buses.append({"id": name, "label": label, "zone": f"Area {row[6]:g}" if areas else None})
            if mw := row[2] + row[4]:
                self.loads.append({"id": f"D{name}", "bus": name, "fixed_mw": round(mw, 9)})
        self.omit(sorted(self.isolated, key=int), "isolated bus, with all on it", "isolated buses, with all on them")
        return buses

    def lines(self, base_mva: float) -> list[Record]:
        rows = [("branch", n, row) for n, row in enumerate(self.rows("branch", 11))]
        rows += [("dcline", n, row) for n, row in enumerate(self.rows("dcline", 11, needed=False))]
        seen: Counter[str] = Counter()
        lines, loops = [], []
        for table, n, row in rows:
            line = self.ends(row, table, n, row[10 if table == "branch" else 2])
            seen[name := f"{line['from']}-{line['to']}"] += 1
            line["id"] = name if seen[name] == 1 else f"{name} #{seen[name]}"
            if line["from"] == line["to"]:
                loops.append(line["id"])
            elif not self.isolated & {line["from"], line["to"]}:
                where = f"mpc.{table}, row {n + 1}"
                lines.append(
                    self.branch(line, row, base_mva, where) if table == "branch" else self.link(line, row, where)
                )
        self.omit(loops, "line from a bus to itself", "lines from a bus to itself")
        return lines

    def branch(self, line: Record, row: list[float], base_mva: float, where: str) -> Record:
        line = line | {"reactance": row[3] * (row[8] or 1.0), "resistance": max(row[2], 0.0), "phase_shift_deg": row[9]}
        if row[2] < 0:
            self.notes.add("The import took a negative resistance as 0", line["id"])
        if not row[5] >= 0:
            raise CaseError(f"rateA is {row[5]:g}. Give a rating in MW, or 0 for none.", where)
        least_mw, most_mw = (-row[5], row[5]) if row[5] else NO_RANGE
        angles = angle_range_deg(row)
        if not angles[0] <= angles[1]:
            raise CaseError(f"angmin is {angles[0]:g} and angmax {angles[1]:g}. Make angmin the smaller.", where)
        if angles != NO_RANGE and not line["reactance"]:
            self.notes.add("The import left out angle limits on lines with no reactance", line["id"])
        elif angles != NO_RANGE:
            low_mw, high_mw = flow_range_mw(angles, line, base_mva)
            if low_mw > least_mw or high_mw < most_mw:
                self.notes.add("The import turned angle limits into limits on flow", line["id"])
            least_mw, most_mw = max(least_mw, low_mw), min(most_mw, high_mw)
        if least_mw > most_mw:
            raise CaseError("its angle limits force more flow than rateA allows. Widen one of them.", where)
        return self.limited(line, least_mw, most_mw)

    def link(self, line: Record, row: list[float], where: str) -> Record:
        """MATPOWER limits the flow at the sending end, and takes loss0 + loss1 × that flow at the other."""
        least_mw, most_mw = row[9:11]
        fixed_loss_mw, share_lost = [*row[15:17], 0.0, 0.0][:2]
        if not least_mw <= most_mw:
            raise CaseError(f"Pmin is {least_mw:g} and Pmax {most_mw:g}. Pmin must be the smaller.", where)
        if not 0 <= share_lost <= 0.99:
            raise CaseError(f"loss1 is {share_lost:g}. Give a share from 0 to 0.99.", where)
        if fixed_loss_mw:
            self.notes.add("The import made the fixed loss of DC lines a load at the receiving bus", line["id"])
            place = {"id": f"Loss of {line['id']}", "bus": line["to"], "in_service": line["in_service"]}
            self.loads.append(place | {"fixed_mw": fixed_loss_mw})
        if share_lost and least_mw < 0:
            self.notes.add("The import made DC lines lose power backwards too, where MATPOWER's gain it", line["id"])
        return self.limited(line | {"kind": "hvdc", "loss_percent": round(100 * share_lost, 12)}, least_mw, most_mw)

    def limited(self, line: Record, least_mw: float, most_mw: float) -> Record:
        if most_mw < 0:
            self.notes.add("The import swapped the ends of lines that must run backwards", line["id"])
        return limited(line, least_mw, most_mw)

    def note_references(self, case: Case) -> None:
        island = ac_islands(case)
        references = Counter(island[bus] for bus in self.references)
        if shared := [bus for bus in self.references if references[island[bus]] > 1]:
            statement = "The import left angles free between reference buses of one island, which MATPOWER holds fixed"
            self.notes.add(statement, *shared)

    def ends(self, row: list[float], table: str, n: int, status: float) -> Record:
        return {"from": _bus(row[0], table, n), "to": _bus(row[1], table, n), "in_service": _on(status, table, n)}

    def generators(self) -> list[Record]:
        units, costs = self.rows("gen", 10), self.rows("gencost", 4, needed=False)
        if not costs:
            self.leave_out("costs, which the file does not give, so every unit offers at 0")
            costs = [[2.0, 0.0, 0.0, 0.0]] * len(units)
        if len(costs) not in (len(units), 2 * len(units)):
            raise CaseError(f"has {len(costs)} rows for {len(units)} generators. Give each one row.", "mpc.gencost")
        named = {f"G{n + 1}": row for n, row in enumerate(units)}
        if len(costs) > len(units):
            self.leave_out("the costs of reactive power")
        negative = [name for name, cost in zip(named, costs, strict=False) if min(cost[1:3]) < 0]
        self.assume("0 for a negative start-up or shut-down cost", negative)
        unlimited = [name for name, row in named.items() if any(map(math.isinf, row[8:10]))]
        self.assume(f"{UNLIMITED_MW:,.0f} MW for an infinite limit", unlimited)
        generators, technologies = [], self.technologies(len(units))
        for n, (row, cost) in enumerate(zip(units, costs, strict=False)):
            if (bus := _bus(row[0], "gen", n)) not in self.isolated:
                watch.current().check()
                place = {"id": f"G{n + 1}", "bus": bus, "in_service": _on(row[7], "gen", n)}
                generators += [unit | {"technology": technologies[n]} for unit in self.unit(place, row, cost, n)]
        return generators

    def technologies(self, units: int) -> list[str | None]:
        fuels, types = self.unit_words("genfuel", units), self.unit_words("gentype", units)
        return list(map(_technology, fuels, types))

    def unit_words(self, table: str, units: int) -> list[str]:
        words = self.tables.get(table)
        if isinstance(words, list) and len(words) == units and all(word.isprintable() for word in words):
            return [word[:60].strip() for word in words]
        if words is not None:
            self.leave_out(f"mpc.{table}, which does not give one word for each unit")
        return [""] * units

    def unit(self, place: Record, row: list[float], cost: list[float], n: int) -> list[Record]:
        """Negative output is demand, so that part of a unit's range becomes a load of the same name."""
        most, least = (math.copysign(UNLIMITED_MW, mw) if math.isinf(mw) else mw for mw in row[8:10])
        if not least <= most and place["in_service"]:
            raise CaseError(f"Pmin is {least:g} and Pmax {most:g}. Pmin must be the smaller.", f"mpc.gen, row {n + 1}")
        curve = cost_curve(cost, f"mpc.gencost, row {n + 1}")
        if least < 0:
            statement = "The import made negative output a load that bids, so MATPOWER's objective is cost less benefit"
            self.notes.add(statement, place["id"])
            self.loads.append(place | {"bids": curve.blocks(least), "min_mw": -most if most < 0 else None})
            if most <= 0 and abs(curve.at_zero) < 1e-9:
                return []
        offers = curve.blocks(most) if most > 0 else []
        costs = {"fixed_cost_per_h": round(curve.at_zero, 9), "startup_cost": max(cost[1], 0.0)}
        costs["shutdown_cost"] = max(cost[2], 0.0)
        ramps = dict.fromkeys(("ramp_up_mw_per_h", "ramp_down_mw_per_h"), _ramp_mw_per_h(row))
        return [place | costs | ramps | {"offers": offers, "min_mw": max(least, 0.0)}]


def _ramp_mw_per_h(row: list[float]) -> float | None:
    """From the longest of the 30-minute, 10-minute and one-minute ramps that is given. 0 stands for none."""
    rates = [mw * per_hour for mw, per_hour in zip(row[16:19], (60, 6, 2), strict=False) if mw > 0]
    return rates[-1] if rates and rates[-1] < MAX_MAGNITUDE else None


def _technology(fuel: str, unit_type: str) -> str | None:
    """The fuel, except that a unit's type tells the kinds of gas plant apart."""
    by_fuel, by_type = FUELS.get(fuel.lower(), fuel), UNIT_TYPES.get(unit_type.upper())
    if by_fuel == "gas" and by_type in ("CCGT", "OCGT"):
        return by_type
    return by_fuel or by_type


def _bus(number: float, table: str, row: int) -> str:
    if not (0 <= number <= MAX_MAGNITUDE and number.is_integer()):
        raise CaseError(f"{number:g} is not a bus number. Use a positive whole number.", f"mpc.{table}, row {row + 1}")
    return str(int(number))


def _on(status: float, table: str, row: int) -> bool:
    if math.isnan(status):
        raise CaseError("the status is NaN. Use 1 for in service and 0 for out.", f"mpc.{table}, row {row + 1}")
    return status > 0
