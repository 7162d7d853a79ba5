"""Quick requests are answered one at a time, in order.

Python runs one thread at a time anyway, and threads that keep interrupting each other all finish later.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

LONGEST_WAIT_SECONDS = 0.05
"""A request that takes longer carries on, but no longer holds up the next."""


class _Request:
    def __init__(self) -> None:
        self.begun, self.ended = threading.Event(), threading.Event()
        self.deadline = 0.0


_last: _Request | None = None
_lock = threading.Lock()


@contextmanager
def queued() -> Iterator[None]:
    global _last
    request = _Request()
    with _lock:
        ahead, _last = _last, request
    if ahead:
        ahead.begun.wait()
        ahead.ended.wait(max(0, ahead.deadline - monotonic()))
    request.deadline = monotonic() + LONGEST_WAIT_SECONDS
    request.begun.set()
    try:
        yield
    finally:
        request.ended.set()
