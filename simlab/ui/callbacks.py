"""Wiring only. An edit is answered first, so the diagram is painted before any panel is built."""

import json
import threading
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from dash import Dash, Input, Output, no_update
from flask import Response
from plotly.io.json import to_json_plotly
from pydantic import Base64Bytes, Field

from simlab.editing.desk import Typed
from simlab.errors import CaseError, SolveError
from simlab.files.tables.choices import Choices
from simlab.server import jobs
from simlab.server.limits import Malformed, guard, parsed
from simlab.ui.answer import answer, attempt_solve
from simlab.ui.context import Context
from simlab.ui.dialogs.preview import preview
from simlab.ui.dialogs.sheets import DIALOGS, dialog
from simlab.ui.downloads.files import download
from simlab.ui.edits import EDITS, Opening
from simlab.ui.parts.widgets import Node, note
from simlab.ui.regions import REGIONS, attempt_region, rendered
from simlab.ui.view import View

MAX_STREAMS = 48
"""Each holds one of the server's threads, and some must stay free for edits. A browser turned away asks again."""


class EditRequest(Typed):
    view: View
    edit: dict[str, Any] | None = None


class SurveyRequest(Typed):
    files: dict[str, Base64Bytes] = Field(min_length=1)
    choices: Choices


class DownloadRequest(Typed):
    view: View
    name: str


class FollowRequest(Typed):
    view: View
    region: str


def register(app: Dash) -> None:
    guard(app.server, "/_dash-update-component")
    streams = threading.BoundedSemaphore(MAX_STREAMS)

    # A plain route: Dash's own round trip takes longer than clearing a classroom's market and painting it.
    @app.server.post("/edit")
    def edit() -> Response:
        asked, change = parsed(EditRequest), None
        if asked.edit is not None:
            if (op := str(asked.edit.get("op"))) not in EDITS:
                raise Malformed("there is no such edit")
            change = parsed(EDITS[op], asked.edit)
        view = asked.view if isinstance(change, Opening) else _with_case(asked.view)
        return Response(json.dumps(answer(view, change)), mimetype="application/json")

    @app.server.post("/survey")
    def survey() -> Response:
        asked = parsed(SurveyRequest)
        try:
            found = jobs.finish(lambda: preview(asked.files, asked.choices))
        except SolveError as error:
            found = {"error": str(error)}
        return Response(json.dumps(found), mimetype="application/json")

    @app.server.post("/download")
    def file() -> Response:
        asked = parsed(DownloadRequest)
        return download(asked.name, _with_case(asked.view))

    @app.server.post("/follow")
    def follow() -> Response:
        asked = parsed(FollowRequest)
        region, view = asked.region, _with_case(asked.view)
        if region != "solve" and region not in REGIONS:
            raise Malformed("there is no such region")
        if not streams.acquire(blocking=False):
            return Response(jobs.BUSY, 503, mimetype="text/plain")
        headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
        response = Response(_progress(region, view), mimetype="application/x-ndjson", headers=headers)
        response.call_on_close(streams.release)
        return response

    for region in ("inspector", "sheet-view", "lesson"):
        outputs = Output(region, "children"), Output(f"{region}-slow", "data")
        app.callback(*outputs, Input(f"{region}-view", "data"))(partial(_draw, region))

    @app.callback(Output("dialog", "children"), Output("dialog", "is_open"), Input("dialog-view", "data"))
    def show_dialog(data: Any) -> tuple[Node, bool]:
        view = parsed(View, data)
        if not view.dialog:
            return no_update, False
        if view.dialog not in DIALOGS:
            raise Malformed("there is no such dialog")
        return _or_why_not(lambda: jobs.finish(lambda: rendered(dialog, view))), True

    app.clientside_callback("open => window.simlab.app.dialogShown(open)", Input("dialog", "is_open"))


def _with_case(view: View) -> View:
    if not view.case:
        raise Malformed("it has no case")
    return view


def _or_why_not(draw: Callable[[], Node]) -> Node:
    try:
        return draw()
    except SolveError as error:
        return note(str(error), "bad")


def _draw(region: str, data: Any) -> tuple[Node, Any]:
    view = parsed(View, data)
    if region == "lesson" and not view.lesson:
        return None, no_update
    job, done = attempt_region(region, _with_case(view))
    return (_or_why_not(job.result), no_update) if done else (no_update, view.sent)


def _progress(region: str, view: View) -> Iterator[str]:
    """A line of JSON every moment, and then the result."""
    solving = view.but(solved=True)
    while True:
        try:
            job, done = attempt_solve(Context(solving)) if region == "solve" else attempt_region(region, view)
        except CaseError:
            break  # Only a solve reads the case here, and its answer says what is wrong.
        if done:
            break
        yield json.dumps({"seconds": job.watch.elapsed, "limit": job.watch.search_seconds, "gap": job.watch.gap}) + "\n"
    result = answer(solving) if region == "solve" else _or_why_not(job.result)
    yield to_json_plotly({"result": result}) + "\n"
