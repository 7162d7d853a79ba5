import json
from itertools import pairwise
from unittest.mock import patch

from plotly.io.json import to_json_plotly

from simlab.files.casefile import write_json
from simlab.ui.context import Context
from simlab.ui.tabs.what_if import refining, sweep
from simlab.ui.view import View
from tests.markets import generator, load, market

UNITS = generator("Big", "A", (100, 20), startup_cost=1000), generator("Small", "A", (100, 45))
CASE = market(*UNITS, load("D", "A", fixed_mw=30), settings={"commitment": True})


def drawn(**view):
    found = []
    panel = to_json_plotly(sweep.render(Context(View(**view), CASE)))
    json.loads(panel, object_hook=lambda each: found.append(each) or each)
    return found


def curves(found):
    return [(each["x"], each["y"]) for each in found if each.get("mode") == "lines"]


@patch.object(refining, "ROUND_SECONDS", 0.0)
@patch.object(refining, "read_cache", lambda question, size, compute: compute())
def test_rounds_that_share_nothing_end_at_the_whole_sweep_and_never_draw_a_step_as_a_slope():
    text, rounds, draft = write_json(CASE).decode(), 0, json.dumps({"key": "another", "draft": 7})
    while draft:
        found = drawn(case=text, options={refining.OPTION: draft})
        draft, rounds = next((each["draft"] for each in found if "draft" in each), None), rounds + 1
        for _, prices in curves(found)[:1]:
            assert all(None in pair or pair[0] == pair[1] for pair in pairwise(prices))
    assert rounds > 10 and curves(found) == curves(drawn())
