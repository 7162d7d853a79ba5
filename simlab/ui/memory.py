"""Answers that this process has worked out lately.

It is only a cache, keyed by the whole question: any worker can answer any request, and nothing belongs to a user.
"""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from simlab.case.model import Case
from simlab.program.watch import current

T = TypeVar("T")
CAPACITY = 150_000
"""In components times periods, which is roughly kilobytes."""


@dataclass
class _Entry:
    weight: int
    lock: threading.Lock = field(default_factory=threading.Lock)
    value: list[Any] = field(default_factory=list)


_entries: dict[Hashable, _Entry] = {}
"""Oldest first."""
_held = 0
_guard = threading.Lock()


def weight_of(case: Case) -> int:
    return 200 + 3 * len(case.components) * case.periods


def remember(key: Hashable, weight: int, compute: Callable[[], T]) -> T:
    """Two panels that ask at once share one computation. A failure is not remembered."""
    global _held
    with _guard:
        if not (entry := _entries.pop(key, None)):
            entry = _Entry(weight)
            _held += weight
        _entries[key] = entry
        while _held > CAPACITY and len(_entries) > 6:
            _held -= _entries.pop(next(iter(_entries))).weight
    while not entry.lock.acquire(timeout=0.2):
        current().check()
    try:
        if not entry.value:
            entry.value.append(compute())
    finally:
        entry.lock.release()
    value: T = entry.value[0]
    return value
