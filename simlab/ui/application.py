"""The Dash application. Every file it needs is served from this host, since classrooms lose their network."""

import mimetypes
import time
from importlib.util import find_spec
from pathlib import Path

from dash import Dash
from flask import Response, send_from_directory

from simlab.case.model import Case
from simlab.files.casefile import write_json
from simlab.lessons.library import FIRST_VISIT
from simlab.ui import callbacks
from simlab.ui.actions import ACTIONS
from simlab.ui.layout import page

_PACKAGED = Path(__file__).parent / "assets"
ASSETS = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2] / "assets"

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/icon.svg">{%css%}</head>
<body>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body>
</html>"""


def create_app(opening: Case | None = None) -> Dash:
    """Each browser opens `opening` once for each launch, so that a reload keeps the visitor's edits."""
    # Windows takes these from its registry, where they are often wrong.
    for suffix, kind in ((".mjs", "text/javascript"), (".js", "text/javascript"), (".css", "text/css")):
        mimetypes.add_type(kind, suffix)
    app = Dash(
        "simlab",
        title="SimLab",
        update_title="",
        index_string=_PAGE,
        assets_folder=str(ASSETS),
        assets_ignore=r"^(?!main\.).*\.(mjs|css)$",
        external_stylesheets=["bootstrap/bootstrap.min.css", "bootstrap/font/bootstrap-icons.min.css"],
        prevent_initial_callbacks=True,
    )
    # Modules run before this event, so the widgets exist by the time Dash draws the layout.
    app.renderer = "addEventListener('DOMContentLoaded', () => new DashRenderer(window.simlab.hooks));"
    app.layout = page(
        {
            "keys": {keys: name for name, action in ACTIONS.items() for keys in action.keys},
            "example": FIRST_VISIT,
            "opening": opening and {"case": write_json(opening).decode(), "launch": str(time.time())},
        }
    )
    callbacks.register(app)
    app.server.add_url_rule("/bootstrap/<path:name>", view_func=_bootstrap)
    app.server.json.sort_keys = False
    return app


def _bootstrap(name: str) -> Response:
    spec = find_spec("flask_bootstrap")
    assert spec and spec.origin, "Bootstrap-Flask is a requirement"
    return send_from_directory(Path(spec.origin).parent / "static" / "bootstrap5" / "css", name, max_age=86_400)
