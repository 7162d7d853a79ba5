"""Finding a game by its code, its secret or a player's token, and what every screen knows of it."""

import hashlib
import time
from collections.abc import Mapping
from threading import Lock
from typing import Any

from cachetools import LRUCache, cached
from sqlalchemy import Connection, Row, bindparam, select, update

from simlab.errors import CaseError
from simlab.game.offers import Offer
from simlab.game.plan import Plan, Round, forecast
from simlab.game.results import Result
from simlab.game.schema import games, markets, plans, players, rounds

Game = Row[Any]
Player = Row[Any]
DAY = 86_400
KEPT_DAYS, KEPT_DAYS_ALONE = 30, 2
"""After the last change of round."""
LONGEST_NICKNAME = 24
GONE = "This game has been deleted, or has expired."

# Built once, since a class asks for them a hundred times a second.
_PLAYER = select(players).where(players.c.token_hash == bindparam("key"))
_GAME = {column: select(games).where(games.c[column] == bindparam("key")) for column in ("id", "code", "secret_hash")}
_LOCKED_GAME = {column: query.with_for_update() for column, query in _GAME.items()}


class Unknown(CaseError):
    """No such game or player. A browser that hears this forgets its key."""


def hashed(key: str) -> str:
    """Only this is stored, so a copy of the database lets nobody act."""
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()


def find(db: Connection, column: str, key: str, *, lock: bool = False, missing: str = GONE) -> Game:
    game = db.execute((_LOCKED_GAME if lock else _GAME)[column], {"key": key}).first()
    if game is None or game.expires_at < time.time():
        raise Unknown(missing)
    return game


def hosted(db: Connection, secret: str, *, lock: bool = False) -> Game:
    return find(db, "secret_hash", hashed(secret), lock=lock)


def player_with(db: Connection, token: str) -> Player | None:
    return db.execute(_PLAYER, {"key": hashed(token)}).first()


def seated(db: Connection, token: str, *, lock: bool = False) -> tuple[Game, Player]:
    if (player := player_with(db, token)) is None:
        raise Unknown(GONE)
    game = find(db, "id", player.game, lock=lock)
    if lock:  # The lecturer may have removed the player while this waited.
        player = player_with(db, token)
    if player is None or player.removed:
        raise Unknown("The lecturer has removed you from this game.")
    return game, player


def roster(db: Connection, game: Game) -> list[Player]:
    present = select(players).where(players.c.game == game.id, ~players.c.removed)
    return list(db.execute(present.order_by(players.c.number)))


@cached(LRUCache(128), key=lambda db, game: game.id, lock=Lock())
def plan_of(db: Connection, game: Game) -> Plan:
    return Plan.model_validate_json(db.execute(select(plans.c.plan).where(plans.c.game == game.id)).scalar_one())


@cached(LRUCache(1024), key=lambda db, game, serial: (game.id, serial), lock=Lock())
def round_of(db: Connection, game: Game, serial: int) -> tuple[int, Round]:
    """Its number and its changes. Before the first round, those that are planned for it."""
    if not serial:
        return 0, plan_of(db, game).rounds[0]
    if (found := db.execute(select(rounds).where(rounds.c.game == game.id, rounds.c.serial == serial)).first()) is None:
        raise CaseError("There is no such round. Reload the page.")
    return found.number, Round.model_validate(found.changes)


def is_revealed(game: Game) -> bool:
    return game.state in ("revealed", "ended")


def last_revealed(game: Game) -> int:
    """The serial of the latest round whose results are out."""
    return game.serial if is_revealed(game) else game.serial - 1


@cached(LRUCache(256), key=lambda db, game: (game.id, game.version), lock=Lock())
def published_serials(db: Connection, game: Game) -> list[int]:
    """Of the rounds that count and whose results are out, in order."""
    last = last_revealed(game)
    counted = select(rounds.c.serial).where(rounds.c.game == game.id, rounds.c.counts, rounds.c.serial <= last)
    return list(db.scalars(counted.order_by(rounds.c.serial)))


@cached(LRUCache(1024), key=lambda db, game, *place: (game.id, *place), lock=Lock())
def result_of(db: Connection, game: Game, serial: int, copy: int) -> Result | None:
    """Only for a round that has been revealed, which never changes."""
    place = markets.c.game == game.id, markets.c.serial == serial, markets.c.copy == copy
    stored = db.scalar(select(markets.c.result).where(*place))
    return Result.model_validate_json(stored) if stored else None


def published_offers(db: Connection, game: Game, copy: int) -> Mapping[str, Offer]:
    """Those of the last round that is out. Before there is one, everyone is taken to be at cost."""
    serials = published_serials(db, game)
    result = result_of(db, game, serials[-1], copy) if serials else None
    return result.offers if result else {}


def change(db: Connection, game: Game, **values: Any) -> None:
    """Change the game's row, tell every screen, and put off its expiry."""
    kept = {"version": games.c.version + 1, "expires_at": expiry(game.alone)}
    db.execute(update(games).where(games.c.id == game.id).values(**kept, **values))


def expiry(alone: bool) -> float:
    return time.time() + DAY * (KEPT_DAYS_ALONE if alone else KEPT_DAYS)


def is_due(game: Game) -> bool:
    return game.state == "open" and game.closes_at is not None and time.time() >= game.closes_at


def clock(game: Game) -> dict[str, Any]:
    """A round whose time is up takes no offers, even before anyone has closed it."""
    left = game.seconds_left if game.state == "paused" else game.closes_at and game.closes_at - time.time()
    is_running = game.state in ("open", "paused") and not is_due(game)
    return {"state": "closed" if is_due(game) else game.state, "seconds": left if is_running else None}


def headline(db: Connection, game: Game) -> dict[str, Any]:
    plan, (number, changes) = plan_of(db, game), round_of(db, game, game.serial)
    return {
        "title": plan.title,
        "code": game.code,
        "serial": game.serial,
        "number": number,
        "rounds": max(len(plan.rounds), number),
        "forecast": forecast(plan, changes),
        "currency": plan.market.currency,
        "alone": game.alone,
        **clock(game),
    }


def checked_nickname(typed: str, taken: list[Player]) -> str:
    nickname = " ".join("".join(c for c in typed if c.isprintable() or c.isspace() or c == "\u200d").split())
    if not 0 < len(nickname) <= LONGEST_NICKNAME:
        raise CaseError(f"type from 1 to {LONGEST_NICKNAME} characters.", "Nickname")
    if any(other.nickname.casefold() == nickname.casefold() for other in taken):
        raise CaseError("somebody has that one. Choose another.", "Nickname")
    return nickname
