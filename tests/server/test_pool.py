import asyncio
import os
import sys
from contextlib import aclosing, closing

import psutil

from simlab.server import pool
from tests.server.routes_to_try import crashes, never_stops, process_id


async def first_reply(workers, tab, route):
    async with aclosing(workers.replies(tab, route, b"")) as replies:
        return await anext(replies)


async def worker_of(workers, tab):
    return int((await first_reply(workers, tab, process_id)).body)


def test_slow_work_is_set_apart_and_killed_and_a_dead_worker_is_replaced():
    async def scenario(workers):
        (first,) = {await worker_of(workers, name) for name in ("Ann", "Bob", "Cy", "Di", "Ed")}
        assert first != os.getpid()
        async with aclosing(workers.replies("Ann", never_stops, b"")) as replies:
            assert int((await anext(replies)).body) == first
            if sys.platform == "linux":
                assert os.sched_getscheduler(first) == os.SCHED_IDLE
        second = await worker_of(workers, "Bob")
        assert second != first
        while psutil.pid_exists(first):
            await asyncio.sleep(0.05)
        assert await worker_of(workers, "Ann") == second
        psutil.Process(second).kill()
        assert await worker_of(workers, "Bob") != second
        assert (await first_reply(workers, "Bob", crashes)).body.decode() == pool.DIED

    async def main():
        with closing(pool.Pool(1, os.getpid)) as workers:
            await asyncio.wait_for(scenario(workers), 120)

    pool.preload("tests.server.routes_to_try")
    asyncio.run(main())
