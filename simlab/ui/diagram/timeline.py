"""Load and price over the horizon, for the chart that chooses the period."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import Any

from simlab.case.model import Case
from simlab.market.outcome import Cleared
from simlab.text import money, mw, number

MOST_STEPS = 366
"""About one a pixel. A longer horizon is drawn as means: a year of hours by the day."""


def timeline_of(case: Case, cleared: Cleared | None, page: range) -> dict[str, Any] | None:
    """Each step of the chart stands for `every` periods. The words are only for the periods of `page`."""
    if case.periods < 2:
        return None
    periods, every = range(case.periods), math.ceil(case.periods / MOST_STEPS)
    loads = [load for load in case.loads if load.in_service]
    if cleared:
        load_mw = cleared.summed([cleared.loads[load.id].mw for load in loads])
    else:
        load_mw = [sum(load.wanted_mw(t) for load in loads) for t in periods]
    by_bus = [bus.price for bus in cleared.buses.values()] if cleared else []
    steps = [slice(first, first + every) for first in periods[::every]]
    hours = case.weighted_hours
    return {
        "every": every,
        "load": [_mean(load_mw[step]) for step in steps],
        "price": [_mean([price for prices in by_bus for price in prices[step]]) for step in steps],
        "loadWords": [mw(round(load_mw[t]) if abs(load_mw[t]) >= 100 else load_mw[t]) for t in page],
        "priceWords": [_price_words([prices[t] for prices in by_bus], case.currency) for t in page],
        "standsFor": [f"for {number(hours[t])} h" for t in page] if case.period_weights != 1 else None,
    }


def _mean(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return round(fmean(known), 2) if known else None


def _price_words(at_buses: Sequence[float | None], currency: str) -> str:
    """Where buses differ, their mean."""
    prices = [price for price in at_buses if price is not None]
    if not prices:
        return ""
    lead = "mean " if max(prices) - min(prices) > 0.005 else ""
    return lead + money(fmean(prices), currency)
