import asyncio
import json
import threading
from importlib.util import find_spec

import pytest
from flask import Flask

from benchmarks.classroom import User, serving
from simlab.server import jobs, replies
from simlab.server.limits import MAX_REQUEST_BYTES
from simlab.ui import answer, regions
from simlab.ui.application import create_app
from simlab.ui.downloads import files as downloads
from tests.markets import first_market

VIEW = {"case": json.dumps(first_market().to_dict())}


@pytest.fixture
def client():
    return create_app().server.test_client()


@pytest.mark.parametrize("route", ["/edit", "/download", "/draw", "/follow", "/_dash-update-component"])
def test_malformed_and_huge_requests_get_a_sentence(client, route):
    rest = {"name": "lp", "region": "solve"}
    views = 1, {"case": 1}, {}, {**VIEW, "selection": [1]}, {**VIEW, "period": "x"}
    for data in ("", "{", "[]", "{}", "[" * 100_000, b"\xff", *(json.dumps({**rest, "view": each}) for each in views)):
        response = client.post(route, data=data, content_type="application/json")
        assert (response.status_code, response.text[:24]) == (400, "The request is malformed")
    response = client.post(route, data="{}", environ_overrides={"CONTENT_LENGTH": str(MAX_REQUEST_BYTES + 1)})
    assert response.status_code == 413
    assert "over 80 MB" in response.text


def test_malformed_edits(client):
    for edit in (1, {}, {"op": "fly"}, {"op": "set"}, {"op": "open", "name": "a.json", "content": "a"}):
        assert client.post("/edit", json={"view": VIEW, "edit": edit}).status_code == 400


def test_following_a_bad_case_ends_with_the_reason(client):
    with client.post("/follow", json={"region": "solve", "view": {"case": "{}"}}) as response:
        assert "not a SimLab case" in json.loads(response.text)["result"]["error"]


def test_no_request_outlasts_the_limit_even_if_its_work_does(client, monkeypatch):
    over = threading.Event()

    def stuck(*_):
        over.wait(30)

    monkeypatch.setattr(jobs, "LIMIT_SECONDS", 0.05)
    monkeypatch.setattr(answer, "with_positions", stuck)
    monkeypatch.setitem(downloads.DOWNLOADS, "lp", stuck)
    monkeypatch.setitem(regions.REGIONS, "inspector", stuck)
    asked = {"view": VIEW, "name": "lp", "region": "inspector"}
    try:
        for route in ("/edit", "/download", "/draw", "/follow"):
            with client.post(route, json=asked) as response:
                assert "longer than the limit" in response.text
    finally:
        over.set()


def test_a_full_server_says_so_and_recovers(client, monkeypatch):
    monkeypatch.setattr(jobs, "_places", places := threading.Semaphore(0))
    assert client.post("/edit", json={"view": VIEW}).json["error"] == jobs.BUSY
    places.release(2)
    for _ in range(3):
        assert "error" not in client.post("/edit", json={"view": VIEW}).json


def test_streams_leave_threads_for_edits(monkeypatch):
    def slow(body):
        yield replies.Reply(b"going ", last=False)
        yield replies.Reply(b"gone")

    monkeypatch.setattr(replies, "MAX_STREAMS", 1)
    replies.add_routes(server := Flask(__name__), {"/slow": slow})
    client = server.test_client()
    with client.post("/slow"):
        assert client.post("/slow").status_code == 503
    assert client.post("/slow").text == "going gone"


@pytest.mark.skipif(not (find_spec("gunicorn") and find_spec("fcntl")), reason="gunicorn cannot run here")
def test_gunicorn_workers_share_nothing():
    """Every request makes a new connection, so an edit and its panels land on whichever worker is free."""

    class Roaming(User):
        async def post(self, route, body):
            self.close()
            return await super().post(route, body)

    async def work(user):
        for _ in range(4):
            await user.turn()
        user.close()
        return user.price

    async def together(url):
        return await asyncio.gather(*(work(Roaming(url, number)) for number in range(6)))

    with serving(gunicorn=2) as (url, _):
        assert asyncio.run(together(url)) == pytest.approx([5 + n / 100 + 4 * 0.00001 for n in range(6)], abs=1e-9)
