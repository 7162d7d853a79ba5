"""Ten rounds of a class game on loopback, with the server killed in the middle of the fifth.

Each student asks for the state every 2 s as a phone does, tries an offer, and submits twice a round. After each round,
what counted must be the last offer that was acknowledged. A lone player's submissions are timed between the rounds.

Run from the top of the project: python -m benchmarks.game [--students 200] [--seconds 15] [--database URL]
"""

import argparse
import asyncio
import gc
import json
import math
import random
import re
import secrets
import statistics
import subprocess
import sys
import tempfile
import time

from benchmarks.classroom import Browser
from simlab.game.ready import ready_games

ROUNDS, KILLED_IN, POLL_SECONDS = 10, 5, 2
LONE_SUBMISSIONS, LONE_INTERVAL = 10, 0.3
PLAN = ready_games()["pay-as-bid"].model_dump(mode="json")


class Server:
    def __init__(self, database):
        self.database, self.port = database, 0
        self.away_from = self.away_until = math.inf
        self.start()

    def start(self):
        line = [sys.executable, "app.py", "--no-browser", "--port", str(self.port), "--database", self.database]
        self.process = subprocess.Popen(line, stdout=subprocess.PIPE, text=True)
        self.url, self.port = re.search(r"(http://\S+:(\d+)/)", self.process.stdout.readline()).groups()

    async def kill_and_restart(self, after):
        await asyncio.sleep(after)
        self.away_from = time.perf_counter()
        self.process.kill()
        self.process.communicate()
        await asyncio.to_thread(self.start)
        self.away_until = time.perf_counter()


class Caller(Browser):
    async def call(self, name, **body):
        """Asks until it is answered, as the page does. Gives the answer, and when it began and ended."""
        began = time.perf_counter()
        while True:
            try:
                return json.loads(await self.post(f"/game/{name}", body)), (began, time.perf_counter())
            except (OSError, asyncio.IncompleteReadError):
                await asyncio.sleep(1)


class Lecturer(Caller):
    async def create(self):
        made, _ = await self.call("create", plan=PLAN)
        self.code, self.secret, self.serial = made["code"], made["secret"], 0

    async def host(self, do=None):
        room, _ = await self.call("host", secret=self.secret, command=do and {"do": do, "serial": self.serial})
        self.serial = room["serial"]
        return room

    async def watch(self):
        while True:
            await self.host()
            await asyncio.sleep(1)

    async def reveal(self):
        async def clear():
            while (await self.call("clear", secret=self.secret))[0]["cleared"]:
                pass

        began = time.perf_counter()
        await self.host("close")
        while (await self.host())["state"] != "revealed":
            await asyncio.gather(clear(), clear(), clear(), asyncio.sleep(0.1))
        return time.perf_counter() - began


class Student(Caller):
    async def join(self, code):
        self.token, self.state, self.chance = secrets.token_hex(24), {}, random.Random(self.name)
        await self.call("join", code=code, nickname=self.name, token=self.token)
        await self.refresh()

    async def refresh(self):
        self.state |= (await self.call("state", token=self.token, known=self.state.get("version", "")))[0]

    async def watch(self):
        await asyncio.sleep(self.chance.uniform(0, POLL_SECONDS))
        while True:
            await self.refresh()
            if self.state["state"] == "closed":
                await self.call("clear", token=self.token)
            await asyncio.sleep(POLL_SECONDS)

    def an_offer(self):
        return {self.state["seat"]: [[100, round(self.chance.uniform(15, 120), 2)]]}

    async def submit(self, serial):
        _, span = await self.call("submit", token=self.token, serial=serial, offer=(offer := self.an_offer()))
        self.acknowledged = offer
        return span

    async def play(self, serial, seconds):
        began, times = time.monotonic(), []
        for step, moment in enumerate(sorted(self.chance.uniform(0, seconds) for _ in range(3))):
            await asyncio.sleep(began + moment - time.monotonic())
            if step == 1:
                await self.call("try", token=self.token, offer=self.an_offer())
            else:
                times.append(await self.submit(serial))
        return times


async def game_of(server, students):
    """An answer may hold no student's name but the asker's. The lecturer's is the start of them all."""
    lecturer, players = (
        Lecturer(server.url, "student-"),
        [Student(server.url, f"student-{n:04}") for n in range(students)],
    )
    await lecturer.create()
    for player in players:
        await player.join(lecturer.code)
    return lecturer, players


async def run(server, students, seconds):
    lone_lecturer, (lone,) = await game_of(server, 1)
    await lone_lecturer.host("next")
    lecturer, players = await game_of(server, students)
    alone, in_class, reveals, lost = [], [], [], 0
    for number in range(1, ROUNDS + 1):
        for _ in range(LONE_SUBMISSIONS):
            await asyncio.sleep(LONE_INTERVAL)
            alone.append(await lone.submit(1))
        await lecturer.host("next")
        watching = [asyncio.create_task(each.watch()) for each in (lecturer, *players)]
        killing = server.kill_and_restart(seconds / 2) if number == KILLED_IN else asyncio.sleep(0)
        *times, _ = await asyncio.gather(*(player.play(number, seconds) for player in players), killing)
        in_class += [each for own in times for each in own]
        reveals.append(await lecturer.reveal())
        for task in watching:
            if task.done():
                task.result()
            task.cancel()
        for player in players:
            await player.refresh()
            last = player.state["last"]
            lost += last["own"]["offer"] != player.acknowledged
            assert (last["serial"], last["standing"]["rounds"]) == (number, number)
    served = [(began, end) for began, end in in_class if end < server.away_from or began > server.away_until]
    one, many = (1e3 * statistics.quantiles([b - a for a, b in spans], n=20)[-1] for spans in (alone, served))
    print(f"{students} students made {len(in_class):,} submissions, and {lost} were lost")
    print(f"{len(in_class) - len(served)} waited for the server to start again, and are not timed")
    print(f"95th percentile: {one:.1f} ms alone, {many:.1f} ms in the class, {many / one:.1f} times")
    print(f"From the close to the reveal: {statistics.median(reveals):.1f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=200)
    parser.add_argument("--seconds", type=float, default=15, help="how long each round is open")
    parser.add_argument("--database")
    options = parser.parse_args()
    gc.freeze()
    with tempfile.TemporaryDirectory() as folder:
        running = Server(options.database or f"sqlite:///{folder}/games.sqlite")
        try:
            asyncio.run(run(running, options.students, options.seconds))
        finally:
            running.process.terminate()
            running.process.communicate()
