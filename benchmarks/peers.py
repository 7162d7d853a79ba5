"""`simlab.solve` beside PYPOWER's rundcopf and PyPSA's optimize, on MATPOWER files, taking turns so that all three
meet the same machine. Reading the file and building each tool's input are not timed.

Run from the top of the project, after installing benchmarks/requirements.txt: python -m benchmarks.peers FILE.m...
"""

import logging
import statistics
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pypsa
from pypower.api import ppoption, rundcopf

import simlab
from simlab.files.decode import decode
from simlab.files.matpower.script import read_script

ROUNDS = 9
PYPSA_ROUNDS = 3


def for_pypower(path):
    tables = read_script(decode(path.read_bytes())).tables
    gen = np.pad(tables["gen"], ((0, 0), (0, 21 - tables["gen"].shape[1])))
    matrices = {name: tables[name] for name in ("bus", "branch", "gencost")}
    return {"version": "2", "baseMVA": tables["baseMVA"].item(), "gen": gen, **matrices}


def for_pypsa(case):
    """Linear costs only, and without phase shifts, so its objective can differ a little."""
    network = pypsa.Network()
    network.add("Bus", [bus.id for bus in case.buses])

    def add(kind, parts, **columns):
        values = {name: [read(part) for part in parts] for name, read in columns.items()}
        network.add(kind, [f"{part.KIND} {part.id}" for part in parts], **values)

    add(
        "Line",
        case.lines,
        bus0=lambda line: line.from_bus,
        bus1=lambda line: line.to_bus,
        x=lambda line: line.reactance / case.base_mva,
        s_nom=lambda line: line.limit_mw or 1e6,
    )
    add(
        "Generator",
        [unit for unit in case.generators if unit.offers],
        bus=lambda unit: unit.bus,
        p_nom=lambda unit: unit.offers[0].mw,
        p_min_pu=lambda unit: unit.min_mw / unit.offers[0].mw,
        marginal_cost=lambda unit: unit.offers[0].price,
    )
    add("Load", [load for load in case.loads if not load.bids], bus=lambda d: d.bus, p_set=lambda d: d.fixed_mw)
    add(
        "Generator",
        [load for load in case.loads if load.bids],
        bus=lambda load: load.bus,
        p_nom=lambda load: load.bids[0].mw,
        p_min_pu=lambda load: -1,
        p_max_pu=lambda load: -(load.min_mw or 0) / load.bids[0].mw,
        marginal_cost=lambda load: load.bids[0].price,
    )
    return network


def timed(work, *arguments, **options):
    began = time.perf_counter()
    answer = work(*arguments, **options)
    return time.perf_counter() - began, answer


def compare(path):
    case, tables, quiet = simlab.load(path), for_pypower(path), ppoption(VERBOSE=0, OUT_ALL=0)
    ours, solver, pypower, others = [], [], [], []
    for n in range(ROUNDS):
        seconds, result = timed(simlab.solve, case)
        ours.append(seconds)
        solver.append(result.to_dict()["statistics"]["solver_seconds"])
        seconds, theirs = timed(rundcopf, tables, quiet)
        pypower.append(seconds)
        if n >= ROUNDS - PYPSA_ROUNDS:
            network = for_pypsa(case)
            others.append(timed(network.optimize, solver_name="highs", log_to_console=False, progress=False)[0])
    assert result.verified and abs(theirs["f"] + result.objective) < 1e-4 * theirs["f"]
    assert abs(network.objective + result.objective) < 1e-2 * theirs["f"]
    own, highs, first, second = (1e3 * statistics.median(times) for times in (ours, solver, pypower, others))
    print(
        f"{len(case.buses):>5} buses: SimLab {own:6.1f} ms (HiGHS {highs / own:3.0%}), "
        f"PYPOWER {first:7.1f} ms ({first / own:4.1f}x), PyPSA {second:7.1f} ms ({second / own:5.1f}x)"
    )


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    for name in sys.argv[1:]:
        compare(Path(name))
