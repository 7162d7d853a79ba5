"""Where games are kept: SQLite in the user's data folder, or the database that `SIMLAB_DATABASE` names.

Every change to a game is one transaction that holds its row, so changes to one game happen one after another, on any
number of servers.
"""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

from platformdirs import user_data_path
from sqlalchemy import URL, Connection, Engine, create_engine, delete, event, make_url, text
from sqlalchemy.exc import ArgumentError, DBAPIError

from simlab.errors import CaseError
from simlab.game.schema import games

VERSION = "1"
BUSY_SECONDS = 20
MIGRATION_LOCK = 7_514_522
"""Any number will do, so long as every server uses the same."""

_engines: dict[str, Engine] = {}
_opening, _sqlite_writer = threading.Lock(), threading.Lock()


class Unavailable(CaseError):
    """The database cannot be used just now. Nothing was changed, or the answer was lost; asking again is safe."""


def engine() -> Engine:
    """Opened, and brought up to date, when it is first needed."""
    address = os.environ.get("SIMLAB_DATABASE", "")
    if address not in _engines:
        with _opening, _explained():
            if address not in _engines:
                _engines[address] = _opened(_url(address))
    return _engines[address]


@contextmanager
def reading() -> Iterator[Connection]:
    with _explained(), engine().connect() as connection:
        yield connection


@contextmanager
def writing() -> Iterator[Connection]:
    """Committed, and on disk, when the block ends."""
    with _explained(), _transaction(engine()) as connection:
        yield connection


@contextmanager
def _transaction(opened: Engine) -> Iterator[Connection]:
    is_sqlite = opened.dialect.name == "sqlite"
    # SQLite makes a second writer sleep and try again, where a lock hands over at once.
    with _sqlite_writer if is_sqlite else nullcontext(), opened.begin() as connection:
        if is_sqlite:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        yield connection


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (DBAPIError, OSError) as error:
        reason = str(getattr(error, "orig", error)).partition("\n")[0]
        raise Unavailable(f"The games' database cannot be used: {reason}") from error


def _url(address: str) -> URL:
    if not address:
        return URL.create("sqlite", database=str(user_data_path("SimLab", False, ensure_exists=True) / "games.sqlite"))
    try:
        url = make_url(address)
    except (ArgumentError, ValueError):
        url = URL.create("unknown")
    if url.drivername in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    is_file = url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:")
    if not is_file and url.get_backend_name() != "postgresql":
        raise CaseError("give postgresql://user:password@host/name, or sqlite:///path/to/file.", "The database")
    return url


def _opened(url: URL) -> Engine:
    if url.get_backend_name() == "sqlite":
        opened = create_engine(url, connect_args={"timeout": BUSY_SECONDS}, pool_size=8, max_overflow=-1)
        event.listen(opened, "connect", _set_up_sqlite)
    else:
        try:
            opened = create_engine(url, pool_pre_ping=True, connect_args={"connect_timeout": BUSY_SECONDS})
        except ImportError:
            raise CaseError('PostgreSQL needs its driver. Run: pip install "psycopg[binary]"') from None
    with _transaction(opened) as connection:
        _migrate(connection)
        drop_expired(connection)
    return opened


def drop_expired(connection: Connection) -> None:
    connection.execute(delete(games).where(games.c.expires_at < time.time()))


def _set_up_sqlite(connection: Any, _: Any) -> None:
    connection.isolation_level = None  # Python's driver would otherwise choose when a transaction begins.
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON", "secure_delete = ON"):
        connection.execute(f"PRAGMA {pragma}")


def _migrate(connection: Connection) -> None:
    if connection.dialect.name == "postgresql":
        connection.execute(text("SELECT pg_advisory_xact_lock(:number)"), {"number": MIGRATION_LOCK})
    has_version = connection.dialect.has_table(connection, "simlab_version")
    found = connection.scalar(text("SELECT version_num FROM simlab_version")) if has_version else None
    if found and int(found) > int(VERSION):
        raise CaseError(f"The games' database is in version {found}, and this SimLab reads up to {VERSION}. Update it.")
    if found != VERSION:
        from alembic import command, config  # It is slow to import, and needed once.

        settings = config.Config(attributes={"connection": connection})
        settings.set_main_option("script_location", str(Path(__file__).parent / "migrations").replace("%", "%%"))
        command.upgrade(settings, VERSION)
