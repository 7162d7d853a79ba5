"""Sequential reserve: an auction of its own, before energy, that covers each risk at its full size."""

from dataclasses import replace

from simlab.case.model import Case, Generator, Load
from simlab.program.described import ConstraintFamily, total
from simlab.rules.formulation import Formulation
from simlab.rules.reserve import cover as reserves
from simlab.rules.reserve import downward

ROOM = ConstraintFamily(
    key="reserve_room",
    name="Room for reserve in {id}",
    symbol="ι",
    meaning="It holds no more than it could spare: capacity above minimum output, or all that a load wants.",
    general="Σ_{b} r_{g,b} + Σ_{b} o_{g,b} ≤ P^{max}_{g} − P^{min}_{g}",
    blame="{ids} has no capacity to spare",
)
PLSR_AT_MOST = replace(reserves.PLSR, general="r_{g,b} + k_{g,b} Σ_{c} r_{g,c} ≤ k_{g,b} P^{max}_{g}", relax="")


def formulate_auction(case: Case) -> Formulation:
    auction = Formulation(case)
    parts: list[Generator | Load] = [*auction.generators, *auction.loads]
    for part in (part for part in parts if part.reserve_offers or getattr(part, "down_reserve_offers", ())):
        for t in auction.periods:
            held = reserves.add_blocks(auction, part, t)
            down = downward.add_blocks(auction, part, t) if isinstance(part, Generator) else []
            room = part.wanted_mw(t) if isinstance(part, Load) else part.capacity_mw(t) - part.least_mw(t)
            auction.program.constrain(ROOM, part.ref, t, total(held + down), "<=", max(room, 0.0))
            for n, offer in enumerate(part.reserve_offers):
                if isinstance(part, Generator) and case.settings.plsr_percent and offer.plsr_percent is not None:
                    share = offer.plsr_percent / 100
                    terms = [(block, share + (block is held[n])) for block in held]
                    auction.program.constrain(PLSR_AT_MOST, part.ref, t, terms, "<=", share * part.capacity_mw(t), n)
    reserves.add_reserve_bids(auction)
    reserves.add_reserve_cover(auction)
    downward.add_down_requirement(auction)
    return auction
