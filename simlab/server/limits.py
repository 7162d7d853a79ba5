"""What a request must look like. One that is too large or malformed gets a sentence, and never reaches a panel."""

import json
from collections.abc import Mapping
from typing import Any

from flask import Flask, Response, request
from werkzeug.exceptions import BadRequest, HTTPException, RequestEntityTooLarge

from simlab.files.guards import MAX_FILE_BYTES

MAX_REQUEST_BYTES = 4 * MAX_FILE_BYTES
"""Room for the open case, and a file to replace it in base 64."""

_VIEW: dict[str, type | tuple[type, ...]] = {
    "case": str,
    "period": int,
    "selection": list,
    "sent": (int, float),
    **dict.fromkeys(("options", "defaults", "experiment", "lesson", "previous", "status"), dict),
    **dict.fromkeys(("tab", "dialog"), str),
}


def guard(server: Flask) -> None:
    server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    server.register_error_handler(BadRequest, _refusal)
    server.register_error_handler(RequestEntityTooLarge, _refusal)


def malformed(what: str) -> BadRequest:
    return BadRequest(f"The request is malformed: {what}. Reload the page.")


def body() -> dict[str, Any]:
    try:
        data = json.loads(request.get_data())
    except (ValueError, RecursionError):
        raise malformed("it is not JSON") from None
    if not isinstance(data, dict):
        raise malformed("it is not an object")
    return data


def part(data: Mapping[str, Any], key: str, kind: type) -> Any:
    if not isinstance(data.get(key), kind):
        raise malformed(f'"{key}" is missing or of the wrong type')
    return data[key]


def checked_view(view: Any) -> dict[str, Any]:
    if not isinstance(view, dict):
        raise malformed('"view" is missing or of the wrong type')
    for key, kind in _VIEW.items():
        if view.get(key) is not None and not isinstance(view[key], kind):
            raise malformed(f'"{key}" is of the wrong type')
    for ref in view.get("selection") or ():
        if not (isinstance(ref, dict) and isinstance(ref.get("kind"), str) and isinstance(ref.get("id"), str)):
            raise malformed('"selection" does not list components')
    return view


def _refusal(error: HTTPException) -> Response:
    large = f"The request is over {MAX_REQUEST_BYTES // 1_000_000} MB, the most SimLab accepts. Use a smaller case."
    return Response(large if error.code == 413 else error.description, error.code, mimetype="text/plain")
