"""Wiring only. An edit is answered first, so the diagram is painted before any panel is built.

These are plain routes: Dash's own round trip takes longer than clearing a classroom's market and painting it.
"""

import json
from collections.abc import Callable, Generator
from contextlib import suppress
from typing import Any

from pydantic import Base64Bytes, Field

from simlab.editing.desk import Typed
from simlab.errors import CaseError, SolveError
from simlab.files.tables.choices import Choices
from simlab.lessons.library import FIRST_VISIT
from simlab.server import jobs
from simlab.server.limits import Malformed, parsed
from simlab.server.replies import NOT_YET, Replies, Reply, Route, plain
from simlab.ui.answer import answer, refusal, solving
from simlab.ui.context import Context
from simlab.ui.dialogs.preview import preview
from simlab.ui.dialogs.sheets import DIALOGS
from simlab.ui.downloads.files import download
from simlab.ui.edits import EDITS, Opening
from simlab.ui.game.routes import GAME_ROUTES
from simlab.ui.parts.widgets import note
from simlab.ui.parts.wire import to_json
from simlab.ui.regions import REGIONS, drawing, rendered
from simlab.ui.view import View

STREAM = {"Content-Type": "application/x-ndjson", "Cache-Control": "no-store", "X-Accel-Buffering": "no"}
REPORT_EVERY = 4
"""Of the times that a stream looks at its work."""


class EditRequest(Typed):
    view: View
    edit: dict[str, Any] | None = None


class SurveyRequest(Typed):
    files: dict[str, Base64Bytes] = Field(min_length=1)
    choices: Choices


class DownloadRequest(Typed):
    view: View
    name: str


class RegionRequest(Typed):
    view: View
    region: str


def edit(body: bytes) -> Replies:
    asked, change = parsed(EditRequest, body), None
    if asked.edit is not None:
        if (op := str(asked.edit.get("op"))) not in EDITS:
            raise Malformed("there is no such edit")
        change = parsed(EDITS[op], asked.edit)
    view = asked.view if isinstance(change, Opening) else _with_case(asked.view)
    answered = yield from _finished(lambda: answer(view, change), refusal)
    yield Reply(to_json(answered), slow=bool(answered.get("pending")))


def survey(body: bytes) -> Replies:
    asked = parsed(SurveyRequest, body)
    found = yield from _finished(lambda: preview(asked.files, asked.choices), refusal)
    yield Reply(to_json(found))


def file(body: bytes) -> Replies:
    asked = parsed(DownloadRequest, body)
    view = _with_case(asked.view)
    reply = yield from _finished(lambda: download(asked.name, view), lambda words: plain(words, 422))
    yield reply


def draw(body: bytes) -> Replies:
    """A region's content, or word that it is slow and must be followed."""
    asked = parsed(RegionRequest, body)
    job, done = jobs.attempt(*_drawing(asked))
    yield Reply(to_json({"result": _result(job, _bad_note)} if done else {"pending": True}), slow=not done)


def follow(body: bytes) -> Replies:
    """A line of JSON every moment, and then the result."""
    asked = parsed(RegionRequest, body)
    if asked.region != "solve":
        job = yield from _reporting(_drawing(asked))
        result = _result(job, _bad_note)
    else:
        view = _with_case(asked.view).but(solved=True)
        with suppress(CaseError):  # The answer says what is wrong with the case.
            yield from _reporting(solving(Context(view)))
        result = yield from _finished(lambda: answer(view), refusal)
    yield Reply(to_json({"result": result}) + b"\n", headers=STREAM)


ROUTES: dict[str, Route] = {
    "/edit": edit,
    "/survey": survey,
    "/download": file,
    "/draw": draw,
    "/follow": follow,
    **GAME_ROUTES,
}


def warm_up() -> None:
    """Do once what a first visit does, so that a new worker is as quick as an old one."""
    opened = answer(View(), parsed(EDITS["example"], {"op": "example", "key": FIRST_VISIT}))
    to_json(rendered(REGIONS["sheet-view"], View(case=opened.get("case", ""))))


def _with_case(view: View) -> View:
    if not view.case:
        raise Malformed("it has no case")
    return view


def _drawing(asked: RegionRequest) -> jobs.Task:
    if asked.region not in REGIONS:
        raise Malformed("there is no such region")
    if asked.region == "dialog" and asked.view.dialog not in DIALOGS:
        raise Malformed("there is no such dialog")
    return drawing(asked.region, _with_case(asked.view))


def _bad_note(words: str) -> Any:
    return note(words, "bad")


def _result(job: jobs.Job, why_not: Callable[[str], Any]) -> Any:
    try:
        return job.result()
    except SolveError as error:
        return why_not(str(error))


def _finished(work: Callable[[], Any], why_not: Callable[[str], Any]) -> Generator[Reply, None, Any]:
    """For work whose progress is not shown."""
    for job, done in jobs.pursue(object(), work):
        if done:
            return _result(job, why_not)
        yield NOT_YET


def _reporting(task: jobs.Task) -> Generator[Reply, None, Any]:
    """Gives the job once it is done."""
    for look, (job, done) in enumerate(jobs.pursue(*task)):
        if done:
            return job
        progress = {
            "seconds": job.watch.elapsed,
            "limit": job.watch.search_seconds,
            "gap": job.watch.gap,
            "best": job.watch.best,
        }
        line = json.dumps(progress).encode() + b"\n"
        yield NOT_YET if look % REPORT_EVERY else NOT_YET._replace(body=line, headers=STREAM)
