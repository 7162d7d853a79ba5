"""A second opinion on each result, written apart from the rules.

Nothing here imports a rule or reads the program's rows. It works from the case and the reported numbers, and
treats the shadow prices as a certificate to be checked: a feasible dispatch with such prices is optimal.
"""

from simlab.market.outcome import Check, Cleared, Relaxation
from simlab.market.verify import grid, losses, money, participants, policy, reserve, time
from simlab.market.verify.audit import Audit


def verify(cleared: Cleared, relaxation: Relaxation | None = None) -> list[Check]:
    audit = Audit(cleared, relaxation)
    _check_dispatch(audit)
    policy.check_investment(audit, _check_dispatch)
    money.check_money(audit)
    return [Check(name, faults) for name, faults in audit.faults.items()]


def _check_dispatch(audit: Audit) -> None:
    participants.check_limits(audit)
    policy.check_carbon(audit)
    policy.check_positions(audit)
    time.check_ramps(audit)
    time.check_commitment(audit)
    time.check_storage(audit)
    reserve.check_reserve(audit)
    losses.check_line_losses(audit)
    grid.check_balance(audit, losses.formula_losses(audit))
    grid.check_loops(audit)
    grid.check_lines(audit)
    participants.check_blocks(audit)
    policy.check_shedding(audit)
