"""Add, rename and remove later markets, and say what has changed by the time of each. Stages count from 0."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain, count
from typing import Any

from simlab.case.fields import fields_of
from simlab.case.model import Case, Change, Ref, Stage
from simlab.case.stages import as_of
from simlab.case.values import read_value, shown
from simlab.editing.address import Address, field_at, value_at, with_value
from simlab.editing.typed import read_typed
from simlab.errors import CaseError

Edit = Mapping[str, Any]


def add_stage(case: Case, edit: Edit) -> Case:
    taken = {stage.name.lower() for stage in case.stages}
    usual = () if "balancing" in taken else ("Intraday", "Balancing")
    names = chain(usual, (f"Stage {n}" for n in count(len(case.stages) + 1)))
    return replace(case, stages=(*case.stages, Stage(name=next(name for name in names if name.lower() not in taken))))


def remove_stage(case: Case, edit: Edit) -> Case:
    gone = _stage(case, edit)
    return replace(case, stages=tuple(stage for stage in case.stages if stage is not gone))


def rename_stage(case: Case, edit: Edit) -> Case:
    stage = _stage(case, edit)
    where = f"Stage {shown(stage.name)}, name"
    if not (name := read_value(fields_of(Case)["name"], str(edit["value"]).strip(), 1, where)):
        raise CaseError("cannot be blank. Type a name such as Intraday.", where)
    if any(other.name == name for other in case.stages if other is not stage):
        raise CaseError("another market has this name. Choose a different one.", where)
    return _with_stage(case, edit, replace(stage, name=name))


def add_change(case: Case, edit: Edit) -> Case:
    """A switch is thrown, and anything else starts from the value it had."""
    address = Address(edit["kind"], edit["id"], edit["value"])
    before = as_of(case, edit["stage"])
    value = value_at(before, address)
    if isinstance(value, bool):
        value = not value
    elif address.field == "max_mw" and value is None:
        offered = tuple(before.components[Ref(*address[:2])].offered_mw(t) for t in range(case.periods))
        value = offered if len(set(offered)) > 1 else offered[0]
    return _with_change(case, edit, address, value)


def set_change(case: Case, edit: Edit) -> Case:
    address, staged = Address(*edit["address"]), as_of(case, edit["stage"] + 1)
    value = read_typed(field_at(staged, address), edit["value"], case.periods)
    if value is None and address.block_field:
        raise CaseError("cannot be blank. Type a number.")
    return _with_change(case, edit, address, value_at(with_value(staged, address, value), Address(*address[:3])))


def remove_change(case: Case, edit: Edit) -> Case:
    stage, (kind, name, field) = _stage(case, edit), edit["address"][:3]
    kept = (change for change in stage.changes if change[:2] != (Ref(kind, name), field))
    return _with_stage(case, edit, replace(stage, changes=tuple(kept)))


def _with_change(case: Case, edit: Edit, address: Address, value: Any) -> Case:
    stage, new = _stage(case, edit), Change(Ref(address.kind, address.id), address.field, value)
    changes = {change[:2]: change for change in (*stage.changes, new)}
    return _with_stage(case, edit, replace(stage, changes=_by_component(changes.values())))


def _by_component(changes: Iterable[Change]) -> tuple[Change, ...]:
    """In the order of a case file, which keeps each component's changes together."""
    groups: dict[Ref, list[Change]] = {}
    for change in changes:
        groups.setdefault(change.ref, []).append(change)
    return tuple(chain.from_iterable(groups.values()))


def _stage(case: Case, edit: Edit) -> Stage:
    if edit["stage"] not in range(len(case.stages)):
        raise CaseError("That later market is no longer in the case. Add it again.")
    return case.stages[int(edit["stage"])]


def _with_stage(case: Case, edit: Edit, stage: Stage) -> Case:
    return replace(case, stages=tuple(stage if n == edit["stage"] else old for n, old in enumerate(case.stages)))


STAGE_EDITS = {
    "add_stage": add_stage,
    "remove_stage": remove_stage,
    "rename_stage": rename_stage,
    "add_change": add_change,
    "set_change": set_change,
    "remove_change": remove_change,
}
