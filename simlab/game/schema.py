"""The tables of the games' database. A change here needs a file in `migrations/versions`."""

from typing import Any

from sqlalchemy import JSON, Boolean, Column, Double, ForeignKey, Integer, MetaData, String, Table, Text

metadata = MetaData()


def _required(name: str, kind: Any, **more: Any) -> Column[Any]:
    return Column(name, kind, nullable=False, **more)


def _key(name: str, kind: Any = Integer) -> Column[Any]:
    return Column(name, kind, primary_key=True, autoincrement=False)


def _game(**more: Any) -> Column[Any]:
    return Column("game", String(32), ForeignKey("games.id", ondelete="CASCADE"), nullable=False, **more)


games = Table(
    "games",
    metadata,
    _key("id", String(32)),
    _required("code", String(8), unique=True),
    _required("secret_hash", String(64), unique=True),
    _required("alone", Boolean),
    _required("locked", Boolean),
    _required("expires_at", Double, index=True),
    _required("version", Integer),  # Rises with every change that all screens must show.
    _required("serial", Integer),  # Of the latest round, or 0 before the first.
    _required("state", String(8)),  # lobby, open, paused, closed, revealed or ended.
    Column("closes_at", Double),
    Column("seconds_left", Double),  # While paused.
)
plans = Table("plans", metadata, _game(primary_key=True), _required("plan", Text))
players = Table(
    "players",
    metadata,
    _key("token_hash", String(64)),
    _game(index=True),
    _required("number", Integer),
    _required("nickname", Text),
    _required("copy", Integer),
    _required("seat", Text),
    _required("removed", Boolean),
    _required("version", Integer),  # Rises with every change that this player's phone must show.
)
rounds = Table(
    "rounds",
    metadata,
    _game(primary_key=True),
    _key("serial"),
    _required("number", Integer),  # A round that is run again keeps its number.
    _required("changes", JSON),
    _required("counts", Boolean),  # False once it has been run again.
)
offers = Table(
    "offers",
    metadata,
    _game(primary_key=True),
    _key("copy"),
    _key("seat", Text),
    _key("serial"),
    _required("player", Integer),
    _required("offer", JSON),
    _required("received_at", Double),
)
markets = Table(
    "markets",
    metadata,
    _game(primary_key=True),
    _key("serial"),
    _key("copy"),
    _required("entries", JSON),
    _required("claimed_at", Double),
    Column("result", Text),
)
