"""The game's routes. Quick ones are answered by the server's own process, and those that clear a market by a worker."""

import os
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

from flask import Flask, Response, request
from pydantic import Field

from simlab.editing.desk import Typed
from simlab.errors import CaseError, SolveError
from simlab.files.link import to_link
from simlab.game import closing, hosting, playing, rooms
from simlab.game.database import Unavailable, reading
from simlab.game.offers import Offer
from simlab.game.plan import Plan
from simlab.game.standings import round_as_case
from simlab.game.workbook import workbook
from simlab.server import jobs
from simlab.server.limits import parsed
from simlab.server.rates import Rate, TooOften
from simlab.server.replies import NOT_YET, Replies, Reply, Route, plain
from simlab.ui.game.choices import round_choices
from simlab.ui.parts.wire import to_json

MOST_BYTES = 1_000_000
SWITCHED_OFF = "Games are switched off on this server."
XLSX = {"Content-Type": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}
STATUSES: dict[type[Exception], int] = {
    TooOften: 429,
    Unavailable: 503,
    rooms.Unknown: 404,
    playing.TooLate: 409,
    CaseError: 422,
    SolveError: 422,
}

# A whole class may stand behind one address: it can all mistype twice, or all play alone, at once.
WRONG_CODES = Rate(500, 1, "Too many wrong codes have come from this network. Wait a few seconds and try again.")
JOINS = Rate(1_000, 5, "Too many people are joining from this network. Wait a few seconds and try again.")
NEW_GAMES = Rate(250, 1 / 60, "Too many games have been started from this network. Wait a minute and try again.")
REQUESTS = Rate(60, 10, "That is too fast. Wait a moment and try again.")
TRIALS = Rate(10, 1, "That is a lot of trials. Wait a moment and try again.")

Key = Annotated[str, Field(min_length=32, max_length=100)]
Serial = Annotated[int, Field(ge=0, le=hosting.MOST_RUNS)]


class Create(Typed):
    plan: Plan
    alone: bool = False


class Join(Typed):
    code: str = Field(max_length=100)
    nickname: str = Field(max_length=200)
    token: Key


class FromPlayer(Typed):
    token: Key
    known: str = ""
    serial: Serial = 0
    offer: Offer = {}
    seat: str = ""


class FromHost(Typed):
    secret: Key
    command: hosting.Command | None = None


class FromEither(Typed):
    """A player's copy of the market is their own."""

    token: Key | None = None
    secret: Key | None = None
    serial: Serial = 0
    copy_shown: int = Field(default=0, alias="copy", ge=0, le=playing.MOST_PLAYERS)


def are_on() -> bool:
    return os.environ.get("SIMLAB_GAMES", "on").lower() not in ("off", "0", "no", "false")


def _create(body: bytes) -> Any:
    asked = parsed(Create, body)
    NEW_GAMES.spend(request.remote_addr or "")
    code, secret = hosting.create(asked.plan, alone=asked.alone)
    return {"code": code, "secret": secret}


def _join(body: bytes) -> None:
    asked, address = parsed(Join, body), request.remote_addr or ""
    JOINS.spend(address)
    WRONG_CODES.spend(address)  # Beforehand, or a guesser would still learn which code is right.
    is_wrong = False
    try:
        playing.join(asked.code, asked.nickname, asked.token)
    except rooms.Unknown:
        is_wrong = True
        raise
    finally:
        if not is_wrong:
            WRONG_CODES.refund(address)


def _player(body: bytes) -> FromPlayer:
    asked = parsed(FromPlayer, body)
    REQUESTS.spend(asked.token)
    return asked


def _secret(body: bytes) -> str:
    REQUESTS.spend(secret := parsed(FromHost, body).secret)
    return secret


def _state(body: bytes) -> Any:
    asked = _player(body)
    return playing.state(asked.token, asked.known)


def _submit(body: bytes) -> None:
    asked = _player(body)
    playing.submit(asked.token, asked.serial, asked.offer)


def _sit(body: bytes) -> None:
    asked = _player(body)
    playing.take_seat(asked.token, asked.seat)


def _host(body: bytes) -> Any:
    secret = _secret(body)
    if command := parsed(FromHost, body).command:
        hosting.command(secret, command)
    return hosting.overview(secret)


def _game_of(body: bytes) -> tuple[rooms.Game, int | None, FromEither]:
    asked = parsed(FromEither, body)
    REQUESTS.spend(asked.token or asked.secret or "")
    with reading() as db:
        if not asked.token:
            return rooms.hosted(db, asked.secret or ""), None, asked
        game, player = rooms.seated(db, asked.token)
        return game, player.copy, asked


def _clear(body: bytes) -> Any:
    game, copy, _ = _game_of(body)
    return {"cleared": closing.clear_next(game.id, copy)}


def _case(body: bytes) -> Any:
    game, copy, asked = _game_of(body)
    with reading() as db:
        return {"link": to_link(round_as_case(db, game, asked.serial, asked.copy_shown if copy is None else copy))}


def _choices(body: bytes) -> Any:
    with reading() as db:
        return round_choices(rooms.plan_of(db, rooms.hosted(db, _secret(body))).market)


def _try(body: bytes) -> Any:
    asked = parsed(FromPlayer, body)
    TRIALS.spend(asked.token)
    return playing.try_offer(asked.token, asked.offer)


def _reply(answer: Callable[[bytes], Any], body: bytes) -> Reply:
    if not are_on():
        return plain(SWITCHED_OFF, 403)
    if len(body) > MOST_BYTES:
        return plain("This market is too large for a game. Take fewer parts or periods.", 413)
    try:
        found = answer(body)
    except tuple(STATUSES) as error:
        return plain(str(error), next(status for kind, status in STATUSES.items() if isinstance(error, kind)))
    return found if isinstance(found, Reply) else Reply(to_json(found or {}))


def _in_a_worker(answer: Callable[[bytes], Any], body: bytes) -> Replies:
    for job, done in jobs.pursue(object(), partial(_reply, answer, body)):
        if not done:
            yield NOT_YET
            continue
        try:
            yield job.result()
        except SolveError as error:
            yield plain(str(error), 503)


def _workbook(body: bytes) -> Reply:
    return Reply(workbook(_secret(body)), headers=XLSX)


QUICK: dict[str, Callable[[bytes], Any]] = {
    "create": _create,
    "join": _join,
    "state": _state,
    "submit": _submit,
    "sit": _sit,
    "host": _host,
    "choices": _choices,
    "delete": lambda body: hosting.remove_game(_secret(body)),
}
SLOW = {"clear": _clear, "try": _try, "case": _case, "workbook": _workbook}
GAME_ROUTES: dict[str, Route] = {f"/game/{name}": partial(_in_a_worker, answer) for name, answer in SLOW.items()}
FREQUENT = {f"/game/{name}": partial(_reply, QUICK[name]) for name in ("state", "submit")}


def add_quick_routes(server: Flask) -> None:
    def respond(answer: Callable[[bytes], Any]) -> Response:
        reply = _reply(answer, request.stream.read(MOST_BYTES + 1))
        return Response(reply.body, reply.status, dict(reply.headers))

    for name, answer in QUICK.items():
        server.add_url_rule(f"/game/{name}", f"game {name}", partial(respond, answer), methods=["POST"])
