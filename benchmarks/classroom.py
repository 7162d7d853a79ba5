"""A class on loopback: each user edits their own five-bus case every 5 s, and fetches its panels, as a browser would.

Run from the top of the project: python -m benchmarks.classroom [--users 200] [--seconds 40]
"""

import argparse
import asyncio
import gc
import json
import random
import re
import statistics
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from threading import Thread
from urllib.parse import urlsplit

import psutil

from benchmarks.grids import fleet, meshed_grid
from simlab.text import money

LONE_INTERVAL = 0.5
"""Short enough to give a 95th percentile, and long enough for the server to fall idle."""
TARGET = 3


class Browser:
    """The least of HTTP that will do, since the users share the cores with the server."""

    def __init__(self, url, name):
        self.address, self.name, self.idle = urlsplit(url), name, []

    async def post(self, route, body):
        content = json.dumps(body).encode()
        head = f"POST {route} HTTP/1.1\r\nHost: {self.address.netloc}\r\nContent-Type: application/json\r\n"
        head += f"X-Tab: {self.name}\r\nContent-Length: {len(content)}\r\n\r\n"
        reader, writer = await self._connection()
        try:
            writer.write(head.encode() + content)
            headers = (await reader.readuntil(b"\r\n\r\n")).decode().lower()
            length = re.search(r"content-length: (\d+)", headers)
            text = (await (reader.readexactly(int(length[1])) if length else _chunks(reader))).decode()
        except BaseException:
            writer.close()
            raise
        self.idle.append((reader, writer))
        assert headers.startswith("http/1.1 200"), f"{route} answered {headers[9:12]}: {text[:200]}"
        assert "went wrong" not in text and "is busy" not in text, text[:200]
        assert text.count("student-") == text.count(self.name), f"{self.name} saw another user's case"
        return text

    async def _connection(self):
        while self.idle:
            reader, writer = self.idle.pop()
            if not reader.at_eof():
                return reader, writer
            writer.close()
        return await asyncio.open_connection(self.address.hostname, self.address.port)

    async def follow(self, region, view):
        return json.loads((await self.post("/follow", {"region": region, "view": view})).splitlines()[-1])["result"]

    async def solved(self, view, edit=None):
        answer = json.loads(await self.post("/edit", {"view": view, "edit": edit}))
        if answer.get("pending"):
            answer = await self.follow("solve", {**view, "case": answer["case"]})
        assert answer.get("solved"), answer.get("error") or answer["status"]
        return answer

    def close(self):
        while self.idle:
            self.idle.pop()[1].close()


async def _chunks(reader):
    content = b""
    while size := int(await reader.readline(), 16):
        content += (await reader.readexactly(size + 2))[:-2]
    await reader.readline()
    return content


class User(Browser):
    """Its case carries its name, and every answer must carry that name and no other user's."""

    def __init__(self, url, number):
        super().__init__(url, f"student-{number:04}")
        self.price = 5 + number / 100
        case = meshed_grid(5)
        case["generators"][0] |= {"id": self.name, "offers": [{"mw": 10_000, "price": self.price}]}
        selection = [{"kind": "generator", "id": self.name}]
        self.view = {"case": json.dumps(case), "automatic": True, "selection": selection, "period": 0}

    async def edit(self):
        """A new price, so that no cache has the answer."""
        self.price = round(self.price + 0.00001, 5)
        edit = {"op": "set", "address": ["generator", self.name, "offers", 0, "price"], "value": str(self.price)}
        answer = await self.solved(self.view, edit)
        assert json.loads(answer["case"])["generators"][0]["offers"][0]["price"] == self.price
        self.objective = answer["figures"]["objective"]
        self.view |= {key: answer[key] for key in ("case", "solved", "found", "status")}

    async def draw(self, region, expected):
        view = {**self.view, "tab": "results"}
        text = await self.post("/draw", {"region": region, "view": view})
        if text.startswith('{"pending"'):
            text = json.dumps(await self.follow(region, view))
        assert expected in text, f"The {region} does not show {self.name}'s case"

    async def turn(self):
        """Seconds until the diagram has its prices, and until both panels are drawn too."""
        began = time.perf_counter()
        await self.edit()
        priced = time.perf_counter()
        objective = money(self.objective, trim=True)
        await asyncio.gather(self.draw("inspector", self.name), self.draw("sheet-view", objective))
        return priced - began, time.perf_counter() - began


