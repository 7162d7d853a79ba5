"""Downward reserve: output that stands ready to be turned down, against a requirement in each island."""

from collections import defaultdict

from simlab.case.fields import at
from simlab.case.model import Generator, Ref
from simlab.program.described import ConstraintFamily, Variable, total
from simlab.rules.blocks import block_family
from simlab.rules.formulation import Formulation
from simlab.rules.reserve.cover import hold_blocks

DOWN_RESERVE = block_family(
    "down reserve offer", "o C^{down} Q^{down} g ψ↓", "hold", "offered", blame="{ids} offers no more downward reserve"
)
REQUIREMENT = ConstraintFamily(
    key="down_requirement",
    name="Downward requirement of {id}'s island",
    symbol="ϱ^down",
    meaning="Downward reserve is at least the requirement. The dual is its price.",
    general="Σ_{g,b in i} o_{g,b} ≥ R^{down}_{i}",
    relax="A requirement 1 MW lower",
    price_weight=1e-3,
    broken=("The island of {label} is short of {amount} of downward reserve", ""),
    remedy=("Offer more downward reserve, or lower the requirement.", ""),
    firmness=0.5,
)


def add_blocks(market: Formulation, unit: Generator, t: int) -> list[Variable]:
    offers = unit.down_reserve_offers
    market.down_reserve[unit.ref, t] = hold_blocks(market, DOWN_RESERVE, "down_reserve", unit.ref, t, offers)
    return market.down_reserve[unit.ref, t]


def add_down_offers(market: Formulation) -> None:
    for unit in (unit for unit in market.generators if unit.down_reserve_offers and market.island):
        for t in market.periods:
            add_blocks(market, unit, t)


def add_down_requirement(market: Formulation) -> None:
    for t in market.periods if market.island and not market.auction else ():
        required, held = defaultdict[Ref, float](float), defaultdict[Ref, list[Variable]](list)
        for bus in market.case.buses:
            required[market.island[bus.id]] += at(bus.down_reserve_requirement_mw, t)
        for unit in market.generators:
            held[market.island[unit.bus]] += market.down_reserve.get((unit.ref, t), ())
        for name, mw in required.items():
            if mw:
                market.down_requirement[name, t] = market.program.constrain(
                    REQUIREMENT, name, t, total(held[name]), ">=", mw
                )
