"""Rewrite what the docs take from descriptions in the code: `python -m docs.generate`."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from simlab.case import model
from simlab.case.fields import Field, fields_of, plain
from simlab.case.limits import MAX_MAGNITUDE
from simlab.case.values import record_schema
from simlab.rules.results import QUANTITIES
from simlab.text import precise

DOCS = Path(__file__).parent
TYPES = {"name": "text", "bus": "bus id", "party": "owner or id", "flag": "true or false", "blocks": "list of blocks"}


def current_files() -> dict[Path, str]:
    pages = {path: _filled(path.read_text("utf-8")) for path in (DOCS / "formats.md", DOCS / "results.md")}
    return pages | {DOCS / "case.schema.json": json.dumps(_case_schema(), ensure_ascii=False, indent=1) + "\n"}


def _filled(page: str) -> str:
    """Fill in what lies between `<!-- fields of Bus -->` or `<!-- quantities of bus -->` and `<!-- end -->`."""

    def table(found: re.Match[str]) -> str:
        rows = _fields(getattr(model, found[3])) if found[2] == "fields" else _quantities(found[3])
        return found[1] + "".join(f"| {' | '.join(row)} |\n" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]])

    return re.sub(r"(<!-- (fields|quantities) of (\w+) -->\n).*?(?=<!-- end -->)", table, page, flags=re.DOTALL)


def _quantities(kind: str) -> list[Sequence[str]]:
    rows = [(f"`{key}{'[]' * q.by_period}`", q.unit, f"{q.label}. {q.meaning}") for key, q in QUANTITIES[kind].items()]
    return [("Key", "Unit", "Meaning"), *rows]


def _record(owner: type) -> dict[str, Any]:
    schema = GenerateJsonSchema().generate(record_schema(owner, None))
    _describe(schema, owner)
    return schema


def _describe(schema: dict[str, Any], owner: type) -> None:
    for key, field in fields_of(owner).items():
        entry = schema["properties"][key]
        entry |= {"title": field.label, "description": f"{field.help} {field.unit and f'In {field.unit}.'}".strip()}
        if not field.required:
            entry["default"] = plain(field.default)
        if field.block:
            _describe(entry["anyOf"][0]["items"], field.block)


def _case_schema() -> dict[str, Any]:
    def optional(kind: str, **more: Any) -> dict[str, Any]:
        return {"type": [kind, "null"], **more}

    def closed(**properties: Any) -> dict[str, Any]:
        return optional("object", properties=properties, additionalProperties=False)

    numbers = optional("object", additionalProperties=optional("number"))
    changes = optional("object", additionalProperties={"type": "object"})
    schema, stage = _record(model.Case), _record(model.Stage)["properties"]
    schema["properties"] |= {
        "$schema": {"type": "string"},
        "format": {"const": model.FORMAT},
        "version": {"const": model.VERSION},
        "settings": _record(model.Settings) | optional("object"),
        **{model.PLURAL[kind]: optional("array", items=_record(owner)) for kind, owner in model.KINDS.items()},
        "loss_formula": closed(b=optional("object", additionalProperties=numbers), b0=numbers, b00=optional("number")),
        "stages": optional("array", items=closed(name=optional("string"), changes=changes, **stage)),
    }
    return {
        "$schema": GenerateJsonSchema.schema_dialect,
        "title": "SimLab case",
        **schema,
        "required": ["format", "version"],
    }


def _fields(owner: type) -> list[Sequence[str]]:
    rows: list[Sequence[str]] = [("Field", "Value", "Unit", "Default", "Meaning")]
    for key, field in fields_of(owner).items():
        default = "required" if field.required else f"`{json.dumps(plain(field.default))}`"
        rows.append(
            (f"`{key}`", _value(field), field.unit, default, f"{field.label}. {field.help} {field.only_words}".strip())
        )
    return rows


def _value(field: Field) -> str:
    if field.choices:
        return ", ".join(f"`{choice}`" for choice in field.choices)
    limits = (("≥", field.low), ("≤", field.high))
    bounds = [f"{sign} {precise(bound)}" for sign, bound in limits if abs(bound) < MAX_MAGNITUDE]
    return ", ".join([TYPES.get(field.type, field.type), *bounds])


if __name__ == "__main__":
    for path, text in current_files().items():
        path.write_text(text, "utf-8", newline="\n")
