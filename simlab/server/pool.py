"""The worker processes of `simlab serve`, and which of them answers a request.

Each is a standard process pool of one, since a browser tab is best answered where its results are cached. A worker that
meets slow work is set apart for that tab, at low priority in a crowd, and a new one takes its place.
"""

import asyncio
import itertools
import math
import multiprocessing
import os
import sys
import time
from collections.abc import AsyncGenerator, Callable
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import psutil
from cachetools import TTLCache

from simlab.server import jobs, worker
from simlab.server.replies import PAUSE_SECONDS, Reply, Route, plain

MOST_BY_DEFAULT = 8
MOST_APART = 6
"""Each takes memory. Beyond this many, slow work stays in a shared worker, on a thread."""
KEPT_APART_SECONDS = 300
"""How long an idle worker keeps the results of slow work."""
CROWD, CROWD_SECONDS = 5, 10
"""Slow work gives way only if this many tabs were lately answered. Priority cannot be raised again, and at the lowest
any other busy program would starve a lone user's solve."""
FOLLOW_UP_SECONDS, QUICK_CALL_SECONDS = 0.25, 0.02
DIED = "The server's process stopped while working on this, perhaps for lack of memory. Try a smaller case."


def usual_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_BY_DEFAULT)


def preload(module: str) -> None:
    """On Linux, start a process that imports `module` once. Each worker is then a copy of it, made in a moment."""
    if sys.platform != "linux":
        return
    from multiprocessing import forkserver

    before = dict(os.environ)
    # Before Python 3.13 it would look for the module in the working folder, and not where this process did.
    os.environ.update(PYTHONPATH=os.pathsep.join(sys.path), PYTHONSAFEPATH="1")
    forkserver.set_forkserver_preload([module, worker.__name__])
    forkserver.ensure_running()
    os.environ.clear()
    os.environ.update(before)


class Worker:
    def __init__(self, executor: Executor) -> None:
        self.executor = executor
        self.process: psutil.Process | None = None
        self.serving: list[str] = []
        """The tabs whose calls it is running, or has yet to run."""
        self.last_used = time.monotonic()

    @property
    def idle_seconds(self) -> float:
        return 0 if self.serving else time.monotonic() - self.last_used

    def lower_priority(self) -> None:
        assert self.process
        with suppress(psutil.Error, OSError):
            if sys.platform == "win32":
                self.process.nice(psutil.IDLE_PRIORITY_CLASS)
            elif sys.platform == "linux":  # Here each thread has a priority of its own.
                for thread in self.process.threads():
                    os.sched_setscheduler(thread.id, os.SCHED_IDLE, os.sched_param(0))
            else:
                self.process.nice(19)

    def kill(self) -> None:
        if self.process:
            with suppress(psutil.Error):
                self.process.kill()
        self.executor.shutdown(wait=False)


