"""SimLab's own case file: JSON."""

import json
from typing import Any

from simlab import watch
from simlab.case.limits import MAX_COMPONENTS
from simlab.case.model import PLURAL, Case
from simlab.case.read import case_from_dict
from simlab.case.values import shown
from simlab.errors import CaseError
from simlab.files.decode import decode
from simlab.files.guards import SMALLER_CASE, check_nesting, too_many

_encode = json.JSONEncoder(ensure_ascii=False).encode


def read_json(content: bytes) -> Case:
    data = parse_json(decode(content))
    watch.current().check()
    return case_from_dict(data)


def parse_json(text: str) -> Any:
    if not text.strip():
        raise CaseError("The file is empty. Choose a saved case.")
    check_nesting(text)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        where = f"The file is not valid JSON at line {error.lineno}, column {error.colno}"
        raise CaseError(_remedy(error), where) from None
    except CaseError:
        raise
    except ValueError:
        raise CaseError("The file holds a number with thousands of digits. Shorten it.") from None


def write_json(case: Case) -> bytes:
    """One component to a line, so that files read well and compare well."""

    def dump(key: str, value: Any) -> str:
        if key not in (*PLURAL.values(), "stages"):
            return _encode(value)
        return "[\n    " + ",\n    ".join(map(_encode, value) if key == "stages" else value) + "\n  ]"

    data = case.as_data(lambda part: part.json_text)
    lines = ",\n".join(f'  "{key}": {dump(key, value)}' for key, value in data.items())
    return f"{{\n{lines}\n}}\n".encode()


def _remedy(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if rest.startswith(("//", "/*", "#")):
        return 'JSON has no comments. Remove this one, or move it to "description".'
    if rest.startswith("```"):
        return "The ``` lines of a code block are not part of a case. Remove them."
    if "trailing comma" in error.msg or before.endswith(",") and rest.startswith(("}", "]")):
        return "A comma comes just before a closing bracket. Remove it."
    return f"{error.msg.removesuffix(' at')}. Check the commas, quotes and brackets there."


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > MAX_COMPONENTS:
        raise too_many("An object in the file", MAX_COMPONENTS, "fields", SMALLER_CASE)
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            owner = f" in {shown(found['id'])}" if "id" in found else ""
            raise CaseError(f"The field {shown(key)} is given twice{owner}. Remove one.")
        found[key] = value
    return found
