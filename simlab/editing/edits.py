"""Edits of components and their fields. `EDITS` names every edit, as in `{"op": "add", "kind": "bus"}`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pydantic import Field

from simlab.case.fields import fields_of, plain
from simlab.case.model import DEVICES, DRAWN, Bus, Case
from simlab.case.values import read_value
from simlab.editing import parts, policy, scale, stages, table, textbook
from simlab.editing.address import Address, component, field_at, value_at, with_value
from simlab.editing.condense import Condense
from simlab.editing.defaults import defaults_for
from simlab.editing.desk import Desk, Edit, Typed
from simlab.editing.pasted import pasted_blocks
from simlab.editing.periods import with_periods
from simlab.editing.shapes import SHAPES, shaped
from simlab.editing.typed import read_entry, read_number, read_typed, split_cells
from simlab.errors import CaseError


class Add(Edit):
    kind: str = Field(pattern=f"^({'|'.join(DRAWN)})$")
    x: Any = None
    y: Any = None
    bus: str | int = ""
    new_bus: bool = False
    from_bus: str | int = Field("", alias="from")
    to_bus: str | int = Field("", alias="to")
    technology: str = ""

    def apply(self, desk: Desk) -> Desk:
        case, fields = desk.case, {"x": self.x, "y": self.y}
        bus = "" if self.new_bus else self.bus or _working_bus(desk)
        if self.kind == "line":
            fields = {"from": self.from_bus, "to": self.to_bus}
        elif self.kind != "bus":
            if not bus:
                case, (_, bus) = parts.add_part(case, "bus", desk.defaults, **fields)
            fields = {"bus": bus}
        if self.kind == "generator" and self.technology:
            case, added = parts.add_unit(case, self.technology, desk.defaults, **fields)
        else:
            case, added = parts.add_part(case, self.kind, desk.defaults, **fields)
        return replace(desk, case=case, selection=[added])


def _working_bus(desk: Desk) -> str:
    """The bus of what is selected, or else the newest."""
    for ref in reversed(desk.selection):
        if ref.kind in ("bus", *DEVICES):
            return getattr(component(desk.case, ref), "bus", ref.id)
    return desk.case.buses[-1].id if desk.case.buses else ""


class Spot(Typed):
    id: str
    x: Any
    y: Any


class Move(Edit):
    buses: list[Spot]

    def change(self, case: Case) -> Case:
        x, y = fields_of(Bus)["x"], fields_of(Bus)["y"]
        spots = {s.id: {"x": read_value(x, s.x, 1, "Bus"), "y": read_value(y, s.y, 1, "Bus")} for s in self.buses}
        return replace(case, buses=tuple(replace(b, **spots[b.id]) if b.id in spots else b for b in case.buses))


class Attach(Edit):
    kind: str
    id: str
    end: str = "bus"
    bus: str

    def change(self, case: Case) -> Case:
        return with_value(case, Address(self.kind, self.id, self.end), self.bus)


class Set(Edit):
    address: Address
    value: Any

    def apply(self, desk: Desk) -> Desk:
        case, address = desk.case, self.address
        if address[:3] == ("case", "", "periods"):
            return Periods(value=self.value).apply(desk)
        value = read_typed(field_at(case, address), self.value, case.periods if address.period is None else 1)
        if address.field == "id":
            case, renamed = parts.rename(case, address.ref, value)
            return replace(desk, case=case, selection=[renamed if r == address.ref else r for r in desk.selection])
        if value is None and address.block_field in ("mw", "price"):
            raise CaseError("cannot be blank. Type a number, or remove the block.")
        if value is None and address.period is not None:
            raise CaseError("cannot be blank in one period alone. Type a number.")
        if isinstance(value, list) and len(value) == case.periods and all(each == value[0] for each in value):
            value = value[0]
        reactance = address._replace(field="reactance")
        if (address.kind, address.field) == ("line", "kind") and value_at(case, reactance) is None:
            case = with_value(case, reactance, defaults_for("line", desk.defaults)["reactance"])
        return replace(desk, case=with_value(case, address, value))


class SetShown(Set):
    """One number typed over a value that varies changes only the period on show; anything else changes them all."""

    period: int

    def apply(self, desk: Desk) -> Desk:
        case, address = desk.case, self.address
        value = read_typed(field_at(case, address), self.value, case.periods)
        if isinstance(value_at(case, address), tuple) and isinstance(value, int | float):
            address = address._replace(period=self.period)
        return Set(address=address, value=value).apply(desk)


class Shape(Edit):
    address: Address
    shape: str = Field(pattern=f"^({'|'.join(SHAPES)})$")
    peak: Any

    def apply(self, desk: Desk) -> Desk:
        values = shaped(self.shape, read_number(str(self.peak)), desk.case.periods, desk.case.hours)
        return Set(address=self.address, value=values).apply(desk)


class Zone(Edit):
    buses: set[str]
    value: Any

    def change(self, case: Case) -> Case:
        zone = read_entry(fields_of(Bus)["zone"], self.value, "Bus")
        return replace(case, buses=tuple(replace(b, zone=zone) if b.id in self.buses else b for b in case.buses))


class Periods(Edit):
    value: Any

    def change(self, case: Case) -> Case:
        if self.value is None or not str(self.value).strip():
            raise CaseError("cannot be blank. Type a number such as 24.", "The case, periods")
        return with_periods(case, read_entry(fields_of(Case)["periods"], self.value, "The case"))


class AddBlock(Edit):
    """The new block carries the curve on: as large as the last, and a step dearer or cheaper."""

    address: Address

    def apply(self, desk: Desk) -> Desk:
        blocks, key = plain(value_at(desk.case, self.address.whole)), self.address.field
        if not blocks:
            usual = defaults_for(self.address.kind, desk.defaults) if key in ("offers", "bids") else {}
            size, price = usual.get("mw", 50), usual.get("price", 10)
        else:
            size, price = blocks[-1]["mw"], blocks[-1]["price"]
            largest = max(size) if isinstance(size, list) else size
            rise = (-10 if key.endswith("bids") else 10) + blocks[-1].get("slope", 0) * largest
            price = [round(each + rise, 9) for each in price] if isinstance(price, list) else round(price + rise, 9)
        return replace(desk, case=with_value(desk.case, self.address.whole, [*blocks, {"mw": size, "price": price}]))


class RemoveBlock(Edit):
    address: Address

    def change(self, case: Case) -> Case:
        blocks = plain(value_at(case, self.address.whole))
        gone = (self.address.block or 0) + 1
        for block in (block for block in blocks if block.get("parent", 0) >= gone):
            block["parent"] = block["parent"] - 1 if block["parent"] > gone else None
        return with_value(case, self.address.whole, [b for n, b in enumerate(blocks, 1) if n != gone])


PASTED = ("mw", "price", "slope", "plsr_percent")


class PasteBlocks(Set):
    """As in a spreadsheet: the cells land where the cursor is, and add rows as they need.

    With several periods, a single column, or a row too long to be a block, is the cell's value in each period.
    """

    value: str

    def apply(self, desk: Desk) -> Desk:
        address, rows, periods = self.address, split_cells(self.value), desk.case.periods
        columns = [key for key in fields_of(field_at(desk.case, address.whole).block) if key in PASTED]
        one_column = all(len(row) == 1 for row in rows)
        one_row = len(rows) == 1 and (len(rows[0]) > len(columns) or len(rows[0]) == periods > 2)
        if periods > 1 and address.block_field and (one_column or one_row):
            return super().apply(desk)
        start, pasted = address.block or 0, pasted_blocks(self.value, columns)
        if address.block_field and all(row.keys() == {columns[0]} for row in pasted):
            pasted = [{address.block_field: row[columns[0]]} for row in pasted]
        blocks = plain(value_at(desk.case, address.whole))
        blocks += [{} for _ in range(start + len(pasted) - len(blocks))]
        for block, cells in zip(blocks[start:], pasted, strict=False):
            block.update(cells)
        return replace(desk, case=with_value(desk.case, address.whole, blocks))


class Duplicate(Edit):
    def apply(self, desk: Desk) -> Desk:
        case, copies = parts.duplicate(desk.case, desk.selection)
        return replace(desk, case=case, selection=copies)


class Delete(Edit):
    def apply(self, desk: Desk) -> Desk:
        return replace(desk, case=parts.remove(desk.case, desk.selection))


class Switch(Edit):
    """Take the selection out of service, or put it back if all of it is out."""

    def apply(self, desk: Desk) -> Desk:
        case = desk.case
        addresses = [Address(*ref, "in_service") for ref in desk.selection if ref.kind in ("line", *DEVICES)]
        in_service = not any(value_at(case, address) for address in addresses)
        for address in addresses:
            case = with_value(case, address, in_service)
        return replace(desk, case=case)


# fmt: off
EDITS: dict[str, type[Edit]] = {
    "add": Add, "move": Move, "attach": Attach, "duplicate": Duplicate, "delete": Delete, "switch": Switch,
    "set": Set, "set_shown": SetShown, "shape": Shape, "zone": Zone, "periods": Periods, "cells": table.Cells,
    "set_many": scale.SetMany, "scale_demand": scale.ScaleDemand, "scale_offers": scale.ScaleOffers,
    "add_block": AddBlock, "remove_block": RemoveBlock, "paste_blocks": PasteBlocks,
    "cost_curve": textbook.CostCurve, "demand_curve": textbook.DemandCurve, "loss_formula": textbook.Coefficients,
    "add_stage": stages.AddStage, "remove_stage": stages.RemoveStage, "rename_stage": stages.RenameStage,
    "add_change": stages.AddChange, "set_change": stages.SetChange, "remove_change": stages.RemoveChange,
    "add_alternative": stages.AddAlternative, "set_stage": stages.SetStage, "block_orders": policy.SetBlockOrders,
    "reset": policy.Reset, "add_carbon": policy.AddCarbon, "add_contract": policy.AddContract,
    "owners": policy.SetOwners, "rename_owner": policy.RenameOwner, "slope_demand": policy.SlopeDemand,
    "keep_built": policy.KeepBuilt, "positions": policy.SetPositions, "condense": Condense,
}


def apply(desk: Desk, data: Mapping[str, Any]) -> Desk:
    """An edit given as JSON data, as a lesson file holds it."""
    return desk.after(EDITS[data["op"]].model_validate(data))
