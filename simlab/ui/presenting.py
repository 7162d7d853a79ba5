"""What presenting changes in the parts of the page that Python draws."""

from collections.abc import Mapping
from typing import Any

from dash import dcc
from dash_ag_grid import AgGrid

from simlab.ui.widgets import Node

CHART_TYPE = 1.3
COLUMN_WIDTH = 1.3


def as_shown(view: Mapping[str, Any]) -> Mapping[str, Any]:
    """While results are hidden a panel is given none, so it cannot let one slip."""
    return {**view, "solved": False, "experiment": None} if view.get("concealed") else view


def enlarge(node: Node) -> None:
    """Charts and grids lay themselves out by sizes in pixels, which a style sheet cannot reach."""
    if isinstance(node, dcc.Graph):
        graph: Any = node
        graph.figure = _enlarged(graph.figure)
    elif isinstance(node, AgGrid):
        node.columnDefs = [
            column | {key: round(column[key] * COLUMN_WIDTH) for key in ("width", "minWidth") if key in column}
            for column in node.columnDefs
        ]
    elif isinstance(node, list | tuple):
        for child in node:
            enlarge(child)
    elif children := getattr(node, "children", None):
        enlarge(children)


def _enlarged(value: Any, key: str = "") -> Any:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return [_enlarged(item) for item in value]
    if not isinstance(value, dict):
        return value
    if key.endswith("font") and isinstance(value.get("size"), int | float):
        return {**value, "size": round(value["size"] * CHART_TYPE)}
    return {name: _enlarged(item, name) for name, item in value.items()}
