"""What lines lose: resistance × flow² / base power, exactly or along chords, and on a link a share of its flow."""

import math
from collections.abc import Iterator
from itertools import pairwise

from simlab.case.fields import at
from simlab.case.model import Case, Line
from simlab.program.described import ConstraintFamily, Either, Product, Variable, VariableFamily, total
from simlab.rules.cleared import Cleared
from simlab.rules.formulation import Formulation
from simlab.text import listing

STANDS_FOR_NO_LIMIT = 3
"""Times the largest total demand. Chords drawn to a limit beyond that would be far too steep."""
FAR_OFF = 0.25
FAR_OFF_REMEDY = "Use more segments, a limit nearer the flow, or exact losses."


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


def chords(case: Case, line: Line, period: int, way: int = 1) -> list[tuple[float, float]]:
    """The corners, as flow and loss. The last chord carries on past its corner."""
    span = line.rating_mw(period, way)
    if span <= 0:
        span = line.rating_mw(period, -way)
    if span > STANDS_FOR_NO_LIMIT * case.peak_demand_mw:
        span = case.peak_demand_mw
    flows = (span * n / case.settings.loss_segments for n in range(case.settings.loss_segments + 1))
    return [(mw, parabola(case, line, mw)) for mw in flows]


def link_share(line: Line) -> float:
    return line.loss_percent / 100 if line.kind == "hvdc" else 0.0


def add_line_losses(market: Formulation) -> None:
    case, resisting = market.case, market.case.settings.uses("line_losses")
    lossy = [line for line in market.lines if resisting and line.resistance or link_share(line)]
    for t in market.periods if lossy else ():
        # No line can lose more than there is, which bounds the flow on one that has no limit.
        supply = sum(unit.offered_mw(t) for unit in market.generators) + sum(store.mw for store in market.storage)
        supply = 2 * (supply + sum(abs(at(load.fixed_mw, t)) for load in market.loads)) + 100
        for line in (line for line in lossy if line.connects(t)):
            if case.settings.losses == "exact" and line.resistance:
                _add_parabola(market, line, t, supply)
            _add_segments(market, line, t, supply)


def _bearers(case: Case, line: Line, way: int) -> dict[str, float]:
    if case.settings.loss_location == "split":
        return {line.from_bus: 0.5, line.to_bus: 0.5}
    return {line.to_bus if way > 0 else line.from_bus: 1.0}


def _add_parabola(market: Formulation, line: Line, t: int, supply: float) -> None:
    flow, per_square = market.flow[line.ref, t], parabola(market.case, line, 1.0)
    for way in (0,) if market.case.settings.loss_location == "split" else (1, -1):
        for bus, share in _bearers(market.case, line, way).items():
            loss = Product(flow, flow, -share * per_square, way, math.sqrt(supply / per_square))
            market.curves[market.node[bus], t].append(loss)
            market.lost[line.ref, t].append((bus, loss))


def _straight_pieces(case: Case, line: Line, t: int, way: int) -> tuple[float, list[dict[str, float]]]:
    """The width of its segments this way, and for each what every MW on it loses, by the bus that bears that."""
    corners = chords(case, line, t, way) if case.settings.losses == "segments" and line.resistance else []
    width = corners[1][0] if corners else 0.0
    slopes = [(end - start) / width for (_, start), (_, end) in pairwise(corners)] if width else [0.0]
    receiver, pieces = line.to_bus if way > 0 else line.from_bus, []
    for slope in slopes:
        lost = {bus: share * slope for bus, share in _bearers(case, line, way).items()}
        lost[receiver] += link_share(line)
        pieces.append({bus: mw for bus, mw in lost.items() if mw})
    return width, pieces


def _add_segments(market: Formulation, line: Line, t: int, supply: float) -> None:
    program, ways = market.program, {way: _straight_pieces(market.case, line, t, way) for way in (1, -1)}
    if not all(pieces[-1] for _, pieces in ways.values()):
        return
    segments: dict[int, list[Variable]] = {1: [], -1: []}
    for way, (width, pieces) in ways.items():
        beyond = min(supply / sum(pieces[-1].values()), max(line.rating_mw(t, way), 0.0) + 100)
        for n, lost in enumerate(pieces):
            last = n == len(pieces) - 1
            segment = program.variable(SEGMENTS[way, last], line.ref, t, n, low=0.0, high=width + last * beyond)
            segments[way].append(segment)
            for bus, mw in lost.items():
                market.inject(bus, t, [(segment, -mw)])
                market.lost[line.ref, t].append((bus, (segment, -mw)))
        program.eithers += [Either(first, True, second) for first, second in pairwise(segments[way])]
    program.eithers.append(Either(segments[1][0], False, segments[-1][0]))
    terms = [(market.flow[line.ref, t], 1.0), *total(segments[1], -1.0), *total(segments[-1])]
    program.constrain(SPLIT_FLOW, line.ref, t, terms, "=", 0.0).give = 0.0, 0.0


def chord_error(cleared: Cleared, line: Line, t: int) -> tuple[float, float] | None:
    """What the chords lose and what the parabola would, if the two are far apart."""
    flow = cleared.lines[line.id]
    loss, true = flow.loss_mw[t] - link_share(line) * abs(flow.mw[t]), parabola(cleared.case, line, flow.mw[t])
    far = cleared.case.settings.losses == "segments" and abs(loss - true) > max(FAR_OFF * true, 0.005)
    return (loss, true) if far else None


def warnings(cleared: Cleared) -> Iterator[str]:
    lines = cleared.market.lines if cleared.case.settings.losses == "segments" else []
    if names := [line.id for line in lines if any(chord_error(cleared, line, t) for t in cleared.market.periods)]:
        yield f"The loss segments of {listing(names, 4)} miss the true loss by over {FAR_OFF:.0%}. {FAR_OFF_REMEDY}"
