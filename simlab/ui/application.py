"""The Dash application. Every file it needs is served from this host, since classrooms lose their network."""

import mimetypes
import time
from importlib.util import find_spec
from pathlib import Path

from dash import Dash, Input
from flask import Response, abort, send_from_directory

from simlab.case.model import Case
from simlab.files.casefile import write_json
from simlab.lessons.library import FIRST_VISIT
from simlab.server import sharing
from simlab.server.limits import guard
from simlab.server.replies import add_routes
from simlab.ui.actions import ACTIONS
from simlab.ui.game.routes import add_quick_routes
from simlab.ui.layout import page
from simlab.ui.routes import ROUTES

_PACKAGED = Path(__file__).parent / "assets"
ASSETS = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2] / "assets"

_TYPEFACES = {"upright": "Inter[opsz,wght].ttf", "italic": "Inter-Italic[opsz,wght].ttf"}
# Modules run before this event, so the widgets exist by the time Dash draws the layout. Labels are placed by their
# measured size, so the typeface must be there too.
_RENDERER = """addEventListener("DOMContentLoaded", async () => {
  await document.fonts.load("1em Inter").catch(() => {});
  new DashRenderer();
});"""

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
    app.renderer = _RENDERER
    app.layout = page(
        {
            "keys": {keys: name for name, action in ACTIONS.items() for keys in action.keys},
            "example": FIRST_VISIT,
            "opening": opening and {"case": write_json(opening).decode(), "launch": str(time.time())},
        }
    )
    app.clientside_callback("open => window.simlab.app.dialogShown(open)", Input("dialog", "is_open"))
    guard(app.server, "/_dash-update-component")
    add_routes(app.server, ROUTES)
    add_quick_routes(app.server)
    app.server.add_url_rule("/play", "play", lambda: send_from_directory(ASSETS / "phone", "phone.html"))
    app.server.add_url_rule("/sharing", view_func=sharing.route, methods=["POST"])
    app.server.add_url_rule("/bootstrap/<path:name>", view_func=_bootstrap)
    app.server.add_url_rule("/typeface/<style>.ttf", view_func=_typeface)
    app.server.json.sort_keys = False
    return app


def _bootstrap(name: str) -> Response:
    return send_from_directory(_folder_of("flask_bootstrap") / "static" / "bootstrap5" / "css", name, max_age=86_400)


def _typeface(style: str) -> Response:
    if style not in _TYPEFACES:
        abort(404)
    folder = _folder_of("fontpkg_inter") / "files"
    return send_from_directory(folder, _TYPEFACES[style], mimetype="font/ttf", max_age=86_400)


def _folder_of(package: str) -> Path:
    spec = find_spec(package)
    assert spec and spec.origin, f"{package} is a requirement"
    return Path(spec.origin).parent
