"""Output changes only so fast, also when a unit starts or stops."""

from simlab.program.described import ConstraintFamily, total
from simlab.rules.formulation import Formulation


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
