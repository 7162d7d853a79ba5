"""Clear one market at many values of one input: warm where the program is simple enough in it, otherwise afresh."""

import hashlib
from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from simlab.case.model import PLURAL, Case
from simlab.editing.address import Address, field_at, with_value
from simlab.errors import CaseError
from simlab.lazy import cached_property
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Outcome
from simlab.program.arrays import Floats, touching
from simlab.program.continuous import Point
from simlab.program.parametric import Bent, Parametric
from simlab.rules.formulate import formulate
from simlab.studies.sweep.outputs import Output
from simlab.studies.sweep.warm import Samples

LINEAR_SETTINGS = ("carbon_price", "carbon_cap_t", "capacity_requirement_mw")
MOST_OUTAGE_ROWS = 2000
Values = tuple[float | None, ...]


class Probe(NamedTuple):
    at: float
    values: Values | None
    """One for each output and then the objective; `None` if the market cannot clear."""
    regime: str = ""
    """Stands for which limits bind and which have a price. Results move smoothly for as long as it stays the same."""
    decisions: str = ""
    """A digit for each on/off decision that a search made."""
    proven: bool = True


class Prober:
    def __init__(
        self, case: Case, address: Address, low: float, high: float, outputs: Sequence[Output], period: int
    ) -> None:
        self.case, self.address, self.outputs, self.period = case, address, outputs, period
        self.low, self.high = low, high
        self.whole = field_at(case, address).type == "integer"
        self.inset = min(max(1e-6 * (high - low), 1e-5), (high - low) / 100)
        """How far to stand from a step, or from an end of the range, to be clearly on one side of it."""
        self.known: Outcome | None = None
        """The market at one value, if it has been cleared already."""

    def case_at(self, at: float) -> Case:
        return with_value(self.case, self.address, at)

    @cached_property
    def samples(self) -> Samples | None:
        return self._samples(self.low, self.high)

    def linear_within(self, start: float, end: float) -> "Prober | None":
        """A prober whose program is linear over this stretch, as it is for a ramp rate on either side of a minimum."""
        if self.samples and self.samples.is_linear:
            return self
        narrowed = copy(self)
        narrowed.samples = self._samples(start, end)
        return narrowed if narrowed.samples and narrowed.samples.is_linear else None

    def _samples(self, start: float, end: float) -> Samples | None:
        """`None` if a linear program with fixed decisions does not tell the whole result."""
        settings, field = self.case.settings, self.address.field
        if end <= start or self.whole or not (self.address.kind in PLURAL or field in LINEAR_SETTINGS):
            return None
        if settings.uses("redispatch") or settings.reserves == "sequential" or settings.uses("convex_hull"):
            return None
        if settings.uses("security") and len(self.case.lines) ** 2 * self.case.periods > MOST_OUTAGE_ROWS:
            return None
        if settings.uses("price_cap") and field == "bids" or any(each.kind == "call" for each in self.case.contracts):
            return None  # Both bend where the program shows no step.
        # A rule may leave out a row at a value such as 0, so the ends themselves are avoided.
        inset = min(self.inset, (end - start) / 10)
        places = start + inset, start + 0.382 * (end - start), end - inset
        try:
            markets = {at: formulate(self.case_at(at)) for at in places}
        except CaseError:
            return None
        plain = not any(market.program.is_curved or market.program.lumps for market in markets.values())
        return Samples(markets) if plain else None

    @property
    def line(self) -> Parametric | None:
        """The program, if it is linear in the input and has nothing to decide."""
        return self.samples.line() if self.samples and not self.samples.decides else None

    @cached_property
    def bent(self) -> Bent | None:
        """The same, if the input is a reactance."""
        return self.samples.bent() if self.address.field == "reactance" and self.low >= 0 and self.samples else None

    def afresh(self, at: float) -> Probe:
        try:
            case = self.case_at(at)
        except CaseError:
            return Probe(at, None)
        outcome = self.known if self.known and self.known.case == case else clear(case)
        if not isinstance(outcome, Cleared):
            return Probe(at, None)
        point = outcome.solution.optimum.point
        decisions = "".join("01"[on] for on in (point.x[list(point.tangent.integers)] > 0.5).tolist())
        return self._probe(at, outcome)._replace(decisions=decisions, proven=outcome.status == "optimal")

    def warm(self, program: Parametric | Bent, at: float) -> Probe:
        assert self.samples
        try:
            case = self.case_at(at)
        except CaseError:
            return Probe(at, None)
        if (point := program.solve(at)) is None:
            return Probe(at, None)
        cleared = self.samples.read(case, point)
        return self._probe(at, cleared) if cleared else self.afresh(at)

    def _probe(self, at: float, cleared: Cleared) -> Probe:
        solution = cleared.solution
        values = (*(output.read(cleared, self.period) for output in self.outputs), cleared.objective)
        return Probe(at, values, regime_of(solution.optimum.point, np.append(solution.duals, solution.reduced_costs)))


def regime_of(point: Point, prices: Floats) -> str:
    x, arrays = point.x, point.tangent
    left = arrays.times(x)
    sides = (x, arrays.low), (x, arrays.high), (left, arrays.row_low), (left, arrays.row_high)
    flags = [*(touching(*side) for side in sides), np.abs(prices) > 1e-7, x[list(arrays.integers)] > 0.5]
    return hashlib.blake2b(np.concatenate(flags).tobytes(), digest_size=6).hexdigest()
