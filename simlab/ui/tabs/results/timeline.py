"""What the charts over time share: periods along the bottom, steps, one hover per period and the current one marked."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any, NamedTuple, TypeVar

from simlab.ui.context import Context
from simlab.ui.parts.charts import Point, Trace, axis, escape, figure
from simlab.ui.parts.colours import ACCENT, faded

T = TypeVar("T")
MOST_HOVER_ROWS = 7
MOST_PERIODS, PAGE = 336, 168
"""A longer horizon is seen a page at a time, and panned. A page on each side is sent too, for a drag to uncover."""


class Window(NamedTuple):
    seen: range
    sent: range

    def cut(self, values: Sequence[T]) -> Sequence[T]:
        return values[self.sent.start : self.sent.stop]


def window_of(context: Context) -> Window:
    """Where the chart was dragged to, unless the period on show has since left that page."""
    periods = range(context.case.periods)
    if len(periods) <= MOST_PERIODS:
        return Window(periods, periods)
    first = context.options.get("time_from")
    if not isinstance(first, int) or not 0 <= first <= context.period < first + PAGE:
        first = context.period // PAGE * PAGE
    first = min(first, len(periods) - PAGE)
    return Window(periods[first : first + PAGE], periods[max(0, first - PAGE) : first + 2 * PAGE])


class Timeline(NamedTuple):
    title: str
    summary: str
    """Says what happens in the current period."""
    traces: list[Trace]
    """Of the periods that are sent, drawn as if the first were period 1."""
    y: dict[str, Any]
    hovers: list[list[str]]
    """The lines of text for each of those."""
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


def timeline_figure(drawn: Timeline, period: int, window: Window) -> dict[str, Any]:
    seen, sent = window
    traces = [trace | {"x": [x and x + sent.start for x in trace["x"]]} for trace in drawn.traces]
    pans = seen != sent
    x = axis("Period" * pans, range=[seen.start + 0.5, seen.stop + 0.5], showgrid=False, zeroline=False, tickangle=0)
    x |= {"side": "top" if drawn.rows else "bottom"}
    if pans:
        x |= {"fixedrange": False, "minallowed": sent.start + 0.5, "maxallowed": sent.stop + 0.5}
        x |= {"tick0": 0, "dtick": 24}
    else:
        every = next(step for step in (1, 2, 4, 6, 12, 24, 48) if len(seen) <= 8 * step)
        ticks = range(every if every > 2 else 2 * every, len(seen) + 1, every)
        x |= {"tickvals": [1, *ticks], "ticktext": ["Period 1", *map(str, ticks)]}
    level = next((y for trace in traces for y in trace["y"] if y is not None), 0)
    hover = {
        "type": "scatter",
        "mode": "markers",
        "x": [t + 1 for t in sent],
        "y": [level] * len(sent),
        "marker": {"opacity": 0},
        "hovertext": list(map(_hover, sent, drawn.hovers)),
        "hoverinfo": "text",
        "showlegend": False,
    }
    mark = {"type": "rect", "x0": period + 0.5, "x1": period + 1.5, "yref": "paper", "y0": 0, "y1": 1}
    mark |= {"fillcolor": faded(ACCENT, 0.08), "line": {"color": ACCENT, "width": 1.5}}
    more = {"hovermode": "x", "dragmode": pans and "pan", "shapes": [mark], "meta": {"rows": drawn.rows}}
    return figure([*traces, hover], x, drawn.y, f"{drawn.title} {seen.start}", **more)


def _hover(period: int, rows: list[str]) -> str:
    if len(rows) > MOST_HOVER_ROWS:
        rows = [*rows[: MOST_HOVER_ROWS - 1], f"and {len(rows) - MOST_HOVER_ROWS + 1} more"]
    return "<br>".join([f"<b>Period {period + 1}</b>", *map(escape, rows)])
