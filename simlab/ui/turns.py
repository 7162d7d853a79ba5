"""Quick requests are answered one at a time, in order.

Python runs one thread at a time anyway, and threads that keep interrupting each other all finish later.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

TURN_SECONDS = 0.05
"""A request that takes longer carries on, but no longer holds up the next."""


class _Turn:
    def __init__(self) -> None:
        self.begun, self.ended = threading.Event(), threading.Event()
        self.until = 0.0


_last: _Turn | None = None
_guard = threading.Lock()


@contextmanager
def in_turn() -> Iterator[None]:
    global _last
    turn = _Turn()
    with _guard:
        ahead, _last = _last, turn
    if ahead:
        ahead.begun.wait()
        ahead.ended.wait(max(0, ahead.until - monotonic()))
    turn.until = monotonic() + TURN_SECONDS
    turn.begun.set()
    try:
        yield
    finally:
        turn.ended.set()
