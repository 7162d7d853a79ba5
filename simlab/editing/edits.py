"""Every change a user can make to a case, as a pure function of plain data: `{"op": "add", "kind": "bus", ...}`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from simlab.case.checks import check_case
from simlab.case.fields import fields_of, plain
from simlab.case.model import Bus, Case, Ref
from simlab.case.values import read_value
from simlab.editing import parts, textbook
from simlab.editing.address import Address, component, field_at, value_at, with_value
from simlab.editing.defaults import Chosen, defaults_for
from simlab.editing.pasted import pasted_blocks
from simlab.editing.periods import with_periods
from simlab.editing.shapes import shaped
from simlab.editing.stages import STAGE_EDITS
from simlab.editing.table import pasted_cells, with_cells
from simlab.editing.typed import read_number, read_typed, split_cells
from simlab.errors import CaseError

Edit = Mapping[str, Any]


@dataclass(frozen=True)
class Desk:
    """What an edit reads and may change."""

    case: Case
    selection: Sequence[Ref] = ()
    defaults: Chosen = field(default_factory=dict)


def apply(desk: Desk, edit: Edit) -> Desk:
    """Raises `CaseError`, and changes nothing, if the edit would leave a bad case."""
    after = OPERATIONS[edit["op"]](desk, edit)
    check_case(after.case)
    return replace(after, selection=[ref for ref in after.selection if ref in after.case.components])


def _add(desk: Desk, edit: Edit) -> Desk:
    case, kind = desk.case, edit["kind"]
    spot = {"x": edit.get("x"), "y": edit.get("y")}
    if kind == "bus":
        fields = spot
    elif kind == "line":
        fields = {"from": edit["from"], "to": edit["to"]}
    elif bus := None if edit.get("new_bus") else edit.get("bus") or _working_bus(desk):
        fields = {"bus": bus}
    else:
        case, new_bus = parts.add_part(case, "bus", desk.defaults, **spot)
        fields = {"bus": new_bus.id}
    case, added = parts.add_part(case, kind, desk.defaults, **fields)
    return replace(desk, case=case, selection=[added])


def _working_bus(desk: Desk) -> str | None:
    """The bus of what is selected, or else the newest."""
    for ref in reversed(desk.selection):
        if ref.kind != "line":
            return str(getattr(component(desk.case, ref), "bus", ref.id))
    return desk.case.buses[-1].id if desk.case.buses else None


def _move(desk: Desk, edit: Edit) -> Desk:
    spots = {
        spot["id"]: {axis: read_value(fields_of(Bus)[axis], spot[axis], 1, "Bus") for axis in "xy"}
        for spot in edit["buses"]
        if Ref("bus", spot["id"]) in desk.case.components
    }
    buses = tuple(replace(bus, **spots[bus.id]) if bus.id in spots else bus for bus in desk.case.buses)
    return replace(desk, case=replace(desk.case, buses=buses))


def _attach(desk: Desk, edit: Edit) -> Desk:
    address = Address(edit["kind"], edit["id"], edit.get("end", "bus"))
    return replace(desk, case=with_value(desk.case, address, edit["bus"]))


def _set(desk: Desk, edit: Edit) -> Desk:
    case, address = desk.case, Address(*edit["address"])
    if address[:3] == ("case", "", "periods"):
        return _periods(desk, edit)
    value = read_typed(field_at(case, address), edit["value"], case.periods if address.period is None else 1)
    if address.field == "id":
        case, renamed = parts.rename(case, Ref(address.kind, address.id), value)
        return replace(desk, case=case, selection=[renamed if ref == address[:2] else ref for ref in desk.selection])
    if value is None and address.block_field in ("mw", "price"):
        raise CaseError("cannot be blank. Type a number, or remove the block.")
    if value is None and address.period is not None:
        raise CaseError("cannot be blank in one period alone. Type a number.")
    if isinstance(value, list) and len(value) == case.periods and all(each == value[0] for each in value):
        value = value[0]
    reactance = address._replace(field="reactance")
    if address.field == "kind" and value_at(case, reactance) is None:
        case = with_value(case, reactance, defaults_for("line", desk.defaults)["reactance"])
    return replace(desk, case=with_value(case, address, value))


def _zone(desk: Desk, edit: Edit) -> Desk:
    described = fields_of(Bus)["zone"]
    zone, chosen = read_value(described, read_typed(described, edit["value"], 1), 1, "Bus"), set(edit["buses"])
    buses = tuple(replace(bus, zone=zone) if bus.id in chosen else bus for bus in desk.case.buses)
    return replace(desk, case=replace(desk.case, buses=buses))


def _periods(desk: Desk, edit: Edit) -> Desk:
    described = fields_of(Case)["periods"]
    if (typed := read_typed(described, edit["value"], 1)) is None:
        raise CaseError("cannot be blank. Type a number such as 24.", "The case, periods")
    return replace(desk, case=with_periods(desk.case, read_value(described, typed, 1, "The case")))


def _set_shown(desk: Desk, edit: Edit) -> Desk:
    """One number typed over a value that varies changes only the period on show; anything else changes them all."""
    case, address = desk.case, Address(*edit["address"])
    value = read_typed(field_at(case, address), edit["value"], case.periods)
    if isinstance(value_at(case, address), tuple) and isinstance(value, int | float):
        address = address._replace(period=edit["period"])
    return _set(desk, {"address": address, "value": value})


def _shape(desk: Desk, edit: Edit) -> Desk:
    values = shaped(edit["shape"], read_number(str(edit["peak"])), desk.case.periods, desk.case.hours)
    return _set(desk, {"address": edit["address"], "value": values})


def _with_blocks(desk: Desk, edit: Edit, change: Callable[[list[dict[str, Any]]], list[dict[str, Any]]]) -> Desk:
    address = Address(*edit["address"][:3])
    return replace(desk, case=with_value(desk.case, address, change(plain(value_at(desk.case, address)))))


def _add_block(desk: Desk, edit: Edit) -> Desk:
    """The new block carries the curve on: as large as the last, and a step dearer or cheaper."""
    kind, _, key = edit["address"][:3]
    usual = defaults_for(kind, desk.defaults)
    step = -10 if key == "bids" else 10

    def extended(blocks: list[dict[str, Any]]) -> list[dict[str, Any]]:
        if not blocks:
            reserve = key == "reserve_offers"
            return [{"mw": 50, "price": 10} if reserve else {"mw": usual["mw"], "price": usual["price"]}]
        price = blocks[-1]["price"]
        size = blocks[-1]["mw"]
        rise = step + blocks[-1].get("slope", 0) * (max(size) if isinstance(size, list) else size)
        price = [round(each + rise, 9) for each in price] if isinstance(price, list) else round(price + rise, 9)
        return [*blocks, {"mw": size, "price": price}]

    return _with_blocks(desk, edit, extended)


def _remove_block(desk: Desk, edit: Edit) -> Desk:
    return _with_blocks(desk, edit, lambda blocks: [b for n, b in enumerate(blocks) if n != edit["address"][3]])


def _paste_blocks(desk: Desk, edit: Edit) -> Desk:
    """As in a spreadsheet: the cells land where the cursor is, and add rows as they need.

    With several periods, a single column, or a row too long to be a block, is the cell's value in each period.
    """
    address = Address(*edit["address"])
    columns = list(fields_of(field_at(desk.case, Address(*address[:3])).block))
    rows, periods = split_cells(edit["value"]), desk.case.periods
    one_column = all(len(row) == 1 for row in rows)
    one_row = len(rows) == 1 and (len(rows[0]) > len(columns) or len(rows[0]) == periods > 2)
    if periods > 1 and address.block_field and (one_column or one_row):
        return _set(desk, edit)
    start = address.block or 0
    pasted = pasted_blocks(edit["value"], columns)
    if address.block_field and all(row.keys() == {columns[0]} for row in pasted):
        pasted = [{address.block_field: row[columns[0]]} for row in pasted]

    def overwritten(blocks: list[dict[str, Any]]) -> list[dict[str, Any]]:
        blocks += [{} for _ in range(start + len(pasted) - len(blocks))]
        for block, cells in zip(blocks[start:], pasted, strict=False):
            block.update(cells)
        return blocks

    return _with_blocks(desk, edit, overwritten)


def _cells(desk: Desk, edit: Edit) -> Desk:
    rows = pasted_cells(edit["pasted"]) if "pasted" in edit else [[edit["value"]]]
    return replace(desk, case=with_cells(desk.case, edit["kind"], edit["ids"], edit["keys"], rows))


def _cost_curve(desk: Desk, edit: Edit) -> Desk:
    return replace(desk, case=textbook.with_quadratic_cost(desk.case, edit["id"], edit["value"]))


def _demand_curve(desk: Desk, edit: Edit) -> Desk:
    return replace(desk, case=textbook.with_demand_curve(desk.case, edit["id"], edit["term"], edit["value"]))


def _loss_formula(desk: Desk, edit: Edit) -> Desk:
    cell = edit["term"], edit.get("row", ""), edit.get("column", "")
    return replace(desk, case=textbook.with_coefficients(desk.case, *cell, edit["value"], pasted="pasted" in edit))


def _stages(desk: Desk, edit: Edit) -> Desk:
    return replace(desk, case=STAGE_EDITS[edit["op"]](desk.case, edit))


def _duplicate(desk: Desk, edit: Edit) -> Desk:
    case, copies = parts.duplicate(desk.case, desk.selection)
    return replace(desk, case=case, selection=copies)


def _delete(desk: Desk, edit: Edit) -> Desk:
    return replace(desk, case=parts.remove(desk.case, desk.selection))


def _switch(desk: Desk, edit: Edit) -> Desk:
    """Take the selection out of service, or put it back if all of it is out."""
    case = desk.case
    addresses = [Address(*ref, "in_service") for ref in desk.selection if ref.kind != "bus"]
    in_service = not any(value_at(case, address) for address in addresses)
    for address in addresses:
        case = with_value(case, address, in_service)
    return replace(desk, case=case)


OPERATIONS: dict[str, Callable[[Desk, Edit], Desk]] = {
    "add": _add,
    "move": _move,
    "attach": _attach,
    "set": _set,
    "set_shown": _set_shown,
    "shape": _shape,
    "zone": _zone,
    "periods": _periods,
    "add_block": _add_block,
    "remove_block": _remove_block,
    "paste_blocks": _paste_blocks,
    "cells": _cells,
    "cost_curve": _cost_curve,
    "demand_curve": _demand_curve,
    "loss_formula": _loss_formula,
    "duplicate": _duplicate,
    "delete": _delete,
    "switch": _switch,
    **dict.fromkeys(STAGE_EDITS, _stages),
}
