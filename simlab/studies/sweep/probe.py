"""Clear one market at many values of one input: warm where the program is linear in it, otherwise afresh."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simlab.case.model import PLURAL, Case
from simlab.editing.address import Address, field_at, with_value
from simlab.errors import CaseError
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.program.arrays import arrays_of, touching
from simlab.program.optimum import Optimum
from simlab.program.pairs import Pairs
from simlab.program.parametric import Parametric
from simlab.program.solution import Solution
from simlab.program.squares import Squares
from simlab.rules.formulate import formulate
from simlab.rules.results import read_dispatch
from simlab.studies.sweep.outputs import Output

LINEAR_SETTINGS = ("carbon_price", "carbon_cap_t", "capacity_requirement_mw")
MOST_OUTAGE_ROWS = 2000
Values = tuple[float | None, ...]


class Probe(NamedTuple):
    at: float
    values: Values | None
    """One for each output and then the objective; `None` if the market cannot clear."""
    regime: bytes = b""
    """Which limits bind and which have a price. Results move smoothly for as long as it stays the same."""


class Prober:
    def __init__(
        self, case: Case, address: Address, low: float, high: float, outputs: Sequence[Output], period: int
    ) -> None:
        self.case, self.address, self.outputs, self.period = case, address, outputs, period
        self.low, self.high = low, high
        self.whole = field_at(case, address).type == "integer"
        self.inset = min(max(1e-6 * (high - low), 1e-5), (high - low) / 100)
        """How far to stand from a step, or from an end of the range, to be clearly on one side of it."""
        linear = address.kind in PLURAL or address.field in LINEAR_SETTINGS
        self.line = self._straight_line() if high > low and linear and not self.whole else None

    def case_at(self, at: float) -> Case:
        return with_value(self.case, self.address, at)

    def _straight_line(self) -> Parametric | None:
        if self.case.settings.uses("redispatch") or self.case.settings.reserves == "sequential":
            return None
        if self.case.settings.uses("security") and len(self.case.lines) ** 2 * self.case.periods > MOST_OUTAGE_ROWS:
            return None
        if self.case.settings.uses("price_cap") and self.address.field == "bids" or self._has_options():
            return None  # Both bend where the program shows no step.
        # A rule may leave out a row at a value such as 0, so the ends themselves are avoided.
        places = self.low + self.inset, self.low + 0.382 * (self.high - self.low), self.high - self.inset
        try:
            markets = {at: formulate(self.case_at(at)) for at in places}
        except CaseError:
            return None
        samples = {at: arrays_of(market.program) for at, market in markets.items()}
        if any(m.program.is_curved or m.program.eithers or samples[at].integers for at, m in markets.items()):
            return None
        self._market = markets[places[0]]
        self._pairs = Pairs(self._market.program)
        return Parametric.through(samples)

    def _has_options(self) -> bool:
        return any(contract.kind == "call" for contract in self.case.contracts)

    def __call__(self, at: float, *, afresh: bool = False) -> Probe:
        try:
            case = self.case_at(at)
        except CaseError:
            return Probe(at, None)
        cleared = self._warm(self.line, case, at) if self.line and not afresh else clear(case)
        if not isinstance(cleared, Cleared):
            return Probe(at, None)
        values = (*(output.read(cleared, self.period) for output in self.outputs), cleared.objective)
        return Probe(at, values, _regime(cleared.solution))

    def _warm(self, line: Parametric, case: Case, at: float) -> Cleared | None:
        """Reading a result takes the case and the costs; limits are read from the point."""
        if (point := line.solve(at)) is None:
            return None
        market = copy(self._market)
        variables = list(market.program.variables)
        for n in np.flatnonzero(line.rates["cost"]).tolist():
            variables[n] = replace(variables[n], cost=float(point.tangent.cost[n]))
        market.case, market.program = case, replace(market.program, variables=variables)
        optimum = Optimum(
            point,
            {},
            self._pairs,
            Squares([], point.tangent),
            gap=0.0,
            proven=True,
            nodes=0,
            iterations=0,
            solver_seconds=0.0,
        )
        return read_dispatch(market, Solution(market.program, optimum))


def _regime(solution: Solution) -> bytes:
    x, arrays = solution.optimum.point.x, solution.optimum.point.tangent
    left, priced = arrays.times(x), np.abs([*solution.duals, *solution.reduced_costs]) > 1e-7
    sides = (x, arrays.low), (x, arrays.high), (left, arrays.row_low), (left, arrays.row_high)
    return np.concatenate([*(touching(*side) for side in sides), priced, x[list(arrays.integers)] > 0.5]).tobytes()
