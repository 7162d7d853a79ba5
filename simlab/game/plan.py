"""What a game is played on: a market, its seats, and what each round changes."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Literal

from pydantic import Field

from simlab.case.checks import check_case
from simlab.case.fields import at
from simlab.case.model import Case, Generator, Ref
from simlab.case.read import case_from_dict
from simlab.case.stages import as_of
from simlab.case.technology import unit_technology
from simlab.editing.address import component, with_component
from simlab.editing.desk import Typed
from simlab.editing.scale import ScaleDemand, scaled
from simlab.errors import CaseError
from simlab.files.casefile import parse_json
from simlab.studies.strategy.maker import Maker, maker_of
from simlab.text import count, money, number

MOST_ROUNDS = 30
MOST_SIZE = 1_500
"""Components times periods. Each round clears the market a few dozen times for every seat."""
MOST_CASE_CHARACTERS = 500_000
CAP_OVER_COST = 3


class Round(Typed):
    """Each changes the game's own market, not the round before."""

    stage: int = Field(default=0, ge=0)
    """The case's later market to start from, counted from 1."""
    demand: float = Field(default=100, ge=1, le=1000)
    wind: float = Field(default=100, ge=0, le=100)
    """Of the availability of wind and solar."""
    contracts: float = Field(default=100, ge=0, le=1000)
    """These three are percentages."""
    outage: Ref | None = None
    pay_as_bid: bool | None = None
    zonal: bool | None = None
    price_cap: float | None = Field(default=None, gt=0, le=1e9)
    carbon_price: float | None = Field(default=None, ge=0, le=1e9)


class Plan(Typed):
    case: str = Field(max_length=MOST_CASE_CHARACTERS)
    """The text of its file. Its offers are the true costs."""
    rounds: tuple[Round, ...] = Field(min_length=1, max_length=MOST_ROUNDS)
    offer_cap: float = Field(gt=0, le=1e9)
    """Also what fixed load is worth, and so the cost of shedding it."""
    seconds: int = Field(default=0, ge=0, le=86_400)
    """For each round; with 0, the lecturer closes it."""
    seating: Literal["copies", "teams"] = "copies"
    bots: Literal["cost", "best"] = "cost"

    @property
    def market(self) -> Case:
        return _read(self.case)

    @property
    def title(self) -> str:
        return self.market.name or "Class game"

    @property
    def seats(self) -> list[Ref]:
        return seats_of(self.market)


@lru_cache(maxsize=64)
def _read(text: str) -> Case:
    return case_from_dict(parse_json(text))


def is_playable(unit: Generator) -> bool:
    """A block order cannot be put as steps, so its plant stays at cost."""
    return unit.in_service and unit.size_mw > 0 and bool(unit.offers) and not any(o.all_or_nothing for o in unit.offers)


@lru_cache(maxsize=64)
def seats_of(case: Case) -> list[Ref]:
    """The owners, if there are any, and else the generators."""
    firms = [owner.ref for owner in case.owners.values() if any(map(is_playable, owner.units))]
    return firms or [unit.ref for unit in case.generators if is_playable(unit)]


def seat_in(case: Case, seat: Ref, market: Case | None = None) -> Maker:
    """Its `units` are those that the player offers, as a round's `market` has them. Its profit counts all it owns."""
    maker, parts = maker_of(case, seat), (market or case).components
    units = (parts[u.ref] if is_playable(parts[u.ref]) else u for u in maker.units if is_playable(u))
    return replace(maker, units=tuple(units))


def check_market(case: Case) -> None:
    if not seats_of(case) or not any(load.in_service for load in case.loads):
        raise CaseError("A game needs a load, and a generator with an ordinary offer. Add them, or pick a ready game.")
    if case.candidates:
        raise CaseError("A game takes capacity as given. Keep what was built, or switch investment off.")
    if len(case.components) * case.periods > MOST_SIZE:
        size = f"{count(len(case.components), 'part')} over {count(case.periods, 'period')}"
        raise CaseError(f"A game takes up to {MOST_SIZE:,} parts × periods, and this has {size}. Take fewer periods.")


def check_plan(plan: Plan) -> None:
    check_market(plan.market)
    if plan.offer_cap < (dearest := dearest_cost(plan.market)):
        least = money(dearest, plan.market.currency, trim=True)
        raise CaseError(f"must be at least the dearest cost, {least}.", "The offer cap")
    for n, each in enumerate(plan.rounds, 1):
        try:
            market_of(plan, each)
        except CaseError as error:
            raise CaseError(str(error), f"Round {n}") from None


def dearest_cost(case: Case) -> float:
    offers = [offer for unit in case.generators if unit.in_service for offer in unit.offers]
    return max(at(o.price, t) + o.slope * at(o.mw, t) for o in offers for t in range(case.periods))


