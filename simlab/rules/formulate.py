"""A case as a program: the whole market, in the order it is written down."""

from simlab.case.model import Case
from simlab.case.write import record_to_dict
from simlab.errors import CaseError
from simlab.rules import balance, blocks, commitment, limits, loss_formula, losses, network, ramps, reserves, storage
from simlab.rules.formulation import Formulation


def formulate(case: Case) -> Formulation:
    _refuse_other_rules(case)
    market = Formulation(case)
    blocks.add_offers(market)
    blocks.add_bids(market)
    reserves.add_reserve_offers(market)
    commitment.add_commitment(market)
    limits.add_output_limits(market)
    limits.add_minimum_demand(market)
    ramps.add_ramp_limits(market)
    storage.add_storage(market)
    network.add_flows(market)
    network.add_power_flow(market)
    losses.add_line_losses(market)
    loss_formula.add_loss_formula(market)
    reserves.add_reserve_cover(market)
    balance.add_balances(market)
    return market


def _refuse_other_rules(case: Case) -> None:
    """The file format has room for these; clearing such a case without them would give wrong prices."""
    used = [key for key in record_to_dict(case.settings) if key in ("network", "pricing")]
    used += ["sequential"] * (case.settings.reserves == "sequential") + ["stages"] * bool(case.stages)
    if used:
        raise CaseError(f'This version of SimLab cannot clear a case that uses "{used[0]}". Remove it.')
