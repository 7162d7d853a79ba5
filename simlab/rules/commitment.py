"""Which units are on. Up and down times take the tight form of Rajan and Takriti, which needs few branches."""

from collections.abc import Iterator
from functools import partial

from simlab.case.fields import by_period
from simlab.case.model import Case, Generator
from simlab.program.described import ConstraintFamily, Terms, VariableFamily, total
from simlab.rules.blocks import cost_of
from simlab.rules.cleared import Cleared
from simlab.rules.formulation import LAST_RESORT, Formulation
from simlab.rules.ledger import OPERATOR, Purpose
from simlab.rules.quantity import Quantity, paid_out, received, total_of
from simlab.text import listing

_logic = partial(ConstraintFamily, unit="", price_weight=LAST_RESORT, firmness=1e7)

ON = VariableFamily(
    key="on",
    name="{id}, on",
    symbol="u",
    unit="",
    meaning="1 while the unit is on and paying its fixed cost, and 0 while it is off.",
    term="cost",
    general="Σ_{g} C^{fix}_{g} u_{g}",
    integer=True,
    held=_logic(
        key="on_decided",
        name="On/off decision of {id}",
        symbol="π",
        meaning="Fixed for pricing, as the mixed-integer solve left it. Its dual is what being on costs the market.",
        general="u_{g} = u^{*}_{g}",
        routine=True,
    ),
)
START = VariableFamily(
    key="start",
    name="{id}, start-up",
    symbol="v",
    unit="",
    meaning="1 in a period in which the unit starts.",
    term="cost",
    general="Σ_{g} (C^{start}_{g} / h) v_{g}",
    lower=_logic(
        key="start_floor",
        name="Zero floor of {id}'s start-up",
        symbol="σ^min",
        meaning="Stopping does not earn the start-up cost back.",
        general="v_{g} ≥ 0",
        routine=True,
    ),
)
STOP = VariableFamily(
    key="stop",
    name="{id}, shut-down",
    symbol="w",
    unit="",
    meaning="1 in a period in which the unit stops.",
    term="cost",
    general="Σ_{g} (C^{stop}_{g} / h) w_{g}",
    lower=_logic(
        key="stop_floor",
        name="Zero floor of {id}'s shut-down",
        symbol="σ^floor",
        meaning="Starting does not earn the shut-down cost back.",
        general="w_{g} ≥ 0",
        routine=True,
    ),
)
STOPPING = _logic(
    key="stopping",
    name="Shut-down of {id}",
    symbol="σ^stop",
    meaning="Going from on to off is a stop.",
    general="w_{g,t} + u_{g,t} − u_{g,t−1} ≥ 0",
    routine=True,
)
STILL_ON = _logic(
    key="still_on",
    name="Initial up time of {id}",
    symbol="τ^on",
    meaning="It was on before the first period, and has yet to serve its minimum up time.",
    general="u_{g} ≥ 1",
    blame="{ids} must stay on to serve its minimum up time",
)
STILL_OFF = _logic(
    key="still_off",
    name="Initial down time of {id}",
    symbol="τ^off",
    meaning="It was off before the first period, and has yet to serve its minimum down time.",
    general="u_{g} ≤ 0",
)
STARTING = _logic(
    key="starting",
    name="Start-up of {id}",
    symbol="σ",
    meaning="Going from off to on is a start.",
    general="v_{g,t} − u_{g,t} + u_{g,t−1} ≥ 0",
    routine=True,
)
MINIMUM_UP = _logic(
    key="min_up",
    name="Minimum up time of {id}",
    symbol="τ^up",
    meaning="A unit that started within its minimum up time is still on.",
    general="Σ_{t−UT < s ≤ t} v_{g,s} − u_{g,t} ≤ 0",
)
MINIMUM_DOWN = _logic(
    key="min_down",
    name="Minimum down time of {id}",
    symbol="τ^down",
    meaning="A unit that was on its minimum down time ago has not had time to stop and start again.",
    general="Σ_{t−DT < s ≤ t} v_{g,s} + u_{g,t−DT} ≤ 1",
)


def add_commitment(market: Formulation) -> None:
    if not market.case.settings.commitment:
        return
    market.program.enough_gap = market.case.settings.gap_percent / 100
    for unit in market.generators:
        if _has_decision(market, unit):
            for t in market.periods:
                most = 0.0 if unit.is_out(t) else 1.0
                on = market.program.variable(ON, unit.ref, t, low=0.0, high=most, cost=unit.fixed_cost_per_h)
                market.on[unit.ref, t] = on
            if unit.startup_cost or max(unit.min_up_periods, unit.min_down_periods) > 1:
                _add_starts(market, unit)
            if unit.shutdown_cost:
                _add_stops(market, unit)
            if unit.initial_periods is not None:
                _serve_initial_time(market, unit, unit.initial_periods)


def _has_decision(market: Formulation, unit: Generator) -> bool:
    """A unit that can lose nothing by being on, and that nothing can keep off, is on whenever it is available."""
    costs = unit.fixed_cost_per_h, unit.startup_cost, unit.shutdown_cost
    limits = unit.startup_mw, unit.shutdown_mw, unit.initial_periods
    rests = unit.min_down_periods > 1 and any(map(unit.is_out, market.periods))
    return any(costs) or any(map(unit.least_mw, market.periods)) or rests or limits != (None, None, None)


