"""Letting a class in: a second listener on this computer's network address, which can come and go."""

import asyncio
import re
import socket
from contextlib import nullcontext
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

import psutil
import uvicorn
from flask import Response, jsonify, request
from pydantic import BaseModel

from simlab.errors import CaseError
from simlab.server.limits import parsed
from simlab.server.listening import http_server, listen, url_of
from simlab.server.site import Site

VIRTUAL = re.compile("docker|br-|bridge|veth|virbr|vbox|virtualbox|vmnet|vmware|u?tun|tap|wg|tailscale|zt", re.I)
"""How the names of adapters begin that belong to containers, virtual machines and VPNs, and not to the room."""
NO_NETWORK = "This computer is on no network, so a class cannot reach it. Join the room's network and try again."
NOT_YOURS = "Only a page on the computer that runs SimLab can change this."


def class_address() -> str | None:
    """Where phones reach this server, as `http://192.168.1.7:8050/`.

    `None` if it listens on loopback only, and outside the server process of `simlab serve`.
    """
    return switch.address if switch else None


def network_host() -> str | None:
    """This computer's likeliest address on the room's network."""
    running = {name for name, adapter in psutil.net_if_stats().items() if adapter.isup}
    found = [
        (ip_address(each.address).is_link_local, bool(VIRTUAL.match(name)), each.address)
        for name, addresses in psutil.net_if_addrs().items()
        for each in addresses
        if name in running and each.family == socket.AF_INET and not is_loopback(each.address)
    ]
    return min(found, key=lambda each: each[:2])[2] if found else None


def is_loopback(host: str | None) -> bool:
    try:
        return ip_address(host or "").is_loopback
    except ValueError:
        return host == "localhost"


class Switch:
    def __init__(self, site: Site, listener: socket.socket) -> None:
        self._site, self.loop = site, asyncio.get_running_loop()
        self._host, self._port = listener.getsockname()[:2]
        self.fixed = not is_loopback(self._host)
        """True if --host has already let others in, which the switch cannot undo."""
        self._second: tuple[uvicorn.Server, asyncio.Task[None], str] | None = None
        self._turning = asyncio.Lock()

    @property
    def address(self) -> str | None:
        if not self.fixed:
            return self._second[2] if self._second else None
        host = network_host() if ip_address(self._host).is_unspecified else self._host
        return url_of(host, self._port) if host else None

    async def turn(self, *, on: bool) -> None:
        async with self._turning:
            if not on:
                await self.close()
            elif not self.fixed and not self._second:
                self._open()

    def _open(self) -> None:
        if not (host := network_host()):
            raise CaseError(NO_NETWORK)
        listener = listen(host, self._port)
        server: Any = http_server(self._site)
        server.capture_signals = nullcontext  # Ctrl+C is for the first server.
        self._second = server, asyncio.create_task(server.serve([listener])), url_of(host, self._port)

    async def close(self) -> None:
        if self._second:
            (server, serving, _), self._second = self._second, None
            while not server.started and not serving.done():  # Stopped any sooner, it would go on listening.
                await asyncio.sleep(0.01)
            server.should_exit = True
            await serving


switch: Switch | None = None
"""Set by `simlab serve`. On a WSGI host or in a notebook there is none."""


class SharingRequest(BaseModel):
    on: bool | None = None


def route() -> Response:
    """Says whether the class is let in, and changes that if asked."""
    asked = parsed(SharingRequest, request.get_data())
    switchable = bool(switch and not switch.fixed and _from_this_computer())
    if asked.on is not None:
        if not (switch and switchable):
            return Response(NOT_YOURS, 403, mimetype="text/plain")
        try:
            asyncio.run_coroutine_threadsafe(switch.turn(on=asked.on), switch.loop).result()
        except CaseError as error:
            return Response(str(error), 409, mimetype="text/plain")
    return jsonify(address=class_address(), switchable=switchable)


def _from_this_computer() -> bool:
    """The origin tells our own page from another site's, and from a visitor behind a proxy on this computer."""
    own_page = request.origin == f"http://{request.host}" and is_loopback(urlsplit(request.host_url).hostname)
    return own_page and is_loopback(request.remote_addr) and "X-Forwarded-For" not in request.headers
