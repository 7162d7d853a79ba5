"""Plotly charts in the house style, as plain dictionaries: `go.Figure` would double the time to draw a panel.

Figures hold the light theme's colours, which is how they export; charts.css maps them to the theme on screen.
There are no legends: assets/tabs/chart-labels.mjs writes a named trace's name where the trace is drawn.
"""

from collections.abc import Iterable, Sequence
from html import escape as escape_html
from typing import Any

from dash import dcc, html

from simlab.ui.parts.colours import INK, LINE, MUTED
from simlab.ui.parts.widgets import Node, Widget

Trace = dict[str, Any]
Point = tuple[float, float]
FONT = "Inter, system-ui, sans-serif"


def escape(text: str) -> str:
    """A user's words for a label or hover, where plotly would read tags, `%{templates}` and `$maths$`."""
    return escape_html(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def axis(title: str, **more: Any) -> dict[str, Any]:
    return {
        "title": {"text": escape(title), "standoff": 8, "font": {"size": 13, "color": MUTED}},
        "tickfont": {"color": MUTED},
        "ticklabelstandoff": 4,
        "tickformat": ",~f",
        "gridcolor": LINE,
        "zerolinecolor": MUTED,
        "automargin": True,
        "fixedrange": True,
        **more,
    }


def unit_axis(unit: str, currency: str = "$", title: str = "", **more: Any) -> dict[str, Any]:
    """The ticks carry the unit: money on each, and any other on the last or in the title.

    `unit` has `$` for any currency.
    """
    ticks: dict[str, Any]
    if not unit.startswith("$"):
        ticks = {"ticksuffix": escape(unit if unit == "%" else f" {unit}"), "showticksuffix": "last"}
    elif currency == "$":
        ticks = {"tickformat": "$,~f"}
    else:
        ticks = {"tickprefix": escape(currency + " " * currency[-1:].isalpha())}
    if title and "ticksuffix" in ticks:
        return axis(f"{title} ({unit})" if unit else title, **{"nticks": 6, **more})
    return axis(title, **{"nticks": 6, "tickangle": 0, **ticks, **more})


def lines(
    paths: Iterable[Sequence[Point]], colour: str, name: str = "", width: float = 2, dash: str = "solid"
) -> Trace:
    """Any number of separate paths as one trace. With a name, it is labelled."""
    points = [point for path in paths for point in (*path, (None, None))]
    return {
        "type": "scatter",
        "mode": "lines",
        "x": [x for x, _ in points],
        "y": [y for _, y in points],
        "line": {"color": colour, "width": width, "dash": dash},
        "name": escape(name),
        "showlegend": bool(name),
        "hoverinfo": "skip",
    }


def areas(polygons: Iterable[Sequence[Point]], colour: str, name: str = "") -> Trace:
    return {**lines(polygons, colour, name, 0), "fill": "toself", "fillcolor": colour}


def with_amount(trace: Trace, name: str, amount: str) -> Trace:
    """Labelled with both, on two lines where one is too long."""
    return {**trace, "name": escape(f"{name} {amount}"), "showlegend": True, "meta": {"detail": amount}}


def figure(traces: Sequence[Trace], x: dict[str, Any], y: dict[str, Any], revision: str, **more: Any) -> dict[str, Any]:
    """What the user has hidden or zoomed stays so until `revision` changes."""
    layout = {
        "font": {"family": FONT, "size": 14, "color": INK},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "margin": {"l": 8, "r": 14, "t": 8, "b": 8},
        "showlegend": False,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": INK, "bordercolor": INK, "font": {"family": FONT, "color": "#fff"}, "align": "left"},
        "xaxis": x,
        "yaxis": y,
        "uirevision": revision,
        **more,
    }
    return {"data": [trace for trace in traces if trace["x"]], "layout": layout}


def chart(name: str, drawn: dict[str, Any], summary: str, least_height: int = 0) -> Node:
    """Fills the rest of its view. `summary` is read out in its place."""
    config: Any = {"displayModeBar": False, "showTips": False}
    graph = dcc.Graph(id=f"chart-{name}", figure=drawn, config=config, responsive=True)
    layers = [graph, Widget("ChartLayer")]
    described: dict[str, Any] = {"aria-label": summary}
    return html.Div(layers, className="chart", role="img", style={"minHeight": least_height}, key=name, **described)


def enlarge_charts(node: Node, factor: float) -> None:
    """Plotly lays a chart out by the sizes in its figure, which a style sheet cannot reach."""
    if isinstance(node, dcc.Graph):
        graph: Any = node
        graph.figure = _enlarged(graph.figure, factor)
    elif isinstance(node, list | tuple):
        for child in node:
            enlarge_charts(child, factor)
    elif hasattr(node, "children"):
        enlarge_charts(node.children, factor)


def _enlarged(value: Any, factor: float, key: str = "") -> Any:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return [_enlarged(item, factor) for item in value]
    if not isinstance(value, dict):
        return value
    if key.endswith("font") and isinstance(value.get("size"), int | float):
        return {**value, "size": round(value["size"] * factor)}
    return {name: _enlarged(item, factor, name) for name, item in value.items()}


def dot(point: Point, colour: str, name: str = "") -> Trace:
    return {
        **lines([[point]], colour, name),
        "mode": "markers",
        "marker": {"size": 11, "color": colour},
        "cliponaxis": False,
    }


def box(left: float, right: float, bottom: float, top: float) -> list[Point]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def stacked(
    plots: Sequence[tuple[Sequence[Trace], dict[str, Any]]], x: dict[str, Any], revision: str
) -> dict[str, Any]:
    """Plots one above another, each with its y axis, over the same x axis."""
    gap, traces, axes = 0.08, [], {}
    height = (1 - gap * (len(plots) - 1)) / len(plots)
    for place, (own, y) in enumerate(plots):
        suffix, top = str(place + 1) if place else "", 1 - place * (height + gap)
        bare = {} if place == len(plots) - 1 else {"title": None, "showticklabels": False}
        axes[f"xaxis{suffix}"] = x | bare | {"anchor": f"y{suffix}"}
        axes[f"yaxis{suffix}"] = y | {"anchor": f"x{suffix}", "domain": [max(top - height, 0), top]}
        traces += [trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"} for trace in own]
    return figure(traces, axes.pop("xaxis"), axes.pop("yaxis"), revision, dragmode=False, **axes)
