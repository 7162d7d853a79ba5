"""Wiring only. An edit is answered first, so the diagram is painted before any panel is built."""

import json
import threading
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from dash import Dash, Input, Output, no_update
from dash.development.base_component import Component
from flask import Response, request
from plotly.io.json import to_json_plotly

from simlab.errors import CaseError, SolveError
from simlab.server import jobs
from simlab.server.limits import body, checked_view, guard, malformed, part
from simlab.ui.context import Context
from simlab.ui.dialogs.sheets import DIALOGS, dialog
from simlab.ui.downloads.files import download
from simlab.ui.editing import IncompleteEdit, answer, attempt_solve
from simlab.ui.parts.widgets import Node, note
from simlab.ui.regions import REGIONS, attempt_region, rendered

View = dict[str, Any]
MAX_STREAMS = 48
"""Each holds one of the server's threads, and some must stay free for edits. A browser turned away asks again."""


def register(app: Dash) -> None:
    guard(app.server)
    streams = threading.BoundedSemaphore(MAX_STREAMS)

    @app.server.before_request
    def check_callback() -> None:
        if request.method == "POST" and request.path.endswith("/_dash-update-component"):
            _check_callback(app, body())

    # A plain route: Dash's own round trip takes longer than clearing a classroom's market and painting it.
    @app.server.post("/edit")
    def edit() -> Response:
        checked_view((asked := body()).get("view"))
        if asked.get("edit") is not None:
            part(part(asked, "edit", dict), "op", str)
        try:
            return Response(json.dumps(answer(asked)), mimetype="application/json")
        except IncompleteEdit as error:
            raise malformed(str(error)) from None

    @app.server.post("/download")
    def file() -> Response:
        asked = body()
        return download(part(asked, "name", str), _with_case(asked.get("view")))

    @app.server.post("/follow")
    def follow() -> Response:
        asked = body()
        region, view = part(asked, "region", str), _with_case(asked.get("view"))
        if region != "solve" and region not in REGIONS:
            raise malformed("there is no such region")
        if not streams.acquire(blocking=False):
            return Response(jobs.BUSY, 503, mimetype="text/plain")
        headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
        response = Response(_progress(region, view), mimetype="application/x-ndjson", headers=headers)
        response.call_on_close(streams.release)
        return response

    for region in ("inspector", "dock-body", "lesson"):
        outputs = Output(region, "children"), Output(f"{region}-slow", "data")
        app.callback(*outputs, Input(f"{region}-view", "data"))(partial(_draw, region))

    @app.callback(Output("dialog", "children"), Output("dialog", "is_open"), Input("dialog-view", "data"))
    def show_dialog(view: View) -> tuple[Node, bool]:
        if not view.get("dialog"):
            return no_update, False
        if view["dialog"] not in DIALOGS:
            raise malformed("there is no such dialog")
        return _or_why_not(lambda: jobs.finish(lambda: rendered(dialog, view))), True

    app.clientside_callback("open => window.simlab.app.dialogShown(open)", Input("dialog", "is_open"))


def _with_case(view: Any) -> View:
    part(checked := checked_view(view), "case", str)
    return checked


def _check_callback(app: Dash, asked: dict[str, Any]) -> None:
    """Dash trusts the shape of its own requests. Each of ours has one input, a view."""
    inputs, output = part(asked, "inputs", list), part(asked, "output", str)
    if "callback" not in app.callback_map.get(output, ()) or len(inputs) != 1 or not isinstance(inputs[0], dict):
        raise malformed("there is no such panel")
    part(asked, "outputs", list)
    checked_view(inputs[0].get("value"))


def _or_why_not(draw: Callable[[], Node]) -> Node:
    try:
        return as_data(draw())
    except SolveError as error:
        return note(str(error), "bad")


def as_data(node: Any) -> Any:
    """What Dash would send, made faster: it looks for every property that each component could have."""
    if isinstance(node, list | tuple):
        return [as_data(each) for each in node]
    if not isinstance(node, Component):
        return node
    props = {key: as_data(value) for key, value in vars(node).items() if not key.startswith(("_", "available_"))}
    return {"props": props, "type": node._type, "namespace": node._namespace}


def _draw(region: str, view: View) -> tuple[Node, Any]:
    if region == "lesson" and not view.get("lesson"):
        return None, no_update
    job, done = attempt_region(region, _with_case(view))
    return (_or_why_not(job.result), no_update) if done else (no_update, view.get("sent"))


def _progress(region: str, view: View) -> Iterator[str]:
    """A line of JSON every moment, and then the result."""
    while True:
        try:
            job, done = (
                attempt_solve(Context({**view, "solved": True})) if region == "solve" else attempt_region(region, view)
            )
        except CaseError:
            break  # Only a solve reads the case here, and its answer says what is wrong.
        if done:
            break
        yield json.dumps({"seconds": job.watch.elapsed, "limit": job.watch.search_seconds, "gap": job.watch.gap}) + "\n"
    result = answer({"view": {**view, "solved": True}}) if region == "solve" else _or_why_not(job.result)
    yield to_json_plotly({"result": result}) + "\n"
