"""Time outside the solver as a case grows tenfold, and the peak memory of solving a file.

Run from the top of the project: python -m benchmarks.scaling [FILE]
"""

import statistics
import subprocess
import sys

import simlab
from benchmarks.grids import meshed_grid
from benchmarks.solve_time import timed

PEAK = """import resource, sys, simlab
simlab.solve(simlab.load(sys.argv[1])).to_dict()
print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")"""


def outside_solver(*sizes):
    """Median milliseconds for each size. They take turns, so that all meet the same machine."""
    cases = [simlab.load(meshed_grid(*size)) for size in sizes]
    runs = [[timed(case, rounds=1) for case in cases] for _ in range(7)]
    return [1e3 * statistics.median(total - solver for total, solver in each) for each in zip(*runs, strict=True)]


if __name__ == "__main__":
    for path in sys.argv[1:]:
        subprocess.run([sys.executable, "-c", PEAK, path], check=True)
    for small, large in (((130, 1), (1300, 1)), ((10, 24), (10, 240))):
        before, after = outside_solver(small, large)
        print(f"(buses, periods) {small}: {before:.1f} ms; {large}: {after:.1f} ms; ratio {after / before:.1f}")
