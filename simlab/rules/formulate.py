"""A case as a program: the whole market, in the order it is written down."""

from simlab.case.model import Case
from simlab.program.optimum import optimise
from simlab.program.solution import Solution
from simlab.rules import (
    balance,
    block_orders,
    blocks,
    carbon,
    commitment,
    firms,
    investment,
    limits,
    loss_formula,
    losses,
    network,
    ramps,
    regulation,
    scarcity,
    security,
    storage,
    tightening,
)
from simlab.rules.formulation import Formulation
from simlab.rules.reserve import cover as reserves
from simlab.rules.reserve import downward
from simlab.rules.reserve.auction import formulate_auction


def formulate(case: Case, *, every_row: bool = True) -> Formulation:
    """If a reserve auction comes first and cannot clear, it stands for the market, which is then infeasible.

    Without `every_row`, those that seldom bind are left for `program/solve.py` to add as needed.
    """
    market = Formulation(case)
    if case.settings.reserves == "sequential":
        auction = formulate_auction(case)
        if (optimum := optimise(auction.program)) is None:
            return auction
        # Sharing a tie here would change what energy costs, and breaking a tie never changes the objective.
        market.auction = auction, Solution(auction.program, optimum, breaks_ties=False)
    blocks.add_offers(market)
    blocks.add_bids(market)
    block_orders.add_block_orders(market)
    scarcity.add_shedding(market)
    reserves.add_reserve_offers(market)
    reserves.add_reserve_bids(market)
    downward.add_down_offers(market)
    commitment.add_commitment(market)
    limits.add_output_limits(market)
    limits.add_minimum_demand(market)
    ramps.add_ramp_limits(market)
    regulation.add_regulation(market)
    storage.add_storage(market)
    network.add_flows(market)
    network.add_power_flow(market)
    losses.add_line_losses(market)
    loss_formula.add_loss_formula(market)
    reserves.add_reserve_cover(market)
    downward.add_down_requirement(market)
    carbon.add_carbon(market)
    firms.add_positions(market)
    investment.add_investment(market)
    investment.add_capacity_requirement(market)
    balance.add_balances(market)
    security.add_security(market)
    tightening.add_tighter_rows(market)
    if every_row and market.program.omitted:
        market.program.write(market.program.omitted.keys())
    return market
