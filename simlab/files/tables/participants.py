"""Generators and loads, from rows that are each a unit, a load, or one block of an offer or a bid."""

import re
from dataclasses import dataclass, field
from typing import Any

from simlab import watch
from simlab.case.fields import fields_of
from simlab.case.limits import MAX_BLOCKS, MAX_COMPONENTS
from simlab.case.model import KINDS, Bid, Offer
from simlab.case.technology import technology_of
from simlab.case.values import read_value, shown
from simlab.errors import CaseError
from simlab.files.guards import too_many
from simlab.files.tables import costs
from simlab.files.tables.draft import Draft, Part, compact
from simlab.files.tables.meanings import COSTS
from simlab.files.tables.network import add_store
from simlab.files.tables.reading import Reading, Record
from simlab.files.tables.words import sells, technology

_DESCRIPTIVE = {"bus", "technology", "owner", "in_service"}
_BY_PERIOD = {"min_mw": 0.0, "max_mw": 0.0, "availability": 1.0, "fixed_mw": 0.0}
"""The fields that may differ from period to period, and their values in a period with no row."""


@dataclass
class _Participant:
    name: str
    kind: str
    record: Record
    fields: Part = field(default_factory=dict)
    blocks: dict[int | None, list[Part]] = field(default_factory=dict)
    """By period; under `None`, those of every period."""
    timed: dict[str, dict[int, float]] = field(default_factory=dict)


def add_participants(readings: list[Reading], draft: Draft) -> None:
    lists = [reading for reading in readings if reading.kind in ("units", "offers", "loads")]
    for reading in lists:
        if len(reading.names("id")) > MAX_COMPONENTS:
            raise too_many("The list", MAX_COMPONENTS, "participants", "Merge some, or use a smaller case.")
    rows = {reading: reading.records(draft.hours) for reading in lists}
    details = [row for reading in readings if reading.kind == "costs" for row in reading.records(draft.hours)]
    costs.fill_from(details, [row for reading in lists if reading.kind != "loads" for row in rows[reading]], draft)
    found: dict[tuple[str, str], list[_Participant]] = {}
    clock = watch.current()
    for reading in sorted(lists, key=lambda reading: reading.kind != "units"):
        periods = draft.periods_of_rows(reading) if reading.periods else [None] * len(rows[reading])
        for record, period in zip(rows[reading], periods, strict=True):
            clock.check()
            _add_row(record, period, found, draft)
        _add_demands(rows[reading], draft)
    for participant in sorted(
        (each for same in found.values() for each in same),
        key=lambda each: (lists.index(each.record.reading), each.record.row),
    ):
        _finish(participant, draft)


def _add_demands(records: list[Record], draft: Draft) -> None:
    """Of a list of units with a column of demand, which may repeat that of a bus for each unit there."""
    for bus, mw in dict.fromkeys((each.get("bus"), each.get("demand")) for each in records if each.get("demand")):
        draft.add("load", bus or "Demand", {"bus": bus, "fixed_mw": mw})


def _side(record: Record) -> str:
    if record.reading.first("side"):
        if (is_offer := sells(record.need("side"))) is None:
            raise record.fault("side", f"must be offer or bid, not {shown(record.get('side'))}.")
        return "generator" if is_offer else "load"
    is_demand = re.fullmatch(r"(?i)(total |system )?(demand|load)", record.get("id") or record.get("technology", ""))
    return "load" if record.reading.kind == "loads" or is_demand else "generator"


def _name(record: Record, kind: str) -> str:
    if record.reading.first("side") and record.reading.first("id"):
        return record.need("id")
    spare = f"{'G' if kind == 'generator' else 'D'}{record.row + 1}"
    if kind == "load" and not record.reading.first("id") and "price" not in record.values:
        spare = record.get("bus", "Demand")
    if kind == "generator" and record.reading.table_technology and record.get("id", "0").isdigit():
        return f"{record.reading.table_technology[0].title()} {record.get('id', record.row + 1)}"
    return record.get("id") or next(iter(costs.fuels_of(record)), spare)


