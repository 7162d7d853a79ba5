"""Small plots for the inspector, drawn as plain SVG because a full chart would slow every edit."""

from collections.abc import Sequence
from typing import Any

from dash import html

from simlab.text import number
from simlab.ui.parts.widgets import Node, Widget

Point = tuple[float, float]
Mark = dict[str, Any]


def area(points: Sequence[Point], colour: str, opacity: float = 0.3) -> Mark:
    return {"shape": "area", "points": points, "colour": colour, "opacity": opacity}


def line(points: Sequence[Point], colour: str = "", *, dashed: bool = False, label: str = "") -> Mark:
    return {"shape": "line", "points": points, "colour": colour, "dashed": dashed, "label": label}


def dot(point: Point, colour: str = "", label: str = "") -> Mark:
    return {"shape": "dot", "points": [point], "colour": colour, "label": label}


def figure(title: str, marks: Sequence[Mark], x_unit: str, y_unit: str) -> Node:
    """A sketch as wide as the inspector, which can be saved as a picture."""
    named: dict[str, Any] = {"data-view": title}
    picture = sketch(marks, x_unit, y_unit, title, (310, 170))
    return html.Div([picture, Widget("ExportButtons")], className="figure-wide", **named)


def sketch(marks: Sequence[Mark], x_unit: str, y_unit: str, description: str, size: Point = (170, 104)) -> Node:
    """Each axis runs from zero, or from the lowest value if that is negative, and is marked at its ends."""
    axes = []
    for axis in (0, 1):
        values = [0.0, *(point[axis] for mark in marks for point in mark["points"])]
        low, high = min(values), max(values)
        axes.append([[end, number(end, 0 if abs(end) >= 100 else 2)] for end in (low, high if high > low else low + 1)])
    return Widget("Sketch", marks=list(marks), x=axes[0], y=axes[1], units=[x_unit, y_unit], size=size, alt=description)
