"""The cost of the price-maker for each generator, in plain solves, by processor time.

Run from the top of the project: python -m benchmarks.strategy [CASE]
"""

import sys
import time
import timeit
from functools import partial

import simlab
from benchmarks.grids import meshed_grid


def main():
    case = simlab.load(sys.argv[1] if sys.argv[1:] else meshed_grid(5))
    plain = min(timeit.repeat(partial(simlab.solve, case), timer=time.process_time, number=10, repeat=5)) / 10
    print(f"Plain solve {1e3 * plain:.2f} ms")
    for unit in case.generators:
        study = partial(simlab.strategy, case, unit.id)
        found = study()
        seconds = min(timeit.repeat(study, timer=time.process_time, number=1, repeat=3))
        how = "pivotal" if found["pivotal"] else found["method"]
        print(f"{unit.id:<12} {how:<8} {1e3 * seconds:7.1f} ms, {seconds / plain:5.1f} plain solves")


if __name__ == "__main__":
    main()
