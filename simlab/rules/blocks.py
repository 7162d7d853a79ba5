"""Offers and bids: each block clears anywhere from nothing to its size, whatever the others do."""

from simlab.case.fields import at
from simlab.case.model import Bid, Offer, Ref
from simlab.program.described import ConstraintFamily, Variable, VariableFamily, total
from simlab.rules.formulation import Formulation

OFFER = VariableFamily(
    key="offer",
    name="{id}, offer {n}",
    symbol="p",
    meaning="How much of this offer the market buys.",
    term="cost",
    general="Σ_{g,b} C_{g,b} p_{g,b}",
    upper=ConstraintFamily(
        key="offer_size",
        name="Size of {id}'s offer {n}",
        symbol="μ^max",
        meaning="The market cannot buy more than is offered.",
        general="p_{g,b} ≤ P_{g,b}",
        relax="One more MW in this offer",
        field="offers.mw",
        relax_in_case=True,
        blame="all that is offered by {ids} is in use",
    ),
    lower=ConstraintFamily(
        key="offer_floor",
        name="Zero floor of {id}'s offer {n}",
        symbol="μ^min",
        meaning="An offer cannot clear a negative amount.",
        general="p_{g,b} ≥ 0",
        relax="Letting this offer run backwards by 1 MW",
        routine=True,
    ),
)
BID = VariableFamily(
    key="bid",
    name="{id}, bid {n}",
    symbol="d",
    meaning="How much of this bid the market serves.",
    term="benefit",
    general="Σ_{j,b} U_{j,b} d_{j,b}",
    upper=ConstraintFamily(
        key="bid_size",
        name="Size of {id}'s bid {n}",
        symbol="ν^max",
        meaning="The market cannot serve more than is bid for.",
        general="d_{j,b} ≤ D_{j,b}",
        relax="One more MW in this bid",
        field="bids.mw",
        blame="all that is bid for by {ids} is served",
    ),
    lower=ConstraintFamily(
        key="bid_floor",
        name="Zero floor of {id}'s bid {n}",
        symbol="ν^min",
        meaning="A bid cannot clear a negative amount.",
        general="d_{j,b} ≥ 0",
        relax="Letting this bid run backwards by 1 MW",
        routine=True,
    ),
)


def add_offers(market: Formulation) -> None:
    for unit in market.generators:
        for t in market.periods:
            blocks = market.blocks[unit.ref, t] = _add_blocks(market, OFFER, unit.ref, t, unit.offers)
            market.inject(unit.bus, t, total(blocks))


def add_bids(market: Formulation) -> None:
    for load in market.loads:
        for t in market.periods:
            blocks = market.blocks[load.ref, t] = _add_blocks(market, BID, load.ref, t, load.bids)
            market.inject(load.bus, t, total(blocks, -1.0))
            market.fixed_load[market.node[load.bus], t] += at(load.fixed_mw, t)


def _add_blocks(
    market: Formulation, family: VariableFamily, ref: Ref, t: int, blocks: tuple[Offer | Bid, ...]
) -> list[Variable]:
    sign = 1.0 if family is OFFER else -1.0
    return [
        market.program.variable(
            family, ref, t, n, low=0.0, high=at(block.mw, t), cost=sign * at(block.price, t), curvature=abs(block.slope)
        )
        for n, block in enumerate(blocks)
    ]
