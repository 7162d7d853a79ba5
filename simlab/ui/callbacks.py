"""Wiring only. An edit is answered first, so the diagram is painted before any panel is built."""

import json
import logging
from collections.abc import Callable
from typing import Any

from dash import Dash, Input, Output, no_update
from flask import Response, request

from simlab.errors import CaseError, SolveError
from simlab.ui.context import Context
from simlab.ui.dialogs import dialog
from simlab.ui.dock import dock
from simlab.ui.editing import UNEXPECTED, answer
from simlab.ui.inspector import inspector
from simlab.ui.widgets import Node, note

View = dict[str, Any]


def register(app: Dash) -> None:
    # A plain route: Dash's own round trip takes longer than clearing a classroom's market and painting it.
    @app.server.post("/edit")
    def edit() -> Response:
        return Response(json.dumps(answer(request.get_json())), mimetype="application/json")

    @app.callback(Output("inspector", "children"), Input("inspector-view", "data"))
    def show_inspector(view: View) -> Node:
        return rendered(inspector, view)

    @app.callback(Output("dock-body", "children"), Input("dock-view", "data"))
    def show_dock(view: View) -> Node:
        return rendered(dock, view)

    @app.callback(Output("dialog", "children"), Output("dialog", "is_open"), Input("dialog-view", "data"))
    def show_dialog(view: View) -> tuple[Node, bool]:
        return (rendered(dialog, view), True) if view.get("dialog") else (no_update, False)

    app.clientside_callback("open => window.simlab.app.dialogShown(open)", Input("dialog", "is_open"))


def rendered(render: Callable[[Context], Node], view: View) -> Node:
    """A failure replaces the panel, which would otherwise go on showing old numbers."""
    try:
        return render(Context(view))
    except (CaseError, SolveError) as error:
        return note(str(error), "bad")
    except Exception:
        logging.getLogger(__name__).exception("A panel failed")
        return note(UNEXPECTED, "bad")
