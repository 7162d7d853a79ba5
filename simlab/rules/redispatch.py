"""Redispatch is paid at cost: whoever moves gets what its cost rises by, or pays back what it saves."""

import operator
from functools import partial

from simlab.case.model import Case, Ref
from simlab.rules.cleared import Cleared
from simlab.rules.ledger import OPERATOR, Purpose
from simlab.rules.quantity import Quantity, received

REDISPATCH_CHARGE = Purpose("Redispatch charge", apart=True)
REDISPATCH = Purpose("Redispatch", apart=True, charge=REDISPATCH_CHARGE)


def post_redispatch(cleared: Cleared) -> None:
    for part in cleared.case.devices if cleared.redispatch else ():
        amounts = cleared.settled(_extra_cost, part.ref)
        cleared.ledger.post(OPERATOR, part.ref, REDISPATCH, [round(amount, 7) for amount in amounts])


def _extra_cost(cleared: Cleared, ref: Ref) -> list[float]:
    if not (cleared.redispatch and (mended := cleared.redispatch.mended)):
        return cleared.zeros()
    # What was shed or built stays so.
    after = cleared.summed([mended.objective_terms(ref, "cost", "tax"), cleared.objective_terms(ref, "shed", "built")])
    return list(map(operator.sub, after, cleared.objective_terms(ref, "cost", "tax")))


def _cost(cleared: Cleared, case: Case) -> float | None:
    if not (cleared.redispatch and cleared.redispatch.mended):
        return None
    return round(sum([sum(_extra_cost(cleared, part.ref)) for part in case.devices], 0.0), 7) + 0.0


# fmt: off
_result = partial(Quantity, rule="redispatch")
QUANTITIES = [
    _result("load", "redispatch_charge", "Redispatch charge", "$", "Its share of the cost of redispatch, by energy.",
            received(REDISPATCH_CHARGE, -1)),
    _result("market", "redispatch_cost", "Redispatch cost", "$",
            "Null in a nodal market, or if no dispatch can serve the same loads.", _cost),
]
