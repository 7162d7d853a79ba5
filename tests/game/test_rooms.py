"""A game through its routes, as phones and a projector call them."""

import io
import json
import secrets
import sqlite3
import threading
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing as closed
from pathlib import Path
from unittest.mock import patch

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from openpyxl import load_workbook
from sqlalchemy import func, select

from simlab.files.link import from_link
from simlab.game import closing, database, hosting, rooms, schema
from simlab.game.ready import ready_games
from simlab.server.rates import Rate
from simlab.ui.application import create_app
from simlab.ui.game import routes
from tests.server.process import Server

PLAN = ready_games()["pay-as-bid"].model_dump(mode="json")
"""Hydro, Lignite, Coal, Gas and Peaker have 100 MW each at 15, 25, 40, 55 and 80, for 340 MW of load."""


@pytest.fixture(scope="module")
def flask():
    return create_app().server


@pytest.fixture
def call(flask, database, monkeypatch):
    monkeypatch.setattr(routes, "REQUESTS", Rate(10_000, 1, "Too fast"))

    def post(name, **body):
        response = flask.test_client().post(f"/game/{name}", json=body)
        return response.status_code, response.json if response.is_json else response.data

    return post


class Room:
    def __init__(self, call, *nicknames, alone=False, **plan):
        self.call = call
        made = call("create", plan=PLAN | plan, alone=alone)[1]
        self.code, self.secret = made["code"], made["secret"]
        self.tokens = [secrets.token_hex(24) for _ in nicknames]
        assert all(self.join(*pair)[0] == 200 for pair in zip(nicknames, self.tokens, strict=True))

    def join(self, nickname, token=None):
        return self.call("join", code=self.code.lower(), nickname=nickname, token=token or secrets.token_hex(24))

    @property
    def shown(self):
        return self.call("host", secret=self.secret)[1]

    def do(self, what, **more):
        return self.call("host", secret=self.secret, command={"do": what, "serial": self.shown["serial"], **more})[1]

    def state(self, n):
        return self.call("state", token=self.tokens[n])[1]

    def offer(self, n, price, serial=None):
        state = self.state(n)
        offer = {state["seat"]: [[100, price]]}
        return self.call("submit", token=self.tokens[n], serial=serial or state["serial"], offer=offer)

    def reveal(self):
        self.do("close")
        while self.shown["state"] == "closed":
            if not self.call("clear", secret=self.secret)[1]["cleared"]:
                time.sleep(0.5)  # Work that stalls is dropped, and its claim must lapse.
        assert self.shown["state"] == "revealed"


def later(seconds):
    now = time.time
    return patch("time.time", lambda: now() + seconds)


def test_a_missing_offer_repeats_the_last_or_is_at_cost(call):
    room = Room(call, "Ada", "Bo")
    room.do("next")
    assert room.offer(0, 99)[0] == room.offer(0, 70)[0] == 200
    room.reveal()
    ada, bo = (room.state(n)["last"]["own"] for n in (0, 1))
    assert (ada["source"], ada["profit"]) == ("offered", 40 * (70 - 15))
    assert (bo["source"], bo["profit"]) == ("cost", 100 * (70 - 25))
    room.do("next", changes={"price_cap": 60})
    room.reveal()
    ada = room.state(0)["last"]["own"]
    assert (ada["source"], ada["offer"], ada["profit"]) == ("repeated", {"Hydro": [[100, 60]]}, 40 * (60 - 15))
    assert [room.state(n)["last"]["standing"]["rank"] for n in (0, 1)] == [2, 1]


def test_the_class_fills_copies_or_teams_and_a_late_arrival_takes_a_bots_seat(call):
    names = [f"P{n}" for n in range(6)]
    room = Room(call, *names)
    room.do("next")
    room.tokens.append(secrets.token_hex(24))
    assert room.join("Late", room.tokens[-1])[0] == room.join("Late", room.tokens[-1])[0] == room.offer(6, 30)[0] == 200
    assert [(p["copy"], p["seat"]) for p in room.shown["players"][4:]] == [(0, "Peaker"), (1, "Hydro"), (1, "Lignite")]
    teams = Room(call, *names, seating="teams")
    teams.do("next")
    teams.offer(0, 33)
    assert (teams.state(5)["team"], teams.state(5)["offer"]) == (["P0"], {"Hydro": [[100, 33]]})


