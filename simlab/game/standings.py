"""The ranking, and the market round by round."""

from collections import defaultdict
from dataclasses import replace
from statistics import fmean
from threading import Lock
from typing import NamedTuple

from cachetools import LRUCache, cached
from sqlalchemy import Connection, select

from simlab.case.model import Case
from simlab.errors import CaseError
from simlab.game.offers import with_offers
from simlab.game.plan import Round, market_of
from simlab.game.results import Result, SeatResult, Summary
from simlab.game.rooms import Game, plan_of, published_serials, roster, round_of
from simlab.game.schema import markets


class Standing(NamedTuple):
    rank: int | None
    player: int
    nickname: str
    copy: int
    seat: str
    score: float | None
    """Like the rank, None until the player has had a round with something to gain."""
    profit: float
    rounds: int


class Played(NamedTuple):
    serial: int
    number: int
    changes: Round
    results: dict[int, Result]
    """By copy of the market."""

    def average(self, which: str) -> Summary | None:
        """`actual` or `competitive`, over the copies that cleared."""
        if not (found := [each for result in self.results.values() if (each := getattr(result, which))]):
            return None
        prices = [each.price for each in found if each.price is not None]
        return Summary(
            price=fmean(prices) if prices else None,
            welfare=fmean(each.welfare for each in found),
            shed_mwh=fmean(each.shed_mwh for each in found),
        )


def markup(actual: Summary | None, fair: Summary | None) -> float | None:
    """How far the price is above the competitive one, as a share of that."""
    if not actual or not fair or actual.price is None or fair.price is None or fair.price < 0.005:
        return None
    return actual.price / fair.price - 1


@cached(LRUCache(64), key=lambda db, game: (game.id, game.version), lock=Lock())
def standings(db: Connection, game: Game) -> list[Standing]:
    """Those whose scores show the same share a rank."""
    seats_held = defaultdict[int, list[SeatResult]](list)
    for run in history(db, game):
        for seat in (seat for result in run.results.values() for seat in result.seats.values()):
            for number in seat.players:
                seats_held[number].append(seat)
    present = [each for each in roster(db, game) if each.number in seats_held]
    scores = {each.number: _average_score(seats_held[each.number]) for each in present}
    order = sorted((score for score in scores.values() if score is not None), reverse=True)
    listed = []
    for p in present:
        score, held = scores[p.number], seats_held[p.number]
        rank = None if score is None else order.index(score) + 1
        profit = sum(seat.profit for seat in held)
        listed.append(Standing(rank, p.number, p.nickname, p.copy, p.seat, score, profit, len(held)))
    return sorted(listed, key=lambda each: each.rank or len(listed) + 1)


def _average_score(held: list[SeatResult]) -> float | None:
    scores = [seat.score for seat in held if seat.score is not None]
    return round(fmean(scores), 1) if scores else None


@cached(LRUCache(256), key=lambda db, game, serial: (game.id, serial), lock=Lock())
def played(db: Connection, game: Game, serial: int) -> Played:
    """Only for a round that has been revealed, which never changes."""
    stored = db.execute(select(markets).where(markets.c.game == game.id, markets.c.serial == serial))
    results = {row.copy: Result.model_validate_json(row.result) for row in stored if row.result}
    return Played(serial, *round_of(db, game, serial), dict(sorted(results.items())))


def history(db: Connection, game: Game) -> list[Played]:
    return [played(db, game, serial) for serial in published_serials(db, game)]


def round_as_case(db: Connection, game: Game, serial: int, copy: int) -> Case:
    """A revealed round, with the offers that were made in it."""
    if serial not in published_serials(db, game) or copy not in (run := played(db, game, serial)).results:
        raise CaseError("That round has no result yet. Choose one that has closed.")
    plan = plan_of(db, game)
    case = with_offers(market_of(plan, run.changes), run.results[copy].offers.values())
    about = "A round of a class game. These offers are the players', so cost and profit here are not the true ones."
    return replace(case, name=f"{plan.title[:150]}, round {run.number}", description=about)
