"""Downward reserve: output that stands ready to be turned down, against a requirement in each island."""

from collections import defaultdict

from simlab.case.fields import at
from simlab.case.model import Bus, Generator, Ref
from simlab.program.described import ConstraintFamily, Variable, total
from simlab.rules.blocks import block_family
from simlab.rules.cleared import Cleared
from simlab.rules.formulation import Formulation
from simlab.rules.quantity import Quantity, series
from simlab.rules.reserve.cover import hold_blocks
from simlab.rules.reserve.results import blocks_of, reserve_market, reserve_prices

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


def _price(cleared: Cleared, bus: Bus) -> list[float]:
    market, solution = reserve_market(cleared)[0], reserve_prices(cleared)
    rows = [market.down_requirement.get((market.island[bus.id], t)) for t in market.periods] if market.island else []
    return [solution.shadow_price(row) if row else 0.0 for row in rows] or cleared.zeros()


# fmt: off
QUANTITIES = [
    series("bus", "down_reserve_price", "Down reserve price", "$/MWh", "The cost of a larger downward requirement.",
           _price, rule="down_reserve"),
    series("generator", "down_reserve_mw", "Down reserve", "MW", "What it stands ready to turn down.",
           lambda c, unit: c.summed([block.mw for block in c.generators[unit.id].down_reserve_offers]),
           rule="down_reserve"),
    Quantity("generator", "down_reserve_offers", "Down reserve offers", "", "Shaped like offers.",
             blocks_of("down_reserve_offers", "down_reserve"), rule="down_reserve", detail=True),
]