def test_nobody_reads_or_makes_anothers_offer_before_the_close(call):
    room = Room(call, "Ada", "Bo")
    room.do("next")
    before = call("try", token=room.tokens[1], offer={})
    room.offer(0, 77.77)
    assert (
        "77.77" not in json.dumps([room.shown, room.state(1)]) and call("try", token=room.tokens[1], offer={}) == before
    )
    assert call("submit", token=room.tokens[1], serial=1, offer={"Hydro": [[1, 1]]})[0] == 422
    assert call("case", token=room.tokens[1], serial=1)[0] == call("case", secret=room.secret, serial=1)[0] == 422
    assert load_workbook(io.BytesIO(call("workbook", secret=room.secret)[1]))["Offers"].max_row == 1
    for name in ("host", "workbook", "delete", "choices"):
        assert call(name, secret=room.tokens[0])[0] == 404
    assert call("state", token=room.secret)[0] == 404
    room.do("remove", player=1)
    room.tokens.append(secrets.token_hex(24))
    room.join("Cy", room.tokens[2])
    assert (room.state(2)["seat"], room.state(2)["offer"]) == ("Hydro", None) and b"removed" in room.state(0)


def test_the_clock_closes_a_round_and_can_be_paused_and_extended(call):
    room = Room(call, "Ada", seconds=600)
    room.do("next")
    assert room.do("extend")["seconds"] > 600 and room.do("pause")["state"] == "paused"
    with later(5000):
        assert room.offer(0, 20)[0] == 200 and room.do("resume")["seconds"] > 500
    with later(6000):
        assert room.offer(0, 21) == (409, b"The round had closed, so this offer was not counted.")
        assert room.offer(0, 20)[0] == 200  # The same again, from a phone that never heard the answer.
        assert call("clear", token=room.tokens[0])[1]["cleared"]
    assert room.state(0)["last"]["own"]["offer"] == {"Hydro": [[100, 20]]}
    room.do("next")
    assert room.offer(0, 22, serial=1)[0] == 409


def test_an_offer_that_races_the_close_is_counted_if_and_only_if_acknowledged(call):
    room = Room(call, *(f"P{n}" for n in range(10)))
    room.do("next")
    start = threading.Barrier(12)

    def act(n):
        start.wait()
        return room.offer(n, 50 + n)[0] if n < 10 else room.do("close")

    with ThreadPoolExecutor(12) as pool:
        statuses = list(pool.map(act, range(12)))[:10]
    room.reveal()
    assert [{"offered": 200, "cost": 409}[room.state(n)["last"]["own"]["source"]] for n in range(10)] == statuses


def test_a_round_counts_once_though_many_clear_it_and_one_dies(call, monkeypatch):
    room = Room(call, "Ada", "Bo")
    room.do("next")
    room.do("close")
    with database.reading() as db:
        game = rooms.hosted(db, room.secret)
    with patch.object(closing, "play", side_effect=SystemExit), pytest.raises(SystemExit):
        closing.clear_next(game.id)
    monkeypatch.setattr(closing, "CLAIM_SECONDS", -1)
    with ThreadPoolExecutor(4) as pool:
        assert any(list(pool.map(closing.clear_next, [game.id] * 4)))
    assert (room.shown["version"], room.state(0)["last"]["standing"]["rounds"]) == (game.version + 1, 1)


def test_a_round_run_again_replaces_the_first_run_and_a_second_click_does_nothing(call):
    room = Room(call, "=1+1")
    for _ in range(2):
        call("host", secret=room.secret, command={"do": "next", "serial": 0})
    room.offer(0, 200)
    room.reveal()
    assert (room.do("again")["number"], room.shown["serial"]) == (1, 2)
    room.offer(0, 15)
    room.reveal()
    assert room.state(0)["last"]["standing"]["profit"] == 100 * (55 - 15)
    book = load_workbook(io.BytesIO(call("workbook", secret=room.secret)[1]))
    assert (book["Ranking"]["B2"].value, book["Ranking"]["B2"].data_type) == ("=1+1", "s")
    assert [row[:4] for row in book["Markets"].values][1:] == [(1, False, 1, 80), (1, True, 1, 55)]
    case = from_link(call("case", token=room.tokens[0], serial=2)[1]["link"])
    assert case.name.endswith("round 1") and case.generators[0].offers[0].price == 15


