"""How many connections the server may hold, given how many files the system lets it open."""

import sys
from contextlib import suppress

MAX_CONNECTIONS = 2_000
"""A browser keeps up to six."""
MAX_ON_WINDOWS = 500
"""It has no `poll`, and its `select` takes 512 sockets."""
FILES_PER_CONNECTION = 2
"""Its socket, and a file being sent or a large body spilt to disk."""
SPARE_FILES = 32
IDLE_SECONDS = 30
CROWDED_IDLE_SECONDS = 2
"""Where connections are scarce, an idle one soon makes way for one that waits."""


def connection_settings() -> dict[str, int | bool]:
    """For waitress, which spins and answers nobody if it may accept a connection that the system refuses."""
    most = _most_connections()
    return {
        "connection_limit": most,
        "channel_timeout": IDLE_SECONDS if most >= MAX_ON_WINDOWS else CROWDED_IDLE_SECONDS,
        "cleanup_interval": 1,
        "asyncore_use_poll": True,  # `select` fails on any file numbered 1,024 or more.
    }


def _most_connections() -> int:
    """Raises the limit on open files first, as far as is allowed and of use."""
    if sys.platform == "win32":
        return MAX_ON_WINDOWS
    import resource

    wanted = SPARE_FILES + FILES_PER_CONNECTION * MAX_CONNECTIONS
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    files, ceiling = (wanted if limit == resource.RLIM_INFINITY else min(limit, wanted) for limit in limits)
    if files < ceiling:
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (ceiling, limits[1]))
            files = ceiling
    return max(8, (files - SPARE_FILES) // FILES_PER_CONNECTION)
