"""The time that solves may take, and a way to follow or stop them from another thread."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from simlab.errors import SolveError

SEARCH_SECONDS = 40.0
"""After this long, a search among on/off decisions settles for the best it has found."""


class Cancelled(BaseException):
    """Nobody wants the answer any more. Like KeyboardInterrupt, it passes through handlers of ordinary errors."""


@dataclass
class Watch:
    search_seconds: float = SEARCH_SECONDS
    total_seconds: float = math.inf
    unwanted: Callable[[], bool] = lambda: False
    began: float = field(default_factory=time.monotonic)
    gap: float | None = None
    """Of the search under way, once it has found anything."""
    best: float | None = None
    """The objective of the best dispatch that it has found, in money."""
    cut_short: bool = False
    """True once any search has had to settle for the best that it found in time."""

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.began

    def check(self) -> float:
        """Stop here if the work is unwanted or out of time; otherwise, the seconds left."""
        if self.unwanted():
            raise Cancelled
        if (left := self.total_seconds - self.elapsed) <= 0:
            raise self.too_long()
        return left

    def too_long(self) -> SolveError:
        return SolveError(f"This took longer than the limit of {self.total_seconds:g} s. Try a smaller case.")


_current: ContextVar[Watch | None] = ContextVar("watch", default=None)


def current() -> Watch:
    return _current.get() or Watch()


@contextmanager
def watching(watch: Watch) -> Iterator[None]:
    token = _current.set(watch)
    try:
        yield
    finally:
        _current.reset(token)
