"""The Dash application. Every file it needs is served from this host, since classrooms lose their network."""

import gc
import mimetypes
from contextlib import nullcontext
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from dash import Dash
from flask import Flask, Response, send_from_directory

from simlab.case.model import Case
from simlab.files.casefile import write_json
from simlab.lessons.examples import FIRST_VISIT
from simlab.ui import callbacks
from simlab.ui.actions import ACTIONS
from simlab.ui.layout import page
from simlab.ui.turns import in_turn

_PACKAGED = Path(__file__).parent / "assets"
ASSETS = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2] / "assets"

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/icon.svg">{%css%}</head>
<body>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body>
</html>"""


def create_app(opening: Case | None = None, launch: str = "") -> Dash:
    """Each browser opens `opening` once for this `launch`, so that a reload keeps the visitor's edits."""
    # Windows takes these from its registry, where they are often wrong.
    for suffix, kind in ((".mjs", "text/javascript"), (".js", "text/javascript"), (".css", "text/css")):
        mimetypes.add_type(kind, suffix)
    app = Dash(
        "simlab",
        title="SimLab",
        update_title="",
        index_string=_PAGE,
        assets_folder=str(ASSETS),
        assets_ignore=r"^(?!main\.mjs$).*\.mjs$",
        external_stylesheets=["bootstrap/bootstrap.min.css", "bootstrap/font/bootstrap-icons.min.css"],
        prevent_initial_callbacks=True,
    )
    # Modules run before this event, so the widgets exist by the time Dash draws the layout.
    app.renderer = "addEventListener('DOMContentLoaded', () => new DashRenderer(window.simlab.hooks));"
    app.layout = page(
        {
            "keys": {keys: name for name, action in ACTIONS.items() for keys in action.keys},
            "example": FIRST_VISIT,
            "opening": opening and {"case": write_json(opening).decode(), "launch": launch},
        }
    )
    callbacks.register(app)
    app.server.add_url_rule("/bootstrap/<path:name>", view_func=_bootstrap)
    app.server.json.sort_keys = False
    return app


def hosted(opening: Case | None = None, launch: str = "") -> Flask:
    """The app for a process that does nothing else, so that the interpreter can be tuned for it."""
    server: Flask = create_app(opening, launch).server
    respond = server.wsgi_app

    def respond_in_turn(environ: dict[str, Any], start_response: Any) -> Any:
        with in_turn() if environ["REQUEST_METHOD"] == "POST" else nullcontext():
            return respond(environ, start_response)

    server.wsgi_app = respond_in_turn  # type: ignore[method-assign]
    # A collection stops every user. Leave the libraries out of the full one, and make it rare and the others short.
    gc.freeze()
    gc.set_threshold(5_000, 1, 120)
    return server


def _bootstrap(name: str) -> Response:
    spec = find_spec("flask_bootstrap")
    assert spec and spec.origin, "Bootstrap-Flask is a requirement"
    return send_from_directory(Path(spec.origin).parent / "static" / "bootstrap5" / "css", name, max_age=86_400)
