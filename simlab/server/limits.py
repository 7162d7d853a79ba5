"""A request that is too large or malformed gets a sentence, and goes no further."""

from typing import Any, TypeVar

from flask import Flask, Response, request
from pydantic import BaseModel, ValidationError
from werkzeug.exceptions import HTTPException

from simlab.files.guards import MAX_FILE_BYTES

Model = TypeVar("Model", bound=BaseModel)
MAX_REQUEST_BYTES = 4 * MAX_FILE_BYTES
"""Room for the open case, and a file to replace it in base 64."""
TOO_LARGE = f"The request is over {MAX_REQUEST_BYTES // 1_000_000} MB, the most SimLab accepts. Use a smaller case."

UNKNOWN = "it is not what this page sends"


class Malformed(Exception):
    """No page of ours sends such a request."""

    @property
    def sentence(self) -> str:
        return f"The request is malformed: {self}. Reload the page."


def guard(server: Flask, foreign_route: str) -> None:
    """`foreign_route` is a library's, which trusts the shape of its requests: whatever it fails on is malformed."""
    server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES

    @server.errorhandler(Exception)
    def refuse(error: Exception) -> Response | HTTPException:
        if (request.content_length or 0) > MAX_REQUEST_BYTES:
            return Response(TOO_LARGE, 413, mimetype="text/plain")
        if isinstance(error, Malformed) or request.method == "POST" and request.path.endswith(foreign_route):
            malformed = error if isinstance(error, Malformed) else Malformed(UNKNOWN)
            return Response(malformed.sentence, 400, mimetype="text/plain")
        if isinstance(error, HTTPException):
            return error
        raise error


def parsed(model: type[Model], data: Any) -> Model:
    """From a request's body, or from a part of one that is already read."""
    try:
        return model.model_validate_json(data) if isinstance(data, bytes) else model.model_validate(data)
    except ValidationError as failure:
        place = ".".join(map(str, failure.errors()[0]["loc"]))
        raise Malformed(f'"{place}" is missing or wrong' if place else UNKNOWN) from None
