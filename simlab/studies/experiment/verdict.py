"""Compare an experiment's gain with what the shadow price promised, and say why they differ."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from simlab.case.model import Case
from simlab.market.outcome import Cleared, Outcome
from simlab.program.described import Constraint, Variable
from simlab.rules.losses import chords
from simlab.text import listing, money, number, precise, sentence

MOST_PROBES = 8

Reason = Literal["equal", "infeasible", "commitment", "changed", "negative", "unused", "range", "curve", "step"]


@dataclass(frozen=True)
class Verdict:
    reason: Reason
    text: str


class _Point(NamedTuple):
    amount: float
    gain: float
    """Per hour."""
    slope: float


def judge(
    before: Cleared,
    after: Outcome,
    constraint: Constraint,
    amount: float,
    clear_with: Callable[[float], Outcome],
    *,
    optional: bool,
) -> Verdict:
    """`optional` is true of an offer, which the market may turn down."""
    if not isinstance(after, Cleared):
        return Verdict("infeasible", f"The market cannot take it. {after.message}")
    case, unit = before.case, constraint.family.unit
    hours = 1.0 if constraint.family.horizon else case.weighted_hours[constraint.period]
    what = "the bus price" if constraint.family.key == "balance" else "the shadow price"
    what = "the price with the commitment fixed" if before.hull else what
    price = before.solution.shadow_price(constraint)

    def cash(value: float) -> str:
        return money(value, case.currency)

    def point(size: float, cleared: Cleared) -> _Point:
        slope = cleared.solution.shadow_prices.get(constraint.key, 0.0)
        return _Point(size, (cleared.objective - before.objective) / hours, max(slope, 0) if optional else slope)

    if orders := _decided_otherwise(before, after):
        words = f"With the block orders fixed, {what} is {cash(price)}; it says nothing of what changing them is worth."
        return Verdict("commitment", f"This changes the block orders: {orders}. {words}")
    if switched := _switched(before, after):
        worth = "" if before.status == after.status == "optimal" else " A search was cut short, so this may be luck."
        return Verdict(
            "commitment",
            f"This changes the commitment: {switched}. With the on/off decisions fixed, {what} is {cash(price)}; "
            f"it says nothing of what switching is worth.{worth}",
        )
    end = point(amount, after)
    tolerance = 1e-6 * abs(end.gain) + 1e-11 * abs(before.objective) / hours + 1e-4 * min(amount, 1.0)
    if before.solution.has_price(constraint) and abs(end.gain - price * amount) <= tolerance:
        factors = [f"{precise(amount)} {unit}"] * (amount != 1) + [f"{precise(hours)} h"] * (hours != 1)
        working = f": {' × '.join([cash(price), *factors])} = {cash(end.gain * hours)}" if factors else ""
        return Verdict("equal", f"The gain equals {what}{working}.")
    if _chords_moved(before.case, after.case):
        cause = "This lowers the largest total demand, to which the loss segments of a line with no limit run"
        return Verdict("changed", f"{cause}. Its losses change with that, which {what} does not allow for.")
    low, high = before.solution.shadow_ranges([constraint])[0]
    # Where wasting energy pays, one side of an either-or pair is held at rest, and prices are those with it held.
    resting = [each for each in before.solution.program.variables if each.held and not each.family.integer]
    was_taken = not optional or end.gain > tolerance
    if (moved := _left_its_rest(before, after, resting)) or low is None and was_taken:
        return Verdict("changed", _either_or_words(moved))
    if low is None and not (resting and price < 0):
        return Verdict("unused", "Nothing here can use more power, so the offer does not clear and gains nothing.")
    if low is None or optional and price < 0:
        return Verdict(
            "negative",
            f"The price here is {cash(price)}: more power makes the market worse off, so even an offer at "
            f"{money(0, case.currency, 0)} is too dear and does not clear. Force it in to see the loss.",
        )
    start = _Point(0.0, 0.0, max(low, 0.0) if optional else low)
    if abs(end.gain - start.slope * amount) <= tolerance:
        ends = f"from {cash(low)} " + ("up" if high is None else f"to {cash(high)}")
        return Verdict(
            "range",
            f"The market sits exactly on a step, so {what} could be anything {ends}. "
            f"It is reported as {cash(price)}, but the next {unit} is worth only {cash(start.slope)}.",
        )

    if (program := before.solution.program).is_curved:
        slopes, losses = any(v.curvature for v in program.variables), any(row.products for row in program.rows)
        cause = listing(["prices slope"] * slopes + ["losses are curved"] * losses)
        return Verdict(
            "curve",
            f"{sentence(what)} is the worth of the first sliver only. Since {cause}, that worth goes from "
            f"{cash(start.slope)} to {cash(end.slope)} along the way, and averages {cash(end.gain / amount)}.",
        )

    def probe(size: float) -> _Point | None:
        return point(size, cleared) if isinstance(cleared := clear_with(size), Cleared) else None

    if pieces := _pieces(start, end, probe, tolerance):
        parts = [f"{number(size, 4)} {unit} at {cash(slope)}" for size, slope in pieces]
        steps = "a step" if len(pieces) == 2 else f"{len(pieces) - 1} steps"
        span = f", for {precise(hours)} h" if hours != 1 else ""
        return Verdict("step", f"It crossed {steps}, so {what} held for only part of it: {listing(parts)}{span}.")
    return Verdict("step", f"It crossed several steps: its worth fell from {cash(start.slope)} to {cash(end.slope)}.")


def _decided_otherwise(before: Cleared, after: Cleared) -> str:
    changes = []
    for (ref, n), lump in before.market.orders.items():
        accepted = after.solution.value(after.market.orders[ref, n].decision) > 0.5
        if accepted != (before.solution.value(lump.decision) > 0.5):
            changes.append(f"{ref.id}'s block {n + 1} is now {'accepted' if accepted else 'rejected'}")
    return listing(changes, 4)


def _switched(before: Cleared, after: Cleared) -> str:
    changes = []
    for name, unit in before.generators.items():
        for state in (True, False):
            now = after.generators[name].on
            if periods := [str(t + 1) for t, on in enumerate(unit.on) if on != now[t] == state]:
                when = f" in period{'s' * (len(periods) > 1)} {listing(periods)}" if before.case.periods > 1 else ""
                changes.append(f"{name} is now {'on' if state else 'off'}{when}")
    return listing(changes, 4)


def _chords_moved(case: Case, other: Case) -> bool:
    lossy = (line for line in case.lines if line.in_service and line.resistance and case.settings.losses == "segments")
    return any(chords(case, line, 0) != chords(other, line, 0) for line in lossy)


def _left_its_rest(before: Cleared, after: Cleared, resting: list[Variable]) -> Variable | None:
    now = {each.key: after.solution.value(each) for each in after.solution.program.variables} if resting else {}
    return next((each for each in resting if abs(now.get(each.key, 0.0) - before.solution.value(each)) > 1e-6), None)


def _either_or_words(moved: Variable | None) -> str:
    if moved and moved.family.held:
        change = f"This changes an either-or decision for {moved.ref.label}. {moved.family.held.meaning}"
    else:
        change = "This changes an either-or decision, such as whether a store charges or discharges."
    return f"{change} Prices hold with such decisions fixed, and say nothing of what changing one is worth."


def _pieces(
    start: _Point, end: _Point, probe: Callable[[float], _Point | None], tolerance: float
) -> list[tuple[float, float]]:
    """The straight pieces of a concave gain, as (length, slope); none if there are too many.

    Where the tangents at two points cross is either a corner of the curve or a new point to try.
    """
    pieces: list[tuple[float, float]] = []
    left, rights, probes = start, [end], 0
    while rights:
        right = rights[-1]
        run, rise = right.amount - left.amount, right.gain - left.gain
        if min(abs(rise - left.slope * run), abs(rise - right.slope * run)) <= tolerance:
            slope = left.slope if abs(rise - left.slope * run) <= tolerance else right.slope
            if pieces and abs(pieces[-1][1] - slope) < 1e-6:
                run += pieces.pop()[0]
            pieces.append((run, slope))
            left = rights.pop()
            continue
        if (probes := probes + 1) > MOST_PROBES or left.slope <= right.slope:
            return []
        corner = left.amount + (rise - right.slope * run) / (left.slope - right.slope)
        if not left.amount < corner < right.amount or (found := probe(corner)) is None:
            return []
        rights.append(found)
    return pieces
