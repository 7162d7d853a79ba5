"""The games that come with SimLab. Each file is a plan, with its case written out."""

import json
from functools import cache
from pathlib import Path

from simlab.case.read import case_from_dict
from simlab.files.casefile import write_json
from simlab.game.plan import Plan


@cache
def ready_games() -> dict[str, Plan]:
    found = {}
    for path in sorted(Path(__file__).parent.glob("games/*.json")):
        data = json.loads(path.read_text(encoding="utf-8"))
        text = write_json(case_from_dict(data["case"])).decode()
        found[path.stem.partition("-")[2]] = Plan.model_validate(data | {"case": text})
    return found
