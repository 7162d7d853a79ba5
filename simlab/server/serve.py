"""Run the app on waitress, a production server that works on every platform."""

import errno
import gc
import logging
import socket
import webbrowser
from contextlib import nullcontext
from threading import Thread
from typing import Any

from flask import Flask
from waitress import create_server

from simlab.errors import CaseError
from simlab.server.connections import connection_settings
from simlab.server.limits import MAX_REQUEST_BYTES
from simlab.server.request_queue import queued

USUAL_PORTS = range(8050, 8070)
THREADS = 64
"""Each slow solve holds a thread while a browser follows it."""


def tuned(app: Flask) -> Flask:
    """For a process that does nothing but serve this app."""
    respond = app.wsgi_app

    def respond_in_order(environ: dict[str, Any], start_response: Any) -> Any:
        with queued() if environ["REQUEST_METHOD"] == "POST" else nullcontext():
            return respond(environ, start_response)

    app.wsgi_app = respond_in_order  # type: ignore[method-assign]
    # A collection stops every user. Leave the libraries out of the full one, and make it rare and the others short.
    gc.freeze()
    gc.set_threshold(5_000, 1, 120)
    return app


def serve(app: Flask, host: str, port: int | None, *, open_browser: bool) -> None:
    server, address = _create(app, host, port)
    print(f"SimLab is running at {address}  (Ctrl+C stops it)", flush=True)
    if open_browser:
        Thread(target=webbrowser.open, args=[address], daemon=True).start()
    server.run()


def serve_in_background(app: Flask) -> tuple[str, Thread]:
    """For this computer alone, until the process ends."""
    server, address = _create(app, "127.0.0.1", None)
    thread = Thread(target=server.run, daemon=True)
    thread.start()
    return address, thread


def _create(app: Flask, host: str, port: int | None) -> tuple[Any, str]:
    listener = _listen(host, port)
    server = create_server(
        app,
        sockets=[listener],
        threads=THREADS,
        **connection_settings(),
        # A little over, so that SimLab is the one to explain a near miss.
        max_request_body_size=2 * MAX_REQUEST_BYTES,
    )
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    local = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    return server, f"http://{local}:{listener.getsockname()[1]}/"


def _listen(host: str, port: int | None) -> socket.socket:
    """A browser keeps its autosave per port, so the usual port is tried first."""
    reason = ""
    for candidate in USUAL_PORTS if port is None else [port]:
        try:
            return socket.create_server((host, candidate), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
        except (OSError, OverflowError) as error:
            in_use = getattr(error, "errno", None) == errno.EADDRINUSE
            reason = f"port {candidate} is in use" if in_use else str(error).rstrip(".")
    raise CaseError(f"Cannot listen on {host}: {reason}. Choose another with --host or --port.")
