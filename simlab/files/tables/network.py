"""Buses, lines and storage from their tables, and a bus for everything."""

import math
import re

from simlab.case.fields import fields_of
from simlab.case.model import DEVICES, Storage
from simlab.case.values import shown
from simlab.errors import CaseError
from simlab.files.cells import folded
from simlab.files.tables.draft import Draft, Part
from simlab.files.tables.reading import Reading, Record
from simlab.files.tables.words import bare_name, ends_of

ONE_BUS = "Market"
BASE_MVA = 100
_SPACING = 260
"""About how far apart the diagram draws neighbouring buses."""


def add_network(readings: list[Reading], draft: Draft) -> None:
    rows: dict[str, list[Record]] = {"buses": [], "lines": [], "storage": []}
    for reading in readings:
        if reading.kind in rows:
            draft.check_room(len(reading.table.row_numbers))
            rows[reading.kind] += reading.records(draft.hours)
    for record in rows["buses"]:
        if (name := record.need("id")) in draft.parts["bus"]:
            raise record.fault("id", f"another bus is named {shown(name)}. Choose a different name.")
        draft.add("bus", name, record.fields())
        if record.get("demand"):
            draft.add("load", name, {"bus": name, "fixed_mw": record.get("demand")})
        elif record.get("share"):
            draft.shares[draft.add("load", name, {"bus": name})["id"]] = record.get("share")
    _place(rows["buses"], draft)
    voltages = {record.get("id"): record.get("voltage") for record in rows["buses"]}
    for record in rows["lines"]:
        _add_line(record, record.get("voltage") or voltages.get(record.get("from")), draft)
    for record in rows["storage"]:
        add_store(record, record.get("id", f"S{record.row + 1}"), draft)


def _place(buses: list[Record], draft: Draft) -> None:
    """Coordinates keep their shape, at the diagram's scale and with north at the top."""
    is_map = bool(buses) and all({"longitude", "latitude"} <= bus.values.keys() for bus in buses)
    across, up = ("longitude", "latitude") if is_map else ("x", "y")
    if len(buses) < 2 or not all({across, up} <= bus.values.keys() for bus in buses):
        return
    xs, ys = ([bus.values[key] for bus in buses] for key in (across, up))
    if is_map:
        xs = [x * math.cos(math.radians(sum(ys) / len(ys) % 360)) for x in xs]
    extent = max(max(xs) - min(xs), max(ys) - min(ys))
    if extent > 1e-9 and (is_map or extent < _SPACING):
        scale, left, top = _SPACING * math.sqrt(len(buses)) / extent, min(xs), max(ys)
        for bus, x, y in zip(buses, xs, ys, strict=True):
            draft.parts["bus"][bus.values["id"]] |= {
                "x": round((x - left) * scale, 1),
                "y": round((top - y) * scale, 1),
            }


def _add_line(record: Record, voltage_kv: float | None, draft: Draft) -> None:
    ends = ends_of(record.need("ends")) if record.reading.first("ends") else [record.need("from"), record.need("to")]
    if not ends:
        raise record.fault("ends", "must name two buses, as 1-2 does.")
    name = record.get("id") or "-".join(ends)
    line: Part = record.fields() | {"from": ends[0], "to": ends[1]}
    for key in ("reactance", "resistance"):
        if record.bases.get(key) == "ohm/km":
            line[key] *= record.need("length")
        if record.bases.get(key) in ("ohm", "ohm/km"):
            if not voltage_kv:
                draft.note("The import found no voltage for {}, and turned ohms to per unit at 220 kV.", name)
            line[key] *= BASE_MVA / min(max(abs(voltage_kv or 220), 1e-3), 1e4) ** 2
    if "reactance" not in line and record.get("susceptance"):
        line["reactance"] = 1 / abs(record.values["susceptance"])
    limit = record.reading.first("limit_mw")
    if limit and line.get("limit_mw") == 0 and folded(limit.column.title).startswith("ratea"):
        del line["limit_mw"]  # MATPOWER's way to write no limit.
    if re.search(r"(?i)dc", record.get("kind", "")):
        line["kind"] = "hvdc"
    elif "reactance" not in line:
        if record.reading.first("reactance") and not record.reading.first("kind"):
            record.need("reactance")
        line["kind"] = "hvdc"
        draft.note("The import found no reactance for {}, so the market chooses each flow, as on an HVDC link.", name)
        if _is_way_back(line, draft):
            return
    if line.get("loss_percent") and "kind" not in line:
        draft.note("The import left out the percentage loss of {}: an AC line's follows from its resistance.", name)
    draft.add("line", name, line)


