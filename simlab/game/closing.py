"""From the close of a round to its reveal.

The close fixes every seat's offer. Any worker may then clear any copy of the market, and only the first result for it
is stored, so a worker that dies or is slow cannot make a round count twice.
"""

import logging
import time
from typing import Any

from sqlalchemy import Connection, func, insert, select, update

from simlab.errors import UNEXPECTED, CaseError, SolveError
from simlab.game.database import reading, writing
from simlab.game.results import Entry, Result, SeatResult, play
from simlab.game.rooms import Game, change, find, is_due, plan_of, published_offers, roster, round_of
from simlab.game.schema import markets, offers

CLAIM_SECONDS = 8
"""After this long, another worker takes up a market that one has claimed."""


def close(db: Connection, game: Game) -> None:
    """The caller holds the game's row."""
    latest = standing_offers(db, game)
    seated: dict[int, dict[str, list[int]]] = {}
    for player in roster(db, game):
        seated.setdefault(player.copy, {}).setdefault(player.seat, []).append(player.number)
    for copy, taken in (seated or {0: {}}).items():
        entries = {}
        for seat in (ref.id for ref in plan_of(db, game).seats):
            entry = Entry(source="cost" if seat in taken else "bot", players=taken.get(seat, []))
            if seat in taken and (last := latest.get((copy, seat))):
                is_new = last.serial == game.serial
                entry = Entry(source="offered" if is_new else "repeated", players=taken[seat], offer=last.offer)
            entries[seat] = entry.model_dump(mode="json")
        db.execute(insert(markets).values(game=game.id, serial=game.serial, copy=copy, entries=entries, claimed_at=0))
    change(db, game, state="closed", closes_at=None, seconds_left=None)


def standing_offers(db: Connection, game: Game) -> dict[tuple[int, str], Any]:
    """Each seat's latest, by copy and seat."""
    made = db.execute(select(offers).where(offers.c.game == game.id).order_by(offers.c.serial))
    return {(row.copy, row.seat): row for row in made}


def clear_next(game_id: str, copy: int | None = None) -> bool:
    """Close the round if its time is up, then clear this copy of the market, or any. False if there was none to do."""
    with reading() as db:
        game = find(db, "id", game_id)
    if game.state != "closed" and not is_due(game):
        return False
    with writing() as db:
        if is_due(game := find(db, "id", game_id, lock=True)):
            close(db, game)
        waiting = select(markets).where(*_uncleared(game), markets.c.claimed_at < time.time() - CLAIM_SECONDS)
        if (market := db.execute(waiting if copy is None else waiting.where(markets.c.copy == copy)).first()) is None:
            return False
        this = (*_uncleared(game), markets.c.copy == market.copy)
        db.execute(update(markets).where(*this).values(claimed_at=time.time()))
        plan, changes = plan_of(db, game), round_of(db, game, game.serial)[1]
        published = published_offers(db, game, market.copy)
    entries = {seat: Entry(**entry) for seat, entry in market.entries.items()}
    try:
        result = play(plan, changes, entries, published)
    except Exception as error:  # One market that fails must not hold up the class.
        if not (is_expected := isinstance(error, CaseError | SolveError)):
            logging.getLogger(__name__).exception("A game's market failed")
        seats = {seat: SeatResult(**dict(entry)) for seat, entry in entries.items()}
        result = Result(seats=seats, message=str(error) if is_expected else UNEXPECTED)
    with writing() as db:
        now = find(db, "id", game_id, lock=True)
        is_first = db.execute(update(markets).where(*this).values(result=result.model_dump_json())).rowcount
        if is_first and now.serial == game.serial and not uncleared(db, game):
            change(db, now, state="revealed")
    return True


def uncleared(db: Connection, game: Game) -> int:
    return db.execute(select(func.count()).select_from(markets).where(*_uncleared(game))).scalar_one()


def _uncleared(game: Game) -> tuple[Any, ...]:
    return markets.c.game == game.id, markets.c.serial == game.serial, markets.c.result.is_(None)
