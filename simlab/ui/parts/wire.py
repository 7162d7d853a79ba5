"""Answers and components as JSON, for the browser."""

import json
from typing import Any

from plotly.io.json import to_json_plotly

_BOOKKEEPING = {"available_properties", "available_wildcard_properties"}


def to_json(value: Any) -> bytes:
    try:
        return json.dumps(value, default=_component, allow_nan=False, separators=(",", ":")).encode()
    except (ValueError, AttributeError):  # Plotly's encoder is several times slower, but takes NaN and arrays.
        return to_json_plotly(value, engine="json").encode()


def _component(component: Any) -> dict[str, Any]:
    """Dash's own way asks a component for each property that it might have."""
    described = {"type": component._type, "namespace": component._namespace}
    props = {name: value for name, value in vars(component).items() if name[0] != "_" and name not in _BOOKKEEPING}
    return described | {"props": props}
