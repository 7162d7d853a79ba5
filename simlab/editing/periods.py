"""Change the periods of a case, and with them every value that is given per period."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from simlab.case.checks import check_extent
from simlab.case.fields import Field, at, fields_of
from simlab.case.model import KINDS, PLURAL, Case, Change

Values = tuple[float, ...]


def with_periods(case: Case, periods: int) -> Case:
    """Growing repeats each pattern from its start; shrinking cuts it."""
    if periods == case.periods:
        return case
    check_extent(replace(case, periods=periods))
    return _resampled(case, periods, lambda values: tuple(values[t % len(values)] for t in range(periods)))


def merged(case: Case, groups: Sequence[Sequence[int]], weights: Sequence[float]) -> Case:
    """A period for each group of periods, with their mean values."""
    counts = [[at(case.period_weights, t) for t in group] for group in groups]

    def means(values: Values) -> Values:
        sums = (sum(values[t] * n for t, n in zip(*pair, strict=True)) for pair in zip(groups, counts, strict=True))
        return tuple(round(total / sum(count), 6) for total, count in zip(sums, counts, strict=True))

    return replace(_resampled(case, len(groups), means), period_weights=_series(tuple(map(float, weights))))


def _series(values: Values) -> Any:
    return values[0] if len(set(values)) == 1 else values


def _resampled(case: Case, periods: int, resample: Callable[[Values], Values]) -> Case:
    def resized(field: Field, value: Any) -> Any:
        if field.type == "blocks":
            return tuple(map(record, value))
        return _series(resample(value)) if field.type == "series" and isinstance(value, tuple) else value

    def record(old: Any) -> Any:
        fields = fields_of(old.__class__).values()
        return replace(old, **{field.attribute: resized(field, getattr(old, field.attribute)) for field in fields})

    def change(old: Change) -> Change:
        return old._replace(value=resized(fields_of(KINDS[old.ref.kind])[old.field], old.value))

    lists: dict[str, Any] = {plural: tuple(map(record, getattr(case, plural))) for plural in PLURAL.values()}
    stages = tuple(replace(stage, changes=tuple(map(change, stage.changes))) for stage in case.stages)
    return replace(record(case), periods=periods, stages=stages, **lists)
