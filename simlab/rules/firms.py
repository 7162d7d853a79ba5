"""Owners: what their parts produce and earn together, and the output to which a firm with market power holds them."""

from dataclasses import replace

from simlab.case.fields import at
from simlab.case.model import Owner
from simlab.program.described import ConstraintFamily, total
from simlab.rules.cleared import Cleared
from simlab.rules.contracts import CONTRACT
from simlab.rules.formulation import LAST_RESORT, Formulation
from simlab.rules.pricing import surplus
from simlab.rules.quantity import Quantity, series

WITHHOLDING = ConstraintFamily(
    key="firm_output",
    name="Output limit of firm {id}",
    symbol="ϑ",
    meaning="The firm lets its generators produce no more than this. The dual is its mark-up.",
    general="Σ_{g,b of o} p_{g,b} ≤ Q^{firm}_{o}",
    relax="One more MW from this firm",
    field="mw",
    price_weight=LAST_RESORT,
    blame="{ids} withholds its output",
    firmness=1e4,
)
CHOSEN_OUTPUT = replace(
    WITHHOLDING,
    name="Chosen output of firm {id}",
    meaning="The firm has its generators produce just this much. The dual is its marginal cost less the price.",
    general="Σ_{g,b of o} p_{g,b} = Q^{firm}_{o}",
    relax="One MW less from this firm",
    field="",
    price_weight=0.0,
    broken=("Firm {id} falls {amount} short of its chosen output", "Firm {id} must pass its chosen output by {amount}"),
    remedy=("Lower its position.", "Raise its position."),
)


def add_positions(market: Formulation) -> None:
    for position in market.case.positions:
        for t in market.periods:
            output = total(
                block for unit in market.case.owners[position.id].units for block in market.blocks[unit.ref, t]
            )
            family = CHOSEN_OUTPUT if position.exact else WITHHOLDING
            market.program.constrain(
                family, position.ref, t, output, "=" if position.exact else "<=", at(position.mw, t)
            )


def _contracts(cleared: Cleared, owner: Owner) -> float:
    return sum(cleared.ledger.received(party.ref, CONTRACT) for party in (owner, *owner.parts))


def _profit(cleared: Cleared, owner: Owner) -> float:
    return sum(surplus(cleared, part) for part in owner.parts) + _contracts(cleared, owner)


# fmt: off
QUANTITIES = [
    series("owner", "mw", "Generation", "MW", "The output of its generators.",
           lambda cleared, owner: cleared.summed([cleared.generators[unit.id].mw for unit in owner.units])),
    Quantity("owner", "profit", "Profit", "$", "Its parts' profit or surplus, plus its contracts.", _profit),
    Quantity("owner", "contract_payoff", "From contracts", "$", "Part of its profit.", _contracts),
]
