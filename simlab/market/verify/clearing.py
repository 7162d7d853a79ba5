"""Block orders are taken whole and at no loss, and no unit moves further from its schedule than it can."""

import math
from collections import Counter
from collections.abc import Mapping

from simlab.case.fields import at
from simlab.case.model import Generator, Order
from simlab.market.verify.audit import LIMITS, PRICES, Audit


def check_block_orders(audit: Audit) -> None:
    for part, result in audit.participants if audit.case.block_orders else ():
        selling = isinstance(part, Generator)
        orders, taken = (part.offers, result.offers) if selling else (audit.case.bids_of(part), result.bids)
        whole = {n: block for n, block in enumerate(orders) if block.all_or_nothing}
        shares, gains = {}, dict.fromkeys(whole, 0.0)
        for n, block in whole.items():
            sizes = [part.block_mw(block, t) for t in audit.periods]
            share = shares[n] = sum(taken[n].mw) / sum(sizes) if any(sizes) else float(taken[n].accepted)
            for t, size in enumerate(sizes):
                audit.equal(LIMITS, part.ref, t, "its share of a block order", taken[n].mw[t] - share * size)
            outside = max(block.min_share - share, share - 1, 0.0) if taken[n].accepted else share
            audit.equal(LIMITS, part.ref, 0, "what is taken of a block order", outside * max(sizes))
            carbon = audit.cleared.totals.carbon_price * part.emissions_t_per_mwh if selling else 0.0
            for t, mw in enumerate(taken[n].mw):
                price = audit.price(part.bus, t) if result.price[t] is None else result.price[t]
                gained = part.SUPPLIES * (price - at(block.price, t) - carbon) * mw * audit.hours[t]
                for head in _line_of(whole, n):
                    gains[head] += gained
        groups = Counter(block.group for n, block in whole.items() if block.group is not None and taken[n].accepted)
        if groups and max(groups.values()) > 1:
            audit.fail(LIMITS, part.ref, 0, "the blocks accepted in one group number", max(groups.values()))
        barred = audit.case.settings.block_orders == "rejected"
        for n, block in whole.items():
            if block.parent is not None and shares[n] > shares[block.parent - 1] + 1e-7:
                audit.fail(LIMITS, part.ref, 0, "a linked block passes its parent's share, at", shares[n])
            if barred and gains[n] < -audit.price_tolerance * (1 + audit.case.energy(taken[n].mw)):
                audit.fail(PRICES, part.ref, 0, "an accepted block order loses", -gains[n])


def _line_of(whole: Mapping[int, Order], n: int) -> list[int]:
    """The block and all its forebears."""
    parent = whole[n].parent
    return [n] if parent is None else [n, *_line_of(whole, parent - 1)]


def check_regulation(audit: Audit) -> None:
    for unit, sold in audit.generators:
        for t, scheduled in enumerate(unit.scheduled_mw or ()):
            moved, worth = sold.mw[t] - scheduled, audit.shadow("from_schedule", unit.ref, t)
            audit.extra_worth[unit.ref, t] += worth
            forced = scheduled - min(unit.capacity_mw(t), unit.offered_mw(t))
            for name, way, most, cost in (
                ("regulation_up", 1, unit.regulation_up_mw, unit.regulation_up_cost),
                ("regulation_down", -1, unit.regulation_down_mw, unit.regulation_down_cost),
            ):
                most, mw = math.inf if most is None else max(most, forced * (way < 0)), max(way * moved, 0.0)
                gain = audit.limit(f"{name}_floor", unit.ref, t, mw) - audit.limit(
                    f"{name}_most", unit.ref, t, most - mw
                )
                audit.indifferent(unit.ref, t, gain - way * worth - cost)
