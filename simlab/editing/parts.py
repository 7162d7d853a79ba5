"""Add, copy, rename and remove components, keeping every reference to them right."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from simlab.case.fields import fields_of
from simlab.case.limits import MAX_NAME_LENGTH
from simlab.case.model import DRAWN, KINDS, PLURAL, Bus, Case, Change, Contract, Ref
from simlab.case.read import read_component
from simlab.case.technology import PRESETS, technology_of
from simlab.case.values import read_value
from simlab.editing.address import component, with_component
from simlab.editing.defaults import Chosen, defaults_for
from simlab.errors import CaseError

BLOCKS = {"generator": "offers", "load": "bids"}
COPY_GAP = 400


def add_part(case: Case, kind: str, chosen: Chosen, /, **fields: Any) -> tuple[Case, Ref]:
    values = defaults_for(kind, chosen) if kind in DRAWN else {"name": kind}
    name = _free_name(case, kind, values.pop("name"))
    if kind in BLOCKS:
        values = {BLOCKS[kind]: [values]}
    part = read_component(kind, {"id": name, **values, **fields}, case.periods)
    return with_component(case, part), part.ref


def add_unit(case: Case, technology: str, chosen: Chosen, **fields: Any) -> tuple[Case, Ref]:
    """A generator with its technology's name and offer, or the usual ones if there is no preset."""
    preset = PRESETS.get(technology_of(technology) or "")
    if preset:
        named = Ref("generator", preset.name)
        name = _copy_name(case, named) if named in case.components else preset.name
        fields |= {"id": name, "offers": [{"mw": preset.mw, "price": preset.price}]}
    return add_part(case, "generator", chosen, technology=technology, **fields)


def duplicate(case: Case, refs: Iterable[Ref]) -> tuple[Case, list[Ref]]:
    """A bus is copied with what hangs on it, and with the lines among the copied buses."""
    asked = list(refs)
    buses = [component(case, ref) for ref in asked if ref.kind == "bus"]
    shift = max((bus.x or 0 for bus in case.buses), default=0) - min((bus.x or 0 for bus in buses), default=0)
    copied: dict[str, str] = {}
    copies = {}
    for part in list(case.components.values()):
        ends = _buses_of(part)
        follows = part.KIND in DRAWN and ends and all(bus in copied for bus in ends)
        if part.ref in asked or follows:
            copy = replace(_rewired(part, copied), id=_copy_name(case, part.ref))
            if isinstance(part, Bus):
                copied[part.id], copy = copy.id, replace(copy, x=(part.x or 0) + shift + COPY_GAP)
            case, copies[part.ref] = with_component(case, copy), copy.ref
    return case, [copies[ref] for ref in asked]


def rename(case: Case, ref: Ref, name: Any) -> tuple[Case, Ref]:
    component(case, ref)
    new = Ref(ref.kind, read_value(fields_of(KINDS[ref.kind])["id"], name, 1, ref.title))
    if new != ref and new in case.components:
        raise CaseError(f'another {ref.kind} is called "{new.id}". Choose a different name.', ref.title)
    return _rewritten(case, {ref: new}), new


def rename_all(case: Case, names: Mapping[Ref, str]) -> Case:
    """All at once, so that two can swap names. Nothing is checked."""
    return _rewritten(case, {ref: Ref(ref.kind, name) for ref, name in names.items()}) if names else case


def remove(case: Case, refs: Iterable[Ref]) -> Case:
    """A bus takes with it everything connected to it."""
    gone = set(refs)
    gone |= {ref for ref, part in case.components.items() if any(Ref("bus", b) in gone for b in _buses_of(part))}
    return _rewritten(case, dict.fromkeys(gone))


def _free_name(case: Case, kind: str, stem: str) -> str:
    names = (f"{stem[: MAX_NAME_LENGTH - 6]}{number:02}" for number in count())
    return next(name for name in names if Ref(kind, name) not in case.components)


def _copy_name(case: Case, ref: Ref) -> str:
    """`gen00` gives `gen01`, `G1` gives `G2`, and `Gas` gives `Gas 2`."""
    match = re.fullmatch(r"(.*?)([0-9]{1,5})", ref.id, re.DOTALL)
    stem, digits = match.groups() if match else (ref.id + " ", "1")
    names = (f"{stem[: MAX_NAME_LENGTH - 6]}{number:0{len(digits)}}" for number in count(int(digits) + 1))
    return next(name for name in names if Ref(ref.kind, name) not in case.components)


def tidied(case: Case) -> Case:
    """Without the contracts and positions whose parties are gone."""

    def stands(contract: Contract) -> bool:
        return all(case.parties(name) for name in _named(contract, "party").values())

    positions = tuple(position for position in case.positions if position.id in case.owners)
    return replace(case, contracts=tuple(filter(stands, case.contracts)), positions=positions)


def _named(part: Any, type: str) -> dict[str, str]:
    """The buses or the parties that it names, by attribute."""
    fields = (field for field in fields_of(part.__class__).values() if field.type == type and field.applies_to(part))
    return {field.attribute: name for field in fields if (name := getattr(part, field.attribute)) is not None}


def _buses_of(part: Any) -> list[str]:
    return list(_named(part, "bus").values())


def _rewired(part: Any, names: Mapping[str, str], type: str = "bus") -> Any:
    return replace(part, **{key: names.get(name, name) for key, name in _named(part, type).items()}) if names else part


def _rewritten(case: Case, fates: Mapping[Ref, Ref | None]) -> Case:
    """Each of these components takes a new name, or goes."""

    def named(kind: str, name: str) -> str:
        fate = fates.get(Ref(kind, name), Ref(kind, name))
        return fate.id if fate else ""

    def followed(changes: Iterable[Change]) -> Iterable[Change]:
        for ref, key, value in changes:
            value = named("bus", value) if fields_of(KINDS[ref.kind])[key].type == "bus" else value
            if named(*ref) and value != "":
                yield Change(Ref(ref.kind, named(*ref)), key, value)

    buses = {old.id: new.id for old, new in fates.items() if new and old.kind == "bus"}
    lists: dict[str, Any] = {
        plural: tuple(replace(_rewired(p, buses), id=named(*p.ref)) for p in getattr(case, plural) if named(*p.ref))
        for plural in PLURAL.values()
    }
    parties = {old.id: new.id for old, new in fates.items() if new and case.parties(old.id) == [old]}
    lists["contracts"] = tuple(_rewired(contract, parties, "party") for contract in lists["contracts"])
    if formula := case.loss_formula:
        b = ((named("generator", row), named("generator", column), value) for row, column, value in formula.b)
        b0 = ((named("generator", name), value) for name, value in formula.b0)
        formula = replace(formula, b=tuple(e for e in b if e[0] and e[1]), b0=tuple(e for e in b0 if e[0]))
    stages = tuple(replace(stage, changes=tuple(followed(stage.changes))) for stage in case.stages)
    rewritten = replace(case, loss_formula=formula, stages=stages, **lists)
    return tidied(rewritten) if None in fates.values() else rewritten
