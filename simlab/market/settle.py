"""Who pays and who is paid. Where a bus has no price, no money changes hands there."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace

from simlab.case.fields import at
from simlab.case.model import PLURAL, Block
from simlab.market.outcome import (
    Cleared,
    ClearedBlock,
    ClearedGenerator,
    ClearedLine,
    ClearedLoad,
    ClearedStorage,
    Totals,
)

Prices = Sequence[float | None]
Trader = ClearedGenerator | ClearedLoad | ClearedStorage
Holder = ClearedGenerator | ClearedLoad


def settle(cleared: Cleared) -> None:
    """Fill in the money of a freshly read dispatch."""
    traders: list[Trader] = [*cleared.generators.values(), *cleared.loads.values(), *cleared.storage.values()]
    for trader in traders:
        trader.paid_price = list(trader.price)
    if cleared.case.settings.pricing == "pay_as_bid":
        _price_as_bid(cleared)
    _pay(cleared, None)


def settle_change(before: Cleared, whole: Cleared) -> Cleared:
    """A later market: its positions are whole, and its money is that of the change from `before`."""
    stage = replace(whole, **{name: deepcopy(getattr(whole, name)) for name in PLURAL.values()})
    stage.benefit, stage.cost = whole.benefit - before.benefit, whole.cost - before.cost
    for name, unit in stage.generators.items():
        earlier = before.generators[name]
        unit.cost -= earlier.cost
        unit.fixed_cost -= earlier.fixed_cost
        unit.reserve_cost -= earlier.reserve_cost
    for name, load in stage.loads.items():
        load.benefit -= before.loads[name].benefit
        load.reserve_cost -= before.loads[name].reserve_cost
    _pay(stage, before)
    return stage


def _price_as_bid(cleared: Cleared) -> None:
    """Storage makes no offer, so like the loads it trades at the period's average."""
    buyers: list[Trader] = [*cleared.loads.values(), *cleared.storage.values()]
    for t in cleared.market.periods:
        bill = 0.0
        for unit in cleared.case.generators:
            sold = cleared.generators[unit.id]
            bill += (asked := _as_offered(unit.offers, sold.offers, t))
            sold.paid_price[t] = asked / sold.mw[t] if sold.mw[t] > 1e-9 else None
        bought = sum(load.mw[t] for load in cleared.loads.values()) - sum(s.mw[t] for s in cleared.storage.values())
        for buyer in buyers:
            buyer.paid_price[t] = bill / bought if abs(bought) > 1e-6 else None


def _as_offered(blocks: Sequence[Block], taken: list[ClearedBlock], t: int) -> float:
    return sum(
        (at(block.price, t) + getattr(block, "slope", 0.0) * part.mw[t] / 2) * part.mw[t]
        for block, part in zip(blocks, taken, strict=True)
    )


def _pay(cleared: Cleared, before: Cleared | None) -> None:
    """Money for the quantities, less those of `before` if there is an earlier market."""
    case, as_bid = cleared.case, cleared.case.settings.pricing == "pay_as_bid"

    def value(prices: Prices, mw: Sequence[float]) -> float:
        return case.hours * sum([(prices[t] or 0.0) * amount for t, amount in enumerate(mw) if amount], 0.0)

    def worth(prices: Prices, plural: str, name: str, quantity: str = "mw") -> float:
        now = value(prices, getattr(getattr(cleared, plural)[name], quantity))
        if before is None:
            return now
        # As bid, there is no one price for a change: each side settles the difference between its two bills.
        earlier = getattr(before, plural)[name]
        return now - value(earlier.paid_price if as_bid else prices, getattr(earlier, quantity))

    def for_reserve(holder: Holder, plural: str, name: str) -> float:
        return (
            holder.reserve_cost
            if as_bid or not cleared.islands
            else worth(holder.reserve_price, plural, name, "reserve_mw")
        )

    for name, unit in cleared.generators.items():
        unit.revenue, unit.reserve_revenue = (
            worth(unit.paid_price, "generators", name),
            for_reserve(unit, "generators", name),
        )
        unit.profit = unit.revenue + unit.reserve_revenue - unit.cost
        unit.uplift = -unit.profit if unit.profit < -1e-6 and before is None else 0.0
    for name, load in cleared.loads.items():
        load.payment, load.reserve_revenue = worth(load.paid_price, "loads", name), for_reserve(load, "loads", name)
        load.surplus = load.benefit - load.payment + load.reserve_revenue - load.reserve_cost
    for name, store in cleared.storage.items():
        store.revenue = worth(store.paid_price, "storage", name)
    for line in () if as_bid else case.lines:
        ends = cleared.buses[line.from_bus].price, cleared.buses[line.to_bus].price
        earned = _rent(cleared.lines[line.id], *ends) - (_rent(before.lines[line.id], *ends) if before else 0.0)
        cleared.lines[line.id].rent = case.hours * earned
    cleared.totals = _totals(cleared)


def _rent(flow: ClearedLine, bought: Prices, sold: Prices) -> float:
    rent = 0.0
    for t, mw in enumerate(flow.to_mw):
        rent += (sold[t] or 0.0) * mw - (bought[t] or 0.0) * flow.from_mw[t]
    return rent


def _totals(cleared: Cleared) -> Totals:
    units, loads, stores = cleared.generators.values(), cleared.loads.values(), cleared.storage.values()
    paid, received = sum((load.payment for load in loads), 0.0), sum((unit.revenue for unit in units), 0.0)
    stored = sum((store.revenue for store in stores), 0.0)
    made, taken = sum(sum(unit.mw) for unit in units), sum(sum(load.mw) for load in loads)
    lost = sum(sum(line.loss_mw) for line in cleared.lines.values())
    if cleared.case.settings.losses == "formula":
        lost = made + sum(sum(store.mw) for store in stores) - taken
    holders: list[Holder] = [*units, *loads]
    hours = cleared.case.hours
    return Totals(
        generation_mwh=hours * made,
        load_mwh=hours * taken,
        loss_mwh=hours * lost,
        reserve_mwh=hours * sum(sum(holder.reserve_mw) for holder in holders),
        reserve_payment=sum((holder.reserve_revenue for holder in holders), 0.0),
        load_payment=paid,
        generator_revenue=received,
        storage_revenue=stored,
        grid_revenue=paid - received - stored,
        uplift=sum((unit.uplift for unit in units), 0.0),
        redispatch_cost=cleared.redispatch.cost if cleared.redispatch else None,
    )
