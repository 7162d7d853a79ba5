"""Edits that bring in a rule of the long run with something to work on, or take a rule away."""

from dataclasses import replace
from typing import Any

from simlab.case.built import as_built
from simlab.case.fields import at, fields_of
from simlab.case.model import Bid, Case, Load, Ref, Settings
from simlab.case.read import read_component
from simlab.case.technology import EMISSIONS, unit_technology
from simlab.editing.address import Address, owner_named, with_component, with_value
from simlab.editing.desk import Desk, Edit
from simlab.editing.parts import add_part, tidied
from simlab.editing.periods import with_periods
from simlab.editing.typed import read_entry
from simlab.errors import CaseError

ELASTICITY = 0.5


class Reset(Edit):
    """These fields of the settings or the case go back to their defaults."""

    fields: list[str]

    def change(self, case: Case) -> Case:
        for key in self.fields:
            address = Address("settings" if key in fields_of(Settings) else "case", "", key)
            case = with_periods(case, 1) if key == "periods" else with_value(case, address, None)
        return case


class AddCarbon(Edit):
    """If no unit has an emission rate yet, each gets its technology's usual one."""

    def change(self, case: Case) -> Case:
        units = case.generators
        if not any(unit.emissions_t_per_mwh for unit in units):
            units = tuple(replace(u, emissions_t_per_mwh=EMISSIONS.get(unit_technology(u) or "", 0.0)) for u in units)
        return replace(case, generators=units, settings=replace(case.settings, carbon_price=50.0))


class AddContract(Edit):
    """Between the first load and the first generator, for half of the load."""

    kind: str = "cfd"

    def apply(self, desk: Desk) -> Desk:
        case = desk.case
        if not case.loads or not case.generators:
            raise CaseError("A contract needs two parties. Add a generator and a load first.")
        load, unit = case.loads[0], case.generators[0]
        fields: dict[str, Any] = {"buyer": load.owner or load.id, "mw": round(max(load.wanted_mw(0), 0.0) / 2)}
        if self.kind == "ftr":
            fields |= {"from": unit.bus, "to": load.bus}
        else:
            offers = [at(offer.price, 0) for each in case.generators for offer in each.offers] or [50.0]
            fields |= {"seller": unit.owner or unit.id, "bus": load.bus, "strike": round(sum(offers) / len(offers))}
        case, added = add_part(case, "contract", desk.defaults, **{"kind": self.kind, **fields})
        return replace(desk, case=case, selection=[added])


class SetOwners(Edit):
    """Two firms share the generators in turn, or else nothing has an owner."""

    on: bool

    def change(self, case: Case) -> Case:
        if self.on:
            names = ("Alpha", "Beta")
            return replace(
                case, generators=tuple(replace(u, owner=names[n % 2]) for n, u in enumerate(case.generators))
            )
        lists: dict[str, Any] = {
            key: tuple(replace(part, owner=None) for part in getattr(case, key))
            for key in ("generators", "loads", "storage")
        }
        return tidied(replace(case, **lists))


class RenameOwner(Edit):
    name: str
    value: Any

    def change(self, case: Case) -> Case:
        old, new = owner_named(case, self.name), read_entry(fields_of(Load)["id"], self.value, "Owner")

        def renamed(record: Any, *keys: str) -> Any:
            return replace(record, **{key: new for key in keys if getattr(record, key) == old.id})

        keys = {"generators": ["owner"], "loads": ["owner"], "storage": ["owner"], "contracts": ["buyer", "seller"]}
        keys["positions"] = ["id"]
        lists: dict[str, Any] = {key: tuple(renamed(p, *own) for p in getattr(case, key)) for key, own in keys.items()}
        return replace(case, **lists)


class SlopeDemand(Edit):
    """Each load becomes a straight demand curve through what it takes now, with an elasticity of a half there."""

    price: float
    mw: dict[str, list[float]]

    def change(self, case: Case) -> Case:
        loads, price = [], max(self.price, 1.0)
        for load in case.loads:
            taken = self.mw.get(load.id, [])
            if len(taken) == case.periods and min(taken) >= 0 < max(taken):
                slope = float(f"{price / (ELASTICITY * max(taken)):.3g}")
                tops = tuple(round(price + slope * mw, 2) for mw in taken)
                sizes = tuple(round(top / slope, 2) for top in tops)
                bid = (
                    Bid(mw=sizes, price=tops, slope=-slope)
                    if len(set(taken)) > 1
                    else Bid(mw=sizes[0], price=tops[0], slope=-slope)
                )
                load = replace(load, bids=(bid,), fixed_mw=0.0, min_mw=None)
            loads.append(load)
        return replace(case, loads=tuple(loads))


class KeepBuilt(Edit):
    """What was built stands, and investment is switched off. A candidate that was not built goes out of service."""

    built: list[tuple[Ref, float]]

    def change(self, case: Case) -> Case:
        sizes = dict(self.built)
        kept = as_built(case, {part.ref: sizes.get(part.ref) or part.size_mw for part in case.candidates})
        for part in case.candidates:
            standing = replace(kept.components[part.ref], build_cost_per_mw=None, min_built_mw=0.0)
            kept = with_component(kept, replace(standing, in_service=bool(sizes.get(part.ref))))
        return replace(kept, settings=replace(kept.settings, capacity_requirement_mw=None, capacity_slope=None))


class SetPositions(Edit):
    """Hold firms to these outputs, by period, or let them go with `None`."""

    mw: dict[str, list[float] | None]
    exact: bool = False

    def change(self, case: Case) -> Case:
        kept = [position for position in case.positions if position.id not in self.mw]
        for name, mw in self.mw.items():
            if mw is not None:
                raw = {"id": name, "mw": mw[0] if len(set(mw)) == 1 else mw, "exact": self.exact}
                kept.append(read_component("position", raw, case.periods))
        return replace(case, positions=tuple(kept))


class SetBlockOrders(Edit):
    """The last generator's last flat offer becomes all or nothing, or else every block is free again."""

    on: bool

    def change(self, case: Case) -> Case:
        if not self.on:
            plain: dict[str, Any] = {"all_or_nothing": False, "min_share": 1.0, "group": None, "parent": None}
            units = (replace(u, offers=tuple(replace(b, **plain) for b in u.offers)) for u in case.generators)
            loads = (replace(d, bids=tuple(replace(b, **plain) for b in d.bids)) for d in case.loads)
            settings = replace(case.settings, block_orders="rejected")
            return replace(case, generators=tuple(units), loads=tuple(loads), settings=settings)
        flat = [(unit, n) for unit in case.generators for n, offer in enumerate(unit.offers) if not offer.slope]
        if not flat:
            raise CaseError("A block order is an offer at one price. Add a generator first.")
        unit, n = flat[-1]
        return with_value(case, Address(*unit.ref, "offers", n, "all_or_nothing"), True)
