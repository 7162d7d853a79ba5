"""Output changes only so fast, also when a unit starts or stops."""

from simlab.program.described import ConstraintFamily, total
from simlab.rules.formulation import Formulation

RAMP_UP = ConstraintFamily(
    key="ramp_up",
    name="Ramp up of {id}",
    symbol="ρ^+",
    meaning="Output rises from the period before by at most its ramp rate × hours.",
    general="Σ_{b} p_{g,b,t} − Σ_{b} p_{g,b,t−1} ≤ R^{up}_{g} h",
    relax="Letting it rise 1 MW further into this period",
    blame="{ids} cannot ramp up far enough",
    broken=("", "{id} cannot ramp up far enough, by {amount}"),
    remedy=("", "Raise its ramp rate or its initial output."),
    firmness=5e2,
)
RAMP_DOWN = ConstraintFamily(
    key="ramp_down",
    name="Ramp down of {id}",
    symbol="ρ^−",
    meaning="Output falls from the period before by at most its ramp rate × hours.",
    general="Σ_{b} p_{g,b,t−1} − Σ_{b} p_{g,b,t} ≤ R^{down}_{g} h",
    relax="Letting it fall 1 MW further into this period",
    blame="{ids} cannot ramp down far enough",
    broken=("", "{id} cannot ramp down far enough, by {amount}"),
    remedy=("", "Raise its ramp rate, or lower its initial output."),
    firmness=5e2,
)


def add_ramp_limits(market: Formulation) -> None:
    for unit in market.generators if market.case.settings.ramps else ():
        for family, rate, way in ((RAMP_UP, unit.ramp_up_mw_per_h, 1.0), (RAMP_DOWN, unit.ramp_down_mw_per_h, -1.0)):
            for t in market.periods if rate is not None else ():
                step, change = (rate or 0.0) * market.case.hours, total(market.blocks[unit.ref, t], way)
                if t > 0:
                    change += total(market.blocks[unit.ref, t - 1], -way)
                    market.program.constrain(family, unit.ref, t, change, "<=", step)
                elif unit.initial_mw is not None:
                    market.program.constrain(family, unit.ref, t, change, "<=", step + way * unit.initial_mw)
