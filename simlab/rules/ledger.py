"""All the money of a market. Each payment has a payer and a payee, so the ledger always balances.

Everyone deals with the operator, who passes on all that it takes in.
"""

import operator
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from simlab.case.model import Ref

OPERATOR = Ref("operator", "Operator")
NETWORK = Ref("network", "Network")
"""Gets what energy leaves over that no single line has earned."""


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


ENERGY, RENT = Purpose("Energy"), Purpose("Rent")


class Payment(NamedTuple):
    payer: Ref
    payee: Ref
    purpose: Purpose
    amounts: Sequence[float]
    """One for each period; a negative one goes the other way."""


class Ledger:
    def __init__(self, periods: int) -> None:
        self.periods = periods
        self.payments: list[Payment] = []
        self._of: dict[Ref, dict[Purpose, list[Payment]]] = defaultdict(dict)

    def post(self, payer: Ref, payee: Ref, purpose: Purpose, amounts: Sequence[float]) -> None:
        if any(amounts):
            self.payments.append(payment := Payment(payer, payee, purpose, amounts))
            for party in (payer, payee):
                self._of[party].setdefault(purpose, []).append(payment)

    def purposes(self, party: Ref = OPERATOR) -> list[Purpose]:
        """What it pays or is paid for, in the order of posting."""
        return list(self._of.get(party, ()))

    def received(self, party: Ref, *purposes: Purpose) -> float:
        """Net, over the horizon. With no purpose named, for all that counts in its profit or surplus."""
        total = 0.0
        for purpose, payments in self._of.get(party, {}).items():
            if purpose in purposes if purposes else not purpose.apart:
                for _, payee, _, amounts in payments:
                    total += sum(amounts) if payee == party else -sum(amounts)
        return total

    def received_by_period(self, party: Ref, purpose: Purpose) -> list[float]:
        totals = [0.0] * (self.periods if purpose.by_period else 1)
        for _, payee, _, amounts in self._of.get(party, {}).get(purpose, ()):
            totals = list(map(operator.add if payee == party else operator.sub, totals, amounts))
        return totals
