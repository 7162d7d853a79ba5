"""Change the number of periods of a case, and with it every value that is given per period."""

from dataclasses import replace
from typing import Any

from simlab.case.checks import check_extent
from simlab.case.fields import Field, fields_of
from simlab.case.model import KINDS, PLURAL, Case, Change


def with_periods(case: Case, periods: int) -> Case:
    """Growing repeats each pattern from its start; shrinking cuts it."""

    def resized(field: Field, value: Any) -> Any:
        if field.type == "blocks":
            return tuple(map(record, value))
        if field.type != "series" or not isinstance(value, tuple):
            return value
        values = tuple(value[t % len(value)] for t in range(periods))
        return values[0] if len(set(values)) == 1 else values

    def record(old: Any) -> Any:
        fields = fields_of(old.__class__).values()
        return replace(old, **{field.attribute: resized(field, getattr(old, field.attribute)) for field in fields})

    def change(old: Change) -> Change:
        return old._replace(value=resized(fields_of(KINDS[old.ref.kind])[old.field], old.value))

    if periods == case.periods:
        return case
    check_extent(replace(case, periods=periods))
    lists: dict[str, Any] = {plural: tuple(map(record, getattr(case, plural))) for plural in PLURAL.values()}
    stages = tuple(replace(stage, changes=tuple(map(change, stage.changes))) for stage in case.stages)
    return replace(case, periods=periods, stages=stages, **lists)
