"""Work that may be slow runs on its own thread, for only as long as somebody is waiting for it.

A request waits briefly. If that is not enough, the browser follows the work on a stream, and closing the stream is
how it cancels. The stream carries the whole question again, so it may reach any worker.
"""

import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from typing import Any

from simlab.program.watch import Cancelled, Watch, watching

PATIENCE_SECONDS = 0.4
LEASE_SECONDS = 1.5
LIMIT_SECONDS = 60.0


class Job:
    def __init__(self, work: Callable[[], Any]) -> None:
        self._wanted_until = time.monotonic() + LEASE_SECONDS + PATIENCE_SECONDS
        self._done = threading.Event()
        self._outcome: Future[Any] = Future()
        self.dropped = False
        self.watch = Watch(total_seconds=LIMIT_SECONDS, unwanted=self._unwanted)
        threading.Thread(target=self._run, args=[work], daemon=True).start()

    def wait(self, seconds: float) -> bool:
        self._wanted_until = time.monotonic() + seconds + LEASE_SECONDS
        return self._done.wait(seconds)

    def result(self) -> Any:
        return self._outcome.result()

    @property
    def lapsed(self) -> bool:
        return self.dropped or time.monotonic() > self._wanted_until

    def _unwanted(self) -> bool:
        self.dropped = self.lapsed
        return self.dropped

    def _run(self, work: Callable[[], Any]) -> None:
        try:
            with watching(self.watch):
                self._outcome.set_result(work())
        except (Exception, Cancelled) as error:
            self._outcome.set_exception(error)
        self._done.set()


_jobs: dict[Hashable, Job] = {}
_guard = threading.Lock()


def attempt(question: Hashable, work: Callable[[], Any], seconds: float = PATIENCE_SECONDS) -> tuple[Job, bool]:
    """Start the work, or join it if it is under way, and say whether it finished in time."""
    with _guard:
        for lapsed in [key for key, job in _jobs.items() if job.lapsed]:
            del _jobs[lapsed]
        job = _jobs.get(question) or _jobs.setdefault(question, Job(work))
    return job, job.wait(seconds) and not job.dropped
