"""A slider on one number of the case, beside a chart of results over the slider's whole range."""

import json
import math
from typing import Any

from dash import html

from simlab.case.model import Ref
from simlab.editing.address import Address, field_at, value_at
from simlab.errors import CaseError, SolveError
from simlab.market.outcome import Cleared
from simlab.studies.sweep.inputs import RULES, input_name, inputs_of, usual_range
from simlab.studies.sweep.outputs import Output, outputs_of, usual_outputs
from simlab.studies.sweep.trace import without_input
from simlab.text import listing, precise
from simlab.ui.context import Context
from simlab.ui.parts.captions import in_period
from simlab.ui.parts.charts import chart
from simlab.ui.parts.findings import finding_view
from simlab.ui.parts.widgets import Node, Widget, note, option
from simlab.ui.tabs.what_if.refining import Question, next_round
from simlab.ui.tabs.what_if.sweep_figure import sweep_figure, sweep_finding

MOST_OUTPUTS = 3


def render(context: Context, cleared: Cleared | None = None) -> Node:
    """It needs no result, so the slider stays in the hand while the market is infeasible or being solved."""
    case = context.case
    refs = [ref for ref in case.components if ref.kind != "bus" or case.settings.uses("reserves")]
    parts = {_key(ref): ref.title for ref in refs} | {_key(RULES): "Market rules"}
    part = context.choice("sweep_part", parts, _key(_telling_part(context)))
    ref = Ref(*json.loads(part))
    fields = {_key(address): name for address, name in inputs_of(case, ref).items()}
    chosen = context.choice(f"sweep_field {part}", fields)
    address = Address(*json.loads(chosen))
    if isinstance(value_at(case, address), tuple):
        address = address._replace(period=context.period)
    field = field_at(case, address)
    low, high, boxes, pins = _range(context, address)
    outputs, pickers = _outputs(context, ref)
    step = 1 if field.type == "integer" else 10.0 ** math.floor(math.log10((high - low) / 100))
    name = input_name(case, address)
    drawn, corners, finding = _chart(context, address, low, high, outputs)
    slider = Widget(
        "Slider",
        address=address,
        label=name,
        value=(value := value_at(case, address)),
        words="Not set" if value is None else f"{precise(value)} {context.unit(field.unit)}",
        low=low,
        high=high,
        step=step,
        corners=corners,
        pins={"sweep_part": part, f"sweep_field {part}": chosen, **pins},
    )
    choices = [option("sweep_part", "Vary", part, parts), option(f"sweep_field {part}", "Number", chosen, fields)]
    controls = [html.Div(choices, className="sweep-input"), slider, html.Div(boxes, className="sweep-range")]
    title = f"{listing(output.name for output in outputs)}{in_period(context)} against {name[0].lower()}{name[1:]}"
    charted = finding_view(title, finding + in_period(context), *drawn, controls=pickers, look="fills")
    return html.Div([html.Div(controls, className="sweep-controls"), charted], className="sweep")


def _key(place: tuple[Any, ...]) -> str:
    return json.dumps(place)


def _telling_part(context: Context) -> Ref:
    """The selection, with a bus standing for what hangs on it; or else the first load."""
    case, selected = context.case, next(iter(context.selection), None)
    if selected and selected.kind != "bus":
        return selected
    devices = sorted(case.devices, key=lambda part: (bool(selected and part.bus != selected.id), part.KIND != "load"))
    return devices[0].ref


def _range(context: Context, address: Address) -> tuple[float, float, list[Node], dict[str, str]]:
    """The ends, their boxes, and the options that hold them still once the value moves."""
    field, usual = field_at(context.case, address), usual_range(context.case, address)
    names = [f"sweep_{end} {_key(address[:5])}" for end in ("from", "to")]
    ends, errors = [], []
    for name, default in zip(names, usual, strict=True):
        end, error = context.number(name, default)
        if not field.low <= end <= field.high:
            limit = f"at least {precise(field.low)}" if end < field.low else f"at most {precise(field.high)}"
            end, error = default, f"Must be {limit}."
        ends.append(round(end) if field.type == "integer" else end)
        errors.append(error)
    if ends[1] - ends[0] < 1e-9:
        ends, errors[1] = list(usual), "Must be above the start."
    texts = {name: context.options.get(name) or f"{end:.10g}" for name, end in zip(names, usual, strict=True)}
    labelled = zip(names, ("From", "to"), errors, strict=True)
    return ends[0], ends[1], [option(name, label, texts[name], error=error) for name, label, error in labelled], texts


def _outputs(context: Context, ref: Ref) -> tuple[list[Output], list[Node]]:
    """Those chosen, and a list for each with one more to add another."""
    names = {_key(output): output.name for output in outputs_of(context.case)}
    usual = [*map(_key, usual_outputs(context.case, ref)), *[""] * MOST_OUTPUTS]
    outputs: list[Output] = []
    pickers: list[Node] = []
    for n in range(MOST_OUTPUTS):
        name, choices = f"sweep_output {n} {_key(ref)}", {"": "And…"} | names if n else names
        chosen = context.choice(name, choices, usual[n]) if name in context.options else usual[n]
        outputs += [Output(*json.loads(chosen))] if chosen else []
        if chosen or len(pickers) == len(outputs):
            pickers.append(option(name, f"Result {n + 1}", chosen, choices))
    return list(dict.fromkeys(outputs)), pickers


def _chart(
    context: Context, address: Address, low: float, high: float, outputs: list[Output]
) -> tuple[list[Node], list[float], str]:
    """The chart with any remark on it, the steps that a click snaps to, and what it shows."""
    base = without_input(context.market, address, low, high)
    try:
        found, asks_again = next_round(context, Question(base, address, (low, high), tuple(outputs), context.period))
    except (CaseError, SolveError) as error:
        return [note(str(error), "bad")], [], "Nothing to sweep"
    names = listing(output.name for output in outputs)
    figure = sweep_figure(context, found, address, outputs, low, high, refining=bool(asks_again))
    drawn = [chart("sweep", figure, f"{names} from {precise(low)} to {precise(high)}")]
    if asks_again:
        return (
            [*drawn, asks_again],
            found.steps,
            f"Finding the steps in {outputs[0].name[0].lower()}{outputs[0].name[1:]}",
        )
    if not found.finished:
        drawn.append(html.P("Some steps are only approximate. Narrow the range to find them.", className="view-remark"))
    elif not all(corner.proven for corner in found.corners):
        drawn.append(html.P("Some of these results are not proven optimal.", className="view-remark"))
    return drawn, found.steps, sweep_finding(context, found, outputs[0])
