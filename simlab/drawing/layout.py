"""Coordinates for buses that have none.

Buses sit on a brick-pattern lattice, which leaves room for their symbols and labels by construction. An island of
classroom size is annealed (annealing.py). A larger one is spread out so that distance on the page follows distance in
the network, then snapped to the lattice, then untangled.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count

import numpy as np
from numpy.typing import NDArray

from simlab.case.model import Case
from simlab.drawing.annealing import COLUMNS_PER_ROW, annealed

Point = tuple[float, float]
Neighbours = Mapping[str, Sequence[str]]

GRID = 20
COLUMN = 440
ROW = 220
SMALL_CASE = 12
"""Buses. Beyond this the diagram packs devices closely, and labels them only when zoomed in."""
LARGEST_ANNEALED = 40
LARGEST_UNTANGLED = 150

# Lattice cells in half columns and rows, for islands too small to need a search.
_SMALL_ISLANDS = {1: [(0, 0)], 2: [(0, 0), (2, 0)], 3: [(0, 0), (2, 0), (1, 1)]}


def with_positions(case: Case) -> Case:
    """The case with a place on the diagram for every bus."""
    known = {bus.id: (bus.x, bus.y) for bus in case.buses if bus.x is not None and bus.y is not None}
    if len(known) == len(case.buses):
        return case
    links = [(line.from_bus, line.to_bus) for line in case.lines]
    spots = place([bus.id for bus in case.buses], links, known, Counter(device.bus for device in case.devices))
    return replace(case, buses=tuple(replace(b, x=float(spots[b.id][0]), y=float(spots[b.id][1])) for b in case.buses))


def place(
    buses: Sequence[str],
    links: Sequence[tuple[str, str]],
    known: Mapping[str, tuple[float, float]],
    devices: Mapping[str, int],
) -> dict[str, tuple[float, float]]:
    """Return coordinates, y down, for every bus. Known ones stay put; `devices` counts what each bus carries.

    >>> place(["A", "B", "C"], [("A", "B"), ("B", "C"), ("A", "C")], {}, {})
    {'A': (0.0, 0.0), 'B': (440.0, 0.0), 'C': (220.0, 220.0)}
    """
    placed = {bus: known[bus] for bus in buses if bus in known}
    neighbours: dict[str, list[str]] = {bus: [] for bus in buses}
    for start, end in links:
        if start != end and start in neighbours and end in neighbours and end not in neighbours[start]:
            neighbours[start].append(end)
            neighbours[end].append(start)
    widths = {bus: _width(devices.get(bus, 0), packed=len(buses) > SMALL_CASE) for bus in buses}

    for bus in _reached_from(list(placed), neighbours)[len(placed) :]:
        placed[bus] = _free_spot_near(
            [placed[other] for other in neighbours[bus] if other in placed], bus, placed, widths
        )

    order = {bus: index for index, bus in enumerate(buses)}
    islands, seen = [], set(placed)
    for bus in buses:
        if bus not in seen:
            members = sorted(_reached_from([bus], neighbours), key=order.__getitem__)
            seen.update(members)
            islands.append(_lay_out_island(members, neighbours, widths))
    _shelve(islands, placed, widths)
    return {bus: placed[bus] for bus in buses}


def bus_widths(case: Case) -> dict[str, int]:
    devices = Counter(device.bus for device in case.devices)
    return {bus.id: _width(devices[bus.id], packed=len(case.buses) > SMALL_CASE) for bus in case.buses}


def _width(device_count: int, *, packed: bool) -> int:
    """Room for a bus with its labels. Up to two devices fit a lattice column; at worst the rest share one side."""
    return max(COLUMN, 120 + 60 * device_count if packed else 200 + 120 * device_count)


def _snap(value: float) -> float:
    return float(round(value / GRID) * GRID)


def _reached_from(starts: list[str], neighbours: Neighbours) -> list[str]:
    """Return the starts and then every bus connected to them, nearest first."""
    reached, seen = list(starts), set(starts)
    for bus in reached:
        fresh = [other for other in neighbours[bus] if other not in seen]
        seen.update(fresh)
        reached.extend(fresh)
    return reached


def _ring(radius: int) -> Iterator[tuple[int, int]]:
    """Yield the lattice cells, in half columns and rows, that are `radius` steps from the origin."""
    for row in range(radius, -radius - 1, -1):
        reach = 2 * radius - abs(row)
        for half_column in range(reach, -reach - 1, -2) if abs(row) == radius else (reach, -reach):
            yield half_column, row


def _free_spot_near(anchors: list[Point], bus: str, placed: Mapping[str, Point], widths: Mapping[str, int]) -> Point:
    def is_free(spot: Point) -> bool:
        return all(
            abs(spot[1] - y) >= ROW - GRID or abs(spot[0] - x) >= (widths[bus] + widths[other]) / 2 - GRID
            for other, (x, y) in placed.items()
        )

    x, y = anchors[0]
    rings = ([(_snap(x + half * COLUMN / 2), _snap(y + row * ROW)) for half, row in _ring(step)] for step in count(1))
    free = next(spots for ring in rings if (spots := list(filter(is_free, ring))))
    return min(free, key=lambda spot: sum(math.dist(spot, anchor) for anchor in anchors))


def _shelve(islands: list[dict[str, Point]], placed: dict[str, Point], widths: Mapping[str, int]) -> None:
    """Add the islands side by side to the right of what is placed, starting a new shelf when one grows too long."""

    def extent(points: Mapping[str, Point]) -> tuple[float, float, float]:
        left = min(x - widths[bus] / 2 for bus, (x, _) in points.items())
        right = max(x + widths[bus] / 2 for bus, (x, _) in points.items())
        return left, right, max(y for _, y in points.values()) + ROW + 80

    if not islands:
        return
    extents = [extent(island) for island in islands]
    longest = max(4 * COLUMN, math.sqrt(1.5 * sum((right - left) * height for left, right, height in extents)))
    start = extent(placed)[1] if placed else extents[0][0]
    top = min((y for _, y in placed.values()), default=0.0)
    cursor, shelf_height = start, 0.0
    for island, (left, right, height) in zip(islands, extents, strict=True):
        if cursor > start and cursor + right - left > start + longest:
            cursor, top, shelf_height = start, top + shelf_height, 0.0
        placed.update({bus: (_snap(x - left + cursor), _snap(y + top)) for bus, (x, y) in island.items()})
        cursor += right - left
        shelf_height = max(shelf_height, height)


def _lay_out_island(members: list[str], neighbours: Neighbours, widths: Mapping[str, int]) -> dict[str, Point]:
    index = {bus: position for position, bus in enumerate(members)}
    edges = [(index[bus], index[other]) for bus in members for other in neighbours[bus] if index[bus] < index[other]]
    if len(members) == 3 and len(edges) == 2:
        first = next(bus for bus in members if len(neighbours[bus]) == 1)
        chain = _reached_from([first], neighbours)
        cells = [(2 * chain.index(bus), 0) for bus in members]
    elif len(members) in _SMALL_ISLANDS:
        cells = _SMALL_ISLANDS[len(members)]
    elif len(members) <= LARGEST_ANNEALED:
        cells = annealed(len(members), edges)
    else:
        cells = _search(len(members), edges)
    # One column width for the island keeps the lattice regular; the rare wider bus pushes its own row apart.
    column = sorted(widths[bus] for bus in members)[len(members) * 2 // 3]
    row_height = ROW if len(members) <= 6 else ROW + 60
    top = min(row for _, row in cells)
    points: dict[str, Point] = {}
    for row in {row for _, row in cells}:
        in_row = sorted((half * column / 2, bus) for bus, (half, y) in zip(members, cells, strict=True) if y == row)
        edge, pushed = -math.inf, []
        for x, bus in in_row:
            pushed.append(max(x, edge + widths[bus] / 2))
            edge = pushed[-1] + widths[bus] / 2
        drift = _snap((pushed[-1] - in_row[-1][0]) / 2)
        points.update({bus: (x - drift, (row - top) * row_height) for x, (_, bus) in zip(pushed, in_row, strict=True)})
    return points


def _search(size: int, edges: list[tuple[int, int]]) -> list[tuple[int, int]]:
    spread = _spread(size, edges)
    # As many columns as suit the pane, with about two cells to a bus.
    columns = math.sqrt(2.2 * size * COLUMNS_PER_ROW)
    spread *= np.array([columns, columns / COLUMNS_PER_ROW]) / (3.7 * spread.std(axis=0)).clip(min=1e-6)
    cells = _snap_to_lattice(spread)
    return cells if size > LARGEST_UNTANGLED else _untangle(cells, edges)


def _hop_counts(size: int, edges: list[tuple[int, int]]) -> NDArray[np.float32]:
    """Return the fewest lines between each pair of buses, by a breadth-first search from all of them at once."""
    hops = np.zeros((size, size), dtype=np.float32)
    reached = np.eye(size, dtype=bool)
    while not reached.all():
        hops += ~reached
        before = reached.copy()
        for start, end in edges:
            reached[start] |= before[end]
            reached[end] |= before[start]
    return hops


def _spread(size: int, edges: list[tuple[int, int]]) -> NDArray[np.float64]:
    """Return points whose distances approximate hop counts, long axis across: pivot scaling, then stress descent."""
    hops = _hop_counts(size, edges)
    squared = hops[:, :: max(1, size // 50)].astype(float) ** 2
    squared -= squared.mean(axis=0)
    squared -= squared.mean(axis=1, keepdims=True)
    vectors, values, _ = np.linalg.svd(squared, full_matrices=False)
    start = vectors[:, :2] * values[:2]
    start *= hops.max() / np.ptp(start[:, 0])
    # Buses with the same neighbours start on one point, where nothing would push them apart.
    points = (start + np.random.default_rng(0).normal(0, 0.05, start.shape)).astype(np.float32)

    np.fill_diagonal(hops, np.inf)
    pull = 1 / hops
    weights = pull**2
    totals = weights.sum(axis=1, keepdims=True)
    for _ in range(120 if size <= 400 else 35):
        across, down = (points[:, axis, None] - points[:, axis] for axis in (0, 1))
        push = pull / np.sqrt(across * across + down * down + 1e-6)
        away = np.stack([np.einsum("ij,ij->i", push, offsets) for offsets in (across, down)], axis=1)
        points = (weights @ points + away) / totals

    points -= points.mean(axis=0)
    turned: NDArray[np.float64] = points.astype(float) @ np.linalg.svd(points, full_matrices=False)[2].T
    # The first bus goes towards the top left, where a reader starts.
    turned *= np.where(turned[0] > 0, -1.0, 1.0)
    return turned


def _snap_to_lattice(points: NDArray[np.float64]) -> list[tuple[int, int]]:
    """Give each point, in columns and rows, the nearest free cell, working outwards from the middle."""
    spots: list[list[float]] = points.tolist()
    cells: dict[int, tuple[int, int]] = {}
    taken: set[tuple[int, int]] = set()
    for bus in sorted(range(len(spots)), key=lambda each: math.hypot(*spots[each])):
        x, y = spots[bus]
        row = round(y)
        half = 2 * round(x - row % 2 / 2) + row % 2
        rings = ({(half + across, row + down) for across, down in _ring(step)} - taken for step in count())
        cells[bus] = min((math.hypot(h / 2 - x, r - y), (h, r)) for h, r in next(filter(None, rings)))[1]
        taken.add(cells[bus])
    return [cells[bus] for bus in range(len(spots))]


def _untangle(cells: list[tuple[int, int]], edges: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Move buses to nearby free cells while that shortens lines and clears crossings."""
    at = np.array(cells, dtype=float)
    pairs = np.array(edges)
    steps = np.array([(0, 0), *_ring(1), *_ring(2)], dtype=float)
    for _ in range(6):
        moved = False
        for bus in range(len(cells)):
            others = np.delete(at, bus, axis=0)
            spots = at[bus] + steps
            spots = spots[~(spots[:, None] == others).all(axis=2).any(axis=1)]
            own = (pairs == bus).any(axis=1)
            ends = at[pairs[own].sum(axis=1) - bus]
            costs = _tangle(spots, ends, others, at[pairs[~own]])
            best = int(costs.round(6).argmin())
            moved |= best > 0
            at[bus] = spots[best]
        if not moved:
            break
    return [(int(half), int(row)) for half, row in at]


