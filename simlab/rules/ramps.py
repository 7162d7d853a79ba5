"""Output changes only so fast. Starting and stopping have limits of their own, which reach its minimum output."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from simlab.case.fields import at
from simlab.case.model import Case, Generator
from simlab.program.described import ConstraintFamily, total
from simlab.rules.commitment import was_on
from simlab.rules.formulation import Formulation
from simlab.text import listing


def _ramp(way: str, mark: str, verb: str, change: str, remedy: str) -> ConstraintFamily:
    return ConstraintFamily(
        key=f"ramp_{way}",
        name=f"Ramp {way} of {{id}}",
        symbol=f"ρ^{mark}",
        meaning=f"Output {verb}s from the period before by at most its ramp rate × hours.",
        general=f"{change} ≤ R^{{{way}}}_{{g}} h",
        relax=f"Letting it {verb} 1 MW further into this period",
        blame=f"{{ids}} cannot ramp {way} far enough",
        broken=("", f"{{id}} cannot ramp {way} far enough, by {{amount}}"),
        remedy=("", f"Raise its ramp rate{remedy} its initial output."),
        firmness=5e2,
    )


RAMP_UP = _ramp("up", "+", "rise", "Σ_{b} p_{g,b,t} − Σ_{b} p_{g,b,t−1}", " or")
RAMP_DOWN = _ramp("down", "−", "fall", "Σ_{b} p_{g,b,t−1} − Σ_{b} p_{g,b,t}", ", or lower")
_SWITCHING = {
    RAMP_UP: replace(
        RAMP_UP,
        meaning="Output rises by at most its ramp rate × hours, or as it starts to at most its start-up output.",
        general="Σ_{b} p_{g,b,t} − Σ_{b} p_{g,b,t−1} + (S^{up}_{g} − R^{up}_{g} h) u_{g,t−1} ≤ S^{up}_{g}",
    ),
    RAMP_DOWN: replace(
        RAMP_DOWN,
        meaning="Output falls by at most its ramp rate × hours, or as it stops from at most its shut-down output.",
        general="Σ_{b} p_{g,b,t−1} − Σ_{b} p_{g,b,t} + (S^{down}_{g} − R^{down}_{g} h) u_{g,t} ≤ S^{down}_{g}",
    ),
}


class Ramp(NamedTuple):
    """How far output can move one way into a period."""

    running_mw: float
    switching_mw: float
    """As it starts, or stops."""


def ramp_up(unit: Generator, t: int, hours: float) -> Ramp:
    step = math.inf if unit.ramp_up_mw_per_h is None else unit.ramp_up_mw_per_h * hours
    usual = max(step, unit.least_mw(t))
    if t == 0 and unit.initial_mw is None:
        step = usual = math.inf
    return Ramp(step, usual if unit.startup_mw is None else unit.startup_mw)


def ramp_down(unit: Generator, t: int, hours: float) -> Ramp:
    """Both limits widen by whatever availability takes off its maximum."""
    if unit.is_out(t) or t == 0 and unit.initial_mw is None:
        return Ramp(math.inf, math.inf)
    last = max(t - 1, 0)
    lost = max(0.0, (at(unit.availability, last) if t else 1.0) - at(unit.availability, t)) * unit.rating_mw(last)
    step = math.inf if unit.ramp_down_mw_per_h is None else unit.ramp_down_mw_per_h * hours
    stopping = max(step, unit.least_mw(last)) if unit.shutdown_mw is None else unit.shutdown_mw
    return Ramp(step + lost, stopping + lost)


def add_ramp_limits(market: Formulation) -> None:
    hours = market.case.hours
    for unit in market.generators if market.case.settings.ramps else ():
        for t in market.periods:
            _add_limit(market, RAMP_UP, unit, t, ramp_up(unit, t, hours))
        for t in market.periods:
            _add_limit(market, RAMP_DOWN, unit, t, ramp_down(unit, t, hours))


def _add_limit(market: Formulation, family: ConstraintFamily, unit: Generator, t: int, ramp: Ramp) -> None:
    """A rise is a start if it was off before, and a fall is a stop if it is off now."""
    way, decisive = (1.0, t - 1) if family is RAMP_UP else (-1.0, t)
    decision, on = was_on(market, unit, decisive)
    limit = min(ramp) if decision else ramp.running_mw if on else ramp.switching_mw
    if limit == math.inf:
        return
    change = total(market.blocks[unit.ref, t], way) + total(market.blocks.get((unit.ref, t - 1), ()), -way)
    if decision and ramp.running_mw != ramp.switching_mw:
        # In place of no limit, one that cannot bind.
        beyond = max(unit.offered_mw(t), unit.offered_mw(t - 1) if t else unit.initial_mw or 0.0, limit) + 1
        running, limit = min(ramp.running_mw, beyond), min(ramp.switching_mw, beyond)
        family, change = _SWITCHING[family], [*change, (decision[0][0], limit - running)]
    initial = 0.0 if t else unit.initial_mw or 0.0
    market.program.constrain(family, unit.ref, t, change, "<=", limit + way * initial)


def case_warnings(case: Case) -> Iterator[str]:
    units = [unit for unit in case.generators if unit.in_service]
    if not case.settings.ramps:
        if names := [unit.id for unit in units if (unit.ramp_up_mw_per_h, unit.ramp_down_mw_per_h) != (None, None)]:
            yield f"Ramp limits are off, so the ramp rates of {listing(names, 4)} are not used."
    elif case.settings.commitment:
        for verb, words, key in (("start", "start-up", "startup_mw"), ("stop", "shut-down", "shutdown_mw")):
            stated = [unit for unit in units if getattr(unit, key) is not None]
            if names := [u.id for u in stated if getattr(u, key) < min(map(u.least_mw, range(case.periods)))]:
                yield f"{listing(names, 4)} can never {verb}: its {words} output is below its minimum output."
