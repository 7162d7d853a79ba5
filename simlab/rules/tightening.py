"""Rows that every whole on/off schedule meets already, but that units which are partly on would break.

They shorten the search and do nothing else: no price, equation or relaxation includes them. Each is written for a
start `v` that is 1 exactly when the unit goes from off to on. A stop is then `v + u before − u`.
"""

import math
from collections.abc import Iterator
from functools import partial
from itertools import accumulate

from simlab.case.model import Generator
from simlab.program.described import Terms, Variable, total
from simlab.rules.commitment import START
from simlab.rules.formulation import Formulation
from simlab.rules.ramps import Ramp, ramp_down, ramp_up

NO_LIMIT = Ramp(math.inf, math.inf)


def add_tighter_rows(market: Formulation) -> None:
    """Only a long search asks for them."""
    if market.on:
        market.program.tighter_rows = partial(_rows, market)


def _rows(market: Formulation) -> Iterator[Terms]:
    """Each sum is at most 0. A variable may appear in it more than once."""
    starts = {(v.ref, v.period): v for v in market.program.variables if v.family is START}
    for unit in market.generators:
        if (unit.ref, 0) not in market.on or unit.ref in market.built:
            continue
        yield from _blocks_need_it_on(market, unit)
        if (unit.ref, 0) in starts and not any(map(unit.is_out, market.periods)):
            schedule = _Schedule(market, unit, [starts[unit.ref, t] for t in market.periods])
            yield from schedule.ramps()
            yield from schedule.trajectories()


def _blocks_need_it_on(market: Formulation, unit: Generator) -> Iterator[Terms]:
    for t in market.periods:
        for block in market.blocks[unit.ref, t]:
            if block.curvature or 0 < block.high < unit.capacity_mw(t):
                yield [(block, 1.0), (market.on[unit.ref, t], -block.high)]


class _Schedule:
    def __init__(self, market: Formulation, unit: Generator, starts: list[Variable]) -> None:
        self.unit, self.periods, self.starts = unit, market.periods, starts
        self.on = [market.on[unit.ref, t] for t in self.periods]
        self.blocks = [market.blocks[unit.ref, t] for t in self.periods]
        self.most_mw = [min(unit.capacity_mw(t), unit.offered_mw(t)) for t in self.periods]
        limited, hours = market.case.settings.ramps, market.case.hours
        self.up = [ramp_up(unit, t, hours) if limited else NO_LIMIT for t in self.periods]
        self.down = [ramp_down(unit, t, hours) if limited else NO_LIMIT for t in self.periods]

    def start(self, t: int, mw: float) -> Terms:
        return [(self.starts[t], mw)]

    def stop(self, t: int, mw: float) -> Terms:
        return [(self.starts[t], mw), (self.on[t - 1], mw), (self.on[t], -mw)]

    def stays_on(self, t: int, mw: float) -> Terms:
        return [(self.on[t], mw), (self.starts[t], -mw)]

    def ramps(self) -> Iterator[Terms]:
        """A change in output is at most what staying on, starting or stopping allows, and nothing while it is off."""
        for t in self.periods[1:]:
            up, down, least_before, least = self.up[t], self.down[t], *map(self.unit.least_mw, (t - 1, t))
            if up.running_mw < self.most_mw[t] - least_before:
                rise = total(self.blocks[t]) + total(self.blocks[t - 1], -1.0)
                first_mw = min(up.switching_mw, self.most_mw[t])
                yield rise + self.stays_on(t, -up.running_mw) + self.start(t, -first_mw) + self.stop(t, least_before)
            if down.running_mw < self.most_mw[t - 1] - least:
                fall = total(self.blocks[t - 1]) + total(self.blocks[t], -1.0)
                last_mw = min(down.switching_mw, self.most_mw[t - 1])
                yield fall + self.stays_on(t, -down.running_mw) + self.stop(t, -last_mw) + self.start(t, least)

    def trajectories(self) -> Iterator[Terms]:
        """Soon after a start, or before a stop, some of its capacity is out of reach.

        A row names no more starts and stops than the minimum up time, so that at most one of them can happen.
        """
        span = max(self.unit.min_up_periods, 1)
        for t in self.periods:
            capacity = [*total(self.blocks[t]), (self.on[t], -self.most_mw[t])]
            earlier, later = self.periods[t::-1][:span], self.periods[t + 1 :][:span]
            starts = [self.start(s, mw) for s, mw in _out_of_reach(self.most_mw[t], earlier, self.up)]
            stops = [self.stop(s, mw) for s, mw in _out_of_reach(self.most_mw[t], later, self.down)]
            if starts or stops:
                yield sum((starts + stops)[:span], capacity)
            if len(starts) + len(stops) > span:
                yield sum((stops + starts)[:span], capacity)


def _out_of_reach(most_mw: float, switches: range, ramps: list[Ramp]) -> Iterator[tuple[int, float]]:
    """The MW that a switch in each of these periods would cost, going away from the present for as long as any."""
    ramped = accumulate((ramps[t].running_mw for t in switches), initial=0.0)
    for t, ramped_mw in zip(switches, ramped, strict=False):
        if (short_mw := most_mw - ramps[t].switching_mw - ramped_mw) <= 1e-6:
            return
        yield t, short_mw
