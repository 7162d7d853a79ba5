"""The usual measures of market power, for one period of a cleared market."""

from typing import NamedTuple

from simlab.case.model import Generator
from simlab.market.outcome import Cleared
from simlab.rules.carbon import per_mwh


class Standing(NamedTuple):
    """A generator with no owner stands for itself."""

    name: str
    is_firm: bool
    mw: float
    share: float
    """Of output."""
    residual_supply: float | None
    """Everyone else's capacity over demand. Below 1, it is pivotal."""
    lerner: float | None
    """Price less the marginal cost of its dearest MW that runs, over price."""


def standings(cleared: Cleared, period: int) -> list[Standing]:
    groups: dict[tuple[str, bool], list[Generator]] = {}
    for unit in cleared.market.generators:
        groups.setdefault((unit.owner or unit.id, unit.owner is not None), []).append(cleared.sized(unit))
    made = {key: sum(cleared.generators[unit.id].mw[period] for unit in units) for key, units in groups.items()}
    most = {key: sum(min(u.capacity_mw(period), u.offered_mw(period)) for u in units) for key, units in groups.items()}
    demand = sum(load.mw[period] for load in cleared.loads.values())
    found = []
    for key, units in groups.items():
        share = made[key] / sum(made.values()) if made[key] > 1e-9 else 0.0
        residual = (sum(most.values()) - most[key]) / demand if demand > 1e-9 else None
        found.append(Standing(*key, made[key], share, residual, _lerner(cleared, units, period)))
    return sorted(found, key=lambda each: -each.share)


def hhi(found: list[Standing]) -> float:
    return sum((100 * each.share) ** 2 for each in found)


def _lerner(cleared: Cleared, units: list[Generator], period: int) -> float | None:
    margins = []
    for unit in units:
        price = cleared.generators[unit.id].price[period]
        for block in cleared.market.blocks[unit.ref, period]:
            if (mw := cleared.solution.value(block)) > 1e-6 and price and price > 0:
                margins.append((price - block.rate(mw) - per_mwh(cleared, unit.ref)) / price)
    return min(margins, default=None)
