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


class Ledger:
    def __init__(self, periods: int) -> None:
        self.periods = periods
        self.payments: list[tuple[Ref, Ref, Purpose, Sequence[float]]] = []
        """Payer, payee, purpose and an amount for each period. A negative amount goes the other way."""
        self._net: dict[Ref, dict[Purpose, Sequence[float]]] = defaultdict(dict)

    def post(self, payer: Ref, payee: Ref, purpose: Purpose, amounts: Sequence[float]) -> None:
        if any(amounts):
            self.payments.append((payer, payee, purpose, amounts))
            self._add(self._net[payer], purpose, list(map(operator.neg, amounts)))
            self._add(self._net[payee], purpose, amounts)

    @staticmethod
    def _add(account: dict[Purpose, Sequence[float]], purpose: Purpose, amounts: Sequence[float]) -> None:
        account[purpose] = list(map(operator.add, account[purpose], amounts)) if purpose in account else amounts

    def purposes(self, party: Ref = OPERATOR) -> list[Purpose]:
        """What it pays or is paid for, in the order of posting."""
        return list(self._net.get(party, ()))

    def all_purposes(self) -> list[Purpose]:
        return list(dict.fromkeys(purpose for _, _, purpose, _ in self.payments))

    def received(self, party: Ref, purpose: Purpose | None = None) -> float:
        """Net, over the horizon. With no purpose named, for all that counts in its profit or surplus."""
        account = self._net.get(party, {})
        if purpose:
            return sum(account.get(purpose, ()), 0.0)
        return sum([sum(amounts) for each, amounts in account.items() if not each.apart], 0.0)

    def received_by_period(self, party: Ref, purpose: Purpose) -> Sequence[float]:
        return self._net.get(party, {}).get(purpose) or [0.0] * self.periods
