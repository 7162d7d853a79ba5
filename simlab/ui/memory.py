"""Answers that this process has worked out lately.

It is only a cache, keyed by the whole question: any worker can answer any request, and nothing belongs to a user.
"""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from simlab.case.model import Case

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
_guard = threading.Lock()


def weight_of(case: Case) -> int:
    return 200 + 3 * len(case.components) * case.periods


def remember(key: Hashable, weight: int, compute: Callable[[], T]) -> T:
    """Two panels that ask at once share one computation. A failure is not remembered."""
    with _guard:
        entry = _entries.pop(key, None) or _Entry(weight)
        _entries[key] = entry
        if not entry.value:
            held = sum(other.weight for other in _entries.values())
            while held > CAPACITY and len(_entries) > 6:
                held -= _entries.pop(next(iter(_entries))).weight
    with entry.lock:
        if not entry.value:
            entry.value.append(compute())
    value: T = entry.value[0]
    return value
