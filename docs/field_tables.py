"""Rewrite the field tables of formats.md from the fields' descriptions: `python -m docs.field_tables`."""

import json
import re
from pathlib import Path

from simlab.case import model
from simlab.case.fields import Field, fields_of, plain
from simlab.case.limits import MAX_MAGNITUDE
from simlab.text import precise

PAGE = Path(__file__).with_name("formats.md")
TYPES = {"name": "text", "bus": "bus id", "flag": "true or false", "blocks": "list of blocks"}


def with_current_tables(page: str) -> str:
    """Fill in what lies between each `<!-- fields of Bus -->` and the next `<!-- end -->`."""
    marked = re.compile(r"(<!-- fields of (\w+) -->\n).*?(?=<!-- end -->)", re.DOTALL)
    return marked.sub(lambda found: found[1] + _table(getattr(model, found[2])), page)


def _table(owner: type) -> str:
    rows = [("Field", "Value", "Unit", "Default", "Meaning"), ("---",) * 5]
    for key, field in fields_of(owner).items():
        default = "required" if field.required else f"`{json.dumps(plain(field.default))}`"
        only = f" {field.line_kind.upper()} only." if field.line_kind else ""
        rows.append((f"`{key}`", _value(field), field.unit, default, f"{field.label}. {field.help}{only}"))
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def _value(field: Field) -> str:
    if field.choices:
        return ", ".join(f"`{choice}`" for choice in field.choices)
    limits = (("≥", field.low), ("≤", field.high))
    bounds = [f"{sign} {precise(bound)}" for sign, bound in limits if abs(bound) < MAX_MAGNITUDE]
    return ", ".join([TYPES.get(field.type, field.type), *bounds])


if __name__ == "__main__":
    PAGE.write_text(with_current_tables(PAGE.read_text("utf-8")), "utf-8", newline="\n")