def was_on(market: Formulation, unit: Generator, t: int, coefficient: float = 1.0) -> tuple[Terms, float]:
    """`coefficient` × whether it is on, as a variable or, where that is no decision, as a constant."""
    if (unit.ref, t) in market.on:
        return [(market.on[unit.ref, t], coefficient)], 0.0
    if t >= 0:
        return [], coefficient * (not unit.is_out(t))
    return [], coefficient * (bool(unit.initial_mw) or not market.case.settings.commitment)


def _add_starts(market: Formulation, unit: Generator) -> None:
    program, ref = market.program, unit.ref
    cost = unit.startup_cost / market.case.hours
    starts = [program.variable(START, ref, t, low=0.0, cost=cost) for t in market.periods]
    back_from = 0  # An outage ends the minimum up time of any start before it.
    for t in market.periods:
        now = [(market.on[ref, t], -1.0)]
        before, constant = was_on(market, unit, t - 1)
        program.constrain(STARTING, ref, t, [(starts[t], 1.0), *now, *before], ">=", -constant)
        if unit.is_out(t):
            back_from = t + 1
        elif unit.min_up_periods > 1:
            recent = total(starts[max(back_from, t - unit.min_up_periods + 1) : t + 1])
            program.constrain(MINIMUM_UP, ref, t, recent + now, "<=", 0.0)
        if unit.min_down_periods > 1:
            recent = total(starts[max(0, t - unit.min_down_periods + 1) : t + 1])
            then, constant = was_on(market, unit, t - unit.min_down_periods)
            program.constrain(MINIMUM_DOWN, ref, t, recent + then, "<=", 1.0 - constant)


def _add_stops(market: Formulation, unit: Generator) -> None:
    for t in market.periods:
        stop = market.program.variable(STOP, unit.ref, t, low=0.0, cost=unit.shutdown_cost / market.case.hours)
        before, constant = was_on(market, unit, t - 1, -1.0)
        terms = [(stop, 1.0), (market.on[unit.ref, t], 1.0), *before]
        market.program.constrain(STOPPING, unit.ref, t, terms, ">=", -constant)


def _serve_initial_time(market: Formulation, unit: Generator, served: int) -> None:
    left = (unit.min_up_periods if unit.initial_mw else unit.min_down_periods) - served
    for t in market.periods[: max(left, 0)]:
        on = [(market.on[unit.ref, t], 1.0)]
        if not unit.initial_mw:
            market.program.constrain(STILL_OFF, unit.ref, t, on, "<=", 0.0)
        elif unit.is_out(t):
            break
        else:
            market.program.constrain(STILL_ON, unit.ref, t, on, ">=", 1.0)


def case_warnings(case: Case) -> Iterator[str]:
    def unused(unit: Generator) -> bool:
        return bool(unit.startup_cost or unit.shutdown_cost) or max(unit.min_up_periods, unit.min_down_periods) > 1

    names = [unit.id for unit in case.generators if unit.in_service and unused(unit)]
    if names and not case.settings.commitment:
        fields = "start-up and shut-down costs and minimum times"
        yield f"Unit commitment is off, so the {fields} of {listing(names, 4)} are not used."


UPLIFT_CHARGE = Purpose("Uplift charge", apart=True, by_period=False)
UPLIFT = Purpose("Uplift", apart=True, by_period=False, charge=UPLIFT_CHARGE)


def post_uplift(cleared: Cleared) -> None:
    """Makes whole a unit that loses money over the horizon. Later markets pay none."""
    for unit in cleared.market.generators:
        profit = cleared.generators[unit.id].profit
        if profit < -1e-6 - 1e-9 * abs(cleared.generators[unit.id].cost) and cleared.before is None:
            cleared.ledger.post(OPERATOR, unit.ref, UPLIFT, [-profit])


def _on(cleared: Cleared, unit: Generator) -> list[bool]:
    if (unit.ref, 0) in cleared.market.on:
        return [cleared.solution.value(cleared.market.on[unit.ref, t]) > 0.5 for t in cleared.market.periods]
    return [unit.in_service and share != 0 for share in by_period(unit.availability, cleared.case.periods)]


# fmt: off
_result = partial(Quantity, rule="commitment")
QUANTITIES = [
    _result("generator", "on", "On", "", "True while it is committed.", _on, by_period=True),
    _result("generator", "fixed_cost", "Fixed and start-up cost", "$", "Part of its cost; shut-downs count too.",
            cost_of("always_on", ON.key, START.key, STOP.key), detail=True),
    _result("generator", "uplift", "Uplift", "$", "What makes its loss whole.", received(UPLIFT)),
    _result("load", "uplift_charge", "Uplift charge", "$", "Its share of the uplift, by energy.",
            received(UPLIFT_CHARGE, -1)),
    _result("market", "profit_before_fixed", "Profit before fixed", "$",
            "The generators' profit before fixed and start-up costs.",
            lambda cleared, case: cleared.totals.profit + total_of("fixed_cost", "generator")(cleared, case),
            detail=True),
    _result("market", "profit", "Profit after fixed", "$",
            "The generators' profit after fixed and start-up costs, before any uplift.",
            total_of("profit", "generator"), detail=True),
    _result("market", "uplift", "Uplift", "$",
            "Paid on top of the prices, to make whole the generators that would make a loss. Loads fund it.",
            paid_out(UPLIFT)),
]
