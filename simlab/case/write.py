"""A case as plain JSON data. Fields at their defaults are left out, so files and links stay short."""

from typing import Any

from simlab.case.fields import fields_of
from simlab.case.model import KINDS, PLURAL, Block, Case, LossFormula, Ref, Stage

FORMAT = "simlab-case"
VERSION = 1


def case_to_dict(case: Case) -> dict[str, Any]:
    data = {"format": FORMAT, "version": VERSION, **record_to_dict(case)}
    if settings := record_to_dict(case.settings):
        data["settings"] = settings
    for plural in PLURAL.values():
        if parts := getattr(case, plural):
            data[plural] = [record_to_dict(part) for part in parts]
    if case.loss_formula:
        data["loss_formula"] = _formula_to_dict(case.loss_formula)
    if case.stages:
        data["stages"] = [_stage_to_dict(case, stage) for stage in case.stages]
    return data


def record_to_dict(record: Any) -> dict[str, Any]:
    """The described fields of a component, a block, the settings or the case."""
    always = ("mw", "price") if isinstance(record, Block) else ()
    data = {}
    for key, field in fields_of(record.__class__).items():
        value = getattr(record, field.attribute)
        if value != field.default or key in always:
            data[key] = plain(value)
    return data


def plain(value: Any) -> Any:
    """A field's value as JSON data."""
    if isinstance(value, float):
        return int(value) if value.is_integer() else value
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    return record_to_dict(value) if isinstance(value, Block) else value


def _formula_to_dict(formula: LossFormula) -> dict[str, Any]:
    b: dict[str, dict[str, float]] = {}
    for row, column, value in formula.b:
        b.setdefault(row, {})[column] = value
    return {"b": b, "b0": dict(formula.b0), "b00": plain(formula.b00)}


def _stage_to_dict(case: Case, stage: Stage) -> dict[str, Any]:
    changes: dict[str, dict[str, Any]] = {}
    for ref, field, value in stage.changes:
        shared = sum(Ref(kind, ref.id) in case.components for kind in KINDS) > 1
        changes.setdefault(f"{ref.kind}:{ref.id}" if shared else ref.id, {})[field] = plain(value)
    return {"name": stage.name, "changes": changes}
