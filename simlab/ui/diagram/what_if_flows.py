"""Flows that are not the market's own: those after an outage, and those of a transfer."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from simlab.case.model import Case, Line
from simlab.market.outcome import Cleared
from simlab.text import mw, number
from simlab.ui.diagram.scene import flowing, scene_of


def outage_scene(case: Case, cleared: Cleared, period: int, flows: Mapping[str, float], failed: Line) -> dict[str, Any]:
    """The same injections with one line out, against the emergency limits."""
    scene = scene_of(case, cleared, period, ranges=False)
    scene["caption"] = f"If {failed.ref.label} fails, against emergency limits"
    largest = max(map(abs, flows.values())) or 1.0
    for drawn, line in zip(scene["lines"], cleared.built.lines, strict=True):
        if line.id == failed.id:
            drawn["states"] = [{"text": "failed", "out": True}]
        elif (flow := flows.get(line.id)) is not None:
            limit = line.emergency_mw(period, flow)
            text = mw(abs(flow)) if math.isinf(limit) else f"{number(abs(flow))} / {mw(limit)}"
            state = flowing(flow, largest) | {"full": abs(flow) >= limit - 1e-6, "flow": mw(abs(flow)), "limit": ""}
            over = {"alert": f"overloaded by {mw(abs(flow) - limit)}"} if abs(flow) > limit + 1e-5 else {}
            drawn["states"] = [state | over | {"text": text + (" · full" if state["full"] and not over else "")}]
    return scene


def transfer_scene(case: Case, shares: Mapping[str, float], source: str, sink: str, period: int) -> dict[str, Any]:
    """The share of a transfer that each line carries, and nothing else."""
    scene = scene_of(replace(case, generators=(), loads=(), storage=(), contracts=(), positions=()), None, period)
    for drawn in scene["lines"]:
        if (share := shares.get(drawn["id"])) is not None:
            text = f"{number(100 * abs(share), 1)}%"
            drawn["states"] = [flowing(share, 1.0) | {"text": text, "flow": text, "limit": ""}]
    for bus in scene["buses"]:
        bus["states"] = [{"badge": {source: "1 MW in", sink: "1 MW out"}.get(bus["id"])}]
    return scene | {"results": True, "caption": f"Each line's share of a transfer from {source} to {sink}"}