def _add_row(
    record: Record, period: int | None, found: dict[tuple[str, str], list[_Participant]], draft: Draft
) -> None:
    kind = _side(record)
    name, is_unit = _name(record, kind), record.reading.kind == "units"
    if is_unit and record.get("mwh"):
        add_store(record, name, draft)
        return
    has_no_plant = record.get("mw") == 0 or not record.values.keys() & {"mw", *COSTS}
    if record.reading.first("demand") and has_no_plant:
        return
    if is_unit and record.reading.first("mw") and record.get("mw", -1) < 0:
        draft.note("The import left out {}, whose capacity is blank, negative or unlimited.", name)
        return
    fields, blocks = _fields(record, kind, draft), _blocks(record, kind, name, draft)
    if kind == "load" and not blocks and "mw" in record.values:
        fields["fixed_mw"] = fields.get("fixed_mw", 0) + record.values["mw"]
    timed = {}
    if period is not None:
        timed = {key: fields.pop(key) for key in _BY_PERIOD if key in fields}
        if not fields.pop("in_service", True):
            timed, blocks = {}, [block | {"mw": 0} for block in blocks]
    same = found.setdefault((kind, name), [])
    stands_alone = is_unit and not fields.keys() <= _DESCRIPTIVE or "fixed_mw" in fields
    participant = None if stands_alone else next((each for each in same[-20:] if _agree(each.fields, fields)), None)
    if participant is None:
        same.append(participant := _Participant(name, kind, record))
    elif participant.record.reading.kind == "units" and not is_unit and participant.blocks.get(None):
        # A table of offers says how a listed unit's capacity is sold.
        participant.fields["max_mw"] = sum(block["mw"] for block in participant.blocks.pop(None))
        participant.record = record
        draft.note("The import took the offers of {} in place of any cost in the table of units.", name)
    participant.fields |= fields
    held = participant.blocks.setdefault(period, [])
    held += blocks
    if len(held) > MAX_BLOCKS:
        raise CaseError(f"{shown(name)} has over {MAX_BLOCKS:,} blocks. Merge some.")
    for key, value in timed.items():
        values = participant.timed.setdefault(key, {})
        values[period or 0] = value + values.get(period or 0, 0) * (key == "fixed_mw")


def _agree(known: Part, new: Part) -> bool:
    return all(known.get(key, True if key == "in_service" else value) == value for key, value in new.items())


def _fields(record: Record, kind: str, draft: Draft) -> Part:
    size = sum(mw or 0 for mw in record.blocks.get("mw", ()))
    fields = record.fields(size)
    if kind == "load":
        for key in fields.keys() - fields_of(KINDS[kind]).keys():
            if fields.pop(key) not in (0, 1) and key != "technology" and (use := record.reading.first(key)):
                draft.note("The import left out {} for bids.", use.column.title)
        return fields
    if "ramp" in record.values:
        ramp = record.values["ramp"] * (size if record.bases["ramp"] == "size" else 1)
        fields = {"ramp_up_mw_per_h": ramp, "ramp_down_mw_per_h": ramp} | fields
    has_rate = record.values.keys() & {"efficiency", "heat_rate"}
    if record.bases.get("emissions_t_per_mwh") == "fuel" and not has_rate and fields.pop("emissions_t_per_mwh"):
        draft.note("The import left out the emissions of {}, for want of an efficiency.", _name(record, kind))
    for key in fields.keys() & {"emissions_t_per_mwh", "fixed_cost_per_h"}:
        fields[key] = costs.per_mwh_made(record, key)
    if (state := record.get("initially_on")) is not None:
        fields.setdefault("initial_mw", (fields.get("min_mw") or size) if state > 0 else 0)
        if abs(state) > 1:  # Books give the hours for which it has been on, or minus those off.
            fields.setdefault("initial_periods", round(min(abs(state) / draft.hours, 1e6)))
    if (price := record.get("carbon_price")) and draft.settings.setdefault("carbon_price", price) != price:
        raise record.fault(
            "carbon_price", "differs from the rows above. A market has one carbon price: make them agree."
        )
    if fuels := costs.fuels_of(record):
        fields["technology"] = next(filter(technology_of, fuels), None) or next(
            filter(None, map(technology, fuels)), fuels[0]
        )
    for key in fields.keys() & {"min_mw", "ramp_up_mw_per_h", "ramp_down_mw_per_h", "fixed_cost_per_h", "startup_cost"}:
        fields[key] *= record.get("count", 1)
    return fields


