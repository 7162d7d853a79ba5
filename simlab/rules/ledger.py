"""All the money of a market. Each payment has a payer and a payee, so the ledger always balances.

In the market everyone deals with the operator, who passes on all that it takes in.
"""

import operator
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from simlab.case.model import Ref

OPERATOR = Ref("operator", "Operator")
NETWORK = Ref("network", "Network")
"""Gets what energy leaves over that no single line has earned."""
GOVERNMENT = Ref("government", "Government")


@dataclass(frozen=True, eq=False)
class Purpose:
    """What a payment is for."""

    label: str
    apart: bool = False
    """Settled outside the market, and so no part of anyone's profit or surplus."""
    by_period: bool = True
    """If false, each payment is one amount for the whole horizon."""
    charge: "Purpose | None" = None
    """The separate charge by which loads fund it."""
    private: bool = False
    """Agreed between the parties, so the market's own sums leave it out."""


ENERGY, RENT = Purpose("Energy"), Purpose("Rent")
Entry = tuple[float, Sequence[float]]
"""1 if received and -1 if paid, and the amounts."""


class Ledger:
    def __init__(self, periods: int) -> None:
        self.periods = periods
        self.payments: list[tuple[Ref, Ref, Purpose, Sequence[float]]] = []
        """Payer, payee, purpose and an amount for each period. A negative amount goes the other way."""
        self._accounts: dict[Ref, dict[Purpose, list[Entry]]] = defaultdict(dict)

    def post(self, payer: Ref, payee: Ref, purpose: Purpose, amounts: Sequence[float]) -> None:
        if any(amounts):
            self.payments.append((payer, payee, purpose, amounts))
            self._accounts[payer].setdefault(purpose, []).append((-1.0, amounts))
            self._accounts[payee].setdefault(purpose, []).append((1.0, amounts))

    def purposes(self, party: Ref = OPERATOR) -> list[Purpose]:
        """What it pays or is paid for, in the order of posting."""
        return list(self._accounts.get(party, ()))

    def all_purposes(self) -> list[Purpose]:
        return list(dict.fromkeys(purpose for _, _, purpose, _ in self.payments))

    def received(self, party: Ref, purpose: Purpose | None = None) -> float:
        """Net, over the horizon. With no purpose named, for all that counts in its profit or surplus."""
        net, account = 0.0, self._accounts.get(party, {})
        for each in (purpose,) if purpose else account:
            for sign, amounts in account.get(each, ()) if purpose or not each.apart else ():
                net += sign * sum(amounts)
        return net

    def received_by_period(self, party: Ref, purpose: Purpose) -> Sequence[float]:
        if not (entries := self._accounts.get(party, {}).get(purpose)):
            return [0.0] * self.periods
        signs, payments = zip(*entries, strict=True)
        return [sum(map(operator.mul, signs, amounts), 0.0) for amounts in zip(*payments, strict=True)]
