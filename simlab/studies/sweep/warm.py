"""A market written down at three values of one input, and so known at every value if it is linear in between."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace

import numpy as np

from simlab.case.model import Case
from simlab.lazy import cached_property
from simlab.market.outcome import Cleared
from simlab.program.arrays import arrays_of
from simlab.program.continuous import Point, holding
from simlab.program.optimum import Optimum
from simlab.program.pairs import Pairs
from simlab.program.parametric import Bent, Parametric, with_constants
from simlab.program.solution import Solution
from simlab.program.squares import Squares
from simlab.rules.formulation import Formulation
from simlab.rules.results import read_dispatch


class Samples:
    def __init__(self, markets: Mapping[float, Formulation]) -> None:
        self.arrays = {at: arrays_of(market.program) for at, market in markets.items()}
        self.market, self.first = next(iter(markets.values())), next(iter(self.arrays.values()))
        self.pairs = Pairs(self.market.program)
        self.decides = bool(self.market.program.eithers) or any(each.integers for each in self.arrays.values())
        self._lines: dict[str, Parametric | None] = {}

    def line(self, decisions: str = "") -> Parametric | None:
        """The program with these decisions made, a digit for each, and without its either-or conditions."""
        if decisions not in self._lines:
            self._lines[decisions] = self._line(np.array(list(decisions), float))
        return self._lines[decisions]

    def _line(self, decided: np.ndarray) -> Parametric | None:
        if any(len(each.integers) != len(decided) for each in self.arrays.values()):
            return None
        return Parametric.through({at: with_constants(each, decided) for at, each in self.arrays.items()})

    @cached_property
    def is_linear(self) -> bool:
        """Whatever is decided. Weights that are all different stand for any decisions."""
        return self._line(1 / np.arange(1.0, len(self.first.integers) + 1)) is not None

    def bent(self) -> Bent | None:
        return None if self.decides else Bent.through(self.arrays)

    def read(self, case: Case, point: Point) -> Cleared | None:
        """The result at a point of one of its lines; `None` if that breaks an either-or condition."""
        program, arrays = self.market.program, point.tangent
        program.release()
        variables = list(program.variables)
        resized = arrays.high != self.first.high
        resized[list(arrays.integers)] = False
        for n in np.flatnonzero(resized | (arrays.cost != self.first.cost)).tolist():
            variables[n] = replace(variables[n], cost=float(arrays.cost[n]), high=float(arrays.high[n]))
        if self.pairs.broken(point.x).any():
            return None
        market = copy(self.market)
        market.case, market.program = case, replace(program, variables=variables)
        held = self.pairs.settled(point.x) | {n: float(arrays.low[n]) for n in arrays.integers}
        optimum = Optimum(
            replace(point, tangent=holding(arrays, held)),
            held,
            self.pairs,
            Squares([], arrays),
            gap=0.0,
            proven=True,
            nodes=0,
            iterations=0,
            solver_seconds=0.0,
        )
        return read_dispatch(market, Solution(market.program, optimum))
