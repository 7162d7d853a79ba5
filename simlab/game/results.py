"""One copy of the market in one round: what went in, and what is published."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from pydantic import BaseModel

from simlab.case.model import Case
from simlab.game.best_offer import best_offer, standing_aside, trial
from simlab.game.offers import Offer, capped, cost_steps, with_offers
from simlab.game.plan import Plan, Round, cap_in, market_of, seat_in
from simlab.game.settle import Settled, competitive
from simlab.game.words import advice, sales_words, why_words
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.rules.carbon import per_mwh
from simlab.studies.strategy.maker import Maker
from simlab.text import money

SEARCH_SECONDS = 12.0
"""For the best offers of one market's seats together, and as much again for its bots."""
CENT_A_MWH = 0.0151
"""Offers are to the cent, so profits this close for each MWh count as equal."""
ROUNDING = 0.005
RANKING_RULE = (
    "Each round, a seat scores its gain as a share of the most it could have gained against the others' actual offers. "
    "A round with nothing to gain counts only if the seat loses. Players rank by their average."
)


class Entry(BaseModel):
    """What a seat goes into a round with."""

    players: list[int] = []
    offer: Offer = {}
    source: Literal["offered", "repeated", "cost", "bot"]


class SeatResult(Entry):
    sold_mwh: float = 0.0
    price: float | None = None
    profit: float = 0.0
    from_contracts: float = 0.0
    best_profit: float | None = None
    best_offer: Offer = {}
    score: float | None = None
    advice: str = ""
    why: str = ""


class Rung(NamedTuple):
    """A step of a merit order. Its price includes carbon."""

    unit: str
    mw: float
    price: float
    sold_mw: float


class Summary(BaseModel):
    price: float | None
    welfare: float
    shed_mwh: float


class Result(BaseModel):
    seats: dict[str, SeatResult]
    message: str = ""
    """Why the market did not clear, if it did not."""
    actual: Summary | None = None
    competitive: Summary | None = None
    offered: list[Rung] = []
    costs: list[Rung] = []
    """Two merit orders, in the period of highest demand."""

    @property
    def offers(self) -> dict[str, Offer]:
        return {name: seat.offer for name, seat in self.seats.items()}


def play(plan: Plan, changes: Round, entries: Mapping[str, Entry], published: Mapping[str, Offer]) -> Result:
    """`published` are the last round's offers, which is all that a bot may know."""
    market = market_of(plan, changes)
    cap, seconds = cap_in(plan, market), SEARCH_SECONDS / len(entries)
    makers = {ref.id: seat_in(plan.market, ref, market) for ref in plan.seats}
    seats = {name: SeatResult(**dict(entry)) for name, entry in entries.items()}
    for name, seat in seats.items():
        seat.offer = capped(seat.offer, cap)
        if seat.source == "bot" and plan.bots == "best":
            found = best_offer(market, makers[name], others_of(published, name, cap), cap, seconds)
            seat.offer = found.offer if found else {}
    result = Result(seats=seats)
    outcome, fair = clear(with_offers(market, result.offers.values())), clear(competitive(market))
    if not isinstance(outcome, Cleared):
        return Result(seats=seats, message=f"The market did not clear. {outcome.message}")
    settled, peak = Settled(market, outcome), peak_period(market)
    for name, seat in seats.items():
        maker = makers[name]
        seat.sold_mwh, seat.price = settled.sold_mwh(maker), settled.price_got(maker)
        seat.profit, seat.from_contracts = settled.profit(maker), settled.from_contracts(maker)
        if seat.players:
            _review(seat, maker, settled, others_of(result.offers, name, cap), cap, seconds)
            seat.why = why_words(outcome, maker.units[0].bus, peak)
    result.actual, result.offered = _summary(plan, settled), merit_order(outcome, peak)
    if isinstance(fair, Cleared):
        result.competitive, result.costs = _summary(plan, Settled(market, fair)), merit_order(fair, peak)
    return result


def others_of(offers: Mapping[str, Offer], seat: str, cap: float) -> list[Offer]:
    return [capped(offer, cap) for name, offer in offers.items() if name != seat]


def peak_period(market: Case) -> int:
    return max(range(market.periods), key=lambda t: sum(load.wanted_mw(t) for load in market.loads if load.in_service))


def merit_order(cleared: Cleared, period: int) -> list[Rung]:
    rungs = []
    for unit in cleared.market.generators:
        left = cleared.generators[unit.id].mw[period]
        for size, price in cost_steps(unit, period):
            rungs.append(Rung(unit.id, size, price + per_mwh(cleared, unit.ref), sold := min(size, left)))
            left -= sold
    return sorted(rungs, key=lambda rung: rung.price)


def _summary(plan: Plan, settled: Settled) -> Summary:
    served = settled.delivered
    return Summary(price=settled.price, welfare=served.welfare(plan.offer_cap), shed_mwh=served.shed_mwh)


def _review(
    seat: SeatResult, maker: Maker, settled: Settled, others: Sequence[Offer], cap: float, seconds: float
) -> None:
    market, sold = settled.truth, f"You sold {sales_words(settled, maker)}."
    best = best_offer(market, maker, others, cap, seconds)
    aside = trial(market, maker, others, standing_aside(market, maker, cap))
    floor = aside.profit if aside else min(0.0, seat.profit)
    if (best.profit if best else seat.profit) > 0:  # Staying out can ruin a seat that has sold forward.
        floor = max(floor, 0.0)
    if best and best.profit > seat.profit + CENT_A_MWH * best.settled.sold_mwh(maker) + ROUNDING:
        seat.best_profit, seat.best_offer = best.profit, best.offer
        seat.score = 100 * (seat.profit - floor) / (best.profit - floor) if seat.profit > floor else 0.0
        seat.advice = f"{sold} {advice(settled, maker, best)}"
        if floor > ROUNDING:
            seat.advice += (
                f" Your gain counts from the {money(floor, market.currency, trim=True)} that staying out earns."
            )
        return
    seat.best_profit, seat.best_offer, seat.score = seat.profit, seat.offer, 100.0
    seat.advice = f"{sold} SimLab found no offer that would have earned more against the others' actual offers."
    at_cost = trial(market, maker, others, {}) if seat.profit < floor + ROUNDING else None
    if at_cost and at_cost.profit > seat.profit - ROUNDING:
        seat.score = None
        seat.advice += " With nothing to gain, this round is left out of your score."
