"""The same market with other firms, or other contracts."""

from dataclasses import replace
from itertools import count
from typing import Any

from simlab.case.model import Case, Contract, Load
from simlab.market.outcome import Cleared

MONOPOLY = "Monopoly"


def competitive(case: Case) -> Case:
    return replace(case, positions=(), stages=())


def monopoly(case: Case) -> Case:
    """The firms that generate merge, and keep their contracts."""
    merged = {name for name, owner in case.owners.items() if owner.units}

    def renamed(record: Any, *keys: str) -> Any:
        return replace(record, **{key: MONOPOLY for key in keys if getattr(record, key) in merged})

    lists = {
        key: tuple(renamed(part, "owner") for part in getattr(case, key)) for key in ("generators", "loads", "storage")
    }
    contracts = tuple(renamed(contract, "buyer", "seller") for contract in case.contracts)
    return replace(competitive(case), contracts=contracts, **lists)  # type: ignore[arg-type]


def covered(competition: Cleared, share: float) -> Case:
    """In place of the case's contracts, each firm has sold forward this share of its competitive output."""
    case, contracts = competition.case, []
    taken = {*case.owners, *(part.id for part in case.devices)}
    name = next(name for n in count(1) if (name := f"Trader {n}") not in taken)
    for owner in (owner for owner in case.owners.values() if owner.units):
        sold = tuple(share * mw for mw in competition.of(owner.ref).mw)
        contracts.append(Contract(id=owner.id, buyer=name, seller=owner.id, bus=owner.units[0].bus, mw=sold))
    return replace(case, loads=(*case.loads, Load(id=name, bus=case.buses[0].id)), contracts=tuple(contracts))
