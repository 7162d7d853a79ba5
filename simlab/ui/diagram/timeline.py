"""Load and price in each period, for the chart that chooses the period."""

from statistics import fmean
from typing import Any

from simlab.case.model import Case
from simlab.market.outcome import Cleared
from simlab.text import money, mw, number


def timeline_of(case: Case, cleared: Cleared | None) -> dict[str, Any] | None:
    if case.periods < 2:
        return None
    periods = range(case.periods)
    loads = [load for load in case.loads if load.in_service]
    if cleared:
        load_mw = [sum(cleared.loads[load.id].mw[t] for load in loads) for t in periods]
    else:
        load_mw = [sum(load.wanted_mw(t) for load in loads) for t in periods]
    prices = [_price_words(cleared, t) if cleared else (None, "") for t in periods]
    return {
        "load": [round(value, 2) for value in load_mw],
        "loadWords": [mw(round(value) if abs(value) >= 100 else value) for value in load_mw],
        "standsFor": [f"for {number(hours)} h" for hours in case.weighted_hours] if case.period_weights != 1 else None,
        "price": [price for price, _ in prices],
        "priceWords": [words for _, words in prices],
    }


def _price_words(cleared: Cleared, t: int) -> tuple[float | None, str]:
    """Where buses differ, their mean."""
    prices = [price for bus in cleared.buses.values() if (price := bus.price[t]) is not None]
    if not prices:
        return None, ""
    lead = "mean " if max(prices) - min(prices) > 0.005 else ""
    return round(fmean(prices), 2), lead + money(fmean(prices), cleared.case.currency)
