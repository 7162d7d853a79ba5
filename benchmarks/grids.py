"""Made-up grids of any size, the same on every run."""

import math
import random


def meshed_grid(buses, periods=1, seed=1):
    """A lattice with a load at every bus, a generator at every third, and lines tight enough to bind."""
    chance, width = random.Random(seed), math.ceil(math.sqrt(buses))
    shape = [0.8 + 0.2 * math.sin(t / 4) for t in range(periods)]
    pairs = [(n - 1, n) for n in range(buses) if n % width] + [(n - width, n) for n in range(width, buses)]
    return {
        "format": "simlab-case",
        "version": 1,
        "periods": periods,
        "buses": [{"id": str(n + 1)} for n in range(buses)],
        "lines": [
            {
                "id": f"{a + 1}-{b + 1}",
                "from": str(a + 1),
                "to": str(b + 1),
                "reactance": round(chance.uniform(0.02, 0.1), 3),
                "limit_mw": chance.choice([60, 100, 200]),
            }
            for a, b in pairs
        ],
        "generators": [
            {
                "id": f"G{n + 1}",
                "bus": str(n + 1),
                "offers": [{"mw": 120, "price": round(chance.uniform(10, 50) + step, 2)} for step in (0, 40)],
            }
            for n in range(0, buses, 3)
        ],
        "loads": [
            {
                "id": f"D{n + 1}",
                "bus": str(n + 1),
                "bids": [{"mw": [round(size * share, 1) for share in shape], "price": 500}],
            }
            for n, size in enumerate(chance.uniform(20, 60) for _ in range(buses))
        ],
    }