def test_a_seat_with_nothing_to_gain_is_listed_but_not_ranked(call):
    room = Room(call, *"ABCDE")
    room.do("next")
    room.reveal()
    assert [room.state(n)["last"]["standing"]["rank"] for n in (0, 3, 4)] == [1, 4, None]


def test_the_lecturer_renames_locks_and_deletes(call):
    room = Room(call, " Ada \u202e\x00 L ", "Bo")
    assert room.state(0)["nickname"] == "Ada L" and b"somebody has that" in room.join("BO")[1]
    assert room.do("rename", player=2, nickname="Bea")["players"][1]["nickname"] == room.state(1)["nickname"] == "Bea"
    assert room.do("lock")["locked"] and room.join("Cy")[0] == 422
    room.do("next")
    room.offer(0, 20)
    room.reveal()
    with database.reading() as db:
        key = rooms.hosted(db, room.secret).id
    assert call("delete", secret=room.secret)[0] == 200 and b"deleted" in room.state(0)
    with database.reading() as db:
        for table in (each for each in schema.metadata.tables.values() if "game" in each.c):
            assert not db.scalar(select(func.count()).where(table.c.game == key))


def test_limits_expiry_and_the_switch(call, monkeypatch):
    room = Room(call, "Ada")
    monkeypatch.setattr("simlab.game.playing.MOST_PLAYERS", 1)
    assert b"is full" in room.join("Bo")[1]
    monkeypatch.setattr(routes, "WRONG_CODES", Rate(2, 1e-9, "Too many wrong codes"))
    assert [room.join("Ada", room.tokens[0])[0] for _ in range(3)] == [200] * 3
    assert [call("join", code="AAAAAA", nickname="X", token="x" * 32)[0] for _ in range(3)] == [404, 404, 429]
    assert room.join("Cy")[0] == 429 and room.state(0)["nickname"] == "Ada"
    assert call("create", plan=PLAN | {"rounds": [{}] * 31})[0] == 400
    assert b"dearest cost, $80" in call("create", plan=PLAN | {"offer_cap": 79})[1]
    assert b"Round 1" in call("create", plan=PLAN | {"rounds": [{"outage": ["line", "None"]}]})[1]
    with patch.object(hosting, "MOST_GAMES", 1):
        assert b"limit" in call("create", plan=PLAN)[1]
        with later(31 * rooms.DAY):
            assert b"expired" in room.state(0) and call("delete", secret=Room(call).secret)[0] == 200
    monkeypatch.setenv("SIMLAB_GAMES", "off")
    assert call("create", plan=PLAN) == (403, b"Games are switched off on this server.")


def test_the_migrations_build_the_schema(call):
    with database.reading() as db:
        context = MigrationContext.configure(db, opts={"version_table": "simlab_version"})
        assert (context.get_current_revision(), compare_metadata(context, schema.metadata)) == (database.VERSION, [])


def test_a_game_kept_in_version_1_goes_on_and_a_newer_database_is_left_alone(flask, tmp_path, monkeypatch):
    def state(script):
        with closed(sqlite3.connect(path := tmp_path / f"{len(script)}.sqlite")) as db:
            db.executescript(script)
        monkeypatch.setenv("SIMLAB_DATABASE", f"sqlite:///{path}")
        return flask.test_client().post("/game/state", json={"token": "a" * 32})

    kept = (Path(__file__).parents[1] / "released" / "games-1.sql").read_text(encoding="utf-8")
    found = state(kept).json
    assert (found["number"], found["offer"], found["last"]["own"]["profit"]) == (2, {"Hydro": [[100, 50]]}, 2200)
    assert "in version 99" in state(kept + "UPDATE simlab_version SET version_num = '99';").text


def test_an_offer_survives_a_kill_and_another_server_clears_it(database):
    def calling(server):
        def post(name, **body):
            with urllib.request.urlopen(f"{server.url}game/{name}", json.dumps(body).encode()) as response:
                return response.status, json.load(response)

        return post

    with Server("--database", database) as first, Server("--database", database, workers=1) as second:
        room = Room(calling(first), "Ada")
        room.do("next")
        room.offer(0, 70)
        first.process.kill()
        room.call = calling(second)
        room.reveal()
        assert room.state(0)["last"]["own"]["profit"] == 40 * (70 - 15)
