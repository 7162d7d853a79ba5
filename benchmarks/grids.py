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


def fleet(units, periods, seed=1):
    """Lumpy units on one bus. From about 40 units and 48 periods, proving the best commitment takes minutes."""
    chance = random.Random(seed)
    generators = []
    for n in range(units):
        size = chance.randint(50, 400)
        generators.append(
            {
                "id": f"G{n + 1}",
                "bus": "A",
                "offers": [{"mw": size, "price": round(chance.uniform(20, 24), 2)}],
                "min_mw": round(0.9 * size),
                "startup_cost": chance.randint(200, 2000),
                "fixed_cost_per_h": chance.randint(100, 600),
                "min_up_periods": chance.randint(2, 6),
                "min_down_periods": chance.randint(2, 6),
            }
        )
    demand = [round(units * (120 + 50 * math.sin(t / 4) + chance.uniform(-9, 9))) for t in range(periods)]
    return {
        "format": "simlab-case",
        "version": 1,
        "periods": periods,
        "settings": {"commitment": True},
        "buses": [{"id": "A"}],
        "generators": [*generators, {"id": "Peaker", "bus": "A", "offers": [{"mw": 200 * units, "price": 200}]}],
        "loads": [{"id": "Demand", "bus": "A", "fixed_mw": demand}],
    }
