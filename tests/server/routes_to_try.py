"""Routes for tests/server/test_pool.py. A worker imports them, which it cannot do from a test's own module."""

import os
import threading

from simlab.server import jobs
from simlab.server.replies import Reply


def process_id(body):
    yield Reply(str(os.getpid()).encode())


def never_stops(body):
    jobs.PATIENCE_SECONDS = jobs.LEASE_SECONDS = jobs.STUCK_SECONDS = 0.2
    for _ in jobs.pursue("forever", threading.Event().wait):
        yield Reply(str(os.getpid()).encode(), slow=True, last=False)


def crashes(body):
    os._exit(1)
