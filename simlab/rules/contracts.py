"""Futures, options and transmission rights. They move money after the market has cleared, and change no dispatch."""

from collections import defaultdict

from simlab.case.fields import at
from simlab.case.model import Case, Contract, Ref
from simlab.rules.cleared import Cleared
from simlab.rules.ledger import NETWORK, Purpose
from simlab.rules.physical import carried
from simlab.rules.quantity import Quantity, received

CONTRACT = Purpose("Contract", apart=True, private=True)


def spread(contract: Contract, prices: dict[str, float], period: int) -> float:
    """What the buyer gets for each MWh at these prices."""
    if contract.kind == "ftr":
        return prices[contract.to_bus or ""] - prices[contract.from_bus or ""]
    above = prices[contract.bus or ""] - at(contract.strike, period)
    return max(above, 0.0) if contract.kind == "call" else above


def buses_of(contract: Contract) -> list[str]:
    return [bus or "" for bus in ((contract.from_bus, contract.to_bus) if contract.kind == "ftr" else (contract.bus,))]


def sides(case: Case, contract: Contract) -> tuple[Ref, Ref]:
    """Its seller and its buyer. The grid sells the rights."""
    seller = NETWORK if contract.kind == "ftr" else case.parties(contract.seller or "")[0]
    return seller, case.parties(contract.buyer)[0]


def _payoffs(cleared: Cleared, contract: Contract) -> list[float]:
    """It settles on the first market, in the periods in which its buses have a price."""
    payoffs = cleared.zeros()
    for t in () if cleared.before else cleared.market.periods:
        prices = {bus: cleared.buses[bus].price[t] for bus in buses_of(contract)}
        if None not in prices.values():
            payoffs[t] = spread(contract, prices, t) * at(contract.mw, t) * cleared.case.weighted_hours[t]
    return payoffs


def post_contracts(cleared: Cleared) -> None:
    for contract in cleared.case.contracts:
        cleared.ledger.post(*sides(cleared.case, contract), CONTRACT, _payoffs(cleared, contract))


def overloads_of_rights(cleared: Cleared) -> tuple[dict[str, list[float]], list[str]]:
    """If all rights flowed at once, without losses: by how much lines would be overloaded, and the buses cut off."""
    if "rights" not in cleared.shared:
        case, injections = cleared.built, [defaultdict[str, float](float) for _ in cleared.market.periods]
        for right in (contract for contract in case.contracts if contract.kind == "ftr"):
            for t, net in enumerate(injections):
                net[right.from_bus or ""] += at(right.mw, t)
                net[right.to_bus or ""] -= at(right.mw, t)
        found = carried(case, injections, {}) if any(injections) else None
        cleared.shared["rights"] = (found.overloads, found.stranded) if found else ({}, [])
    return cleared.shared["rights"]


# fmt: off
QUANTITIES = [
    Quantity("contract", "payoff", "Payoff", "$", "To the buyer.", lambda c, contract: sum(_payoffs(c, contract))),
    Quantity("generator load storage", "contract_payoff", "From contracts", "$",
             "What the contracts that name it pay it. Its profit or surplus leaves this out.", received(CONTRACT),
             detail=True),
    Quantity("market", "ftr_payment", "Owed to rights", "$", "What the grid pays the holders of transmission rights.",
             lambda cleared, case: 0.0 - cleared.ledger.received(NETWORK, CONTRACT), detail=True),
    Quantity("market", "ftr_feasible", "Rights are feasible", "", "True if all the rights could flow at once.",
             lambda cleared, case: not any(overloads_of_rights(cleared)), detail=True),
]
