"""Emissions as the carbon price rises, and who displaces whom at each step."""

from dataclasses import replace
from itertools import combinations, pairwise
from typing import NamedTuple

from simlab.case.fields import at
from simlab.case.model import Case
from simlab.editing.address import Address
from simlab.market.outcome import Cleared
from simlab.studies.sweep.outputs import Output
from simlab.studies.sweep.trace import prober, trace

MOST_COMPARED = 60


class Switch(NamedTuple):
    price: float
    before_t: float
    after_t: float
    rises: str
    """Blank if it is load that gives way."""
    falls: str


class Switching(NamedTuple):
    curve: list[tuple[float, float]]
    switches: list[Switch]
    finished: bool


class _Energy(Output):
    def read(self, cleared: Cleared, period: int) -> float:
        return cleared.case.energy(cleared.generators[self.id].mw)


def switching(case: Case, price_now: float, seconds: float) -> Switching:
    taxed = replace(case, settings=replace(case.settings, carbon_cap_t=None), stages=())
    names = [unit.id for unit in case.generators if unit.in_service]
    outputs = [Output("market", "", "emissions_t"), *(_Energy("generator", name, "mw") for name in names)]
    ends = 0.0, max(1.3 * _last_switch(case), 1.5 * price_now, 10.0)
    found = trace(prober(taxed, Address("settings", "", "carbon_price"), ends, outputs, 0), seconds)
    corners = [(corner.at, [value or 0.0 for value in corner.values[:-1]]) for corner in found.corners if corner.values]
    switches = []
    for (price, before), (same, after) in pairwise(corners):
        if price == same and before[0] - after[0] > 1e-6:
            changes = {name: new - old for name, old, new in zip(names, before[1:], after[1:], strict=True)}
            rises, falls = max(changes, key=changes.__getitem__), min(changes, key=changes.__getitem__)
            switches.append(Switch(price, before[0], after[0], rises if changes[rises] > 1e-6 else "", falls))
    return Switching([(price, values[0]) for price, values in corners], switches, found.finished)


def _last_switch(case: Case) -> float:
    """The highest carbon price at which two offers change places, if building is spread over every hour."""
    hours = sum(case.weighted_hours)
    offers = {
        (
            at(offer.price, 0) + (unit.build_cost_per_mw or 0.0) * case.settings.investment / hours,
            unit.emissions_t_per_mwh,
        )
        for unit in case.generators
        for offer in unit.offers
    }
    pairs = combinations(sorted(offers)[:MOST_COMPARED], 2)
    prices = [(dear - cheap) / (dirty - clean) for (cheap, dirty), (dear, clean) in pairs if dirty - clean > 0.05]
    return max(prices, default=0.0)
