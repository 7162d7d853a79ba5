"""Read the reserve of each island out of a solved program."""

from simlab.case.model import Ref
from simlab.market.outcome import Cleared, ClearedIsland


def read_islands(cleared: Cleared) -> None:
    """Fill in the islands, the reserve prices and what the links share."""
    market, solution = cleared.market.auction or (cleared.market, cleared.solution)
    islands = {name: ClearedIsland([], [], [], [], []) for name in market.island.values()}
    prices: dict[Ref, list[float]] = {name: [] for name in islands}
    for (name, t), row in market.island_reserve.items():
        covers, island = market.covers[name, t], islands[name]
        island.held_mw.append(held := solution.value(row.terms[-1][0]))
        shared = [
            (sum(k * solution.value(v) for v, k in c.terms if v.family.key.startswith("share")), c) for c in covers
        ]
        # A cover's slack is what is counted less what is needed.
        needs = [(held + lent - solution.slack(cover), lent) for lent, cover in shared]
        island.required_mw.append(max([0.0, *(need for need, _ in needs)]))
        island.received_mw.append(max([0.0, *(min(lent, need - held) for need, lent in needs)]))
        priced = [cover.ref for cover in covers if solution.shadow_price(cover) > 1e-7]
        tight = [
            cover.ref for cover, (need, _) in zip(covers, needs, strict=True) if solution.binds(cover) and need > 1e-6
        ]
        island.set_by.append(priced or tight)
        prices[name].append(sum(map(solution.shadow_price, covers), 0.0))
    for bus, name in market.island.items():
        islands[name].buses.append(bus)
        cleared.islands[bus], cleared.buses[bus].reserve_price = islands[name], list(prices[name])
    ends = {line.ref: {1: line.to_bus, -1: line.from_bus} for line in market.lines}
    for (ref, t, way), variable in market.shared.items():
        # Sharing is free, so the solver may lend what nobody needs.
        if cleared.islands[ends[ref][way]].received_mw[t] > 1e-6:
            cleared.lines[ref.id].reserve_mw[t] += way * solution.value(variable)
