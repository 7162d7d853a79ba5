"""Read or change any one value of a case, by its address."""

from dataclasses import replace
from typing import Any, NamedTuple

from simlab.case.checks import check_case
from simlab.case.fields import Field, at, fields_of
from simlab.case.model import PLURAL, Case, Component, Owner, Ref
from simlab.case.values import read_value, shown, suggestion
from simlab.errors import CaseError


class Address(NamedTuple):
    """`Address("generator", "Gas", "offers", 0, "price")`, or `Address("settings", "", "ramps")`.

    `kind` is a component's, or `settings` or `case`. Blocks and periods count from 0; no period means all of them.
    """

    kind: str
    id: str
    field: str
    block: int | None = None
    block_field: str | None = None
    period: int | None = None

    @property
    def ref(self) -> Ref:
        return Ref(self.kind, self.id)

    @property
    def whole(self) -> "Address":
        """The field, with all its blocks and periods."""
        return Address(self.kind, self.id, self.field)


def component(case: Case, ref: Ref) -> Any:
    """The component, or a `CaseError` that suggests the nearest name."""
    if ref not in case.components:
        names = (other.id for other in case.components if other.kind == ref.kind)
        raise CaseError(f"There is no {ref.kind} {shown(ref.id)}. {suggestion(ref.id, names)}")
    return case.components[ref]


def owner_named(case: Case, name: str) -> Owner:
    if name not in case.owners:
        advice = suggestion(name, case.owners) if case.owners else "Give some generators an owner first."
        raise CaseError(f"There is no owner {shown(name)}. {advice}")
    return case.owners[name]


def field_at(case: Case, address: Address) -> Field:
    return _locate(case, address)[1]


def value_at(case: Case, address: Address) -> Any:
    record, field = _locate(case, address)
    value = getattr(record, field.attribute)
    return value if address.period is None or value is None else at(value, address.period)


def with_value(case: Case, address: Address, raw: Any) -> Case:
    """A copy of the case with one value, given as JSON data, checked and changed.

    Renaming and changing the number of periods touch other values too, so they are edits of their own.
    """
    record, field = _locate(case, address)
    owner, where = _owner(case, address)
    if address.period is not None and field.type == "series" and case.periods > 1:
        old = getattr(record, field.attribute)
        if old is not None:
            raw = [raw if period == address.period else at(old, period) for period in range(case.periods)]
    if address.block is not None:
        where += f", {address.field.replace('_', ' ').removesuffix('s')} {address.block + 1}"
    record = replace(record, **{field.attribute: read_value(field, raw, case.periods, where)})
    if address.block is not None:
        blocks = list(getattr(owner, address.field))
        blocks[address.block] = record
        record = replace(owner, **{address.field: tuple(blocks)})
    if address.kind in PLURAL:
        return check_case(with_component(case, record))
    return check_case(record if address.kind == "case" else replace(case, settings=record))


def with_component(case: Case, part: Component) -> Case:
    """A copy of the case with the part in place of its namesake, or added at the end. Nothing is checked."""
    parts = {other.id: other for other in getattr(case, PLURAL[part.KIND])} | {part.id: part}
    changed: dict[str, Any] = {PLURAL[part.KIND]: tuple(parts.values())}
    return replace(case, **changed)


def _owner(case: Case, address: Address) -> tuple[Any, str]:
    if address.kind == "case":
        return case, "The case"
    if address.kind == "settings":
        return case.settings, "Settings"
    return component(case, address.ref), f'{address.kind.capitalize()} "{address.id}"'


def _locate(case: Case, address: Address) -> tuple[Any, Field]:
    record, where = _owner(case, address)
    field = _field(record, address.field, where)
    if address.period is not None and not 0 <= address.period < case.periods:
        raise CaseError(f"there is no period {address.period + 1}. Choose from 1 to {case.periods}.", where)
    if address.block is None:
        return record, field
    if field.type != "blocks" or not 0 <= address.block < len(getattr(record, field.attribute)):
        raise CaseError(f"there is no block {address.block + 1}. Add it first.", f"{where}, {field.key}")
    block = getattr(record, field.attribute)[address.block]
    return block, _field(block, address.block_field or "", where)


def _field(record: Any, key: str, where: str) -> Field:
    fields = fields_of(record.__class__)
    if key not in fields:
        raise CaseError(f"unknown field {shown(key)}. {suggestion(key, fields)}", where)
    return fields[key]
