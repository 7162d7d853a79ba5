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


def leading_to(case: Case, stage: int) -> list[int]:
    """The later markets that come before one, counted from 0. An alternative comes before no other."""
    return [n for n, earlier in enumerate(case.stages[:stage]) if earlier.probability is None]


def before_stage(case: Case, stage: int) -> Case:
    return reduce(apply_stage, (case.stages[n] for n in leading_to(case, stage)), replace(case, stages=()))


def as_of(case: Case, stages: int) -> Case:
    """The market that the later market with this number clears, counted from 1; for 0, the first market."""
    return apply_stage(before_stage(case, stages - 1), case.stages[stages - 1]) if stages else replace(case, stages=())