class Pool:
    """Up to `count` shared workers, started as they are needed. With a count of 0, threads of this process work."""

    def __init__(self, count: int, warm_up: Callable[[], object]) -> None:
        self._count, self._warm_up = count, warm_up
        self._threads = None if count else Worker(ThreadPoolExecutor(jobs.MAX_JOBS))
        self._shared: list[Worker] = []
        self._apart: list[Worker] = []
        self._starting: set[asyncio.Task[None]] = set()
        self._freed = asyncio.Event()
        self._tickets = itertools.count()
        self._homes: TTLCache[str, Worker] = TTLCache(10_000, KEPT_APART_SECONDS)
        self._slow_tabs: TTLCache[str, bool] = TTLCache(10_000, jobs.LEASE_SECONDS)
        self._answered_at: TTLCache[str, float] = TTLCache(10_000, CROWD_SECONDS)

    async def replies(self, tab: str, route: Route, body: bytes) -> AsyncGenerator[Reply, None]:
        """A request holds its whole question, so if its worker dies another can start again."""
        for _ in range(2):
            chosen, ticket = await self._choose(tab), next(self._tickets)
            reply = None
            try:
                reply = await self._call(chosen, tab, worker.begin, ticket, route, body)
                while not reply.last:
                    yield reply
                    await asyncio.sleep(PAUSE_SECONDS)
                    reply = await self._call(chosen, tab, worker.resume, ticket)
            except (BrokenExecutor, TimeoutError):
                self._end(chosen)
                continue
            finally:
                if not (reply and reply.last):
                    with suppress(RuntimeError):  # It has ended, and has nothing to drop.
                        chosen.executor.submit(worker.drop, ticket)
            yield reply
            return
        yield plain(DIED, 500)

    async def _choose(self, tab: str) -> Worker:
        while not self._threads:
            home = self._homes.get(tab)
            if home in self._apart or home in self._shared and self._is_worth_waiting_for(home, tab):
                return home
            if free := [each for each in self._shared if not each.serving]:
                return free[0]
            self.grow()
            await self._freed.wait()
        return self._threads

    def _is_worth_waiting_for(self, home: Worker, tab: str) -> bool:
        if tab in self._slow_tabs or set(home.serving) <= {tab}:
            return True
        # The panels that follow an edit would have to solve it again anywhere else.
        now = time.monotonic()
        follows_up = now - self._answered_at.get(tab, -math.inf) < FOLLOW_UP_SECONDS
        return follows_up and now - home.last_used < QUICK_CALL_SECONDS

    async def _call(self, chosen: Worker, tab: str, function: Callable[..., Reply], *arguments: Any) -> Reply:
        if chosen not in (self._threads, *self._shared, *self._apart):
            raise BrokenExecutor
        if not chosen.serving:
            chosen.last_used = time.monotonic()
        chosen.serving.append(tab)
        self._homes[tab] = chosen
        try:
            async with asyncio.timeout(jobs.LIMIT_SECONDS):
                reply = await asyncio.wrap_future(chosen.executor.submit(function, *arguments))
            if reply.slow and chosen.process:
                self._homes[tab], self._slow_tabs[tab] = chosen, True
                self._set_apart(chosen)
                if chosen in self._apart and len(self._answered_at) >= CROWD:
                    chosen.lower_priority()
            return reply
        finally:
            chosen.serving.remove(tab)
            chosen.last_used = self._answered_at[tab] = time.monotonic()
            self._wake()

    def _set_apart(self, slow: Worker) -> None:
        if slow not in self._shared:
            return
        if len(self._apart) >= MOST_APART:
            idlest = max(self._apart, key=lambda each: each.idle_seconds)
            if idlest.idle_seconds < jobs.LEASE_SECONDS:
                return
            self._end(idlest)
        for other in [other for other, home in self._homes.items() if home is slow and other not in self._slow_tabs]:
            self._homes.pop(other, None)
        self._shared.remove(slow)
        self._apart.append(slow)
        self.grow()
        self._end_when_idle(slow)

    def _end_when_idle(self, apart: Worker) -> None:
        if (left := KEPT_APART_SECONDS - apart.idle_seconds) > 0:
            asyncio.get_running_loop().call_later(left, self._end_when_idle, apart)
        else:
            self._end(apart)

    def _end(self, ended: Worker) -> None:
        for workers in (self._shared, self._apart):
            if ended in workers:
                workers.remove(ended)
                ended.kill()

    def grow(self) -> None:
        """One at a time, since a start takes a core for a while."""
        if len(self._shared) < self._count and not self._starting:
            self._starting.add(asyncio.create_task(self._start()))

    async def _start(self) -> None:
        context = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
        try:
            new = Worker(ProcessPoolExecutor(1, context))
            prepared = await asyncio.to_thread(new.executor.submit, worker.prepare, self._warm_up)
            new.process = psutil.Process(await asyncio.wrap_future(prepared))
            self._shared.append(new)
        except (BrokenExecutor, OSError, NotImplementedError, psutil.Error) as error:
            print(f"A worker process could not start, so SimLab goes on with fewer: {error}", file=sys.stderr)
            self._count = len(self._shared)
            if not self._count:
                self._threads = Worker(ThreadPoolExecutor(jobs.MAX_JOBS))
        finally:
            self._starting.clear()
            self._wake()

    def _wake(self) -> None:
        self._freed.set()
        self._freed.clear()

    def close(self) -> None:
        self._count = 0
        for each in (*self._shared, *self._apart):
            self._end(each)
