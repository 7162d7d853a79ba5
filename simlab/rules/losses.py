"""What lines lose: resistance × flow² / base power, exactly or along chords."""

import math
from itertools import pairwise

from simlab.case.fields import at
from simlab.case.model import Case, Line
from simlab.program.described import ConstraintFamily, Either, Product, Variable, VariableFamily, total
from simlab.rules.formulation import Formulation


def _segment(way: str, mark: str, *, last: bool) -> VariableFamily:
    def limit(key: str, name: str, symbol: str, meaning: str, general: str) -> ConstraintFamily:
        name, general = f"{name} of {{id}}'s {way} loss segment {{n}}", f"g^{{{mark}}}_{{l,k}} {general}"
        key, symbol = f"{way}_segment_{key}", f"ζ^{mark},{symbol}"
        return ConstraintFamily(key=key, name=name, symbol=symbol, meaning=meaning, general=general, routine=True)

    return VariableFamily(
        key=f"{way}_segment",
        name=f"{{id}}, {way} loss segment {{n}}",
        symbol=f"g^{mark}",
        meaning="The part of the flow that lies on this chord of the loss curve.",
        lower=limit("floor", "Zero floor", "min", "A segment cannot carry a negative amount.", "≥ 0"),
        upper=None if last else limit("size", "Width", "max", "Past this, flow is on a steeper chord.", "≤ W_{l}"),
        held=limit(
            "order",
            "Order",
            "fix",
            "Segments fill in order and one way only, even where losses pay.",
            "= its fixed value",
        ),
    )


SEGMENTS = {
    (way, last): _segment(name, mark, last=last)
    for way, name, mark in ((1, "forward", "+"), (-1, "backward", "−"))
    for last in (False, True)
}
SPLIT_FLOW = ConstraintFamily(
    key="split_flow",
    name="Loss segments of {id}",
    symbol="ξ",
    meaning="The flow is the sum of its segments, each of which loses a fixed share.",
    general="f_{l} − Σ_{k} g^{+}_{l,k} + Σ_{k} g^{−}_{l,k} = 0",
    routine=True,
)


def parabola(case: Case, line: Line, mw: float) -> float:
    return line.resistance * mw * mw / case.base_mva


def chords(case: Case, line: Line, period: int) -> list[tuple[float, float]]:
    """The corners, as flow and loss. The last chord carries on past its corner."""
    span = case.peak_demand_mw if line.limit_mw is None else at(line.limit_mw, period)
    flows = (span * n / case.settings.loss_segments for n in range(case.settings.loss_segments + 1))
    return [(mw, parabola(case, line, mw)) for mw in flows]


def add_line_losses(market: Formulation) -> None:
    case = market.case
    lossy = [line for line in market.lines if line.resistance] if case.settings.uses("line_losses") else []
    for t in market.periods if lossy else ():
        # No line can lose more than there is, which bounds the flow on one that has no limit.
        supply = sum(unit.offered_mw(t) for unit in market.generators) + sum(store.mw for store in market.storage)
        supply = 2 * (supply + sum(abs(at(load.fixed_mw, t)) for load in market.loads)) + 100
        for line in lossy:
            (_add_parabola if case.settings.losses == "exact" else _add_segments)(market, line, t, supply)


def _bearers(case: Case, line: Line, way: int) -> list[tuple[str, float]]:
    if case.settings.loss_location == "split":
        return [(line.from_bus, 0.5), (line.to_bus, 0.5)]
    return [(line.to_bus if way > 0 else line.from_bus, 1.0)]


def _add_parabola(market: Formulation, line: Line, t: int, supply: float) -> None:
    flow, per_square = market.flow[line.ref, t], parabola(market.case, line, 1.0)
    for way in (0,) if market.case.settings.loss_location == "split" else (1, -1):
        for bus, share in _bearers(market.case, line, way):
            loss = Product(flow, flow, -share * per_square, way, math.sqrt(supply / per_square))
            market.curves[market.node[bus], t].append(loss)
            market.lost[line.ref, t].append((bus, loss))


def _add_segments(market: Formulation, line: Line, t: int, supply: float) -> None:
    program, corners = market.program, chords(market.case, line, t)
    width, span = corners[1][0], corners[-1][0]
    if not width:
        return
    slopes = [(end - start) / width for (_, start), (_, end) in pairwise(corners)]
    beyond = supply / slopes[-1] if line.limit_mw is None else span + 100
    segments: dict[int, list[Variable]] = {1: [], -1: []}
    for way, pieces in segments.items():
        for n, slope in enumerate(slopes):
            last = n == len(slopes) - 1
            pieces.append(program.variable(SEGMENTS[way, last], line.ref, t, n, low=0.0, high=width + last * beyond))
            for bus, share in _bearers(market.case, line, way):
                market.inject(bus, t, [(pieces[-1], -share * slope)])
                market.lost[line.ref, t].append((bus, (pieces[-1], -share * slope)))
        program.eithers += [Either(first, True, second) for first, second in pairwise(pieces)]
    program.eithers.append(Either(segments[1][0], False, segments[-1][0]))
    terms = [(market.flow[line.ref, t], 1.0), *total(segments[1], -1.0), *total(segments[-1])]
    program.constrain(SPLIT_FLOW, line.ref, t, terms, "=", 0.0).give = 0.0, 0.0
