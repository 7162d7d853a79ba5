"""Offers and bids: each block clears anywhere from nothing to its size, whatever the others do."""

import operator
from collections.abc import Iterator
from typing import Any, NamedTuple

from simlab.case.fields import Series, at, by_period
from simlab.case.model import Bid, Generator, Load, Offer, Ref
from simlab.program.described import ConstraintFamily, Variable, VariableFamily, total
from simlab.program.solution import Solution
from simlab.rules.cleared import Cleared
from simlab.rules.formulation import SYSTEM, Formulation, Slot
from simlab.rules.quantity import Quantity, Reader, energy_of, series, total_of
from simlab.text import listing

MOVES = {
    "bid": ("{id} takes {size} more{when} at its bid of {price}", "{id} takes {size} less{when} at its bid of {price}"),
    "reserve": ("{id} holds {size} more reserve{when} at {price}", "{id} holds {size} less reserve{when} at {price}"),
    "down": tuple(f"{{id}} holds {{size}} {way} downward reserve{{when}} at {{price}}" for way in ("more", "less")),
}


def block_family(noun: str, symbols: str, verb: str, offered: str, **described: Any) -> VariableFamily:
    """`symbols` are those of the variable, its price, its size, its owner and the duals of its bounds."""
    letter, price, size, owner, dual = symbols.split()
    key, block = noun.split()[0], f"{letter}_{{{owner},b}}"
    return VariableFamily(
        key=key,
        name=f"{{id}}, {noun} {{n}}",
        symbol=letter,
        meaning=f"How much of this {noun} the market {verb}s.",
        on_a_tie="shares",
        favour=noun == "bid",
        moves=MOVES.get(key, VariableFamily.moves),
        term="benefit" if noun == "bid" else "cost",
        general=f"Σ_{{{owner},b}} {price}_{{{owner},b}} {block}",
        upper=ConstraintFamily(
            key=f"{key}_size",
            name=f"Size of {{id}}'s {noun} {{n}}",
            symbol=f"{dual}^max",
            meaning=f"The market cannot {verb} more than is {offered}.",
            general=f"{block} ≤ {size}_{{{owner},b}}",
            relax=f"One more MW in this {noun}",
            field=f"{noun.replace(' ', '_')}s.mw",
            **described,
        ),
        lower=ConstraintFamily(
            key=f"{key}_floor",
            name=f"Zero floor of {{id}}'s {noun} {{n}}",
            symbol=f"{dual}^min",
            meaning=f"This {noun} cannot clear a negative amount.",
            general=f"{block} ≥ 0",
            relax=f"Letting this {noun} run backwards by 1 MW" if key == noun else "",
            routine=True,
        ),
    )


OFFER = block_family(
    "offer", "p C P g μ", "buy", "offered", blame="all that is offered by {ids} is in use", relax_in_case=True
)
BID = block_family("bid", "d U D j ν", "serve", "bid for", blame="all that is bid for by {ids} is served")


def add_offers(market: Formulation) -> None:
    for unit in market.generators:
        _add_blocks(market, OFFER, unit, unit.offers, unit.availability)


def add_bids(market: Formulation) -> None:
    for load in market.loads:
        _add_blocks(market, BID, load, market.case.bids_of(load))
        for t in market.periods if load.fixed_mw else ():
            market.fixed_load[market.node[load.bus], t] += at(load.fixed_mw, t)


def _add_blocks(
    market: Formulation,
    family: VariableFamily,
    part: Generator | Load,
    blocks: tuple[Offer | Bid, ...],
    availability: Series = 1.0,
) -> None:
    ref, periods, variable = part.ref, market.case.periods, market.program.variable
    terms = [(by_period(block.mw, periods), by_period(block.price, periods), abs(block.slope)) for block in blocks]
    for t, share in enumerate(by_period(availability, periods)):
        added = market.blocks[ref, t] = []
        for n, (sizes, prices, slope) in enumerate(terms):
            cost = part.SUPPLIES * prices[t]
            added.append(variable(family, ref, t, n, low=0.0, high=sizes[t] * share, cost=cost, curvature=slope))
        market.trade(part, t, total(added))


class ClearedBlock(NamedTuple):
    mw: list[float]
    shadow_price: list[float]
    accepted: bool | None = None
    paradoxical: bool | None = None
    """Only an all-or-nothing block has these two."""


def read_blocks(solution: Solution, variables: dict[Slot, list[Variable]], ref: Ref, count: int) -> list[ClearedBlock]:
    periods = range(solution.program.periods)
    if (ref, 0) not in variables:
        return [ClearedBlock([0.0 for _ in periods], [0.0 for _ in periods]) for _ in range(count)]
    x, found = solution.x, []
    for each in zip(*[variables[ref, t] for t in periods], strict=True):
        found.append(ClearedBlock([x[block.index] for block in each], solution.upper_shadow_prices(each)))
    return found


def _output(cleared: Cleared, unit: Generator) -> list[float]:
    return cleared.summed([block.mw for block in cleared.generators[unit.id].offers])


def _demand(cleared: Cleared, load: Load) -> list[float]:
    fixed = list(by_period(load.fixed_mw if load.in_service else 0.0, cleared.case.periods))
    if cleared.market.shed:
        fixed = list(map(operator.sub, fixed, cleared.loads[load.id].shed_mw))
    return cleared.summed([fixed, *[block.mw for block in cleared.loads[load.id].bids]]) if load.bids else fixed


def cost_of(*names: str, sign: int = 1) -> Reader:
    """Some of a component's terms in the objective."""
    return lambda cleared, part: sign * cleared.settled_terms(part.ref, *names)


def _total_cost(cleared: Cleared) -> float:
    refs = [*(part.ref for part in (*cleared.case.devices, *cleared.case.candidates)), SYSTEM]
    return sum([cleared.settled_terms(ref, "cost", "tax") for ref in dict.fromkeys(refs)], 0.0)


def warnings(cleared: Cleared) -> Iterator[str]:
    if len(names := dict.fromkeys(variable.ref.id for variable in cleared.solution.tied)) > 1:
        yield f"{listing(names, 4)} tie at the margin, and share in proportion to size as far as limits allow."


# fmt: off
QUANTITIES = [
    series("generator", "mw", "Output", "MW", "All that its offers clear.", _output),
    series("load", "mw", "Demand", "MW", "Its fixed load and its cleared bids, less any shed.", _demand),
    Quantity("generator storage", "cost", "Cost", "$", "Of what it produces, with any fixed and reserve costs.",
             cost_of("cost")),
    Quantity("load", "benefit", "Benefit", "$", "Its cleared bids, at their own prices.", cost_of("benefit", sign=-1)),
    Quantity("bus", "benefit", "Benefit", "$", "Its cleared reserve bids, at their own prices.",
             cost_of("benefit", sign=-1), detail=True),
    Quantity("market", "objective", "Objective", "$",
             "The benefit of the bids served, less the cost of the offers accepted.",
             lambda cleared, case: cleared.totals.benefit - cleared.totals.cost),
    Quantity("market", "benefit", "Benefit", "$", "Of the bids served.",
             total_of("benefit", "load", "bus"), detail=True),
    Quantity("market", "cost", "Total cost", "$", "Of the offers accepted, with every other cost and any tax.",
             lambda cleared, case: _total_cost(cleared)),
    Quantity("market", "generation_mwh", "Generation", "MWh", "All output.", energy_of("mw", "generator")),
    Quantity("market", "load_mwh", "Load", "MWh", "All demand served.", energy_of("mw", "load")),
]
