"""Answers that this process has worked out lately.

It is keyed by the whole question, so any worker can answer any request, and nothing belongs to a user.
"""

from collections.abc import Callable, Hashable
from operator import itemgetter
from threading import Condition
from typing import Any, TypeVar

from cachetools import LRUCache, cached

T = TypeVar("T")
CAPACITY_KB = 150_000
FEWEST_KEPT = 6


@cached(LRUCache(CAPACITY_KB, getsizeof=itemgetter(1)), key=lambda question, *_: question, condition=Condition())
def _entry(question: Hashable, size_kb: int, compute: Callable[[], Any]) -> tuple[Any, int]:
    return compute(), min(size_kb, CAPACITY_KB // FEWEST_KEPT)


def read_cache(question: Hashable, size_kb: int, compute: Callable[[], T]) -> T:
    """Compute the answer unless it is there. Two who ask at once share one computation. A failure is not kept."""
    return _entry(question, size_kb, compute)[0]
