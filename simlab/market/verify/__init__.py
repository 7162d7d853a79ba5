"""A second opinion on each result, written apart from the rules.

Nothing here imports a rule or reads the program's rows. It works from the case and the reported numbers, and
treats the shadow prices as a certificate to be checked: a feasible dispatch with such prices is optimal.
"""

from dataclasses import replace

from simlab.market.outcome import Check, Cleared, Relaxation
from simlab.market.verify import clearing, grid, hull, losses, money, participants, policy, reserve, security, time
from simlab.market.verify.audit import Audit


def verify(cleared: Cleared, relaxation: Relaxation | None = None) -> list[Check]:
    # The dispatch is the best at the prices of its own decisions, whichever prices are paid.
    audit = Audit(replace(cleared, hull=None) if cleared.hull else cleared, relaxation)
    _check_dispatch(audit)
    policy.check_investment(audit, _check_dispatch)
    if cleared.hull:
        faults, audit = audit.faults, Audit(cleared, relaxation)
        audit.faults = faults
        hull.check_hull(audit, relaxation, _check_dispatch)
    money.check_money(audit)
    return [Check(name, faults) for name, faults in audit.faults.items()]


def _check_dispatch(audit: Audit) -> None:
    participants.check_limits(audit)
    policy.check_carbon(audit)
    policy.check_positions(audit)
    clearing.check_block_orders(audit)
    clearing.check_regulation(audit)
    time.check_ramps(audit)
    time.check_commitment(audit)
    time.check_storage(audit)
    reserve.check_reserve(audit)
    losses.check_line_losses(audit)
    grid.check_balance(audit, losses.formula_losses(audit))
    grid.check_loops(audit)
    security.check_security(audit)
    grid.check_lines(audit)
    participants.check_blocks(audit)
    policy.check_shedding(audit)
