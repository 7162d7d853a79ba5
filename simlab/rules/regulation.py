"""In a later market, a unit can move only so far from what it sold before, and moving may cost it something."""

import math

from simlab.program.described import ConstraintFamily, VariableFamily, total
from simlab.rules.formulation import Formulation


def _move(key: str, verb: str, sign: str) -> VariableFamily:
    return VariableFamily(
        key=f"regulation_{key}",
        name=f"{{id}}, regulation {key}",
        symbol=f"δ^{sign}",
        meaning=f"How far it {verb}s from what it sold in the market before.",
        term="cost",
        general=f"Σ_{{g}} C^{{{key}}}_{{g}} δ^{{{sign}}}_{{g}}",
        moves=tuple(f"{{id}} regulates {key} by {{size}} {way}{{when}} at {{price}}" for way in ("more", "less")),
        on_a_tie="least",
        own_market=True,
        upper=ConstraintFamily(
            key=f"regulation_{key}_most",
            name=f"How far {{id}} can {verb}",
            symbol=f"κ^{sign}",
            meaning=f"At short notice it can {verb} only so far.",
            general=f"δ^{{{sign}}}_{{g}} ≤ Δ^{{{sign}}}_{{g}}",
            relax=f"Letting it {verb} by 1 MW more",
            field=f"regulation_{key}_mw",
            blame=f"{{ids}} can {verb} no further at short notice",
        ),
        lower=ConstraintFamily(
            key=f"regulation_{key}_floor",
            name=f"Zero floor of {{id}}'s regulation {key}",
            symbol=f"κ^{sign},min",
            meaning="It is never negative.",
            general=f"δ^{{{sign}}}_{{g}} ≥ 0",
            routine=True,
        ),
    )


UP, DOWN = _move("up", "rise", "+"), _move("down", "fall", "−")
FROM_SCHEDULE = ConstraintFamily(
    key="from_schedule",
    name="Schedule of {id}",
    symbol="κ",
    meaning="Its output is what it sold before, plus its regulation up, less its regulation down.",
    general="Σ_{b} p_{g,b} − δ^{+}_{g} + δ^{−}_{g} = P^{sold}_{g}",
    routine=True,
    firmness=1e6,
)


def add_regulation(market: Formulation) -> None:
    """A unit that has lost capacity falls at least to what is left."""
    for unit in market.generators:
        for t, sold in enumerate(unit.scheduled_mw or ()):
            rise, fall = (math.inf if mw is None else mw for mw in (unit.regulation_up_mw, unit.regulation_down_mw))
            fall = max(fall, sold - min(unit.capacity_mw(t), unit.offered_mw(t)))
            up = market.program.variable(UP, unit.ref, t, low=0.0, high=rise, cost=unit.regulation_up_cost)
            down = market.program.variable(DOWN, unit.ref, t, low=0.0, high=fall, cost=unit.regulation_down_cost)
            terms = [*total(market.blocks[unit.ref, t]), (up, -1.0), (down, 1.0)]
            market.program.constrain(FROM_SCHEDULE, unit.ref, t, terms, "=", sold).give = 0.0, 0.0
