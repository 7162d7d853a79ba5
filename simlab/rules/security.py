"""N-1 security: the same injections stay within emergency limits after the loss of any one AC line.

There is a row for every line, outage, direction and period, and few bind. So they are left out, and `program/solve.py`
adds those that a dispatch breaks, round by round.
"""

import math
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence

import numpy as np

from simlab.case.model import Case, Line
from simlab.program.described import Constraint, ConstraintFamily, Key
from simlab.rules.cleared import Cleared
from simlab.rules.factors import Factors, ac_lines
from simlab.rules.formulation import LAST_RESORT, Formulation
from simlab.rules.quantity import series
from simlab.text import listing

LIMITS = {
    way: ConstraintFamily(
        key=f"line_outage_{name}",
        name=f"Limit of {{id}} if {{other}} fails, {name}s",
        symbol=f"η^{sign},out",
        meaning="Its own flow, and its share of the failed line's, stay within its emergency limit.",
        general=f"{'−' * (way < 0)}(f_{{l}} + L_{{l,k}} f_{{k}}) ≤ F^{{out}}_{{l}}",
        relax="One more MW of room on this line after that outage",
        field="emergency_limit_mw",
        price_weight=LAST_RESORT,
        broken=("", "No dispatch is secure: if {other} fails, {label} is {amount} over its emergency limit"),
        remedy=("", "Raise that limit, add a line or supply beyond it, or set a price cap so that load can be shed."),
        firmness=1e-2,
    )
    for way, name, sign in ((1, "forward", "+"), (-1, "backward", "−"))
}
WAYS = {family.key: way for way, family in LIMITS.items()}
MET_MW = 1e-6


class Outages:
    """A row's item is the place of the failed line in the case."""

    def __init__(self, market: Formulation) -> None:
        self.market, self._factors = market, dict[tuple[Line, ...], Factors]()
        self._place = {line.ref: n for n, line in enumerate(market.case.lines)}
        self._by_period = [self._of(ac_lines(market.case, t)) for t in market.periods]

    def _of(self, lines: tuple[Line, ...]) -> Factors:
        if lines not in self._factors:
            self._factors[lines] = Factors(lines)
        return self._factors[lines]

    def factors(self, period: int) -> Factors:
        return self._by_period[period]

    def _key(self, period: int, way: int, watched: int, failed: int) -> Key:
        lines = self.factors(period).lines
        return Key(LIMITS[way].key, lines[watched].ref, period, self._place[lines[failed].ref])

    def _guarded(self, period: int, way: int) -> np.ndarray:
        """An outage that leaves a line's flow as it was needs a row only if the emergency limit is the tighter."""
        factors = self.factors(period)
        limits = np.array([(line.emergency_mw(period, way), line.most_mw(period, way)) for line in factors.lines])
        matters = (np.abs(factors.outage) > 1e-9) | (limits[:, :1] < limits[:, 1:])
        return matters & factors.can_fail & (limits[:, :1] < math.inf) & ~np.eye(len(limits), dtype=bool)

    def keys(self) -> Iterator[Key]:
        for t, way in self._periods_and_ways():
            yield from (self._key(t, way, *pair) for pair in np.argwhere(self._guarded(t, way)).tolist())

    def _periods_and_ways(self) -> list[tuple[int, int]]:
        return [(t, way) for t in self.market.periods if self.factors(t).can_fail.any() for way in LIMITS]

    def reached(self, x: Sequence[float], written: Container[Key]) -> tuple[list[Key], list[Key]]:
        broken, met, built = [], [], self.market.built
        for t, way in self._periods_and_ways():
            lines = self.factors(t).lines
            flows = np.array([x[self.market.flow[line.ref, t].index] for line in lines])
            shares = [x[built[line.ref].index] / line.size_mw if line.ref in built else 1.0 for line in lines]
            limits = [
                line.emergency_mw(t, way) * share if share else 0.0 for line, share in zip(lines, shares, strict=True)
            ]
            over = way * self.factors(t).after_outages(flows) - np.array(limits)[:, None]
            over[~self._guarded(t, way)] = -math.inf
            for watched in np.flatnonzero(over.max(axis=1) > -MET_MW).tolist():
                outages = np.flatnonzero(over[watched] > -MET_MW)
                keys = {self._key(t, way, watched, k): over[watched, k] for k in outages.tolist()}
                fresh = [key for key in keys if key not in written]
                worst = max(fresh, key=keys.__getitem__, default=None)
                broken += [worst] if worst and keys[worst] > MET_MW else []
                met += fresh
        return broken, met

    def row(self, key: Key) -> Constraint | None:
        market, t = self.market, key.period
        if key.family not in WAYS or key.item not in range(len(market.case.lines)) or t not in market.periods:
            return None
        way, factors, failed = WAYS[key.family], self.factors(t), market.case.lines[key.item or 0]
        places = {line.ref: n for n, line in enumerate(factors.lines)}
        if key.ref not in places or failed.ref not in places:
            return None
        line, share = factors.lines[places[key.ref]], float(factors.outage[places[key.ref], places[failed.ref]])
        terms = [(market.flow[line.ref, t], float(way)), *[(market.flow[failed.ref, t], way * share)] * bool(share)]
        limit, weight = line.emergency_mw(t, way), market.program.weight(LIMITS[way], t)
        if line.ref in market.built:
            terms, limit = [*terms, (market.built[line.ref], -limit / line.size_mw)], 0.0
        return Constraint(LIMITS[way], line.ref, t, key.item, -1, terms, "<=", limit, weight=weight, other=failed.ref)


def applies(case: Case) -> bool:
    """A market that ignores the lines leaves security to its redispatch."""
    return case.settings.uses("security") and case.settings.network == "nodal" and case.settings.losses != "formula"


def add_security(market: Formulation) -> None:
    if applies(market.case):
        market.program.omitted = Outages(market)


def binding(cleared: Cleared, period: int) -> list[Constraint]:
    """The outage limits that have a price, dearest first."""
    price = cleared.priced.shadow_price
    if "outage limits" not in cleared.shared:
        by_period = defaultdict[int, list[Constraint]](list)
        for row in sorted(cleared.priced.program.written.values(), key=price, reverse=True):
            by_period[row.period] += [row] * (price(row) > 1e-6)
        cleared.shared["outage limits"] = dict(by_period)
    return cleared.shared["outage limits"].get(period, [])


def _shadow_price(cleared: Cleared, line: Line) -> list[float]:
    if not cleared.priced.program.written:
        return cleared.zeros()
    price = cleared.priced.shadow_price
    return [
        sum([price(row) for row in binding(cleared, t) if row.ref == line.ref], 0.0) for t in cleared.market.periods
    ]


def case_warnings(case: Case) -> Iterator[str]:
    if case.settings.uses("security") and case.settings.losses == "formula":
        yield "The loss formula has no lines, so N-1 security changes nothing."
    elif case.settings.uses("security"):
        factors = Factors(ac_lines(case, 0))
        if spurs := [line.id for line, can in zip(factors.lines, factors.can_fail, strict=True) if not can]:
            yield f"Losing {listing(spurs, 4)} would split the grid, so N-1 security does not guard against that."


# fmt: off
QUANTITIES = [
    series("line", "outage_shadow_price", "Shadow price after outages", "$/MWh",
           "The worth of one more MW of emergency limit.", _shadow_price, rule="security"),
]
