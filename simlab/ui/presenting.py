"""Larger type in charts, for presenting."""

from typing import Any

from dash import dcc

from simlab.ui.parts.widgets import Node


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