def _is_way_back(line: Part, draft: Draft) -> bool:
    """A table of transfer capacities has a row for each direction."""
    there = draft.parts["line"].get(f"{line['to']}-{line['from']}")
    if not there or there.get("kind") != "hvdc" or "reverse_limit_mw" in there or "limit_mw" not in line:
        return False
    there["reverse_limit_mw"] = line["limit_mw"]
    draft.note("The import took the two rows of {} as its limits in the two directions.", there["id"])
    return True


def add_store(record: Record, name: str, draft: Draft) -> None:
    mw = record.need("mw")
    if not record.reading.first("mwh", "duration"):
        remedy = "no column holds the energy in MWh, or the hours at full power. Add one, or choose one."
        raise CaseError(remedy, record.reading.table.where())
    mwh = (
        mw * record.values["duration"] if "duration" in record.values and not record.get("mwh") else record.need("mwh")
    )
    store = {key: value for key, value in record.fields(mwh).items() if key in fields_of(Storage)}
    store |= {"mw": mw, "mwh": mwh}
    if cost := record.get("price") or record.get("variable_cost"):
        store["cost_per_mwh"] = cost
    if (round_trip := record.get("efficiency")) is not None:
        if not 0 < round_trip <= 1:
            raise record.fault("efficiency", f"must be above 0 and at most 100%, not {round_trip * 100:g}%.")
        store = dict.fromkeys(("charge_efficiency", "discharge_efficiency"), math.sqrt(round_trip)) | store
        draft.note("The import took the efficiency of {} as for the round trip, and split it evenly.", name)
    draft.add("storage", name, {"bus": None} | store)


def _bus_key(name: str) -> str:
    """`Bus 2` is `2`, but `1.1` is not `11`."""
    return bare_name(name, "bus") if re.fullmatch(r"(?i)(bus|node)?[ _]?\d+", name) else name.casefold()


def connect(draft: Draft) -> None:
    """Give each part a bus that exists. Without lines, a part with no bus puts the whole market at one."""
    buses, lines = draft.parts["bus"], list(draft.parts["line"].values())
    devices = [part for kind in DEVICES for part in draft.parts[kind].values()]
    declared = bool(buses)
    spelt = {_bus_key(name): name for name in buses}
    for part, key in [*((line, end) for line in lines for end in ("from", "to")), *((each, "bus") for each in devices)]:
        if (name := part[key]) is not None and name not in buses:
            part[key] = spelt.setdefault(_bus_key(name), name)
            if part[key] not in buses:
                draft.add("bus", name, {})
                if declared:
                    draft.note("The import added {}, which the table of buses lacks.", name)
    homeless = [part for part in devices if part["bus"] is None]
    if homeless and lines:
        raise CaseError(
            f"{shown(homeless[0]['id'])} has no bus, and there are lines. Give its table a column of buses; "
            "for a demand, add a table with each bus's load or share."
        )
    if homeless or not buses:
        name = next(iter(buses)) if len(buses) == 1 else ONE_BUS
        if len(buses) > 1:
            draft.note(
                "The import put {} together at one bus, since no lines join them and not every part has a place.",
                *buses,
            )
        draft.parts["bus"] = {name: buses.get(name, {"id": name})}
        for part in devices:
            part["bus"] = name
    elif len(buses) > 1:
        joined = {line[end] for line in lines for end in ("from", "to")}
        if apart := [name for name in buses if name not in joined]:
            draft.note("No lines join {}, so each clears apart.", *apart)
