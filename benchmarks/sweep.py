"""The cost of a 100-point sweep of a 30-bus case, in cold solves, by processor time.

Run from the top of the project: python -m benchmarks.sweep
"""

import time
import timeit
from functools import partial

import numpy as np

import simlab
from benchmarks.grids import meshed_grid

OUTPUTS = ["objective", "bus.15.price", "generator.G1.profit", "line.1-2.mw"]
SWEEPS = {
    "load.D15.bids.1.mw": (0, 400),
    "load.D30.fixed_mw": (0, 400),
    "line.1-2.limit_mw": (0, 200),
    "line.15-16.limit_mw": (0, 200),
    "generator.G16.offers.1.mw": (0, 400),
    "generator.G16.offers.1.price": (0, 150),
    "line.1-2.reactance": (0.01, 0.2),
    "line.4-5.reactance": (0.01, 0.2),
    "line.15-16.reactance": (0.01, 0.2),
}


def main():
    case = simlab.load(meshed_grid(30))
    for vary, ends in SWEEPS.items():
        sweep = partial(simlab.sweep, case, vary, np.linspace(*ends, 100), OUTPUTS)
        sweep()
        cold = min(timeit.repeat(partial(simlab.solve, case), timer=time.process_time, number=5, repeat=5)) / 5
        seconds = min(timeit.repeat(sweep, timer=time.process_time, number=1, repeat=3))
        print(f"{vary:<30} {1e3 * seconds:7.1f} ms, {seconds / cold:5.1f} cold solves")


if __name__ == "__main__":
    main()
