"""A request that is too large or malformed gets a sentence, and goes no further."""

from typing import Any, TypeVar

from flask import Flask, Response, request
from pydantic import BaseModel, ValidationError
from werkzeug.exceptions import HTTPException

from simlab.files.guards import MAX_FILE_BYTES

Model = TypeVar("Model", bound=BaseModel)
MAX_REQUEST_BYTES = 4 * MAX_FILE_BYTES
"""Room for the open case, and a file to replace it in base 64."""


UNKNOWN = "it is not what this page sends"


class Malformed(Exception):
    """No page of ours sends such a request."""


def guard(server: Flask, foreign_route: str) -> None:
    """`foreign_route` is a library's, which trusts the shape of its requests: whatever it fails on is malformed."""
    server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES

    @server.errorhandler(Exception)
    def refuse(error: Exception) -> Response | HTTPException:
        if (request.content_length or 0) > MAX_REQUEST_BYTES:
            words = f"The request is over {MAX_REQUEST_BYTES // 1_000_000} MB, the most SimLab accepts."
            return Response(f"{words} Use a smaller case.", 413, mimetype="text/plain")
        if isinstance(error, Malformed) or request.method == "POST" and request.path.endswith(foreign_route):
            what = error if isinstance(error, Malformed) else UNKNOWN
            return Response(f"The request is malformed: {what}. Reload the page.", 400, mimetype="text/plain")
        if isinstance(error, HTTPException):
            return error
        raise error


def parsed(model: type[Model], data: Any = ...) -> Model:
    """The data, or else the request's body."""
    try:
        return model.model_validate_json(request.get_data()) if data is ... else model.model_validate(data)
    except ValidationError as failure:
        place = ".".join(map(str, failure.errors()[0]["loc"]))
        raise Malformed(f'"{place}" is missing or wrong' if place else UNKNOWN) from None
