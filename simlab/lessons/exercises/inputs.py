"""The numbers of a case that an exercise may vary, and round values for them."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal
from random import Random
from typing import Any, NamedTuple

from simlab.case.fields import Field, fields_of
from simlab.case.model import PLURAL, Case, Ref

VARIED_UNITS = ("MW", "MWh", "MW/h", "t", "$", "$/h", "$/MWh", "$/MW", "$/t")
"""Amounts and prices. Reactances, efficiencies and slopes stay as the author chose them, to keep the sums easy."""
SETTINGS = Ref("settings", "")


class Input(NamedTuple):
    ref: Ref
    path: tuple[str | int, ...]
    """The field, with any block and period."""
    unit: str
    value: float

    @property
    def is_money(self) -> bool:
        return self.unit.startswith("$")


def matters(case: Case, record: object, field: Field) -> bool:
    """Whether the market reads this field. Setting a cap or a tax is what switches its rule on."""
    return field.applies_to(record) and case.uses(field.rule)


def inputs_of(case: Case) -> list[Input]:
    found: list[Input] = []

    def note(each: Input) -> float:
        found.append(each)
        return each.value

    _mapped(case, note)
    return found


def with_inputs(case: Case, values: Mapping[Input, float]) -> Case:
    """Nothing is checked."""
    return _mapped(case, lambda each: values.get(each, each.value))


def round_value_near(value: float, spread: float, random: Random) -> float:
    """Within about `spread` of it as a share, on the same side of 0, in steps of 1, 5, 10, 50 and so on."""
    size = Decimal(str(abs(value)))
    step = Decimal(1).scaleb(size.adjusted() - 1)
    if size >= 30 * step:
        step *= 5
    if size >= 1:
        step = max(step, Decimal(1))
    reach = max(1, round(float(size / step) * spread))
    # Of Random's methods, only random() is promised to give the same numbers in every version of Python.
    steps = round(size / step) - reach + int(random.random() * (2 * reach + 1))
    return float(max(1, steps) * step) * (1 if value > 0 else -1)


def _mapped(case: Case, new_value: Callable[[Input], float]) -> Case:
    def visit(record: Any, ref: Ref, path: tuple[str | int, ...] = ()) -> Any:
        changes: dict[str, Any] = {}
        for key, field in fields_of(record.__class__).items():
            value = getattr(record, field.attribute)
            if value is None or not matters(case, record, field):
                continue
            if field.type == "blocks":
                changes[field.attribute] = tuple(visit(block, ref, (key, n)) for n, block in enumerate(value))
            elif field.unit in VARIED_UNITS and isinstance(value, tuple):
                by_period = (Input(ref, (*path, key, t), field.unit, each) for t, each in enumerate(value))
                changes[field.attribute] = tuple(map(new_value, by_period))
            elif field.unit in VARIED_UNITS and (value or field.always_written):
                changes[field.attribute] = new_value(Input(ref, (*path, key), field.unit, value))
        return replace(record, **changes)

    parts: dict[str, Any] = {
        plural: tuple(visit(part, part.ref) if getattr(part, "in_service", True) else part for part in listed)
        for plural in PLURAL.values()
        if (listed := getattr(case, plural))
    }
    return replace(case, settings=visit(case.settings, SETTINGS), **parts)
