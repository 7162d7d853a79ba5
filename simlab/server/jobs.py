"""Work that may be slow runs on its own thread, for only as long as somebody is waiting for it.

A request waits briefly. If that is not enough, the browser follows the work on a stream, and closing the stream is
how it cancels. The stream carries the whole question again, so it may reach any worker.
"""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from cachetools import TTLCache

from simlab.errors import SolveError
from simlab.watch import Watch, watching

Task = tuple[Hashable, Callable[[], Any]]
"""A question, and the work that answers it."""
PATIENCE_SECONDS = 0.4
LEASE_SECONDS = 2.5
"""Work that nobody has asked after for this long is unwanted."""
STUCK_SECONDS = 3.0
"""Work that is still running this long after that will not stop by itself."""
LIMIT_SECONDS = 60.0
MAX_JOBS = 128
"""Under way at once in one process: an edit and its solve for each of a class. More are refused until some end."""

BUSY = "The server is busy with other people's work. Your case is safe; try again in a moment."
_places = threading.BoundedSemaphore(MAX_JOBS)
_threads = ThreadPoolExecutor(MAX_JOBS)
_running: set["Job"] = set()


class Job:
    def __init__(self, work: Callable[[], Any]) -> None:
        self._wanted_until = time.monotonic() + LEASE_SECONDS + PATIENCE_SECONDS
        self.dropped, self.refused = False, not _places.acquire(blocking=False)
        self.watch = Watch(total_seconds=LIMIT_SECONDS, unwanted=self._unwanted)
        self._future = None if self.refused else _threads.submit(self._run, work, _places)

    def wait(self, seconds: float) -> bool:
        """True once there is a result, or once time is up, even if the work has yet to notice."""
        self._wanted_until = time.monotonic() + seconds + LEASE_SECONDS
        left = self.watch.total_seconds - self.watch.elapsed
        return not self._future or bool(wait([self._future], max(0, min(seconds, left))).done) or left <= seconds

    def result(self) -> Any:
        if not self._future or not self._future.done():
            raise SolveError(BUSY) if self.refused else self.watch.too_long()
        return self._future.result()

    @property
    def lapsed(self) -> bool:
        return self.dropped or self.refused or time.monotonic() > self._wanted_until

    @property
    def stuck(self) -> bool:
        return time.monotonic() > self._wanted_until + STUCK_SECONDS

    def _unwanted(self) -> bool:
        self.dropped = self.lapsed
        return self.dropped

    def _run(self, work: Callable[[], Any], places: threading.Semaphore) -> Any:
        _running.add(self)
        try:
            with watching(self.watch):
                return work()
        finally:
            _running.discard(self)
            places.release()


_jobs: TTLCache[Hashable, Job] = TTLCache(4 * MAX_JOBS, ttl=PATIENCE_SECONDS + LEASE_SECONDS)
_guard = threading.Lock()


def only_stuck_work() -> bool:
    running = _running.copy()
    return bool(running) and all(job.stuck for job in running)


def attempt(question: Hashable, work: Callable[[], Any], seconds: float = PATIENCE_SECONDS) -> tuple[Job, bool]:
    """Start the work, or join it if it is under way, and say whether it finished in time."""
    with _guard:
        job = _jobs.get(question)
        job = _jobs[question] = job if job and not job.lapsed else Job(work)
    return job, job.wait(seconds) and not job.dropped


def pursue(question: Hashable, work: Callable[[], Any]) -> Iterator[tuple[Job, bool]]:
    """Attempt the work until it is done. Only the first attempt waits."""
    job, done = attempt(question, work)
    yield job, done
    while not done:
        job, done = attempt(question, work, 0)
        yield job, done