def _tangle(
    spots: NDArray[np.float64], ends: NDArray[np.float64], others: NDArray[np.float64], lines: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Return the cost of a bus at each spot, given its lines' far ends, the other buses and the other lines."""

    # As complex numbers, conj(a) * b holds the dot product and the cross product of two vectors.
    def plane(cells: NDArray[np.float64]) -> NDArray[np.complex128]:
        return np.asarray(cells[..., 0] / 2 + 0.8j * cells[..., 1], dtype=np.complex128)

    def grazes(
        start: NDArray[np.complex128], end: NDArray[np.complex128], bus: NDArray[np.complex128]
    ) -> NDArray[np.int64]:
        relative = (bus - start) / (end - start)
        close = (relative.real > 0.01) & (relative.real < 0.99) & (abs(relative.imag * (end - start)) < 0.3)
        return np.asarray(close.sum(axis=(1, 2)), dtype=np.int64)

    here, there = plane(spots)[:, None, None], plane(ends)[None, :, None]
    first, second = plane(lines[:, 0]), plane(lines[:, 1])
    own, other = np.conj(there - here), np.conj(second - first)
    crossing = ((own * (first - here)).imag * (own * (second - here)).imag < -1e-9) & (
        (other * (here - first)).imag * (other * (there - first)).imag < -1e-9
    )
    through_buses = grazes(here, there, plane(others)) + grazes(first, second, here)
    length = (abs(own) ** 1.5).sum(axis=(1, 2))
    return np.asarray(length + 3 * crossing.sum(axis=(1, 2)) + 4 * through_buses, dtype=np.float64)
