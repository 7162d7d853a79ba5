"""Run the app on waitress, a production server that works on every platform."""

import errno
import logging
import socket
import time
import webbrowser
from threading import Thread

from waitress import create_server

from simlab.case.model import Case
from simlab.errors import CaseError
from simlab.ui.application import hosted
from simlab.ui.bodies import MAX_REQUEST_BYTES

USUAL_PORTS = range(8050, 8070)
THREADS = 64
"""Each slow solve holds a thread while a browser follows it."""


def serve(case: Case | None, host: str, port: int | None, *, open_browser: bool) -> None:
    listener = _listen(host, port)
    server = create_server(
        hosted(case, launch=str(time.time())),
        sockets=[listener],
        threads=THREADS,
        connection_limit=500,
        # A little over, so that SimLab is the one to explain a near miss.
        max_request_body_size=2 * MAX_REQUEST_BYTES,
    )
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    local = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    address = f"http://{local}:{listener.getsockname()[1]}/"
    print(f"SimLab is running at {address}  (Ctrl+C stops it)", flush=True)
    if open_browser:
        Thread(target=webbrowser.open, args=[address], daemon=True).start()
    server.run()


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
