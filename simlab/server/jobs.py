"""Work that may be slow runs on its own thread, for only as long as somebody is waiting for it.

A request waits briefly. If that is not enough, the browser follows the work on a stream, and closing the stream is
how it cancels. The stream carries the whole question again, so it may reach any worker.
"""

import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from functools import partial
from queue import SimpleQueue
from typing import Any, TypeVar

from simlab.errors import SolveError
from simlab.program.watch import Cancelled, Watch, watching

T = TypeVar("T")
PATIENCE_SECONDS = 0.4
LEASE_SECONDS = 1.5
LIMIT_SECONDS = 60.0
MAX_JOBS = 128
"""Under way at once in one process: an edit and its solve for each of a class. More are refused until some end."""

BUSY = "The server is busy with other people's work. Your case is safe; try again in a moment."
_places = threading.BoundedSemaphore(MAX_JOBS)


_idle: list[SimpleQueue[Callable[[], None]]] = []


def _start(task: Callable[[], None]) -> None:
    """Threads are kept for the next task: a new one, and the solver's start on it, cost more than a small market."""
    try:
        inbox = _idle.pop()
    except IndexError:
        threading.Thread(target=_work_through, args=[inbox := SimpleQueue()], daemon=True).start()
    inbox.put(task)


def _work_through(inbox: SimpleQueue[Callable[[], None]]) -> None:
    while True:
        inbox.get()()
        _idle.append(inbox)


class Job:
    def __init__(self, work: Callable[[], Any]) -> None:
        self._wanted_until = time.monotonic() + LEASE_SECONDS + PATIENCE_SECONDS
        self._done = threading.Event()
        self._outcome: Future[Any] = Future()
        self.dropped = self.refused = False
        self.watch = Watch(total_seconds=LIMIT_SECONDS, unwanted=self._unwanted)
        if _places.acquire(blocking=False):
            _start(partial(self._run, work, _places))
        else:
            self._outcome.set_exception(SolveError(BUSY))
            self._done.set()
            self.refused = True

    def wait(self, seconds: float) -> bool:
        """True once there is a result, or once time is up, even if the work has yet to notice."""
        self._wanted_until = time.monotonic() + seconds + LEASE_SECONDS
        left = self.watch.total_seconds - self.watch.elapsed
        return self._done.wait(max(0, min(seconds, left))) or left <= seconds

    def result(self) -> Any:
        if not self._done.is_set():
            raise SolveError(f"This took longer than the limit of {self.watch.total_seconds:g} s. Try a smaller case.")
        return self._outcome.result()

    @property
    def lapsed(self) -> bool:
        return self.dropped or self.refused or time.monotonic() > self._wanted_until

    def _unwanted(self) -> bool:
        self.dropped = self.lapsed
        return self.dropped

    def _run(self, work: Callable[[], Any], places: threading.Semaphore) -> None:
        try:
            with watching(self.watch):
                self._outcome.set_result(work())
        except (Exception, Cancelled) as error:
            self._outcome.set_exception(error)
        finally:
            places.release()
        self._done.set()


_jobs: dict[Hashable, Job] = {}
_guard = threading.Lock()


def finish(work: Callable[[], T]) -> T:
    """For work that no stream follows: its result, or `SolveError` at the time limit."""
    job = Job(work)
    job.wait(LIMIT_SECONDS)
    return job.result()


def attempt(question: Hashable, work: Callable[[], Any], seconds: float = PATIENCE_SECONDS) -> tuple[Job, bool]:
    """Start the work, or join it if it is under way, and say whether it finished in time."""
    with _guard:
        # Oldest first, and a job that is asked for again goes to the back.
        while _jobs and _jobs[oldest := next(iter(_jobs))].lapsed:
            del _jobs[oldest]
        job = _jobs.pop(question, None)
        job = _jobs[question] = job if job and not job.lapsed else Job(work)
    return job, job.wait(seconds) and not job.dropped
