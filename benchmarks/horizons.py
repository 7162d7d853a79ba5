"""Long horizons: a week and a year beside PyPSA, price ranges, and exact losses.

Run from the top of the project: python -m benchmarks.horizons [week] [year] [ranges] [losses]
"""

import logging
import math
import multiprocessing
import random
import re
import sys
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import simlab
from benchmarks.grids import meshed_grid

BATTERY = {"id": "Battery", "mw": 80, "mwh": 320, "charge_efficiency": 0.9, "discharge_efficiency": 0.9}


def grid(periods, *, battery=False, ramps=False, losses=False):
    data = meshed_grid(30, periods) | {"settings": {"ramps": ramps, "losses": "exact" if losses else "off"}}
    data["storage"] = [BATTERY | {"bus": "15"}] * battery
    for unit in data["generators"] if ramps else ():
        unit |= {"ramp_up_mw_per_h": 20, "ramp_down_mw_per_h": 20}
    for line in data["lines"] if losses else ():
        line["resistance"] = line["reactance"] / 5
    return simlab.load(data)


def year():
    draw, hours = random.Random(1), range(8760)
    sun = [round(max(0, -math.cos(t * math.pi / 12)) * draw.uniform(0.5, 1), 3) for t in hours]
    demand = [
        round(520 - 120 * math.cos(t * math.pi / 12) + 90 * math.cos(t / 1394) + draw.uniform(-20, 20)) for t in hours
    ]
    units = [{"id": f"G{price}", "bus": "A", "offers": [{"mw": 200, "price": price}]} for price in (12, 35, 60, 140)]
    units.append({"id": "Solar", "bus": "A", "offers": [{"mw": 300, "price": 1}], "availability": sun})
    parts = {
        "generators": units,
        "loads": [{"id": "D", "bus": "A", "fixed_mw": demand}],
        "storage": [BATTERY | {"bus": "A"}],
    }
    return simlab.load({"format": "simlab-case", "version": 1, "periods": 8760, "buses": [{"id": "A"}], **parts})


def peak_mb():
    """On Linux. `getrusage` would count the process that started this one."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def fastest(work, rounds=3):
    """Seconds, the peak memory of this process in MB, and the answer."""
    times = []
    for _ in range(rounds):
        began, answer = time.perf_counter(), None
        answer = work()
        times.append(time.perf_counter() - began)
    return min(times), peak_mb(), answer


def by_simlab(data, rounds=3):
    case = simlab.load(data)
    seconds, megabytes, result = fastest(lambda: simlab.solve(case), rounds)
    assert result.verified
    return seconds, megabytes, result.objective


def by_pypsa(folder):
    import pypsa

    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    network = pypsa.Network(folder)
    seconds, megabytes, _ = fastest(lambda: network.optimize(solver_name="highs", log_to_console=False, progress=False))
    return seconds, megabytes, -network.objective


def apart(work, *arguments):
    """In a fresh process, so that its memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def beside_pypsa(name, case):
    with tempfile.TemporaryDirectory() as folder:
        simlab.save(case, folder)
        (ours, our_mb, objective), (theirs, their_mb, other) = apart(by_simlab, case.to_dict()), apart(by_pypsa, folder)
    assert math.isclose(objective, other, rel_tol=1e-6), (objective, other)
    print(f"{name}: {ours:.2f} s, {our_mb:.0f} MB; PyPSA {theirs:.2f} s ({theirs / ours:.1f}x), {their_mb:.0f} MB")


def ranges():
    for periods, options in ((24, {"battery": True}), (48, {"battery": True}), (240, {"battery": True, "ramps": True})):
        case = grid(periods, **options)
        solve, _, result = fastest(lambda case=case: simlab.solve(case), 2)
        seconds = fastest(lambda result=result: result._cleared.price_ranges, 1)[0]
        print(f"Ranges, {periods} periods, {' and '.join(options)}: {seconds:.2f} s, {seconds / solve:.1f} solves")


def losses():
    for periods in (24, 48, 96, 240):
        seconds, megabytes, _ = apart(by_simlab, grid(periods, losses=True).to_dict(), 1)
        print(f"Losses, {periods} periods: {seconds:.2f} s, {1e3 * seconds / periods:.0f} ms each, {megabytes:.0f} MB")


BENCHMARKS = {
    "week": lambda: beside_pypsa("30 buses, a week, a battery", grid(168, battery=True)),
    "year": lambda: beside_pypsa("One bus, a year, a battery", year()),
    "ranges": ranges,
    "losses": losses,
}

if __name__ == "__main__":
    for chosen in sys.argv[1:] or BENCHMARKS:
        BENCHMARKS[chosen]()
