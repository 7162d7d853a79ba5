"""What presenting changes in the parts of the page that Python draws."""

from collections.abc import Mapping
from typing import Any

from dash import dcc

from simlab.ui.parts.widgets import Node


def is_concealed(view: Mapping[str, Any]) -> bool:
    """By the presenter, or by a lesson whose question the screen would answer."""
    return bool(view.get("concealed") or view.get("guessing"))


def as_shown(view: Mapping[str, Any]) -> Mapping[str, Any]:
    """While results are hidden a panel is given none, so it cannot let one slip."""
    return {**view, "solved": False, "experiment": None} if is_concealed(view) else view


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
