"""The ASGI app of `simlab serve`. The routes that compute go to the pool, and all else to Flask, in this process."""

import asyncio
from collections.abc import Callable, Mapping
from contextlib import aclosing
from typing import Any

from a2wsgi import WSGIMiddleware
from flask import Flask

from simlab.server.limits import MAX_REQUEST_BYTES, TOO_LARGE
from simlab.server.pool import Pool
from simlab.server.replies import Reply, Route, plain

FLASK_THREADS = 32
Direct = Callable[[bytes], Reply]


class Site:
    def __init__(self, app: Flask, routes: Mapping[str, Route], pool: Pool, direct: Mapping[str, Direct] = {}) -> None:
        """`direct` routes are Flask's too, but a class calls them so often that its own cost matters."""
        wsgi: Any = app
        self._flask = WSGIMiddleware(wsgi, workers=FLASK_THREADS)
        self._routes, self._direct, self.pool = routes, direct, pool

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        if scope["method"] != "POST" or scope["path"] not in self._routes and scope["path"] not in self._direct:
            await self._flask(scope, receive, send)
        elif (body := await _read(receive)) is None:
            await _send(send, plain(TOO_LARGE, 413), begun=False)
        elif answer := self._direct.get(scope["path"]):
            reply = await asyncio.get_running_loop().run_in_executor(self._flask.executor, answer, body)
            await _send(send, reply, begun=False)
        else:
            await self._relay(body, scope, receive, send)

    async def _relay(self, body: bytes, scope: Any, receive: Any, send: Any) -> None:
        # A page names its tab. For anything else, the connection stands in.
        tab = dict(scope["headers"]).get(b"x-tab", b"")[:64].decode("latin-1") or str(scope["client"])
        begun, left = False, None
        async with aclosing(self.pool.replies(tab, self._routes[scope["path"]], body)) as replies:
            async for reply in replies:
                if reply.body or reply.last:
                    await _send(send, reply, begun=begun)
                    begun = True
                if not reply.last:
                    left = left or asyncio.create_task(receive())  # Done once the browser has closed the request.
                    if left.done():
                        break


async def _read(receive: Any) -> bytes | None:
    """`None` if it is too large. The rest is still read, or the browser would not look at the answer."""
    chunks, size, more = [], 0, True
    while more and size <= 2 * MAX_REQUEST_BYTES:
        message = await receive()
        size += len(chunk := message.get("body", b""))
        if size <= MAX_REQUEST_BYTES:
            chunks.append(chunk)
        more = message.get("more_body", False)
    return b"".join(chunks) if size <= MAX_REQUEST_BYTES else None


async def _send(send: Any, reply: Reply, *, begun: bool) -> None:
    if not begun:
        length = {"Content-Length": str(len(reply.body))} if reply.last else {}
        headers = [(name.encode(), value.encode()) for name, value in {**reply.headers, **length}.items()]
        await send({"type": "http.response.start", "status": reply.status, "headers": headers})
    await send({"type": "http.response.body", "body": reply.body, "more_body": not reply.last})
