"""Buses that have coordinates are drawn where they are, north up, and moved only as far as keeps them apart."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import product

import numpy as np
from numpy.typing import NDArray

from simlab import watch
from simlab.case.model import Case
from simlab.drawing.layout import COLUMN, ROW, Point, bus_widths

CELLS_PER_BUS = 6
"""On the whole map. With fewer, a crowded region pushes its buses far from their places."""
LARGE_GRID_CELLS_PER_BUS = 12
LARGE_GRID = 40
FURTHEST_MOVE = 16 * ROW
CELL = COLUMN // 4
"""A bus takes as many of these, along a row, as its width needs."""


def on_the_map(case: Case, coordinates: Mapping[str, Point]) -> Case:
    """`coordinates` are longitude and latitude, or any x and y with y upwards. Other buses stay unplaced."""
    if len(set(coordinates.values())) < 2:
        return case
    points, widths = _projected(np.array(list(coordinates.values()))), bus_widths(case)
    spots, lattice, clock = {}, _Lattice(), watch.current()
    for bus, (x, y) in zip(coordinates, _scaled(points).tolist(), strict=True):
        clock.check()
        spots[bus] = lattice.take_nearest(x, y, math.ceil(widths[bus] / CELL))
    buses = [replace(bus, x=spots[bus.id][0], y=spots[bus.id][1]) if bus.id in spots else bus for bus in case.buses]
    return replace(case, buses=tuple(buses))


def _projected(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Within a unit square, y down. Degrees of longitude shrink with the latitude of the middle of the map."""
    x, y = points.T
    if abs(x).max() <= 360 and abs(y).max() <= 90:
        x = x * max(math.cos(math.radians((y.min() + y.max()) / 2)), 0.1)
    flat = np.stack([x - x.min(), y.max() - y], axis=1)
    return np.asarray(flat / (flat.max() or 1.0))


def _scaled(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """To a map with room for every bus, whether they fill an area or lie along a line."""
    width, height = points.max(axis=0)
    cells = CELLS_PER_BUS if len(points) <= LARGE_GRID else LARGE_GRID_CELLS_PER_BUS
    by_area = math.sqrt(cells * (len(points) - 1) * COLUMN * ROW / max(width * height, 1e-9))
    return points * min(by_area, COLUMN * max(len(points) - 1.0, 1.0))


class _Lattice:
    def __init__(self) -> None:
        self.taken: defaultdict[int, set[int]] = defaultdict(set)
        """Cells, by row."""
        self.crowded: set[tuple[int, int]] = set()

    def take_nearest(self, x: float, y: float, cells: int) -> Point:
        """Claim the nearest free run of cells, and return its middle. With none in reach, the bus stays put."""
        home = round(y / ROW), round(x / CELL - cells / 2)
        found = None if home in self.crowded else self.search(x, y, cells, home)
        if found is None:
            self.crowded.add(home)
        row, start = found or home
        self.taken[row].update(range(start, start + cells))
        return (start + cells / 2) * CELL, float(row * ROW)

    def search(self, x: float, y: float, cells: int, home: tuple[int, int]) -> tuple[int, int] | None:
        best, least, reach = None, float(FURTHEST_MOVE), 0
        while (reach - 1) * ROW < least:
            for row, way in product({home[0] - reach, home[0] + reach}, (1, -1)):
                start = home[1]
                while (distance := math.hypot((start + cells / 2) * CELL - x, row * ROW - y)) < least:
                    if self.taken[row].isdisjoint(range(start, start + cells)):
                        best, least = (row, start), distance
                    start += way
            reach += 1
        return best
