"""A grid over 24 hours with commitment, ramps and a battery, searched to a gap of 0.1% by SimLab and by PyPSA.

PyPSA is given SimLab's export of the same case. Both use HiGHS on one thread, and are timed by processor time.
Run from the top of the project, after installing benchmarks/requirements.txt: python -m benchmarks.commitment GRID.m
"""

import logging
import math
import random
import sys
import tempfile
import time
import warnings

import simlab

GAP_PERCENT = 0.1
DAYS = 2
LIMIT_SECONDS = 40


def day_on(grid, seed, *, slopes=False):
    """The grid's loads are the day's peak. Larger units are slower.

    Without `slopes`, a unit offers at its mean price: PyPSA cannot give HiGHS a quadratic cost with on/off decisions.
    """
    chance, data = random.Random(seed), grid.to_dict()
    shape = [0.75 - 0.2 * math.cos((t - 3) * math.pi / 12) + chance.uniform(-0.03, 0.03) for t in range(24)]
    for load in data["loads"]:
        load["fixed_mw"] = [round(load["fixed_mw"] * share, 1) for share in shape]
    data["generators"] = [unit for unit in data["generators"] if unit.get("offers")]
    for unit in data["generators"]:
        (offer,) = unit["offers"]
        if not slopes:
            offer["price"] += offer.pop("slope", 0.0) * offer["mw"] / 2
        hours = min(2 + int(offer["mw"] // 100), 8)
        unit |= {"min_mw": round(0.4 * offer["mw"], 1), "min_up_periods": hours, "min_down_periods": hours}
        unit |= dict.fromkeys(("ramp_up_mw_per_h", "ramp_down_mw_per_h"), round(0.4 * offer["mw"], 1))
        unit |= {"startup_cost": 1500, "initial_mw": unit["min_mw"]}
    battery = {"id": "Battery", "bus": data["loads"][0]["bus"], "mw": 200, "mwh": 800, "cyclic": True}
    data["storage"] = [battery | {"charge_efficiency": 0.95, "discharge_efficiency": 0.95}]
    settings = {"commitment": True, "ramps": True, "gap_percent": GAP_PERCENT}
    return simlab.load(data | {"periods": 24, "settings": settings})


def by_simlab(case):
    began = time.process_time()
    result = simlab.solve(case, time_limit_s=LIMIT_SECONDS)
    assert result.verified
    return time.process_time() - began, -result.objective, result.status != "time_limit"


def by_pypsa(case):
    import pypsa

    with tempfile.TemporaryDirectory() as folder:
        simlab.save(case, folder)
        network = pypsa.Network(folder)
    options = {"mip_rel_gap": GAP_PERCENT / 100, "time_limit": LIMIT_SECONDS}
    began = time.process_time()
    _, ending = network.optimize(solver_name="highs", log_to_console=False, progress=False, solver_options=options)
    return time.process_time() - began, network.objective, ending == "optimal"


def main(path):
    grid = simlab.load(path)
    for seed in range(DAYS):
        case = day_on(grid, seed)
        (ours, cost, reached), (theirs, their_cost, they_reached) = by_simlab(case), by_pypsa(case)
        print(
            f"Day {seed + 1}: SimLab {ours:4.1f} s{'' if reached else ' (gap not reached)'}, "
            f"PyPSA {theirs:4.1f} s{'' if they_reached else ' (gap not reached)'}, {theirs / ours:.1f} times as long; "
            f"costs {cost:,.0f} and {their_cost:,.0f}"
        )
    seconds, _, reached = by_simlab(day_on(grid, 0, slopes=True))
    print(f"Day 1 with the grid's quadratic costs: SimLab {seconds:4.1f} s{'' if reached else ' (gap not reached)'}")


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    main(*sys.argv[1:])
