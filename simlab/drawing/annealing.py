"""Lattice cells for a small network, by simulated annealing: short lines, few crossings, and the pane's shape.

The lattice is small enough to work out beforehand which of all possible lines cross. Sets of lines and of cells are
the bits of an integer, so the cost of a move is a few counts of bits.
"""

import math
import random
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

Cell = tuple[int, int]
"""In half columns and rows."""

COLUMNS_PER_ROW = 0.85
CROSSING_COST, THROUGH_BUS_COST, LEVEL_COST = 3.0, 5.0, 0.25
MOVES_PER_BUS = 700
STARTS = 3
HOT, COLD = 2.5, 0.12


def annealed(size: int, edges: list[tuple[int, int]]) -> list[Cell]:
    """A cell for each bus. The same network always gets the same cells."""
    lattice = _Lattice(size)
    tries = [_Arrangement(lattice, size, edges).anneal(random.Random(seed)) for seed in range(STARTS)]
    cells = [lattice.cells[cell] for cell in min(tries)[1]]
    # The first bus goes towards the top left, where a reader starts.
    across, down = (-1 if cells[0][axis] * size > sum(cell[axis] for cell in cells) else 1 for axis in (0, 1))
    return [(across * half, down * row) for half, row in cells]


def _as_bits(table: NDArray[np.bool_]) -> list[int]:
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(table, axis=1, bitorder="little")]


class _Lattice:
    def __init__(self, size: int) -> None:
        wanted = 1.25 * size
        columns = max(2, round(math.sqrt(wanted * COLUMNS_PER_ROW)))
        rows = math.ceil(wanted / columns)
        self.cells = [(2 * column + row % 2, row) for row in range(rows) for column in range(columns)]
        pairs = list(combinations(range(len(self.cells)), 2))
        self.segment = [[0] * len(self.cells) for _ in self.cells]
        for index, (a, b) in enumerate(pairs):
            self.segment[a][b] = self.segment[b][a] = index

        points = np.array([half / 2 + 0.8j * row for half, row in self.cells])
        starts, ends = np.array(pairs).T
        spans = points[ends] - points[starts]
        # Each cell as each segment sees it: the real part runs from 0 to 1 along it, the imaginary part across.
        seen = (points - points[starts, None]) / spans[:, None]
        sides = np.sign(seen.imag.round(9)).astype(np.int8)
        straddles = sides[:, starts] * sides[:, ends] < 0
        grazes = (seen.real > 0.01) & (seen.real < 0.99) & (abs(seen.imag * spans[:, None]) < 0.3)
        self.crossed = _as_bits(straddles & straddles.T)
        self.cells_on = _as_bits(grazes)
        self.segments_over = _as_bits(grazes.T)
        self.length_cost: list[float] = (abs(spans) ** 1.5 + LEVEL_COST * (spans.imag == 0)).tolist()


class _Arrangement:
    def __init__(self, lattice: _Lattice, size: int, edges: list[tuple[int, int]]) -> None:
        self.lattice = lattice
        self.neighbours = [[a + b - bus for a, b in edges if bus in (a, b)] for bus in range(size)]
        self.cell_of = [-1] * size
        self.segments = self.occupied = 0

    def anneal(self, chance: random.Random) -> tuple[float, list[int]]:
        size, cell_count = len(self.cell_of), len(self.lattice.cells)
        cost = sum(self.put(bus, cell) for bus, cell in enumerate(chance.sample(range(cell_count), size)))
        best = (cost, list(self.cell_of))
        moves = MOVES_PER_BUS * size if size > 6 else 60 * size
        for move in range(moves):
            bus, cell = int(chance.random() * size), int(chance.random() * cell_count)
            if cell == self.cell_of[bus]:
                continue
            before = self.segments, self.occupied, list(self.cell_of)
            change = self.move(bus, cell)
            temperature = HOT * (COLD / HOT) ** (move / moves)
            if change > temperature * chance.expovariate(1):
                self.segments, self.occupied, self.cell_of = before
                continue
            cost += change
            if cost < best[0] - 1e-9:
                best = (cost, list(self.cell_of))
        return round(best[0], 6), best[1]

    def move(self, bus: int, cell: int) -> float:
        """Swap with the bus that is there, if any, and return the change of cost."""
        home = self.cell_of[bus]
        if cell not in self.cell_of:
            return -self.lift(bus) + self.put(bus, cell)
        other = self.cell_of.index(cell)
        return -self.lift(bus) - self.lift(other) + self.put(bus, cell) + self.put(other, home)

    def put(self, bus: int, cell: int) -> float:
        self.cell_of[bus] = cell
        return self.toggle(bus, cell)

    def lift(self, bus: int) -> float:
        cell, self.cell_of[bus] = self.cell_of[bus], -1
        return self.toggle(bus, cell)

    def toggle(self, bus: int, cell: int) -> float:
        """Add or remove a bus with its lines to the buses in place, and return what they cost."""
        lattice, cost = self.lattice, 0.0
        for neighbour in self.neighbours[bus]:
            if (end := self.cell_of[neighbour]) < 0:
                continue
            segment = lattice.segment[cell][end]
            self.segments ^= 1 << segment
            cost += lattice.length_cost[segment]
            cost += CROSSING_COST * (lattice.crossed[segment] & self.segments).bit_count()
            cost += THROUGH_BUS_COST * (lattice.cells_on[segment] & self.occupied).bit_count()
        self.occupied ^= 1 << cell
        return cost + THROUGH_BUS_COST * (lattice.segments_over[cell] & self.segments).bit_count()
