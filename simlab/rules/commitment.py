"""Which units are on. Up and down times take the tight form of Rajan and Takriti, which needs few branches."""

from functools import partial

from simlab.case.fields import at
from simlab.case.model import Generator
from simlab.program.described import ConstraintFamily, Terms, VariableFamily, total
from simlab.rules.blocks import cost_of
from simlab.rules.cleared import Cleared
from simlab.rules.formulation import LAST_RESORT, Formulation
from simlab.rules.ledger import OPERATOR, Purpose
from simlab.rules.quantity import Quantity, paid_out, received, total_of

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
    """A unit that loses nothing by being on has no decision to make, and is always on."""
    for unit in market.generators if market.case.settings.commitment else ():
        if unit.fixed_cost_per_h or unit.startup_cost or any(at(unit.min_mw, t) for t in market.periods):
            for t in market.periods:
                on = market.program.variable(ON, unit.ref, t, low=0.0, high=1.0, cost=unit.fixed_cost_per_h)
                market.on[unit.ref, t] = on
            if unit.startup_cost or max(unit.min_up_periods, unit.min_down_periods) > 1:
                _add_starts(market, unit)


def _add_starts(market: Formulation, unit: Generator) -> None:
    program, ref = market.program, unit.ref
    began_on = float(bool(unit.initial_mw))
    cost = unit.startup_cost / market.case.hours
    starts = [program.variable(START, ref, t, low=0.0, cost=cost) for t in market.periods]

    def state(t: int) -> tuple[Terms, float]:
        """Whether it is on, as a variable or, before the first period, as a constant."""
        return ([(market.on[ref, t], 1.0)], 0.0) if t >= 0 else ([], began_on)

    for t in market.periods:
        now = [(market.on[ref, t], -1.0)]
        before, constant = state(t - 1)
        program.constrain(STARTING, ref, t, [(starts[t], 1.0), *now, *before], ">=", -constant)
        if unit.min_up_periods > 1:
            recent = total(starts[max(0, t - unit.min_up_periods + 1) : t + 1])
            program.constrain(MINIMUM_UP, ref, t, recent + now, "<=", 0.0)
        if unit.min_down_periods > 1:
            recent = total(starts[max(0, t - unit.min_down_periods + 1) : t + 1])
            then, constant = state(t - unit.min_down_periods)
            program.constrain(MINIMUM_DOWN, ref, t, recent + then, "<=", 1.0 - constant)


UPLIFT_CHARGE = Purpose("Uplift charge", apart=True, by_period=False)
UPLIFT = Purpose("Uplift", apart=True, by_period=False, charge=UPLIFT_CHARGE)


def post_uplift(cleared: Cleared) -> None:
    """Makes whole a unit that loses money over the horizon. Later markets pay none."""
    for unit in cleared.market.generators:
        profit = cleared.generators[unit.id].profit
        if profit < -1e-6 and cleared.before is None:
            cleared.ledger.post(OPERATOR, unit.ref, UPLIFT, [-profit])


def _on(cleared: Cleared, unit: Generator) -> list[bool]:
    decisions = (cleared.market.on.get((unit.ref, t)) for t in cleared.market.periods)
    return [unit.in_service and (on is None or cleared.solution.value(on) > 0.5) for on in decisions]


# fmt: off
_result = partial(Quantity, rule="commitment")
QUANTITIES = [
    _result("generator", "on", "On", "", "True while it is committed.", _on, by_period=True),
    _result("generator", "fixed_cost", "Fixed and start-up cost", "$", "Part of its cost.",
            cost_of("always_on", ON.key, START.key), detail=True),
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
