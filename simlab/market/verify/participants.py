"""Each generator and load is within its limits, and would choose its dispatch at the prices."""

from simlab.case.fields import at
from simlab.market.verify.audit import LIMITS, Audit


def check_limits(audit: Audit) -> None:
    for t in audit.periods:
        for unit, sold in audit.generators:
            audit.equal(LIMITS, unit.ref, t, "the sum of its blocks", sold.mw[t] - sum([b.mw[t] for b in sold.offers]))
            if (
                (unit.max_mw, unit.offer_limit_mw) != (None, None)
                or audit.case.settings.commitment
                or audit.case.settings.reserves != "off"
            ):
                held = [block.mw[t] for block in sold.reserve_offers] if unit.reserve_offers else []
                resting = sum(mw for mw, offer in zip(held, unit.reserve_offers, strict=True) if not offer.spinning)
                used = sold.mw[t] + sum(held)
                if audit.may_stand_by(unit):
                    audit.extra_worth[unit.ref, t] -= audit.limit(
                        "standing_by", unit.ref, t, unit.capacity_mw(t) - used
                    )
                    used -= resting
                room = sold.on[t] * unit.capacity_mw(t) - used
                audit.extra_worth[unit.ref, t] -= audit.limit("max_output", unit.ref, t, room)
            # One that is not built has a minimum of 0.
            if audit.cleared.case.components[unit.ref].min_mw or unit.down_reserve_offers:
                above = (
                    sold.mw[t]
                    - sold.on[t] * unit.least_mw(t)
                    - (sold.down_reserve_mw[t] if unit.down_reserve_offers else 0.0)
                )
                audit.extra_worth[unit.ref, t] += audit.limit("min_output", unit.ref, t, above)
        for load, bought in audit.loads:
            taken = at(load.fixed_mw, t) + sum([block.mw[t] for block in bought.bids]) - bought.shed_mw[t]
            audit.equal(LIMITS, load.ref, t, "the sum of its blocks", bought.mw[t] - taken)
            if load.min_mw is not None:
                audit.extra_worth[load.ref, t] += audit.limit("min_demand", load.ref, t, taken - at(load.min_mw, t))


def check_blocks(audit: Audit) -> None:
    bidders = [(load, bought, audit.case.bids_of(load)) for load, bought in audit.loads if load.bids]
    for t in audit.periods:
        for unit, sold in audit.generators:
            worth = audit.price(unit.bus, t) + audit.extra_worth.get((unit.ref, t), 0.0)
            for n, (offer, block) in enumerate(zip(unit.offers, sold.offers, strict=True)):
                margin = worth - at(offer.price, t) - offer.slope * block.mw[t]
                margin += offer.all_or_nothing and audit.shadow("whole_block", unit.ref, t, n)
                margin -= audit.limit(
                    "offer_size", unit.ref, t, at(offer.mw, t) * at(unit.availability, t) - block.mw[t], n
                )
                audit.indifferent(unit.ref, t, margin + audit.limit("offer_floor", unit.ref, t, block.mw[t], n))
        for load, bought, bids in bidders:
            worth = audit.extra_worth.get((load.ref, t), 0.0) - audit.price(load.bus, t)
            for n, (bid, block) in enumerate(zip(bids, bought.bids, strict=True)):
                margin = worth + at(bid.price, t) + bid.slope * block.mw[t]
                margin += bid.all_or_nothing and audit.shadow("whole_block", load.ref, t, n)
                margin -= audit.limit("bid_size", load.ref, t, at(bid.mw, t) - block.mw[t], n)
                audit.indifferent(load.ref, t, margin + audit.limit("bid_floor", load.ref, t, block.mw[t], n))
