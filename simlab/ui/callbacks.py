"""Wiring only. An edit is answered first, so the diagram is painted before any panel is built."""

import json
from collections.abc import Iterator
from functools import partial
from typing import Any

from dash import Dash, Input, Output, no_update
from flask import Response, request
from plotly.io.json import to_json_plotly

from simlab.ui.context import Context
from simlab.ui.dialogs import dialog
from simlab.ui.downloads import download
from simlab.ui.editing import answer, attempt_solve
from simlab.ui.regions import attempt_region, rendered
from simlab.ui.widgets import Node

View = dict[str, Any]


def register(app: Dash) -> None:
    # A plain route: Dash's own round trip takes longer than clearing a classroom's market and painting it.
    @app.server.post("/edit")
    def edit() -> Response:
        return Response(json.dumps(answer(request.get_json())), mimetype="application/json")

    @app.server.post("/download")
    def file() -> Response:
        asked = request.get_json()
        return download(asked["name"], asked["view"])

    @app.server.post("/follow")
    def follow() -> Response:
        asked = request.get_json()
        headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
        return Response(_progress(asked["region"], asked["view"]), mimetype="application/x-ndjson", headers=headers)

    for region in ("inspector", "dock-body"):
        outputs = Output(region, "children"), Output(f"{region}-slow", "data")
        app.callback(*outputs, Input(f"{region}-view", "data"))(partial(_draw, region))

    @app.callback(Output("dialog", "children"), Output("dialog", "is_open"), Input("dialog-view", "data"))
    def show_dialog(view: View) -> tuple[Node, bool]:
        return (rendered(dialog, view), True) if view.get("dialog") else (no_update, False)

    app.clientside_callback("open => window.simlab.app.dialogShown(open)", Input("dialog", "is_open"))


def _draw(region: str, view: View) -> tuple[Node, Any]:
    job, done = attempt_region(region, view)
    return (job.result(), no_update) if done else (no_update, view["sent"])


def _progress(region: str, view: View) -> Iterator[str]:
    """A line of JSON every moment, and then the result."""
    while True:
        job, done = (
            attempt_solve(Context({**view, "solved": True})) if region == "solve" else attempt_region(region, view)
        )
        if done:
            break
        yield json.dumps({"seconds": job.watch.elapsed, "limit": job.watch.search_seconds, "gap": job.watch.gap}) + "\n"
    result = answer({"view": {**view, "solved": True}}) if region == "solve" else job.result()
    yield to_json_plotly({"result": result}) + "\n"
