"""A route is a generator of replies. It never waits for long, so that one process can serve others in between."""

import threading
import time
from collections.abc import Callable, Generator, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from flask import Flask, Response, request

from simlab.server.jobs import BUSY
from simlab.server.limits import Malformed

PAUSE_SECONDS = 0.1
"""Between one reply of a route and the next."""
MAX_STREAMS = 48
"""On a WSGI host each holds a thread, and some must stay free for edits. A browser turned away asks again."""


class Reply(NamedTuple):
    body: bytes
    status: int = 200
    headers: Mapping[str, str] = {"Content-Type": "application/json"}
    slow: bool = False
    """True if work goes on in this process, so the same browser tab should come back to it."""
    last: bool = True


Replies = Generator[Reply, None, None]
Route = Callable[[bytes], Replies]
NOT_YET = Reply(b"", slow=True, last=False)


def plain(words: str, status: int) -> Reply:
    return Reply(words.encode(errors="replace"), status, {"Content-Type": "text/plain; charset=utf-8"})


def replies_of(route: Route, body: bytes) -> Replies:
    try:
        yield from route(body)
    except Malformed as error:
        yield plain(error.sentence, 400)


def add_routes(server: Flask, routes: Mapping[str, Route]) -> None:
    """For a WSGI host. `simlab serve` takes these requests to its workers before they get this far."""
    streams = threading.BoundedSemaphore(MAX_STREAMS)
    for path, route in routes.items():
        server.add_url_rule(path, path, partial(_respond, route, streams), methods=["POST"])


def _respond(route: Route, streams: threading.Semaphore) -> Response:
    replies = _paced(replies_of(route, request.get_data()))
    first = next(replies)
    if first.last:
        return Response(first.body, first.status, dict(first.headers))
    if not streams.acquire(blocking=False):
        return Response(BUSY, 503, mimetype="text/plain")

    def bodies() -> Iterator[bytes]:
        yield first.body
        yield from (reply.body for reply in replies)

    response = Response(bodies(), first.status, dict(first.headers))
    response.call_on_close(streams.release)
    return response


def _paced(replies: Replies) -> Iterator[Reply]:
    for reply in replies:
        if reply.body or reply.last:
            yield reply
        if not reply.last:
            time.sleep(PAUSE_SECONDS)
