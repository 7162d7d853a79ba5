"""Sockets, and uvicorn on them: a production server that works on every platform."""

import asyncio
import errno
import logging
import socket
import sys
from contextlib import suppress
from typing import Any

import uvicorn
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from simlab.errors import CaseError
from simlab.server.site import Site

USUAL_PORTS = range(8050, 8070)
OPEN_FILES = 8_192
"""One for each connection, of which a browser keeps up to six."""
IDLE_SECONDS = 30
FEW_FILES, CROWDED_IDLE_SECONDS = 1_024, 2
"""Where connections are scarce, an idle one soon makes way for one that waits."""


def listen(host: str, port: int | None) -> socket.socket:
    """A browser keeps its autosave per port, so the usual port is tried first."""
    reason = ""
    for candidate in USUAL_PORTS if port is None else [port]:
        try:
            made = socket.create_server((host, candidate), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
        except (OSError, OverflowError) as error:
            in_use = getattr(error, "errno", None) == errno.EADDRINUSE
            reason = f"port {candidate} is in use" if in_use else str(error).rstrip(".")
        else:
            # Its connections inherit this. Without it, a body waits up to 40 ms behind its headers.
            made.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return made
    raise CaseError(f"Cannot listen on {host}: {reason}. Choose another with --host or --port.")


def url_of(host: str, port: int) -> str:
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


class _Connection(HttpToolsProtocol):
    def connection_made(self, transport: Any) -> None:
        """Uvicorn closes an idle connection only once it has been used, and browsers open some that they never use."""
        super().connection_made(transport)
        self.timeout_keep_alive_task = self.loop.call_later(self.timeout_keep_alive, self.timeout_keep_alive_handler)


def _is_a_fault(record: logging.LogRecord) -> bool:
    """Not a request cut short by Ctrl+C, nor a connection that must wait for a free file."""
    error = record.exc_info[1] if record.exc_info else None
    cut_short = isinstance(error, asyncio.CancelledError) or "graceful shutdown" in str(record.msg)
    return not cut_short and getattr(error, "errno", None) != errno.EMFILE


def http_server(site: Site) -> uvicorn.Server:
    for name in ("uvicorn.error", "asyncio"):
        logging.getLogger(name).addFilter(_is_a_fault)
    config = uvicorn.Config(
        site,
        interface="asgi3",
        http=_Connection,
        lifespan="off",
        ws="none",
        log_config=None,
        access_log=False,
        proxy_headers=False,
        timeout_graceful_shutdown=1,
        timeout_keep_alive=IDLE_SECONDS if _raise_file_limit() >= FEW_FILES else CROWDED_IDLE_SECONDS,
    )
    return uvicorn.Server(config)


def _raise_file_limit() -> int:
    """Gives how many files this process may now open."""
    if sys.platform == "win32":
        return OPEN_FILES
    import resource

    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    files, ceiling = (OPEN_FILES if limit == resource.RLIM_INFINITY else min(limit, OPEN_FILES) for limit in limits)
    if files < ceiling:
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (ceiling, limits[1]))
            return ceiling
    return files
