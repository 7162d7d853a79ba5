"""Add, rename and remove later markets, and say what has changed by the time of each. Stages count from 0."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, count
from typing import Any, Literal

from simlab.case.fields import fields_of
from simlab.case.model import Case, Change, Ref, Stage
from simlab.case.stages import as_of, before_stage
from simlab.case.values import read_value, shown
from simlab.editing.address import Address, field_at, value_at, with_value
from simlab.editing.desk import Edit
from simlab.editing.typed import read_entry, read_typed
from simlab.errors import CaseError


class AddStage(Edit):
    def change(self, case: Case) -> Case:
        taken = {stage.name.lower() for stage in case.stages}
        usual = () if "balancing" in taken else ("Intraday", "Balancing")
        names = chain(usual, (f"Stage {n}" for n in count(len(case.stages) + 1)))
        name = next(name for name in names if name.lower() not in taken)
        certain = [stage for stage in case.stages if stage.probability is None]
        return replace(case, stages=(*certain, Stage(name=name), *case.stages[len(certain) :]))


class AddAlternative(Edit):
    """The first comes with a second, since one alone would be certain. The others make room for it."""

    def change(self, case: Case) -> Case:
        known = sum(stage.probability is not None for stage in case.stages)
        taken = {stage.name for stage in case.stages}
        names = (name for n in count(1) if (name := f"Outcome {n}") not in taken)
        added = [Stage(name=next(names), probability=1 / (known or 1)) for _ in range(1 if known else 2)]
        return _summing_to_one(case, [*case.stages, *added])


def _summing_to_one(case: Case, stages: list[Stage], kept: int | None = None) -> Case:
    """The probabilities of all but the one `kept` are scaled."""
    held = 0.0 if kept is None else stages[kept].probability or 0.0
    others = [n for n, stage in enumerate(stages) if stage.probability and n != kept]
    scale = (1 - held) / (sum(stages[n].probability or 0.0 for n in others) or 1.0)
    if others and not scale or kept is not None and held and held < 1 and not others:
        raise CaseError("must leave something for the other alternatives, and there must be some.", "Probability")
    for n in others:
        stages[n] = replace(stages[n], probability=max(round(scale * (stages[n].probability or 0.0), 6), 1e-6))
    return replace(case, stages=tuple(stages))


class _OfStage(Edit):
    stage: int

    def target(self, case: Case) -> Stage:
        if self.stage not in range(len(case.stages)):
            raise CaseError("That later market is no longer in the case. Add it again.")
        return case.stages[self.stage]

    def replaced(self, case: Case, *new: Stage) -> Case:
        self.target(case)
        return replace(case, stages=(*case.stages[: self.stage], *new, *case.stages[self.stage + 1 :]))

    def with_change(self, case: Case, address: Address, value: Any) -> Case:
        stage = self.target(case)
        changes = {change[:2]: change for change in (*stage.changes, Change(address.ref, address.field, value))}
        return self.replaced(case, replace(stage, changes=_by_component(changes.values())))


class RemoveStage(_OfStage):
    def change(self, case: Case) -> Case:
        return _summing_to_one(case, list(self.replaced(case).stages))


class SetStage(_OfStage):
    field: Literal["settlement", "probability"]
    value: Any

    def change(self, case: Case) -> Case:
        stage = self.target(case)
        changed: dict[str, Any] = {
            self.field: read_entry(fields_of(Stage)[self.field], self.value, f"Stage {shown(stage.name)}")
        }
        if changed.get("probability", 1) is None:
            raise CaseError("cannot be blank. Type a number, or remove the alternative.", "Probability")
        return _summing_to_one(case, list(self.replaced(case, replace(stage, **changed)).stages), self.stage)


class RenameStage(_OfStage):
    value: Any

    def change(self, case: Case) -> Case:
        stage = self.target(case)
        where = f"Stage {shown(stage.name)}, name"
        if not (name := read_value(fields_of(Case)["name"], str(self.value).strip(), 1, where)):
            raise CaseError("cannot be blank. Type a name such as Intraday.", where)
        if any(other.name == name for other in case.stages if other is not stage):
            raise CaseError("another market has this name. Choose a different one.", where)
        return self.replaced(case, replace(stage, name=name))


class AddChange(_OfStage):
    """A switch is thrown, and anything else starts from the value it had. `value` names the field."""

    kind: str
    id: str
    value: str

    def change(self, case: Case) -> Case:
        address, before = Address(self.kind, self.id, self.value), before_stage(case, self.stage)
        value = value_at(before, address)
        if isinstance(value, bool):
            value = not value
        elif address.field == "max_mw" and value is None:
            offered = tuple(before.components[address.ref].rating_mw(t) for t in range(case.periods))
            value = offered if len(set(offered)) > 1 else offered[0]
        return self.with_change(case, address, value)


class SetChange(_OfStage):
    address: Address
    value: Any

    def change(self, case: Case) -> Case:
        address, staged = self.address, as_of(case, self.stage + 1)
        value = read_typed(field_at(staged, address), self.value, case.periods)
        if value is None and address.block_field:
            raise CaseError("cannot be blank. Type a number.")
        return self.with_change(case, address, value_at(with_value(staged, address, value), address.whole))


class RemoveChange(_OfStage):
    address: Address

    def change(self, case: Case) -> Case:
        stage = self.target(case)
        kept = (change for change in stage.changes if change[:2] != (self.address.ref, self.address.field))
        return self.replaced(case, replace(stage, changes=tuple(kept)))


def _by_component(changes: Iterable[Change]) -> tuple[Change, ...]:
    """In the order of a case file, which keeps each component's changes together."""
    groups: dict[Ref, list[Change]] = {}
    for change in changes:
        groups.setdefault(change.ref, []).append(change)
    return tuple(chain.from_iterable(groups.values()))
