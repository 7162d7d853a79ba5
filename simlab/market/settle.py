"""Who pays and who is paid. Where a bus has no price, no money changes hands there."""

from collections.abc import Sequence

from simlab.market.outcome import Cleared, ClearedGenerator, ClearedLoad, Totals


def settle(cleared: Cleared) -> None:
    """Fill in the money of a freshly read dispatch."""
    hours = cleared.case.hours

    def worth(prices: Sequence[float | None], mw: Sequence[float]) -> float:
        return hours * sum((price or 0.0) * amount for price, amount in zip(prices, mw, strict=True))

    units, loads, lines = cleared.generators.values(), cleared.loads.values(), cleared.lines.values()
    for unit in units:
        unit.revenue = worth(unit.price, unit.mw)
        unit.reserve_revenue = worth(unit.reserve_price, unit.reserve_mw)
        unit.profit = unit.revenue + unit.reserve_revenue - unit.cost
        unit.uplift = -unit.profit if unit.profit < -1e-6 else 0.0
    for load in loads:
        load.payment = worth(load.price, load.mw)
        load.reserve_revenue = worth(load.reserve_price, load.reserve_mw)
        load.surplus = load.benefit - load.payment + load.reserve_revenue - load.reserve_cost
    for line, flow in zip(cleared.case.lines, lines, strict=True):
        bought, sold = cleared.buses[line.from_bus].price, cleared.buses[line.to_bus].price
        flow.rent = worth(sold, flow.to_mw) - worth(bought, flow.from_mw)
    for store in cleared.storage.values():
        store.revenue = worth(store.price, store.mw)
    stored = sum((store.revenue for store in cleared.storage.values()), 0.0)
    paid, received = sum((load.payment for load in loads), 0.0), sum((unit.revenue for unit in units), 0.0)
    made, taken = sum(sum(unit.mw) for unit in units), sum(sum(load.mw) for load in loads)
    lost = sum(sum(line.loss_mw) for line in lines)
    if cleared.case.settings.losses == "formula":
        lost = made + sum(sum(store.mw) for store in cleared.storage.values()) - taken
    holders: list[ClearedGenerator | ClearedLoad] = [*units, *loads]
    cleared.totals = Totals(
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
    )
