"""A seat's offer: steps of MW and price for each of its plants. A plant that it leaves out offers at cost."""

from collections.abc import Iterable
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from simlab.case.fields import at, largest
from simlab.case.model import Case, Generator
from simlab.case.model import Offer as Block
from simlab.errors import CaseError
from simlab.studies.strategy.maker import Maker
from simlab.text import money, mw

CENT = 0.01
STEPS_OF_A_SLOPE = 3
FEWEST_STEPS_ALLOWED = 4


class Step(NamedTuple):
    mw: float
    price: float


Offer = dict[str, list[Step]]
"""By generator. It holds for every period, and availability scales it as it does any block."""


def cost_steps(unit: Generator, period: int | None = None) -> list[Step]:
    """Its blocks as steps, cheapest first, with a slope cut into several.

    With no period they are for all: each block's largest size before availability, at its mean price.
    """
    steps = []
    for block in unit.offers:
        if period is None:
            whole, price = largest(block.mw), fmean(block.price) if isinstance(block.price, tuple) else block.price
        else:
            whole, price = unit.block_mw(block, period), at(block.price, period)
        pieces = STEPS_OF_A_SLOPE if block.slope else 1
        size = whole / pieces
        steps += [Step(size, round(price + block.slope * size * (n + 0.5), 2)) for n in range(pieces)]
    kept, left = [], unit.size_mw if period is None else unit.capacity_mw(period)
    for step in sorted(steps, key=lambda step: step.price):
        if (size := round(min(step.mw, left), 3)) > 0:
            kept.append(Step(size, step.price))
            left -= size
    return kept


def most_steps(unit: Generator) -> int:
    return max(FEWEST_STEPS_ALLOWED, len(cost_steps(unit)))


def least_mw(market: Case, unit: Generator) -> float:
    """Without commitment a plant cannot stop, so it must offer its minimum output."""
    return 0.0 if market.settings.commitment else largest(unit.min_mw)


def checked(offer: Offer, market: Case, seat: Maker, cap: float) -> Offer:
    """With prices to the cent."""
    units = {unit.id: unit for unit in seat.units}
    if any(name not in units for name in offer):
        raise CaseError("The offer names a plant that is not yours. Reload the page.")
    for name, steps in offer.items():
        unit, total = units[name], sum(step.mw for step in steps)
        size = sum(step.mw for step in cost_steps(unit))
        if len(steps) > most_steps(unit):
            raise CaseError(f"has too many steps. Offer at most {most_steps(unit)}.", name)
        if not all(step.mw >= 0 for step in steps):
            raise CaseError("a quantity cannot be negative. Offer 0 MW or more.", name)
        if not total <= size + 1e-6:
            raise CaseError(f"offers more than it has. Offer at most {mw(size)} in all.", name)
        if total < min(least := least_mw(market, unit), size) - 1e-6:
            raise CaseError(f"must run. Offer at least its minimum output, {mw(least)}.", name)
        if not all(-cap <= step.price <= cap for step in steps):
            low, high = (money(end, market.currency, trim=True) for end in (-cap, cap))
            raise CaseError(f"a price is beyond the cap. Offer between {low} and {high}.", name)
    return capped(offer, cap)


def capped(offer: Offer, cap: float) -> Offer:
    return {
        name: [Step(step.mw, min(max(round(step.price, 2), -cap), cap)) for step in steps if step.mw]
        for name, steps in offer.items()
    }


def with_offers(market: Case, offers: Iterable[Offer]) -> Case:
    made = {name: steps for offer in offers for name, steps in offer.items()}
    units = (_offering(unit, made[unit.id], market.periods) if unit.id in made else unit for unit in market.generators)
    return replace(market, generators=tuple(units))


def _offering(unit: Generator, steps: list[Step], periods: int) -> Generator:
    """Its maximum stays what it really has in each period, which is also what reserve is held within."""
    blocks = tuple(Block(mw=step.mw, price=step.price) for step in steps) or (Block(),)
    has = [sum(at(block.mw, t) for block in unit.offers) for t in range(periods)]
    is_plain = unit.max_mw is None and min(has) == max(has) and not unit.reserve_offers and not unit.min_mw
    if is_plain and sum(step.mw for step in steps) <= has[0]:
        return replace(unit, offers=blocks)
    most = tuple(unit.rating_mw(t) if min(has) == max(has) else min(unit.rating_mw(t), has[t]) for t in range(periods))
    return replace(unit, offers=blocks, max_mw=most if len(set(most)) > 1 else most[0])


def in_words(steps: list[Step], currency: str) -> str:
    return " and ".join(f"{mw(step.mw)} at {money(step.price, currency, trim=True)}" for step in steps) or "nothing"
