"""The objective is what the offers and bids say, and the settlement shares out exactly that."""

from itertools import pairwise
from typing import Any

from simlab.case.fields import at
from simlab.case.model import Block
from simlab.market.verify.audit import MONEY, Audit
from simlab.text import fixed


def check_money(audit: Audit) -> None:
    cleared, totals, settings = audit.cleared, audit.cleared.totals, audit.cleared.case.settings
    tonnes = sum(
        u.emissions_t_per_mwh * _summed(audit, sold.mw) for u, sold in audit.generators if u.emissions_t_per_mwh
    )
    building = {p.ref: (p.build_cost_per_mw or 0.0) * cleared.of(p.ref).built_mw for p in cleared.case.candidates}
    capacity_price = totals.capacity_price if settings.investment else 0.0
    short = capacity_price**2 / (2 * settings.capacity_slope) if settings.capacity_slope else 0.0
    cost = _running_cost(audit) + settings.carbon_price * tonnes + sum(building.values()) + short
    benefit = sum(_area(audit, audit.case.bids_of(load), bought.bids) for load, bought in audit.loads if load.bids)
    buses = (bus for bus in audit.case.buses if bus.reserve_bids)
    benefit += (valued := sum(_area(audit, bus.reserve_bids, cleared.buses[bus.id].reserve_bids) for bus in buses))
    rent = sum(flow.rent for _, flow in audit.lines)
    no_line_rent = settings.losses == "formula" or settings.pricing == "pay_as_bid"
    if no_line_rent:
        rent = totals.grid_revenue
    prices = {node: cleared.buses[bus].price for bus, node in audit.node.items()}
    free = sum(
        audit.hours[key.period] * amount * (prices[key.ref][key.period] or 0.0)
        for key, amount in audit.relaxed.items()
        if key.family == "balance" and not no_line_rent
    )
    for_capacity = capacity_price and capacity_price * sum(u.capacity_credit * u.size_mw for u, _ in audit.generators)
    shares = sum(sold.profit for _, sold in audit.generators) + sum(bought.surplus for _, bought in audit.loads)
    shares += sum(used.profit for _, used in audit.storage)
    shares += tonnes and (totals.carbon_price - settings.carbon_price) * tonnes
    shares -= totals.reserve_payment + for_capacity + short - valued
    shares -= sum(amount for ref, amount in building.items() if ref.kind == "line")
    on_top = totals.reserve_payment + totals.uplift + (totals.redispatch_cost or 0.0) + for_capacity
    payers = [bought for _, bought in audit.loads if on_top and max(bought.mw) > 1e-9]
    charged = sum(b.reserve_charge + b.uplift_charge + b.redispatch_charge + b.capacity_charge for b in payers)
    turnover = sum(abs(sold.revenue) + abs(sold.cost) for _, sold in audit.generators) + abs(totals.benefit)
    for what, found, reported in (
        ("The cost of the cleared offers", cost, totals.cost),
        ("The benefit of the cleared bids", benefit, totals.benefit),
        ("The rent of the lines", rent + free, totals.grid_revenue),
        ("What loads are charged on top", on_top if payers else 0.0, charged),
        ("The sum of everyone's surplus", shares + rent + free, cleared.objective),
        *_contracts(audit),
    ):
        if abs(found - reported) > 1e-3 + 1e-7 * (turnover + abs(found)):
            audit.faults[MONEY].append(f"{what} is {fixed(found)}, but {fixed(reported)} is reported.")


def _running_cost(audit: Audit) -> float:
    case, cost = audit.case, 0.0
    for unit, sold in audit.generators:
        cost += _area(audit, unit.offers, sold.offers)
        cost += unit.fixed_cost_per_h and unit.fixed_cost_per_h * _summed(audit, sold.on)
        cost += _area(audit, unit.down_reserve_offers, sold.down_reserve_offers) if unit.down_reserve_offers else 0.0
        for t, scheduled in enumerate(unit.scheduled_mw or ()):
            moved = sold.mw[t] - scheduled
            cost += audit.hours[t] * max(moved * unit.regulation_up_cost, -moved * unit.regulation_down_cost)
        states = pairwise([bool(unit.initial_mw), *sold.on]) if case.settings.commitment else ()
        switching = [(unit.startup_cost if now else unit.shutdown_cost) * (now != before) for before, now in states]
        cost += _summed(audit, switching) / case.hours
    cost += sum(store.cost_per_mwh * _summed(audit, [max(mw, 0.0) for mw in used.mw]) for store, used in audit.storage)
    if cap := case.settings.price_cap:
        cost += cap * sum(_summed(audit, bought.shed_mw) for _, bought in audit.loads)
    holders = ((part, result) for part, result in audit.participants if part.reserve_offers)
    return cost + sum(_area(audit, part.reserve_offers, result.reserve_offers) for part, result in holders)


def _contracts(audit: Audit) -> list[tuple[str, float, float]]:
    found = []
    for contract in audit.case.contracts:
        prices = audit.cleared.buses[(contract.to_bus if contract.kind == "ftr" else contract.bus) or ""].price
        strikes = [at(contract.strike, t) for t in audit.periods]
        if contract.kind == "ftr":
            strikes = audit.cleared.buses[contract.from_bus or ""].price
        gaps = [
            0.0 if None in (price, strike) else price - strike for price, strike in zip(prices, strikes, strict=True)
        ]
        owed = [at(contract.mw, t) * gap * (gap > 0 or contract.kind != "call") for t, gap in enumerate(gaps)]
        found.append(
            (f"The payoff of {contract.ref.label}", _summed(audit, owed), audit.cleared.of(contract.ref).payoff)
        )
    return found


def _summed(audit: Audit, hourly: list[float]) -> float:
    return sum(hours * amount for hours, amount in zip(audit.hours, hourly, strict=False))


def _area(audit: Audit, blocks: tuple[Block, ...], cleared: list[Any]) -> float:
    return sum(
        (at(block.price, t) + getattr(block, "slope", 0.0) * mw / 2) * mw * audit.hours[t]
        for block, amounts in zip(blocks, cleared, strict=True)
        for t, mw in enumerate(amounts.mw)
    )
