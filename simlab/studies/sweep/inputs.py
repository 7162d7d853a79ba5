"""The numbers of a case that can be varied, in words, and a telling range for each."""

import math
from collections.abc import Iterator
from typing import Any

from simlab.case.fields import Field, at, fields_of
from simlab.case.model import Case, Load, Ref
from simlab.editing.address import Address, field_at, value_at

NUMBERS = ("number", "series", "integer")
RULES = Ref("settings", "")


def inputs_of(case: Case, ref: Ref) -> dict[Address, str]:
    """Those that the rules in force read, with their names. The most telling comes first."""
    if ref == RULES:
        found = {Address(*ref, field.key): field.label for field in _in_use(case, case.settings)}
        return found | {Address("case", "", "base_mva"): field_at(case, Address("case", "", "base_mva")).label}
    part, found = case.components[ref], {}
    if isinstance(part, Load) and (part.fixed_mw or not part.bids):
        found[Address(*ref, "fixed_mw")] = ""
    for field in _in_use(case, part, (*NUMBERS, "blocks")):
        addresses = [Address(*ref, field.key)]
        if field.type == "blocks":
            blocks = enumerate(getattr(part, field.attribute))
            addresses = [Address(*ref, field.key, n, inner.key) for n, each in blocks for inner in _in_use(case, each)]
        found |= {address: field_name(case, address) for address in addresses}
    return found


def _in_use(case: Case, record: Any, types: tuple[str, ...] = NUMBERS) -> Iterator[Field]:
    for field in fields_of(record.__class__).values():
        if field.type in types and field.applies_to(record) and case.settings.uses(field.rule):
            yield field


def field_name(case: Case, address: Address) -> str:
    """`Limit`, or `Offer 2 price`."""
    label = field_at(case, address).label
    if address.block is None:
        return label
    block = field_at(case, address.whole).label.removesuffix("s")
    return f"{block} {address.block + 1} {label if label.isupper() else label.lower()}"


def input_name(case: Case, address: Address) -> str:
    name = field_name(case, address) + ("" if address.period is None else f" in period {address.period + 1}")
    owner = address.id if address.kind in name.split() else address.ref.label  # Not "Fixed load of load City".
    return f"{name} of {owner}" if address.id else name


def usual_range(case: Case, address: Address) -> tuple[float, float]:
    """Wide enough to hold the present value and to show the market change."""
    field, value = field_at(case, address), value_at(case, address) or 0.0
    period, unit = address.period or 0, field.unit
    offers = [at(offer.price, period) for generator in case.generators for offer in generator.offers]
    supply = sum(generator.capacity_mw(period) for generator in case.generators if generator.in_service)
    reach = {"$/MWh": 1.25 * max(offers, default=0.0), "periods": case.periods, "°": 10.0, "%": 100.0}.get(unit, 0.0)
    reach = 2.5 * max(offers, default=0.0) if unit == "$/t" else reach
    if unit in ("MW", "MW/h", "MWh"):
        spare = abs(value) + supply - case.peak_demand_mw
        reach = 1.05 * spare if address.kind == "load" else case.peak_demand_mw
        reach = min(reach, 5 * abs(value)) if value else reach
    size = _round_up(max(1.5 * abs(value), reach) or (1000.0 if unit in ("$", "$/h") else 1.0))
    if address.field == "reactance" and value > 0:
        return size / 20, 2 * size
    low, high = max(-size if value < 0 or field.high <= 0 or unit == "°" else 0.0, field.low), min(size, field.high)
    return (math.ceil(low), math.ceil(high)) if field.type == "integer" else (low, high)


def _round_up(size: float) -> float:
    step = 10.0 ** math.floor(math.log10(size)) / 2
    return float(f"{math.ceil(size / step - 1e-9) * step:.3g}")