async def run(users, seconds, interval):
    """Each edit falls at a random moment of its interval, so users collide as they would in a room."""
    start = time.perf_counter() + 0.5

    async def work(user):
        chance, times = random.Random(user.name), []
        for turn in range(int(seconds / interval)):
            await asyncio.sleep(start + (turn + chance.random()) * interval - time.perf_counter())
            times.append(await user.turn())
        return times

    return [each for times in await asyncio.gather(*map(work, users)) for each in times]


async def keep_searching(url):
    """One student asks for a commitment that takes the whole 40 s, and then for another."""
    browser = Browser(url, "student-slow")
    await asyncio.sleep(1)
    for seed in range(1, 1000):
        await browser.solved({"case": json.dumps(fleet(60, 48, seed))})


def cpu_seconds(server):
    family = [psutil.Process(server.pid), *psutil.Process(server.pid).children(recursive=True)]
    return sum(sum(each.cpu_times()[:2]) for each in family)


def other_programs_seconds(server):
    """The CPU time of everything but the server and the users."""
    machine = psutil.cpu_times()
    return machine.user + machine.system - cpu_seconds(server) - time.process_time()


async def measure(url, server, options):
    users = [User(url, number) for number in range(options.users)]
    await run(users, options.interval, options.interval)  # Each opens and lays out its case before the clock starts.
    gc.disable()  # A pause here would be counted against the server.
    others = other_programs_seconds(server)
    rows = {"One user": await run(users[:1], options.seconds, LONE_INTERVAL)}
    before = cpu_seconds(server)
    rows[f"{options.users} users"] = together = await run(users, options.seconds, options.interval)
    cost_ms = 1000 * (cpu_seconds(server) - before) / len(together)
    search = asyncio.create_task(keep_searching(url))
    rows["The same, during a search"] = await run(users, options.seconds, options.interval)
    assert not search.done(), search.exception()
    if (cores := (other_programs_seconds(server) - others) / (3 * options.seconds)) > 0.1:
        print(f"Other programs used {cores:.1f} cores meanwhile, so these figures are too high.", file=sys.stderr)
    search.cancel()
    return rows, cost_ms


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, default=200)
    parser.add_argument("--interval", type=float, default=5, help="seconds between one user's edits")
    parser.add_argument("--seconds", type=float, default=40, help="for each of the three rows")
    parser.add_argument("--workers", type=int, help="passed to simlab serve")
    parser.add_argument("--gunicorn", type=int, metavar="WORKERS", help="serve with gunicorn instead")
    parser.add_argument("--open-files", type=int, help="the server's limit, as set by ulimit -n")
    options = parser.parse_args()
    with serving(options.workers, options.gunicorn, options.open_files) as (url, server):
        rows, cost_ms = asyncio.run(measure(url, server, options))
    print("| Who | Edits | To new prices: median | 95th percentile | Ratio | With both panels: median | 95th | Ratio |")
    print("|---" * 8 + "|")
    ratios = []
    for who, times in rows.items():
        cells = [who, f"{len(times):,}"]
        for column in (0, 1):
            each_ms, lone_ms = ([1000 * each[column] for each in some] for some in (times, rows["One user"]))
            ratios.append(percentile_95(each_ms) / percentile_95(lone_ms))
            cells += [f"{statistics.median(each_ms):.1f} ms", f"{percentile_95(each_ms):.1f} ms", f"{ratios[-1]:.1f}"]
        print(f"| {' | '.join(cells)} |")
    print(f"No error, and nobody saw another's case. An edit and its panels cost the server {cost_ms:.1f} ms of CPU.")
    return int(max(ratios) > TARGET)


def percentile_95(values):
    return statistics.quantiles(values, n=20, method="inclusive")[-1]


@contextmanager
def serving(workers=None, gunicorn=None, open_files=None):
    """The address of a server of our own on loopback, and its process."""
    if gunicorn:
        words = ["gunicorn", "app:server", "--bind", "127.0.0.1:0", "--workers", str(gunicorn), "--threads", "64"]
        words += ["--keep-alive", "120"]  # So that reconnecting is not timed.
    else:
        words = ["simlab", "serve", "--port", "0", "--no-browser"]
        words += [] if workers is None else ["--workers", str(workers)]
    command = [sys.executable, "-m", *words]
    if open_files:
        command = ["sh", "-c", f'ulimit -n {open_files} && exec "$@"', "sh", *command]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, cwd=Path(__file__).parents[1], text=True, **pipes) as server:
        try:
            url = next(found[0] for line in server.stdout if (found := re.search(r"http://127\.0\.0\.1:\d+", line)))
            Thread(target=sys.stderr.writelines, args=[server.stdout], daemon=True).start()
            yield url, server
        finally:
            server.terminate()
            server.wait()


if __name__ == "__main__":
    sys.exit(main())
