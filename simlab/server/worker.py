"""What runs inside a worker process: a route, one reply at a time."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable

from simlab.server import jobs
from simlab.server.replies import Replies, Reply, Route, replies_of

_unfinished: dict[int, Replies] = {}


def prepare(warm_up: Callable[[], object]) -> int:
    """Gives the id of this process, once it is ready to answer quickly."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches every process. The server ends this one.
    threading.Thread(target=_end_when_useless, daemon=True).start()
    warm_up()
    tune_collector()
    return os.getpid()


def tune_collector() -> None:
    """A collection stops every user. Leave the libraries out of the full one, and make it rare and the others short."""
    gc.freeze()
    gc.set_threshold(5_000, 1, 120)


def _end_when_useless() -> None:
    """Python cannot stop a thread, so work that will not stop by itself is killed with its process."""
    server = multiprocessing.parent_process()
    while server and server.is_alive() and not jobs.only_stuck_work():
        server.join(timeout=1)
    os._exit(0)


def begin(ticket: int, route: Route, body: bytes) -> Reply:
    _unfinished[ticket] = replies_of(route, body)
    return resume(ticket)


def resume(ticket: int) -> Reply:
    replies = _unfinished.pop(ticket)
    reply = next(replies)
    if not reply.last:
        _unfinished[ticket] = replies
    return reply


def drop(ticket: int) -> None:
    _unfinished.pop(ticket, None)
