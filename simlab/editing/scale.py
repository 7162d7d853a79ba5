"""Edits that multiply: demand, offer prices, or one field of many parts."""

from dataclasses import replace
from typing import Any

from pydantic import Field

from simlab.case.fields import Series, fields_of, plain
from simlab.case.model import Case, Ref
from simlab.editing.address import Address, component, field_at, value_at, with_value
from simlab.editing.desk import Desk, Edit
from simlab.editing.typed import read_number, read_typed


def scaled(value: Series, factor: float) -> Any:
    return tuple(scaled(each, factor) for each in value) if isinstance(value, tuple) else round(value * factor, 9)


class ScaleDemand(Edit):
    """Every quantity of the loads grows, and a sloped bid stretches, so the same prices buy that much more."""

    factor: float = Field(gt=0, le=100)

    def change(self, case: Case) -> Case:
        loads = []
        for load in case.loads:
            bids = (replace(bid, mw=scaled(bid.mw, self.factor), slope=bid.slope / self.factor) for bid in load.bids)
            least = None if load.min_mw is None else scaled(load.min_mw, self.factor)
            loads.append(replace(load, bids=tuple(bids), fixed_mw=scaled(load.fixed_mw, self.factor), min_mw=least))
        return replace(case, loads=tuple(loads))


class ScaleOffers(Edit):
    """The prices of these generators' offers."""

    generators: list[str]
    factor: float = Field(gt=0, le=100)

    def change(self, case: Case) -> Case:
        for name in self.generators:
            offers = component(case, Ref("generator", name)).offers
            dearer = (
                replace(o, price=scaled(o.price, self.factor), slope=scaled(o.slope, self.factor)) for o in offers
            )
            case = with_value(case, Address("generator", name, "offers"), plain(tuple(dearer)))
        return case


class SetMany(Edit):
    """One field of every selected part that has it. `*2` and `/2` scale each part's own value."""

    field: str
    block_field: str | None = None
    """With this, `field` holds blocks, and each of them is changed."""
    value: Any

    def apply(self, desk: Desk) -> Desk:
        case, typed = desk.case, str(self.value).strip()
        for part in (component(case, ref) for ref in desk.selection):
            if self.field == "id" or not (described := fields_of(part.__class__).get(self.field)):
                continue
            addresses = [Address(part.KIND, part.id, self.field)]
            if self.block_field:
                blocks = range(len(getattr(part, self.field))) if described.block else ()
                addresses = [Address(part.KIND, part.id, self.field, n, self.block_field) for n in blocks]
            for address in addresses:
                described = field_at(case, address)
                if typed[:1] not in ("*", "×", "/") or described.type not in ("number", "series"):
                    case = with_value(case, address, read_typed(described, self.value, case.periods))
                elif (old := value_at(case, address)) is not None:
                    case = with_value(case, address, plain(scaled(old, read_number("1" + typed, sums=True))))
        return replace(desk, case=case)
