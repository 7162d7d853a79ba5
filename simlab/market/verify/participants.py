"""Each generator and load is within its limits, and would choose its dispatch at the prices."""

import operator
from collections.abc import Iterable
from typing import Any

from simlab.case.fields import Series, at, by_period
from simlab.case.model import Device, Generator, Order, Ref
from simlab.market.outcome import Figures
from simlab.market.verify.audit import LIMITS, Audit


def check_limits(audit: Audit) -> None:
    has_rules = audit.case.settings.commitment or audit.case.settings.reserves != "off"
    for unit, sold in audit.generators:
        _check_sum(audit, unit.ref, sold.mw, [block.mw for block in sold.offers])
        if has_rules or (unit.max_mw, unit.offer_limit_mw) != (None, None):
            _check_maximum(audit, unit, sold)
        # One that is not built has a minimum of 0.
        for t in audit.periods if audit.cleared.case.components[unit.ref].min_mw or unit.down_reserve_offers else ():
            held = sold.down_reserve_mw[t] if unit.down_reserve_offers else 0.0
            above = sold.mw[t] - sold.on[t] * unit.least_mw(t) - held
            audit.extra_worth[unit.ref, t] += audit.limit("min_output", unit.ref, t, above)
    for load, bought in audit.loads:
        served = list(map(operator.sub, by_period(load.fixed_mw, audit.case.periods), bought.shed_mw))
        _check_sum(
            audit, load.ref, bought.mw, [served, *(block.mw for block in bought.bids)] if load.bids else [served]
        )
        for t, mw in enumerate(bought.mw) if load.min_mw is not None else ():
            audit.extra_worth[load.ref, t] += audit.limit("min_demand", load.ref, t, mw - at(load.min_mw or 0.0, t))


def _check_sum(audit: Audit, ref: Ref, whole: list[float], parts: list[list[float]]) -> None:
    for t, (mw, *amounts) in enumerate(zip(whole, *parts, strict=True)) if parts != [whole] else ():
        audit.equal(LIMITS, ref, t, "the sum of its blocks", mw - sum(amounts))


def _check_maximum(audit: Audit, unit: Generator, sold: Figures) -> None:
    for t in audit.periods:
        held = [block.mw[t] for block in sold.reserve_offers] if unit.reserve_offers else []
        used = sold.mw[t] + sum(held)
        if audit.may_stand_by(unit):
            audit.extra_worth[unit.ref, t] -= audit.limit("standing_by", unit.ref, t, unit.capacity_mw(t) - used)
            used -= sum(mw for mw, offer in zip(held, unit.reserve_offers, strict=True) if not offer.spinning)
        room = sold.on[t] * unit.capacity_mw(t) - used
        audit.extra_worth[unit.ref, t] -= audit.limit("max_output", unit.ref, t, room)


def check_blocks(audit: Audit) -> None:
    for unit, sold in audit.generators:
        _check_orders(audit, unit, "offer", zip(unit.offers, sold.offers, strict=True), unit.availability)
    for load, bought in audit.loads:
        if load.bids:
            _check_orders(audit, load, "bid", zip(audit.case.bids_of(load), bought.bids, strict=True))


def _check_orders(
    audit: Audit, part: Device, noun: str, blocks: Iterable[tuple[Order, Any]], availability: Series = 1.0
) -> None:
    ref, sign, periods = part.ref, part.SUPPLIES, audit.case.periods
    worth = [sign * audit.price(part.bus, t) + audit.extra_worth.get((ref, t), 0.0) for t in audit.periods]
    shares, upper, lower = by_period(availability, periods), f"{noun}_size", f"{noun}_floor"
    for n, (order, cleared) in enumerate(blocks):
        sizes, prices = by_period(order.mw, periods), by_period(order.price, periods)
        for t, mw in enumerate(cleared.mw):
            margin = worth[t] - sign * (prices[t] + order.slope * mw)
            margin += order.all_or_nothing and audit.shadow("whole_block", ref, t, n)
            margin += audit.limit(lower, ref, t, mw, n) - audit.limit(upper, ref, t, sizes[t] * shares[t] - mw, n)
            audit.indifferent(ref, t, margin)
