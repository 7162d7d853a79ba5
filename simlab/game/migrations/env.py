"""Alembic runs this file. `game/database.py` gives it a connection that already holds the lock."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], version_table="simlab_version")
context.run_migrations()
