"""The left pane: the diagram, and the controls around it."""

from typing import Any

from dash import html

from simlab.ui.actions import hint_of
from simlab.ui.parts.widgets import Node, Widget, command, named

TOOLS = ("bus", "generator", "load", "storage", "line")


def stage(boot: dict[str, Any]) -> Node:
    tools = [Widget("Tool", kind=kind, hint=f"{hint_of('add_' + kind)}: click, or drag into place") for kind in TOOLS]
    toolbar = html.Div(tools, id="tools", role="toolbar", **named("Add a part"))
    zoom = html.Div([command(name) for name in ("zoom_out", "zoom_in", "fit")], id="zoom")
    top = html.Div([toolbar, Widget("RuleChips")], id="stage-top")
    canvas = html.Div([Widget("Diagram", boot=boot), zoom, Widget("Hint")], id="stage-canvas")
    return html.Section([top, canvas, Widget("PeriodBar")], id="stage", **named("Diagram"))
