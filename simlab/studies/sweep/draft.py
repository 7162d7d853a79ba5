"""A sweep part of the way through, and the time that one sitting may spend on it."""

import math
import time
from dataclasses import dataclass, field

from simlab import watch
from simlab.studies.sweep.probe import Probe

MOST_PROBES = 2000


@dataclass
class Draft:
    """Plain data, so that one process can go on from where another stopped."""

    found: list[Probe] = field(default_factory=list)
    waiting: list[tuple[Probe, Probe]] = field(default_factory=list)
    """The stretches that have yet to be looked into."""
    seconds: float = 0.0
    """The time spent on it so far."""


class Budget:
    def __init__(self, seconds: float = math.inf, at_least: int = 0) -> None:
        """It allows `at_least` so many probes however long they take, but never half of the time that is left."""
        self.seconds, self._last = seconds, time.monotonic()
        self._until, self._at_least = self._last + seconds, at_least
        self._latest = self._last + watch.current().check() / 2
        self._spent = 0

    def spend(self) -> bool:
        """Whether there is time for one more probe, if it takes as long as the last."""
        now = time.monotonic()
        done_by, self._last = now + (now - self._last), now
        self._spent += 1
        in_time = self._spent <= self._at_least or done_by <= self._until
        return in_time and self._spent <= MOST_PROBES and now < self._latest
