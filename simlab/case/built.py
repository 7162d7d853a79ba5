"""A case with its candidates at some size."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from simlab.case.fields import fields_of, times
from simlab.case.model import PLURAL, Case, Ref

SIZES = ("MW", "MWh", "MW/h")
LEVELS = ("inflow_mw", "initial_mwh", "final_mwh", "min_level_mwh", "max_level_mwh")
"""What a store with `fixed_levels` keeps."""


def as_built(case: Case, built_mw: Mapping[Ref, float]) -> Case:
    """Every MW and MWh figure of a candidate scales with the share built, and nothing is left to invest in."""
    if not case.settings.investment:
        return case
    sized = {part.ref: _scaled(part, built_mw[part.ref] / part.size_mw) for part in case.candidates}
    lists: dict[str, Any] = {
        PLURAL[kind]: tuple(sized.get(part.ref, part) for part in getattr(case, PLURAL[kind]))
        for kind in {ref.kind for ref in sized}
    }
    return replace(case, settings=replace(case.settings, investment=False), **lists)


def _scaled(record: Any, share: float) -> Any:
    changes: dict[str, Any] = {}
    kept = LEVELS if getattr(record, "fixed_levels", False) else ()
    for field in fields_of(record.__class__).values():
        if not (value := getattr(record, field.attribute)) or field.key in kept:
            continue
        if field.type == "blocks":
            changes[field.attribute] = tuple(_scaled(block, share) for block in value)
        elif field.unit in SIZES:
            changes[field.attribute] = times(value, share)
    return replace(record, **changes)
