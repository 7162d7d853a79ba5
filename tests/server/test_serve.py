"""A real server on loopback."""

import asyncio
import http.client
import socket
import sys
import time
from contextlib import ExitStack, closing, suppress
from urllib.parse import urlsplit

import psutil
import pytest

from benchmarks.classroom import User, serving
from simlab.server import listening

on_unix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such limit")


async def take_a_turn(url):
    with closing(User(url, 1)) as user:
        await user.turn()


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def test_the_app_serves_an_edit_and_no_worker_outlives_it():
    with serving() as (url, server), closing(http.client.HTTPConnection(urlsplit(url).netloc, timeout=60)) as browser:
        for route in ("/", "/_dash-layout", "/_dash-dependencies"):
            browser.request("GET", route)
            response = browser.getresponse()
            assert response.status == 200 and response.read()
        asyncio.run(take_a_turn(url))
        family = psutil.Process(server.pid).children(recursive=True)
        assert family
        server.kill()
        deadline = time.monotonic() + 60
        while any(map(is_running, family)):
            assert time.monotonic() < deadline
            time.sleep(0.05)


@on_unix
def test_more_connections_than_files_wait_their_turn():
    with serving(workers=0, open_files=128) as (url, _), ExitStack() as held:
        asyncio.run(take_a_turn(url))
        for _ in range(126):
            held.enter_context(socket.create_connection(("127.0.0.1", urlsplit(url).port)))
        asyncio.run(take_a_turn(url))


@on_unix
@pytest.mark.parametrize(("hard", "files", "idle"), [(None, 8_192, 30), (2_048, 2_048, 30), (256, 256, 2)])
def test_the_soft_limit_is_raised_as_far_as_it_may_be(monkeypatch, hard, files, idle):
    import resource

    limits = [(256, hard or resource.RLIM_INFINITY)]
    monkeypatch.setattr(resource, "getrlimit", lambda _: limits[-1])
    monkeypatch.setattr(resource, "setrlimit", lambda _, new: limits.append(new))
    assert listening.http_server(None).config.timeout_keep_alive == idle
    assert limits[-1][0] == files