def usual_cap(case: Case) -> float:
    """A round figure well above every cost, and no lower than any bid."""
    bids = [at(bid.price, t) for load in case.loads for bid in load.bids for t in range(case.periods)]
    least = max(CAP_OVER_COST * dearest_cost(case), 10.0)
    step = 10 ** math.floor(math.log10(least))
    return max(math.ceil(least / step) * step, *bids, case.settings.price_cap or 0.0)


def usual_rounds(case: Case) -> list[Round]:
    """The market as it is, twice, then its later markets or some other demands."""
    changed = [Round(stage=n) for n in range(1, len(case.stages) + 1)] or [Round(demand=80), Round(demand=115)]
    return [Round(), Round(), *changed][:MOST_ROUNDS]


def is_weather(unit: Generator) -> bool:
    return unit_technology(unit) in ("wind", "solar")


@lru_cache(maxsize=256)
def market_of(plan: Plan, changes: Round) -> Case:
    """The round's market, with everyone offering at cost."""
    if changes.stage > len(plan.market.stages):
        raise CaseError(f"the case has no later market {changes.stage}. Choose another.")
    case = ScaleDemand(factor=changes.demand / 100).change(as_of(plan.market, changes.stage))
    for unit in filter(is_weather, case.generators):
        case = with_component(case, replace(unit, availability=scaled(unit.availability, changes.wind / 100)))
    if changes.outage:
        part = component(case, changes.outage)
        if part.KIND not in ("generator", "line"):
            raise CaseError("only a generator or a line can be out. Choose one of those.")
        case = with_component(case, replace(part, availability=0.0))
    contracts = tuple(replace(each, mw=scaled(each.mw, changes.contracts / 100)) for each in case.contracts)
    return check_case(_with_rules(replace(case, contracts=contracts, positions=()), plan, changes))


def _with_rules(case: Case, plan: Plan, changes: Round) -> Case:
    settings = case.settings
    if changes.pay_as_bid is not None:
        settings = replace(settings, pricing="pay_as_bid" if changes.pay_as_bid else "uniform")
    if changes.zonal is not None:
        settings = replace(settings, network="zonal" if changes.zonal else "nodal")
    if changes.carbon_price is not None:
        settings = replace(settings, carbon_price=changes.carbon_price)
    cap = changes.price_cap or settings.price_cap
    if cap is None and any(load.fixed_mw for load in case.loads):
        cap = plan.offer_cap  # Withholding then sheds load, where it would leave no dispatch at all.
    return replace(case, settings=replace(settings, price_cap=cap))


def cap_in(plan: Plan, market: Case) -> float:
    """No offer may be above this, or below minus this."""
    return plan.offer_cap if market.settings.price_cap is None else min(plan.offer_cap, market.settings.price_cap)


@lru_cache(maxsize=256)
def forecast(plan: Plan, changes: Round) -> list[str]:
    """What everyone is told about a round, in short phrases."""
    market = market_of(plan, changes)
    settings, currency = market.settings, market.currency
    loads = [load for load in market.loads if load.in_service]
    wanted = [sum(load.wanted_mw(t) for load in loads) for t in range(market.periods)]
    units = [unit for unit in market.generators if unit.in_service]
    supply = [sum(unit.capacity_mw(t) for unit in units) for t in range(market.periods)]
    is_ceiling = min(wanted) == max(wanted) and any(load.bids for load in loads)
    is_nodal = bool(market.lines) and settings.network == "nodal"
    phrases = [
        f"One offer for {market.periods} periods" * (market.periods > 1),
        f"Demand {'up to ' * is_ceiling}{_span(wanted)}",
        f"Capacity {_span(supply)}",
        plan.market.stages[changes.stage - 1].name if changes.stage else "",
        f"Wind and sun at {number(changes.wind)}%" * (changes.wind != 100),
        f"{changes.outage.id} is out" if changes.outage else "",
        "Pay as bid" if settings.pricing == "pay_as_bid" else "One price at each bus" if is_nodal else "Uniform price",
        "Zonal, with redispatch" * (bool(market.lines) and settings.network == "zonal"),
        f"Carbon {money(settings.carbon_price, currency, trim=True)}/t" * bool(settings.carbon_price),
        f"Contracts at {number(changes.contracts)}%" * (bool(market.contracts) and changes.contracts not in (0, 100)),
        ("Contracts in force" if changes.contracts else "No contracts")
        * (bool(market.contracts) and changes.contracts in (0, 100)),
        f"Offers up to {money(cap_in(plan, market), currency, trim=True)}",
    ]
    return list(filter(None, phrases))


def _span(amounts: list[float]) -> str:
    return " to ".join(dict.fromkeys(number(mw, 0) for mw in (min(amounts), max(amounts)))) + " MW"
