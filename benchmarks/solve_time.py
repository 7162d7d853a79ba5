"""The time of `simlab.solve` on case files, and HiGHS's share of it. Ratios are to the first file.

Run from the top of the project: python -m benchmarks.solve_time CASE...
"""

import contextlib
import statistics
import sys
import time
from pathlib import Path

import simlab


def timed(case, study=simlab.solve, rounds=15):
    """Median seconds in all, and in HiGHS."""
    runs = []
    for _ in range(rounds):
        began = time.perf_counter()
        result = study(case)
        runs.append((time.perf_counter() - began, result))
    in_solver = [result.to_dict()["statistics"]["solver_seconds"] for _, result in runs]
    return statistics.median(seconds for seconds, _ in runs), statistics.median(in_solver)


def main(paths):
    first = None
    for path in (path for path in map(Path, paths) if path.name != "expected.json"):
        total, solver = timed(case := simlab.load(path))
        first = first or total
        print(f"{path.name:<36} {1e3 * total:7.1f} ms, HiGHS {1e3 * solver:7.1f} ms, ratio {total / first:5.1f}")
        with contextlib.suppress(simlab.CaseError):  # Most cases have no firms.
            total, _ = timed(case, simlab.equilibrium)
            print(f"{'  its Cournot equilibrium':<36} {1e3 * total:7.1f} ms, {'':<17} ratio {total / first:5.1f}")


if __name__ == "__main__":
    main(sys.argv[1:])
