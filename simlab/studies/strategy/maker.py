"""Who makes the price: one generator, or a firm with all that it owns. Either counts its contracts."""

from dataclasses import dataclass, replace

from simlab.case.fields import at
from simlab.case.model import Case, Contract, Device, Generator, Position, Ref
from simlab.editing.address import Address, component, owner_named, with_component
from simlab.errors import CaseError
from simlab.market.outcome import Cleared
from simlab.rules.contracts import sides
from simlab.rules.pricing import surplus


@dataclass(frozen=True)
class Maker:
    ref: Ref
    parts: tuple[Device, ...]
    units: tuple[Generator, ...]
    """Its generators in service."""

    @property
    def id(self) -> str:
        return self.ref.id

    @property
    def is_firm(self) -> bool:
        return self.ref.kind == "owner"

    @property
    def address(self) -> Address:
        """Of the quantity that it offers."""
        return Address("position", self.id, "mw") if self.is_firm else Address(*self.ref, "offer_limit_mw")

    def limit_mw(self, case: Case) -> float | None:
        """What it now offers at most, if it withholds."""
        if not self.is_firm:
            return case.components[self.ref].offer_limit_mw
        position = case.components.get(self.address.ref)
        return position and at(position.mw, 0)

    def offering(self, case: Case, mw: float | None) -> Case:
        """The case in which the market can buy only its cheapest `mw`; with `None`, everything."""
        if not self.is_firm:
            return with_component(case, replace(case.components[self.ref], offer_limit_mw=mw))
        if mw is None:
            return replace(case, positions=tuple(each for each in case.positions if each.id != self.id))
        return with_component(case, Position(id=self.id, mw=mw))

    def output(self, cleared: Cleared) -> list[float]:
        return cleared.summed([cleared.generators[unit.id].mw for unit in self.units])

    def contracts(self, case: Case) -> list[tuple[Contract, int]]:
        """Each with 1 if it is the buyer, and -1 if the seller."""
        own = {self.ref, *(part.ref for part in self.parts)}
        pairs = ((contract, sides(case, contract)) for contract in case.contracts)
        signed = ((contract, (buyer in own) - (seller in own)) for contract, (seller, buyer) in pairs)
        return [(contract, sign) for contract, sign in signed if sign]

    def profit(self, cleared: Cleared) -> float:
        hedged = sum(sign * cleared.of(contract.ref).payoff for contract, sign in self.contracts(cleared.case))
        return sum(surplus(cleared, part) for part in self.parts) + hedged


def maker_of(case: Case, ref: Ref) -> Maker:
    parts = owner_named(case, ref.id).parts if ref.kind == "owner" else (component(case, ref),)
    units = tuple(part for part in parts if isinstance(part, Generator) and part.in_service)
    if not units:
        problem = "has no generator in service" if ref.kind == "owner" else "is out of service"
        raise CaseError(
            f"{problem}, so it has nothing to offer. Put {'one' if ref.kind == 'owner' else 'it'} in service.",
            ref.title,
        )
    return Maker(ref, tuple(parts), units)
