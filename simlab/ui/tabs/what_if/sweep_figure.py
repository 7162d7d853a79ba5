"""A sweep as a chart: one plot for each unit, one above another, with the present value marked."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from simlab.editing.address import Address, field_at, value_at
from simlab.studies.sweep.inputs import input_name
from simlab.studies.sweep.outputs import Output
from simlab.studies.sweep.trace import Sweep
from simlab.text import number, precise
from simlab.ui.context import Context
from simlab.ui.parts.charts import Point, Trace, dot, escape, lines, stacked, unit_axis
from simlab.ui.parts.colours import DANGER, MUTED, PALETTE, faded


def sweep_figure(
    context: Context,
    found: Sweep,
    address: Address,
    outputs: list[Output],
    low: float,
    high: float,
    *,
    refining: bool = False,
) -> dict[str, Any]:
    """While it is `refining`, no line crosses a stretch that could hide a step."""
    unknown = found.unsettled if refining else ()
    field, now = field_at(context.case, address), value_at(context.case, address)
    units, marked = list(dict.fromkeys(output.unit for output in outputs)), now is not None and low <= now <= high
    across, currency = input_name(context.case, address), context.case.currency
    plots = []
    shapes: list[dict[str, Any]] = []
    notes: list[dict[str, Any]] = []
    for place, unit in enumerate(units):
        x, y = (f"{letter}{place + 1 if place else ''}" for letter in "xy")
        tall = {"xref": x, "yref": f"{y} domain", "y0": 0, "y1": 1}
        for first, last in (ends for ends in found.infeasible if ends[0] < ends[1] or not refining):
            shade = {"fillcolor": faded(DANGER, 0.12), "line": {"width": 0}}
            shapes.append({"type": "rect", "x0": first, "x1": last, **tall, **shade})
            words = {"text": "Infeasible", "font": {"color": DANGER}, "showarrow": False}
            narrow = (last - first) / (high - low) < 0.2
            notes.append(
                {
                    **words,
                    "xref": x,
                    "yref": f"{y} domain",
                    "x": (first + last) / 2,
                    "y": 0.5,
                    "textangle": -90 * narrow,
                }
            )
        if marked:
            shapes.append({"type": "line", "x0": now, "x1": now, **tall, "line": {"color": MUTED, "width": 1.5}})
        traces = []
        for n, output in enumerate(outputs):
            if output.unit == unit:
                traces += _curve(context, found, n, output, unknown, whole=field.type == "integer")
                if marked and context.cleared and (value := output.read(context.cleared, context.period)) is not None:
                    traces.append(dot((now, value), PALETTE[n]))
        plots.append((traces, unit_axis(unit, currency, nticks=5, rangemode="tozero" if unit != "$" else "normal")))
    drawn = stacked(
        plots, unit_axis(field.unit, currency, across, range=[low, high]), repr((address, low, high, outputs))
    )
    drawn["layout"] |= {"shapes": shapes, "annotations": notes}
    return drawn


def sweep_finding(context: Context, found: Sweep, output: Output) -> str:
    """How far the first result moves."""
    values = [corner.values[0] for corner in found.corners if corner.values]
    known = [value for value in values if value is not None]
    if not known:
        return f"{output.name} has no value in this range"

    def written(value: float) -> str:
        return context.total(value) if output.unit.startswith("$") else f"{number(value)} {output.unit}".strip()

    low, high = written(min(known)), written(max(known))
    if low == high:
        return f"{output.name} stays at {low}"
    changes = [after - before for before, after in pairwise(known)]
    if min(changes) > -1e-4:
        return f"{output.name} rises from {low} to {high}"
    if max(changes) < 1e-4:
        return f"{output.name} falls from {high} to {low}"
    return f"{output.name} moves between {low} and {high}"


def _curve(
    context: Context, found: Sweep, n: int, output: Output, unknown: Sequence[tuple[float, float]], *, whole: bool
) -> list[Trace]:
    """Solid where the result moves with the input, and dotted where it jumps."""
    points = [(c.at, round(y, 6)) if c.values and (y := c.values[n]) is not None else None for c in found.corners]
    paths: list[list[Point]] = []
    jumps: list[list[Point]] = []
    for left, right in pairwise(points):
        if left and right and any(start < (left[0] + right[0]) / 2 < end for start, end in unknown):
            continue
        if left and right and left[0] == right[0]:
            jumps += [[left, right]] if abs(left[1] - right[1]) > 1e-4 else []
        elif left and right and paths and paths[-1][-1] == left:
            paths[-1].append(right)
        elif left and right:
            paths.append([left, right])
    curve = lines([[point] for point in points if point] if whole else paths, PALETTE[n], output.name, 2.5)
    unit, pairs = context.unit(output.unit), zip(curve["x"], curve["y"], strict=True)
    hover = [None if x is None else escape(f"{number(y)} {unit} at {precise(x)}") for x, y in pairs]
    curve |= {"hoverinfo": "text", "hovertext": hover, "mode": "markers" if whole else "lines"}
    drawn = [curve, lines(jumps, PALETTE[n], width=1.5, dash="dot")]
    joined = {point for path in paths for point in path}
    if unknown and not whole:
        dots = lines([[point] for point in points if point and point not in joined], PALETTE[n])
        drawn.append(dots | {"mode": "markers", "marker": {"color": PALETTE[n], "size": 6}})
    return drawn
