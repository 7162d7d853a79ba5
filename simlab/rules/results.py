"""Every quantity of a result, and the settlement, gathered from the rules."""

from simlab.case.model import DEVICES, Case
from simlab.program.solution import Solution
from simlab.rules import (
    balance,
    block_orders,
    blocks,
    carbon,
    commitment,
    contracts,
    convex_hull,
    firms,
    investment,
    loss_formula,
    losses,
    network,
    pricing,
    ramps,
    redispatch,
    scarcity,
    security,
    storage,
)
from simlab.rules.cleared import Cleared, Figures
from simlab.rules.formulation import Formulation
from simlab.rules.ledger import OPERATOR
from simlab.rules.quantity import Quantity
from simlab.rules.reserve import downward
from simlab.rules.reserve import results as reserve

QUANTITIES: dict[str, dict[str, Quantity]] = {
    kind: {} for kind in ("bus", *DEVICES, "line", "contract", "position", "owner", "market")
}
"""By kind and key. The order is that of the columns of tables, so a new rule goes last."""
for rule in (
    blocks,
    balance,
    network,
    storage,
    commitment,
    reserve,
    pricing,
    loss_formula,
    redispatch,
    scarcity,
    carbon,
    investment,
    contracts,
    firms,
    block_orders,
    convex_hull,
    security,
    downward,
):
    for quantity in rule.QUANTITIES:
        for kind in quantity.kinds.split():
            QUANTITIES[kind][quantity.key] = quantity
FIGURES = {kind: type(kind, (Figures,), own) for kind, own in QUANTITIES.items()}


def read_dispatch(market: Formulation, solution: Solution) -> Cleared:
    return Cleared(market.case, market, solution, FIGURES, _settle)


def _settle(cleared: Cleared) -> None:
    pricing.post_energy(cleared)
    network.post_rent(cleared)
    reserve.post_reserve(cleared)
    carbon.post_carbon(cleared)
    investment.post_capacity(cleared)
    contracts.post_contracts(cleared)
    commitment.post_uplift(cleared)
    redispatch.post_redispatch(cleared)
    _charge_loads(cleared)


def _charge_loads(cleared: Cleared) -> None:
    """Each load funds a share in proportion to the energy that it takes over the horizon."""
    ledger = cleared.ledger
    for purpose in ledger.purposes():
        if purpose.charge:
            taken = {
                load.ref: cleared.case.energy(max(mw, 0.0) for mw in cleared.loads[load.id].mw)
                for load in cleared.case.loads
            }
            total, bill = sum(taken.values()), ledger.received_by_period(OPERATOR, purpose)
            for load, energy in taken.items() if total > 1e-9 else ():
                ledger.post(load, OPERATOR, purpose.charge, [-each * energy / total for each in bill])


def case_warnings(case: Case) -> list[str]:
    """What a person should know before trusting any result of this case."""
    sources = (
        commitment.case_warnings,
        ramps.case_warnings,
        reserve.case_warnings,
        storage.case_warnings,
        carbon.case_warnings,
        investment.case_warnings,
        block_orders.case_warnings,
        security.case_warnings,
    )
    return [*case.import_warnings, *(sentence for source in sources for sentence in source(case))]


def result_warnings(cleared: Cleared) -> list[str]:
    return [sentence for source in (blocks.warnings, losses.warnings) for sentence in source(cleared)]
