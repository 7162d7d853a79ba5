"""The first tables."""

from typing import Any

from alembic import op
from sqlalchemy import JSON, Boolean, Column, Double, ForeignKey, Integer, String, Text

revision, down_revision = "1", None


def _required(name: str, kind: Any, **more: Any) -> Column[Any]:
    return Column(name, kind, nullable=False, **more)


def _key(name: str, kind: Any = Integer) -> Column[Any]:
    return Column(name, kind, primary_key=True, autoincrement=False)


def _game(**more: Any) -> Column[Any]:
    return Column("game", String(32), ForeignKey("games.id", ondelete="CASCADE"), nullable=False, **more)


def upgrade() -> None:
    op.create_table(
        "games",
        _key("id", String(32)),
        _required("code", String(8), unique=True),
        _required("secret_hash", String(64), unique=True),
        _required("alone", Boolean),
        _required("locked", Boolean),
        _required("expires_at", Double, index=True),
        _required("version", Integer),
        _required("serial", Integer),
        _required("state", String(8)),
        Column("closes_at", Double),
        Column("seconds_left", Double),
    )
    op.create_table("plans", _game(primary_key=True), _required("plan", Text))
    op.create_table(
        "players",
        _key("token_hash", String(64)),
        _game(index=True),
        _required("number", Integer),
        _required("nickname", Text),
        _required("copy", Integer),
        _required("seat", Text),
        _required("removed", Boolean),
        _required("version", Integer),
    )
    op.create_table(
        "rounds",
        _game(primary_key=True),
        _key("serial"),
        _required("number", Integer),
        _required("changes", JSON),
        _required("counts", Boolean),
    )
    op.create_table(
        "offers",
        _game(primary_key=True),
        _key("copy"),
        _key("seat", Text),
        _key("serial"),
        _required("player", Integer),
        _required("offer", JSON),
        _required("received_at", Double),
    )
    op.create_table(
        "markets",
        _game(primary_key=True),
        _key("serial"),
        _key("copy"),
        _required("entries", JSON),
        _required("claimed_at", Double),
        Column("result", Text),
    )
