"""Block orders and convex-hull prices beside the same case's ordinary solve, and N-1 beside PyPSA.

Run from the top of the project: python -m benchmarks.clearing FIVE_BUS_DAY.json GRID.m
"""

import logging
import math
import random
import statistics
import sys
import warnings
from dataclasses import replace

import simlab
from benchmarks.peers import for_pypsa, timed
from simlab.rules.factors import Factors

PRICE_CAP = 3000.0


def median(case, rounds=5):
    runs = [timed(simlab.solve, case) for _ in range(rounds)]
    assert runs[0][1].verified and runs[0][1].status == "optimal"
    return statistics.median(seconds for seconds, _ in runs), runs[0][1]


def block_day(seed, whole):
    """Forty steps of flexible supply, and fifty blocks of 2 to 12 hours priced around the margin."""
    draw = random.Random(seed)
    units = [
        {"id": f"G{n}", "bus": "A", "offers": [{"mw": 100, "price": 10 + 2 * n + draw.random()}]} for n in range(40)
    ]
    for n in range(50):
        length, size = draw.randint(2, 12), draw.randint(20, 120)
        start = draw.randint(0, 24 - length)
        profile = [size * (start <= t < start + length) for t in range(24)]
        offer = {"mw": profile, "price": draw.uniform(30, 70), "all_or_nothing": whole}
        units.append({"id": f"B{n}", "bus": "A", "offers": [offer]})
    demand = [round(2700 - 700 * math.cos(t * math.pi / 12) + draw.uniform(-50, 50)) for t in range(24)]
    parts = {"buses": [{"id": "A"}], "generators": units, "loads": [{"id": "D", "bus": "A", "fixed_mw": demand}]}
    return simlab.load({"format": "simlab-case", "version": 1, "periods": 24, **parts})


def report(name, plain, hard):
    print(f"{name:<28} {1e3 * hard:7.1f} ms, {hard / plain:5.1f} times the ordinary solve of {1e3 * plain:.1f} ms")


def security(path):
    case = simlab.load(path)
    case = replace(case, settings=replace(case.settings, security="n-1", price_cap=PRICE_CAP))
    ours, result = median(case)
    factors, times = Factors(case.lines), []
    outages = [f"line {line.id}" for line, can in zip(case.lines, factors.can_fail, strict=True) if can]
    for _ in range(3):
        network = for_pypsa(case)
        for load in (load for load in case.loads if load.fixed_mw > 0):
            network.add("Generator", f"shed {load.id}", bus=load.bus, p_nom=load.fixed_mw, marginal_cost=PRICE_CAP)
        options = {"branch_outages": outages, "solver_name": "highs", "log_to_console": False}
        times.append(timed(network.optimize.optimize_security_constrained, **options)[0])
    theirs, rows = statistics.median(times), len(result._cleared.solution.program.written)
    print(f"N-1, {len(case.buses)} buses: {1e3 * ours:.0f} ms with {rows} rows; PyPSA {theirs / ours:.1f} times")
    print(f"  Cost {-result.objective:,.2f}; PyPSA's {network.objective:,.2f}")


def main(day, grid):
    for seed in range(5):
        report(f"50 block orders, seed {seed}", *(median(block_day(seed, whole))[0] for whole in (False, True)))
    fixed = simlab.load(day)
    hull = replace(fixed, settings=replace(fixed.settings, commitment_pricing="convex_hull"))
    report("Convex-hull prices", median(fixed)[0], median(hull)[0])
    security(grid)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    main(*sys.argv[1:])
