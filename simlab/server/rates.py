"""Limits on how often someone may ask. Each server process counts for itself."""

import threading
import time

from cachetools import LRUCache

MOST_COUNTED = 50_000


class TooOften(Exception):
    """Its words say what was asked too often."""


class Rate:
    """A token bucket for each key: `burst` at once, then `per_second`."""

    def __init__(self, burst: int, per_second: float, words: str) -> None:
        self._burst, self._per_second, self._words = burst, per_second, words
        self._buckets: LRUCache[str, tuple[float, float]] = LRUCache(MOST_COUNTED)
        self._lock = threading.Lock()

    def spend(self, key: str, amount: int = 1) -> None:
        """Raises `TooOften` if nothing is left."""
        with self._lock:
            now = time.monotonic()
            left, then = self._buckets.get(key, (self._burst, now))
            left = min(self._burst, left + (now - then) * self._per_second)
            if left < 1 and amount >= 0:
                raise TooOften(self._words)
            self._buckets[key] = left - amount, now

    def refund(self, key: str) -> None:
        self.spend(key, -1)
