"""The What if sweep of each part of the day-ahead example, round by round as the browser asks for it, in solves.

Times are processor time on the server, and include drawing the panel.
Run from the top of the project: python -m benchmarks.what_if
"""

import json
import time
import timeit
from functools import partial

from plotly.io.json import to_json_plotly

import simlab
from simlab.files.casefile import write_json
from simlab.lessons.library import examples
from simlab.ui.context import Context
from simlab.ui.tabs.what_if import refining, sweep
from simlab.ui.view import View


def next_draft(view):
    """Draw the panel, and return what its widget would send back; `None` once the sweep is whole."""
    found = []
    json.loads(to_json_plotly(sweep.render(Context(view))), object_hook=lambda each: found.append(each) or each)
    return next((each["draft"] for each in found if "draft" in each), None)


def main():
    case = examples()["day-ahead"]
    solve = min(timeit.repeat(partial(simlab.solve, case), timer=time.process_time, number=1, repeat=3))
    print(f"One solve {solve:.2f} s")
    opened = View(case=write_json(case).decode())
    assert Context(opened).cleared  # The diagram has it before any panel is drawn.
    for part in (*case.devices, *case.lines):
        view, times, began = opened.but(selection=[part.ref]), [], time.process_time()
        while view:
            draft = next_draft(view)
            times.append(time.process_time() - began)
            view = draft and view.but(options={refining.OPTION: draft})
        first = f"first points in {times[0]:.2f} s, {times[0] / solve:.1f} solves"
        print(f"{part.id:<14} {first}; whole in {times[-1]:4.1f} s and {len(times)} rounds")


if __name__ == "__main__":
    main()
