"""Duration curves: the periods laid end to end, from the highest to the lowest, each as wide as its hours."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

from simlab.case.model import Case
from simlab.market.outcome import Cleared
from simlab.ui.context import Context
from simlab.ui.parts.charts import Point, Trace, areas, unit_axis
from simlab.ui.parts.widgets import Node, option
from simlab.ui.tabs.results.over_time import layers

MOST_STEPS = 400
SLIVER_HOURS = 1e-6
"""Where a curve starts, since a logarithmic axis has no zero."""


def descending(values: Sequence[float]) -> list[int]:
    return sorted(range(len(values)), key=lambda t: -values[t])


def staircase(case: Case, values: Sequence[float], order: Sequence[int]) -> list[Point]:
    edges = [SLIVER_HOURS, *accumulate(case.weighted_hours[t] for t in order)]
    # Of a year's hours, the peak is drawn one by one and the rest in strides too fine to see.
    stride = -(-len(order) // MOST_STEPS)
    starts = [n for n in range(len(order)) if n < MOST_STEPS / 4 or n % stride == 0]
    return [(edges[x], values[order[n]]) for n, end in pairwise([*starts, len(order)]) for x in (n, end)]


def wanted(cleared: Cleared) -> list[float]:
    """Load served or shed."""
    return cleared.summed([row for load in cleared.loads.values() for row in (load.mw, load.shed_mw)])


def load_duration(cleared: Cleared) -> tuple[list[Trace], dict[str, Any]]:
    """Filled with those who serve it."""
    order, level, traces = descending(wanted(cleared)), cleared.zeros(), list[Trace]()
    for layer in layers(cleared):
        higher = [below + max(mw, 0.0) for below, mw in zip(level, layer.mw, strict=True)]
        band = [*staircase(cleared.case, higher, order), *staircase(cleared.case, level, order)[::-1]]
        traces.insert(0, areas([band], layer.colour, layer.name))
        level = higher
    return traces, unit_axis("MW", range=[0, 1.15 * max(level) or 1], nticks=4)


def hours_axis(context: Context, name: str, at_first: bool) -> tuple[dict[str, Any], Node]:
    """With its switch, where the peak is too short to see."""
    hours = context.case.weighted_hours
    zooms = min(hours) < sum(hours) / 100
    zoomed = zooms and bool(context.options.get(name, at_first))
    ends = [math.log10(min(hours) / 4), math.log10(sum(hours))] if zoomed else [0, sum(hours)]
    x = unit_axis("h", title="Duration", range=ends, showgrid=False)
    x |= {"type": "log", "dtick": 1} if zoomed else {}
    return x, option(name, "Log scale", zoomed) if zooms else None
