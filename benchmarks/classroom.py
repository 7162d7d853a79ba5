"""A class on loopback: each user edits their own five-bus case every 2 s, as a browser would.

Run from the top of the project: python -m benchmarks.classroom [--users 60] [--seconds 60]
"""

import argparse
import http.client
import json
import random
import re
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from threading import Thread
from urllib.parse import urlsplit

from benchmarks.grids import meshed_grid
from simlab.text import money

INTERVAL = 2.0
TARGET = 5


class User:
    """Its case carries its name, and every answer must carry that name and no other user's."""

    def __init__(self, url, number):
        self.connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=30)
        self.name = f"student-{number:03}"
        self.price = 5 + number / 100
        case = meshed_grid(5)
        case["generators"][0] |= {"id": self.name, "offers": [{"mw": 10_000, "price": self.price}]}
        selection = [{"kind": "generator", "id": self.name}]
        self.view = {"case": json.dumps(case), "automatic": True, "selection": selection, "period": 0}

    def send(self, route, body):
        self.connection.request("POST", route, json.dumps(body).encode(), {"Content-Type": "application/json"})
        return self.connection.getresponse()

    def post(self, route, body):
        try:
            response = self.send(route, body)
        except ConnectionError:  # As a browser does when the server has closed an idle connection.
            self.connection.close()
            response = self.send(route, body)
        text = response.read().decode()
        assert response.status == 200, f"{route} answered {response.status}: {text[:200]}"
        assert "went wrong" not in text and "is busy" not in text, text[:200]
        assert set(re.findall(r"student-\d+", text)) <= {self.name}, f"{self.name} saw another user's case"
        return text

    def follow(self, region, view):
        return json.loads(self.post("/follow", {"region": region, "view": view}).splitlines()[-1])["result"]

    def edit(self):
        """A new price, so that no cache has the answer."""
        self.price = round(self.price + 0.00001, 5)
        edit = {"op": "set", "address": ["generator", self.name, "offers", 0, "price"], "value": str(self.price)}
        answer = json.loads(self.post("/edit", {"view": self.view, "edit": edit}))
        if answer.get("pending"):
            answer = self.follow("solve", {**self.view, "case": answer["case"]})
        assert answer.get("solved"), answer.get("error") or answer["status"]
        assert json.loads(answer["case"])["generators"][0]["offers"][0]["price"] == self.price
        self.objective = answer["figures"]["objective"]
        self.view |= {key: answer[key] for key in ("case", "solved", "found", "status")}

    def draw(self, region, expected, **more):
        view = {**self.view, **more, "sent": time.perf_counter()}
        body = {
            "output": f"..{region}.children...{region}-slow.data..",
            "outputs": [{"id": region, "property": "children"}, {"id": f"{region}-slow", "property": "data"}],
            "inputs": [{"id": f"{region}-view", "property": "data", "value": view}],
            "changedPropIds": [f"{region}-view.data"],
        }
        text = self.post("/_dash-update-component", body)
        if f'"{region}-slow"' in text:
            text = json.dumps(self.follow(region, view))
        assert expected in text, f"The {region} does not show {self.name}'s case"

    def turn(self):
        """Seconds until the diagram has its prices, and until both panels are drawn too."""
        began = time.perf_counter()
        self.edit()
        priced = time.perf_counter()
        self.draw("inspector", self.name)
        self.draw("sheet-view", money(self.objective, trim=True), tab="results")
        return priced - began, time.perf_counter() - began


def run(url, numbers, seconds):
    """Each edit falls at a random moment of its 2 s, so users collide as they would in a room."""
    users = {number: User(url, number) for number in numbers}
    for user in users.values():
        user.edit()  # Opens and lays out the case, before the clock starts.
    start = time.perf_counter() + 0.5

    def work(number):
        user, chance, times = users[number], random.Random(number), []
        for turn in range(int(seconds / INTERVAL)):
            time.sleep(max(0, start + (turn + chance.random()) * INTERVAL - time.perf_counter()))
            times.append(user.turn())
        return times

    with ThreadPoolExecutor(len(numbers)) as pool:
        return [each for times in pool.map(work, numbers) for each in times]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, default=60)
    parser.add_argument("--seconds", type=float, default=60, help="for the lone user, and again for the class")
    parser.add_argument("--workers", type=int, help="serve with this many gunicorn workers instead of waitress")
    parser.add_argument("--open-files", type=int, help="the server's limit, as set by ulimit -n")
    options = parser.parse_args()
    with serving(options.workers, options.open_files) as url:
        for _ in range(10):
            User(url, 999).turn()
        alone = run(url, [0], options.seconds)
        together = run(url, range(1, options.users + 1), options.seconds)
    print(f"{len(together):,} edits by {options.users} users: no error, and nobody saw another's case")
    ratios = []
    for column, what in enumerate(("Edit to prices", "With both panels")):
        lone, crowd = ([1000 * each[column] for each in times] for times in (alone, together))
        slow = [statistics.quantiles(times, n=20, method="inclusive")[-1] for times in (lone, crowd)]
        ratios.append(slow[1] / slow[0])
        print(
            f"{what}: median {statistics.median(lone):.1f} ms alone, {statistics.median(crowd):.1f} ms in class; "
            f"95th percentile {slow[0]:.1f} and {slow[1]:.1f} ms, ratio {ratios[-1]:.1f} (target {TARGET})"
        )
    return int(max(ratios) > TARGET)


@contextmanager
def serving(workers=None, open_files=None):
    """The address of a server of our own on loopback."""
    if workers:
        words = ["gunicorn", "app:server", "--bind", "127.0.0.1:0", "--workers", str(workers), "--threads", "64"]
        words += ["--keep-alive", "120"]  # So that reconnecting is not timed.
    else:
        words = ["simlab", "serve", "--port", "0", "--no-browser"]
    command = [sys.executable, "-m", *words]
    if open_files:
        command = ["sh", "-c", f'ulimit -n {open_files} && exec "$@"', "sh", *command]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, cwd=Path(__file__).parents[1], text=True, **pipes) as server:
        try:
            url = next(found[0] for line in server.stdout if (found := re.search(r"http://127\.0\.0\.1:\d+", line)))
            Thread(target=sys.stderr.writelines, args=[server.stdout], daemon=True).start()
            yield url
        finally:
            server.terminate()
            server.wait()


if __name__ == "__main__":
    sys.exit(main())
