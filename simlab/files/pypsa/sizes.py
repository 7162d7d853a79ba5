"""A PyPSA component's nominal size, fixed or extendable, as a case's size and build cost."""

import math
from typing import Any, NamedTuple

import numpy as np

from simlab.case.limits import MAX_MAGNITUDE
from simlab.files.pypsa.horizon import Horizon
from simlab.files.pypsa.network import TINY, Network, Part, tidy
from simlab.text import number

Record = dict[str, Any]
TIMES_PEAK_DEMAND = 100
"""What stands for no limit on a size. Far more would cost the solver its accuracy."""


class Size(NamedTuple):
    nominal: float
    """The most that may be built, if it is extendable."""
    cost: float | None = None
    least: float = 0.0

    @property
    def extendable(self) -> bool:
        return self.cost is not None

    def fields(self, mw_per_nominal: float = 1.0) -> Record:
        """What makes it a candidate, where the case's size is not PyPSA's own."""
        if self.cost is None:
            return {}
        least_mw = tidy(self.least * mw_per_nominal)
        return {"build_cost_per_mw": tidy(self.cost / mw_per_nominal), "min_built_mw": least_mw}


class Sizes:
    def __init__(self, network: Network, horizon: Horizon) -> None:
        self.years, self.standing_cost = horizon.years, 0.0
        demand = sum((abs(load.values("p_set")) for load in network.parts("loads")), np.zeros(1))
        flexible = [unit for unit in network.parts("generators") if unit.is_set("sign") or unit.is_set("p_min_pu")]
        peak_mw = float(demand.max()) + sum(map(_flexible_demand_mw, flexible)) or 1000.0
        self.unlimited_mw = _round_up(TIMES_PEAK_DEMAND * peak_mw)
        self.unlimited_mwh = _round_up(max(TIMES_PEAK_DEMAND, 3 * network.periods) * horizon.hours * peak_mw)

    def of(self, part: Part, attribute: str, most: float = MAX_MAGNITUDE) -> Size:
        """`most` is the largest size at which the component's other figures still fit a case."""
        nominal = part.number(attribute, low=0)
        if not part.flag(f"{attribute}_extendable"):
            return Size(nominal if nominal <= most else self._unlimited(part, attribute, 0.0, most))
        least, largest = part.number(f"{attribute}_min", 0, most), part.number(f"{attribute}_max", low=0)
        if (fixed := part.optional(f"{attribute}_set")) is not None:
            least = largest = fixed
        if least > largest:
            raise part.refusal(f"{attribute}_min", f"{least:g} is more than the maximum of {largest:g}. Lower it.")
        if largest > most:
            largest = self._unlimited(part, attribute, least, most)
        cost = self._build_cost(part)
        if part.flag("active") and math.isfinite(nominal):
            self.standing_cost += cost * nominal
        return Size(largest, cost, least) if largest > TINY else Size(0.0)

    def _unlimited(self, part: Part, attribute: str, least: float, most: float) -> float:
        usual, unit = (self.unlimited_mwh, "MWh") if attribute == "e_nom" else (self.unlimited_mw, "MW")
        size = min(max(usual / _least_sign(part), 10 * least), most)
        part.notes.add(f"The import assumed {number(size)} {unit} as the most of what has no limit", part.label)
        return size

    def _build_cost(self, part: Part) -> float:
        cost = part.number("capital_cost", low=0)
        if (overnight := part.optional("overnight_cost")) is not None:
            if (rate := part.optional("discount_rate")) is None:
                raise part.refusal("discount_rate", "is needed with an overnight_cost. Give one, such as 0.07.")
            cost = overnight * _annuity(rate, part.number("lifetime", low=1e-3)) * self.years
        return cost + part.number("fom_cost", low=0)


def _least_sign(part: Part) -> float:
    """A generator with a sign of 0.001 counts its size in kW."""
    return min(max(abs(part.number("sign")), TINY), 1.0) if part.kind == "generators" else 1.0


def _flexible_demand_mw(unit: Part) -> float:
    taken = -min(float((unit.number("sign") * unit.values(key)).min()) for key in ("p_min_pu", "p_max_pu"))
    mw = max(taken, 0.0) * unit.number("p_nom", low=0)
    return mw if mw <= MAX_MAGNITUDE else 0.0


def _annuity(rate: float, years: float) -> float:
    return 1 / years if rate < TINY else rate / -math.expm1(-years * math.log1p(rate))


def _round_up(value: float) -> float:
    """To one significant figure."""
    step = 10.0 ** math.floor(math.log10(max(value, 1.0)))
    return math.ceil(max(value, 1.0) / step) * step
