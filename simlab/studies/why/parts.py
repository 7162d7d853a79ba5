"""A price as energy, congestion and losses.

Send one MW from the reference bus, ignoring every limit. The price at the reference pays for that MW (energy) and for
what is lost on the way (losses), and each line's shadow price for the room it takes there (congestion).
"""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simlab.case.topology import networks
from simlab.market.outcome import Cleared
from simlab.program.arrays import Extension
from simlab.program.described import Variable
from simlab.program.solver import Solver


class PriceParts(NamedTuple):
    reference: str
    energy: float
    congestion: dict[str, float]
    """By line."""
    losses: float


def price_parts(cleared: Cleared, reference: str, period: int, buses: list[str]) -> dict[str, PriceParts]:
    """A bus cut off from the reference uses the first bus of its own network. One with no price is left out."""
    case = cleared.case
    first = networks(case, period)
    network = _Network(cleared, period)
    found = {}
    for bus in (bus for bus in buses if cleared.buses[bus].price[period] is not None):
        tries = (network.split(bus, origin) for origin in (reference, first[bus], bus))
        found[bus] = next(parts for parts in tries if parts)
    return found


class _Network:
    """The tangent program of one period's lines alone."""

    def __init__(self, cleared: Cleared, period: int) -> None:
        self.cleared, self.period = cleared, period
        solution, market = cleared.priced, cleared.market
        tangent, program = solution.optimum.point.tangent, solution.program
        own = [v for v in program.variables if v.period == period]
        self.flows = [market.flow[line.ref, period] for line in market.lines]
        # A line's loss moves along one chord: the one at the margin, whose reduced cost is nearest zero.
        chords = sorted((v for v in own if v.family.key.endswith("_segment")), key=self._distance, reverse=True)
        self.chords = list({v.ref: v for v in chords}.values())
        angles = [v for v in own if v.family.key == "angle" and v.low < v.high]
        reach = np.zeros(len(tangent.cost))
        reach[[v.index for v in (*self.flows, *self.chords, *angles)]] = np.inf
        physics = ("balance", "power_flow", "same_angle", "split_flow")
        self.row_reach = np.array([0.0 if row.family.key in physics else np.inf for row in program.rows])
        self.other_rows = [row for row in program.rows if row.ref.kind == "line" and row.family.key not in physics]
        free = replace(tangent, cost=0 * tangent.cost, low=-reach, high=reach, integers=())
        extension = Extension(replace(free, row_low=-self.row_reach, row_high=self.row_reach))
        # Flows that can be steered move as little as will do.
        forced = {row.ref for row in program.rows if row.family.key in ("power_flow", "same_angle")}
        for flow in (flow for flow in self.flows if flow.ref not in forced):
            extension.row({flow.index: 1.0, **{extension.column(0.0, np.inf, 1.0): way for way in (1, -1)}}, 0.0, 0.0)
        self.arrays = extension.arrays()
        self.solver = Solver(self.arrays, helper=True)

    def _distance(self, variable: Variable) -> tuple[float, bool]:
        solution = self.cleared.priced
        inside = variable.low < solution.value(variable) < variable.high
        return round(abs(solution.reduced_costs[variable.index]), 7), not inside

    def split(self, bus: str, reference: str) -> PriceParts | None:
        market, solution = self.cleared.market, self.cleared.priced
        here, origin = (market.balance[market.node[name], self.period].index for name in (bus, reference))
        if (energy := self.cleared.buses[reference].price[self.period]) is None:
            return None
        if here == origin:
            return PriceParts(reference, energy, {}, 0.0)
        low, high = self.arrays.row_low.copy(), self.arrays.row_high.copy()
        low[here] = high[here] = 1.0
        low[origin], high[origin] = -np.inf, np.inf
        self.solver.set_row_bounds(low, high)
        if (answer := self.solver.solve()) is None:
            return None
        change, left = answer.x, self.arrays.times(answer.x)
        if abs(left[origin]) < 1e-6:
            return None
        congestion: dict[str, float] = defaultdict(float)
        weight = solution.program.rows[here].weight
        for flow in self.flows:
            congestion[flow.ref.id] -= solution.reduced_costs[flow.index] * float(change[flow.index]) / weight
        for row in self.other_rows:
            congestion[row.ref.id] -= solution.duals[row.index] * float(left[row.index]) / weight
        losses = energy * (-left[origin] - 1) - sum(
            solution.reduced_costs[v.index] * change[v.index] / weight for v in self.chords
        )
        ranked = sorted(congestion.items(), key=lambda item: -abs(item[1]))
        return PriceParts(reference, energy, {line: part for line, part in ranked if abs(part) > 1e-6}, float(losses))
