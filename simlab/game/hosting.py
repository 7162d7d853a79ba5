"""What the lecturer does. Everything here but making a game takes the game's secret."""

import secrets
import time
from typing import Any, Literal

from pydantic import Field
from sqlalchemy import Connection, delete, func, insert, select, update

from simlab.editing.desk import Typed
from simlab.errors import CaseError
from simlab.game.closing import close, uncleared
from simlab.game.database import drop_expired, reading, writing
from simlab.game.plan import MOST_ROUNDS, Plan, Round, check_plan, market_of
from simlab.game.rooms import (
    Game,
    change,
    checked_nickname,
    expiry,
    hashed,
    headline,
    hosted,
    is_due,
    plan_of,
    published_serials,
    roster,
    round_of,
)
from simlab.game.schema import games, offers, plans, players, rounds

MOST_GAMES = 2_000
CODE_LETTERS, CODE_LENGTH = "BCDFGHJKLMNPQRSTVWXZ", 6
"""With no vowels, a code spells no word."""
EXTRA_SECONDS = 30
MOST_RUNS = 2 * MOST_ROUNDS


class Command(Typed):
    do: Literal["next", "again", "close", "pause", "resume", "extend", "end", "lock", "unlock", "rename", "remove"]
    serial: int = Field(default=0, ge=0, le=MOST_RUNS)
    """The round that the lecturer was looking at, so that a second click does not act on the next one."""
    changes: Round | None = None
    player: int = 0
    nickname: str = Field(default="", max_length=200)


def create(plan: Plan, *, alone: bool = False) -> tuple[str, str]:
    """Gives the code and the secret."""
    check_plan(plan)
    secret, key = secrets.token_urlsafe(32), secrets.token_hex(16)
    with writing() as db:
        drop_expired(db)
        if db.execute(select(func.count()).select_from(games)).scalar_one() >= MOST_GAMES:
            raise CaseError(
                f"This server holds its limit of {MOST_GAMES:,} games. Delete one, or wait for some to expire."
            )
        code = _unused_code(db)
        start = {"locked": False, "version": 0, "serial": 0, "state": "lobby", "expires_at": expiry(alone)}
        db.execute(insert(games).values(id=key, code=code, secret_hash=hashed(secret), alone=alone, **start))
        db.execute(insert(plans).values(game=key, plan=plan.model_dump_json()))
    return code, secret


def _unused_code(db: Connection) -> str:
    while True:
        code = "".join(secrets.choice(CODE_LETTERS) for _ in range(CODE_LENGTH))
        if db.scalar(select(games.c.id).where(games.c.code == code)) is None:
            return code


def remove_game(secret: str) -> None:
    with writing() as db:
        db.execute(delete(games).where(games.c.id == hosted(db, secret, lock=True).id))


def command(secret: str, asked: Command) -> None:
    with writing() as db:
        game = hosted(db, secret, lock=True)
        if asked.do in ("lock", "unlock"):
            change(db, game, locked=asked.do == "lock")
        elif asked.do in ("rename", "remove"):
            _change_player(db, game, asked)
        elif asked.serial != game.serial:
            return
        elif game.state in ("open", "paused"):
            _change_clock(db, game, asked.do)
        elif game.state != "closed" and asked.do in ("next", "again"):
            _open_round(db, game, asked)
        elif game.state == "revealed" and asked.do == "end":
            change(db, game, state="ended")


def _change_clock(db: Connection, game: Game, do: str) -> None:
    now, is_paused = time.time(), game.state == "paused"
    left = game.seconds_left if is_paused else game.closes_at and game.closes_at - now
    if do == "close" or is_due(game):
        close(db, game)
    elif do == "pause":
        change(db, game, state="paused", closes_at=None, seconds_left=left)
    elif do == "resume":
        change(db, game, state="open", closes_at=left and now + left, seconds_left=None)
    elif do == "extend" and left:
        change(db, game, **{"seconds_left" if is_paused else "closes_at": left + EXTRA_SECONDS + now * (not is_paused)})


def _open_round(db: Connection, game: Game, asked: Command) -> None:
    plan, (number, changes) = plan_of(db, game), round_of(db, game, game.serial)
    if asked.do == "again" and game.serial:
        db.execute(update(rounds).where(rounds.c.game == game.id, rounds.c.serial == game.serial).values(counts=False))
    else:
        number, changes = number + 1, asked.changes or _upcoming(plan, number, changes)
    if number > MOST_ROUNDS or game.serial >= MOST_RUNS:
        raise CaseError(
            f"A game has at most {MOST_ROUNDS} rounds, and {MOST_RUNS} with those run again. Start another."
        )
    market_of(plan, changes)
    opened = {"game": game.id, "serial": game.serial + 1, "number": number, "counts": True}
    db.execute(insert(rounds).values(**opened, changes=changes.model_dump(mode="json")))
    change(
        db, game, serial=game.serial + 1, state="open", closes_at=time.time() + plan.seconds if plan.seconds else None
    )


def _upcoming(plan: Plan, number: int, last: Round) -> Round:
    return plan.rounds[number] if number < len(plan.rounds) else last


def _change_player(db: Connection, game: Game, asked: Command) -> None:
    present = roster(db, game)
    others = [each for each in present if each.number != asked.player]
    if len(others) == len(present):
        raise CaseError("That player has left the game.")
    this = update(players).where(players.c.game == game.id, players.c.number == asked.player)
    if asked.do == "rename":
        db.execute(this.values(nickname=checked_nickname(asked.nickname, others)))
    else:
        db.execute(this.values(removed=True))
        if game.state in ("open", "paused"):  # Whoever takes the seat next must not read it.
            made = offers.c.game == game.id, offers.c.serial == game.serial, offers.c.player == asked.player
            db.execute(delete(offers).where(*made))
    change(db, game)


def overview(secret: str) -> dict[str, Any]:
    """Who has offered, but never what: this is on the projector."""
    with reading() as db:
        game = hosted(db, secret)
        plan, (number, changes) = plan_of(db, game), round_of(db, game, game.serial)
        this_round = select(offers.c.copy, offers.c.seat).where(
            offers.c.game == game.id, offers.c.serial == game.serial
        )
        offered = {(row.copy, row.seat) for row in db.execute(this_round)}
        listed = [
            {"number": p.number, "nickname": p.nickname, "copy": p.copy, "seat": p.seat}
            | {"offered": (p.copy, p.seat) in offered}
            for p in roster(db, game)
        ]
        return headline(db, game) | {
            "version": game.version,
            "locked": game.locked,
            "players": listed,
            "periods": plan.market.periods,
            "uncleared": uncleared(db, game) if game.state == "closed" else 0,
            "published": published_serials(db, game),
            "upcoming": _upcoming(plan, number, changes).model_dump(mode="json"),
        }
