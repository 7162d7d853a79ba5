"""A real server on loopback, under a low limit on open files."""

import http.client
import socket
import sys
from contextlib import ExitStack, closing
from urllib.parse import urlsplit

import pytest

from benchmarks.classroom import User, serving
from simlab.server import connections

on_unix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such limit")


def test_the_app_starts_and_serves_an_edit():
    with serving() as url, closing(http.client.HTTPConnection(urlsplit(url).netloc, timeout=30)) as browser:
        for route in ("/", "/_dash-layout", "/_dash-dependencies"):
            browser.request("GET", route)
            response = browser.getresponse()
            assert response.status == 200 and response.read()
        User(url, 1).turn()


@on_unix
def test_more_connections_than_files_wait_their_turn():
    with serving(open_files=128) as url, ExitStack() as held:
        for _ in range(126):
            held.enter_context(socket.create_connection(("127.0.0.1", urlsplit(url).port)))
        User(url, 1).turn()


@on_unix
@pytest.mark.parametrize(("hard", "most", "idle"), [(None, 2_000, 30), (2_048, 1_008, 30), (256, 112, 2)])
def test_the_soft_limit_is_raised_as_far_as_it_may_be(monkeypatch, hard, most, idle):
    import resource

    limits = [(256, hard or resource.RLIM_INFINITY)]
    monkeypatch.setattr(resource, "getrlimit", lambda _: limits[-1])
    monkeypatch.setattr(resource, "setrlimit", lambda _, new: limits.append(new))
    settings = connections.connection_settings()
    assert (settings["connection_limit"], settings["channel_timeout"]) == (most, idle)
    assert limits[-1][0] == 2 * most + connections.SPARE_FILES
