"""Buses that have coordinates are drawn where they are, north up, and moved only as far as keeps them apart."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from simlab import watch
from simlab.case.model import Case
from simlab.drawing.layout import COLUMN, ROW, Point, bus_widths

CELLS_PER_BUS = 6
"""On the whole map. With fewer, a crowded region pushes its buses far from their places."""
LARGE_GRID_CELLS_PER_BUS = 12
LARGE_GRID = 40
CELL = COLUMN // 4
"""A bus takes as many of these, along a row, as its width needs."""


def on_the_map(case: Case, coordinates: Mapping[str, Point]) -> Case:
    """`coordinates` are longitude and latitude, or any x and y with y upwards. Other buses stay unplaced."""
    if len(set(coordinates.values())) < 2:
        return case
    points, widths = _projected(np.array(list(coordinates.values()))), bus_widths(case)
    rows: dict[int, set[int]] = {}
    spots, clock = {}, watch.current()
    for bus, (x, y) in zip(coordinates, _scaled(points).tolist(), strict=True):
        clock.check()
        spots[bus] = _take_nearest(x, y, math.ceil(widths[bus] / CELL), rows)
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


def _take_nearest(x: float, y: float, cells: int, rows: dict[int, set[int]]) -> Point:
    """Claim the nearest free run of cells in `rows`, and return its middle."""
    home_row, home_cell = round(y / ROW), round(x / CELL - cells / 2)
    best, reach = (math.inf, 0, 0), 0
    while (reach - 1) * ROW < best[0]:
        for row in {home_row - reach, home_row + reach}:
            taken = rows.get(row, ())
            for way in (1, -1):
                start = home_cell
                while (distance := math.hypot((start + cells / 2) * CELL - x, row * ROW - y)) < best[0]:
                    if not any(cell in taken for cell in range(start, start + cells)):
                        best = distance, row, start
                    start += way
        reach += 1
    _, row, start = best
    rows.setdefault(row, set()).update(range(start, start + cells))
    return (start + cells / 2) * CELL, float(row * ROW)
