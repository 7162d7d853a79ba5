"""The objective is what the offers and bids say, and the settlement shares out exactly that."""

from itertools import pairwise
from typing import Any

from simlab.case.fields import at
from simlab.case.model import Block
from simlab.market.verify.audit import MONEY, Audit
from simlab.text import fixed


def check_money(audit: Audit) -> None:
    cleared, hours = audit.cleared, audit.case.hours
    cost = sum(
        _area(unit.offers, sold.offers) + unit.fixed_cost_per_h * sum(sold.on) for unit, sold in audit.generators
    )
    for unit, sold in audit.generators if audit.case.settings.commitment else ():
        states = [bool(unit.initial_mw), *sold.on]
        switches = [now for before, now in pairwise(states) if now != before]
        cost += (unit.startup_cost * switches.count(True) + unit.shutdown_cost * switches.count(False)) / hours
    cost += sum(store.cost_per_mwh * max(mw, 0.0) for store, used in audit.storage for mw in used.mw)
    cost += sum(
        _area(part.reserve_offers, result.reserve_offers) for part, result in audit.participants if part.reserve_offers
    )
    benefit = sum(_area(load.bids, bought.bids) for load, bought in audit.loads if load.bids)
    rent = sum(flow.rent for _, flow in audit.lines)
    no_line_rent = audit.case.settings.losses == "formula" or audit.case.settings.pricing == "pay_as_bid"
    if no_line_rent:
        rent = cleared.totals.grid_revenue
    prices = {node: cleared.buses[bus].price for bus, node in audit.node.items()}
    free = sum(
        hours * amount * (prices[key.ref][key.period] or 0.0)
        for key, amount in audit.relaxed.items()
        if key.family == "balance" and not no_line_rent
    )
    shares = sum(sold.profit for _, sold in audit.generators) + sum(bought.surplus for _, bought in audit.loads)
    shares += sum(used.profit for _, used in audit.storage)
    shares -= cleared.totals.reserve_payment
    on_top = cleared.totals.reserve_payment + cleared.totals.uplift + (cleared.totals.redispatch_cost or 0.0)
    payers = [bought for _, bought in audit.loads if on_top and max(bought.mw) > 1e-9]
    charged = sum(bought.reserve_charge + bought.uplift_charge + bought.redispatch_charge for bought in payers)
    turnover = sum(abs(sold.revenue) + abs(sold.cost) for _, sold in audit.generators) + abs(cleared.totals.benefit)
    for what, found, reported in (
        ("The cost of the cleared offers", cost * hours, cleared.totals.cost),
        ("The benefit of the cleared bids", benefit * hours, cleared.totals.benefit),
        ("The rent of the lines", rent + free, cleared.totals.grid_revenue),
        ("What loads are charged on top", on_top if payers else 0.0, charged),
        ("The sum of everyone's surplus", shares + rent + free, cleared.objective),
    ):
        if abs(found - reported) > 1e-3 + 1e-7 * (turnover + abs(found)):
            audit.faults[MONEY].append(f"{what} is {fixed(found)}, but {fixed(reported)} is reported.")


def _area(blocks: tuple[Block, ...], cleared: list[Any]) -> float:
    return sum(
        (at(block.price, t) + getattr(block, "slope", 0.0) * mw / 2) * mw
        for block, amounts in zip(blocks, cleared, strict=True)
        for t, mw in enumerate(amounts.mw)
    )
