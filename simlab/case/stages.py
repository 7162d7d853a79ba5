"""The case as each later market finds it."""

from dataclasses import replace
from functools import reduce
from typing import Any

from simlab.case.fields import fields_of
from simlab.case.model import KINDS, PLURAL, Case, Stage

FIRST_MARKET = "Day-ahead"
"""What the case's own market is called beside its later ones."""


def apply_stage(case: Case, stage: Stage) -> Case:
    """The market that a stage clears."""
    parts = dict(case.components)
    for ref, key, value in stage.changes:
        parts[ref] = replace(parts[ref], **{fields_of(KINDS[ref.kind])[key].attribute: value})
    lists: dict[str, Any] = {name: tuple(parts[part.ref] for part in getattr(case, name)) for name in PLURAL.values()}
    return replace(case, stages=(), **lists)


def as_of(case: Case, stages: int) -> Case:
    """The case once its first `stages` later markets have made their changes."""
    return reduce(apply_stage, case.stages[:stages], replace(case, stages=()))