def _blocks(record: Record, kind: str, name: str, draft: Draft) -> list[Part]:
    sizes, prices = record.blocks.get("mw", []), record.blocks.get("price", [])
    if len(sizes) > 1:
        if len(sizes) != len(prices):
            raise CaseError(
                "each quantity needs a price. Choose as many of one as the other.", record.reading.table.where()
            )
        if any(mw and price is None for mw, price in zip(sizes, prices, strict=True)):
            raise record.fault("", "a block has a quantity but no price. Fill it in.")
        return [
            _checked(record, kind, {"mw": mw, "price": price}) for mw, price in zip(sizes, prices, strict=True) if mw
        ]
    if kind == "load" and "price" not in record.values:
        if not record.values.keys() & {"share", "fixed_mw"} and record.reading.first("mw"):
            record.need("mw")
        if record.reading.first("price"):
            draft.note("The import took {} as fixed load, for want of a price.", name)
        return []
    is_shared = kind == "load" and "mw" not in record.values and record.reading.kind == "loads"
    block = {"mw": 0 if is_shared else record.need("mw") * record.get("count", 1)}
    block["price"] = record.get("price") if kind == "load" else costs.marginal_cost(record, name, draft)
    if slope := costs.per_mwh_made(record, "slope") + 2 * costs.per_mwh_made(record, "quadratic"):
        block["slope"] = slope / (record.get("count") or 1)
    return [_checked(record, kind, block)]


def _checked(record: Record, kind: str, block: Part) -> Part:
    described = fields_of(Offer if kind == "generator" else Bid)
    for key, value in block.items():
        if value is not None and not described[key].low <= value <= described[key].high:
            try:
                read_value(described[key], value, 1, "")
            except CaseError as error:
                raise record.fault(key, error.remedy) from None
    if block["price"] is None and record.reading.kind == "offers" and record.reading.first("price"):
        record.need("price")
    return block


def _finish(participant: _Participant, draft: Draft) -> None:
    record, periods = participant.record, range(draft.periods)
    blocks = participant.blocks.pop(None, [])
    most = max(map(len, participant.blocks.values()), default=0)
    draft.check_room(most)
    for n in range(most):
        given = {period: held[n] for period, held in participant.blocks.items() if n < len(held)}
        usual = next(iter(given.values()))
        if any(block.get("slope") != usual.get("slope") for block in given.values()):
            raise record.fault("slope", f"{shown(participant.name)} must have the same slope in every period.")
        sizes: list[Any] = [given[t]["mw"] if t in given else 0 for t in periods]
        blocks.append(usual | {"mw": compact(sizes), "price": compact([given.get(t, usual)["price"] for t in periods])})
    part = {"bus": None, **participant.fields, "offers" if participant.kind == "generator" else "bids": blocks}
    for key, values in participant.timed.items():
        part[key] = compact([values.get(t, _BY_PERIOD[key]) for t in periods])
    name = draft.add(participant.kind, participant.name, part)["id"]
    if participant.kind == "load":
        if "share" in record.values:
            draft.shares[name] = record.values["share"]
        return
    draft.fuels[name] = costs.fuels_of(record)
    if any(block["price"] is None for block in blocks):
        draft.unpriced[name] = record
    if re.search(r"(?i)batter|pump|storage", " ".join(draft.fuels[name])):
        draft.note("The import took {} as generators with no limit on energy. For storage, give the MWh.", name)
