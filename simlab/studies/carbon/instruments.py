"""A tax and a cap that agree in this market, and part when demand turns out higher."""

from dataclasses import replace
from typing import NamedTuple

from simlab.editing.scale import ScaleDemand
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Outcome

MORE_DEMAND = 1.1


class Instrument(NamedTuple):
    expected: Outcome
    busier: Outcome


def instruments(cleared: Cleared) -> dict[str, Instrument]:
    """With no policy, a tax at this market's carbon price, and a cap at its emissions."""
    policies = {
        "none": (0.0, None),
        "tax": (cleared.totals.carbon_price, None),
        "cap": (0.0, cleared.totals.emissions_t),
    }
    found = {}
    for name, (tax, cap) in policies.items():
        case = replace(cleared.case, settings=replace(cleared.case.settings, carbon_price=tax, carbon_cap_t=cap))
        found[name] = Instrument(clear(case), clear(ScaleDemand(factor=MORE_DEMAND).change(case)))
    return found
