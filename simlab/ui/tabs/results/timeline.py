"""What the charts over time share: periods along the bottom, steps, one hover per period and the current one marked."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from simlab.ui.parts.charts import Point, Trace, axis, escape, figure
from simlab.ui.parts.colours import ACCENT, faded

MOST_HOVER_ROWS = 7
MOST_PERIODS, PAGE = 336, 168
"""A longer horizon is shown a page at a time, around the period on show."""


class Timeline(NamedTuple):
    title: str
    summary: str
    """Says what happens in the current period."""
    traces: list[Trace]
    y: dict[str, Any]
    hovers: list[list[str]]
    """The lines of text for each period."""
    finding: str
    """Says what happens over all of them."""
    rows: int = 0
    """For a chart with a row per unit, how many there are to make room for."""


def runs(values: Sequence[Any]) -> Iterable[tuple[Any, float, float]]:
    """Each stretch of equal values, with its left and right edge. Period 1 runs from 0.5 to 1.5."""
    left = 0.5
    for value, group in groupby(values):
        right = left + len(list(group))
        yield value, left, right
        left = right


def steps(values: Sequence[float | None]) -> list[list[Point]]:
    """Level within each period, and broken where there is no value."""
    paths: list[list[Point]] = [[]]
    for value, left, right in runs([value and round(value, 6) for value in values]):
        if value is None:
            paths.append([])
        else:
            paths[-1] += [(left, value), (right, value)]
    return [path for path in paths if path]


def band(low: Sequence[float], high: Sequence[float]) -> list[Point]:
    return [*steps(high)[0], *steps(low)[0][::-1]]


def timeline_figure(drawn: Timeline, period: int) -> dict[str, Any]:
    first, last = 0, len(drawn.hovers)
    if last > MOST_PERIODS:
        first = min(period // PAGE * PAGE, last - PAGE)
        last = first + PAGE
        drawn = drawn._replace(traces=[_cropped(trace, first + 0.5, last + 0.5) for trace in drawn.traces])
    every = next(step for step in (1, 2, 4, 6, 12, 24, 48) if last - first <= 8 * step)
    ticks = [first + 1, *range(first + (every if every > 2 and not first else 2 * every), last + 1, every)]
    x = axis("", range=[first + 0.5, last + 0.5], showgrid=False, zeroline=False, tickvals=ticks, tickangle=0)
    x |= {"ticktext": [f"Period {first + 1}", *map(str, ticks[1:])], "side": "top" if drawn.rows else "bottom"}
    level = next((y for trace in drawn.traces for y in trace["y"] if y is not None), 0)
    hover = {
        "type": "scatter",
        "mode": "markers",
        "x": list(range(first + 1, last + 1)),
        "y": [level] * (last - first),
        "marker": {"opacity": 0},
        "hovertext": [_hover(t, drawn.hovers[t]) for t in range(first, last)],
        "hoverinfo": "text",
        "showlegend": False,
    }
    mark = {"type": "rect", "x0": period + 0.5, "x1": period + 1.5, "yref": "paper", "y0": 0, "y1": 1}
    mark |= {"fillcolor": faded(ACCENT, 0.08), "line": {"color": ACCENT, "width": 1.5}}
    more = {"hovermode": "x", "dragmode": False, "shapes": [mark], "meta": {"rows": drawn.rows}}
    return figure([*drawn.traces, hover], x, drawn.y, drawn.title, **more)


def _cropped(trace: Trace, left: float, right: float) -> Trace:
    """Of a run of points beyond an edge, only its ends stay, on that edge."""
    points = [(x and min(max(x, left), right), y) for x, y in zip(trace["x"], trace["y"], strict=True)]
    kept: list[Any] = []
    for _, group in groupby(points, lambda point: point[0]):
        level = list(group)
        kept += dict.fromkeys([level[0], level[-1]])
    return trace | {"x": [x for x, _ in kept], "y": [y for _, y in kept]}


def _hover(period: int, rows: list[str]) -> str:
    if len(rows) > MOST_HOVER_ROWS:
        rows = [*rows[: MOST_HOVER_ROWS - 1], f"and {len(rows) - MOST_HOVER_ROWS + 1} more"]
    return "<br>".join([f"<b>Period {period + 1}</b>", *map(escape, rows)])
