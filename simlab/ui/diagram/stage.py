"""The left pane: the diagram, and the controls around it."""

from typing import Any

from dash import html

from simlab.case.technology import PRESETS
from simlab.ui.actions import hint_of
from simlab.ui.parts.colours import TECHNOLOGY_COLOURS
from simlab.ui.parts.widgets import Node, Widget, command, named

TOOLS = ("bus", "generator", "load", "storage", "line")


def stage(boot: dict[str, Any]) -> Node:
    tools = [Widget("Tool", kind=kind, hint=f"{hint_of('add_' + kind)}: click, or drag into place") for kind in TOOLS]
    tools.insert(TOOLS.index("generator") + 1, Widget("Presets", presets=_presets()))
    toolbar = html.Div(tools, id="tools", role="toolbar", **named("Add a part"))
    zoom = html.Div([*map(command, ("zoom_out", "zoom_in", "fit")), Widget("LabelChooser")], id="zoom")
    top = html.Div([toolbar, Widget("RuleChips")], id="stage-top")
    canvas = html.Div([Widget("Diagram", boot=boot), zoom], id="stage-canvas")
    body = html.Div([canvas, Widget("Hint")], id="stage-body")
    return html.Section([top, body, Widget("PeriodBar")], id="stage", **named("Diagram"))


def _presets() -> list[dict[str, str]]:
    return [
        {"technology": key, "name": preset.name, "colour": TECHNOLOGY_COLOURS[key]} for key, preset in PRESETS.items()
    ]
