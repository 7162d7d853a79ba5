"""Run the site until it is stopped."""

import asyncio
import signal
import socket
import sys
import webbrowser
from threading import Thread

import segno

from simlab.server import sharing
from simlab.server.listening import http_server, listen, url_of
from simlab.server.site import Site
from simlab.server.worker import tune_collector


def serve(site: Site, listener: socket.socket, *, share: bool, open_browser: bool) -> None:
    tune_collector()
    # A short request gives way at every query, and would wait 5 ms for each turn behind a longer one.
    sys.setswitchinterval(0.0005)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # So that the workers' files are tidied away.
    asyncio.run(_serve(site, listener, share=share, open_browser=open_browser))


async def _serve(site: Site, listener: socket.socket, *, share: bool, open_browser: bool) -> None:
    address, server = _own_address(listener), http_server(site)
    sharing.switch = sharing.Switch(site, listener)
    if share:
        await sharing.switch.turn(on=True)
    site.pool.grow()
    print(f"SimLab is running at {address}  (Ctrl+C stops it)", flush=True)
    if class_address := sharing.class_address():
        print(f"The class opens {class_address}", flush=True)
        if share:
            segno.make(class_address, micro=False).terminal(compact=True, border=2)
            sys.stdout.flush()
    if open_browser:
        Thread(target=webbrowser.open, args=[address + "#class" * share], daemon=True).start()
    try:
        await server.serve([listener])
    finally:
        await sharing.switch.close()
        site.pool.close()


def serve_in_background(site: Site) -> tuple[str, Thread]:
    """For this computer alone, until the process ends."""
    listener = listen("127.0.0.1", None)
    thread = Thread(target=http_server(site).run, args=[[listener]], daemon=True)
    thread.start()
    return _own_address(listener), thread


def _own_address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return url_of({"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port)
