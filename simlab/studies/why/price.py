"""Who sets a bus's price, in words and arithmetic."""

from dataclasses import dataclass
from typing import NamedTuple

from simlab.case.model import Ref
from simlab.case.topology import islands
from simlab.market.outcome import Cleared
from simlab.program.arrays import Floats
from simlab.program.described import Constraint, Variable
from simlab.program.ranging import response
from simlab.text import MINUS, count, fixed, listing, money, number, sentence

MOST_NAMED = 5
MOVES = 1e-7


class Step(NamedTuple):
    """One block's part in a price: `mw * price`, where a bid served less counts as supply."""

    variable: Variable
    mw: float
    price: float


@dataclass(frozen=True)
class WhyPrice:
    price: float | None
    words: str
    arithmetic: str
    steps: list[Step]
    binding: list[Constraint]

    @property
    def text(self) -> str:
        return f"{self.words}: {self.arithmetic}." if self.arithmetic else f"{self.words}."

    @property
    def parts(self) -> list[Ref]:
        return list(dict.fromkeys([*(step.variable.ref for step in self.steps), *(c.ref for c in self.binding)]))


def why_price(cleared: Cleared, bus: str, period: int) -> WhyPrice:
    price, solution = cleared.buses[bus].price[period], cleared.solution
    found = None if price is None else response(solution, cleared.market.balance[cleared.market.node[bus], period])
    unexplained = WhyPrice(
        price, "No offer or bid can respond to a change here alone, so none sets the price", "", [], []
    )
    if price is None or found is None:
        return unexplained
    change, way = found
    steps = []
    for variable in solution.program.variables:
        if variable.family.term and abs(change[variable.index]) > MOVES:
            sign = -1 if variable.family.term == "benefit" else 1
            at_margin = variable.cost + variable.curvature * solution.value(variable)
            steps.append(Step(variable, sign * way * float(change[variable.index]), sign * at_margin))
    # Where only an endless flow could carry the MW, as on an idle line with exact losses, there is no sum.
    if abs(sum(step.mw * step.price for step in steps) - price) > 0.004:
        return unexplained
    steps.sort(key=lambda step: (step.mw < 0, -abs(step.mw)))
    binding = _binding(cleared, bus, period, change)
    if len(steps) > MOST_NAMED + 1:
        steps.sort(key=lambda step: -abs(step.mw * step.price))
    named = steps if len(steps) <= MOST_NAMED + 1 else steps[:MOST_NAMED]
    places = _places(named, price - sum(step.mw * step.price for step in steps[len(named) :]))
    moves = [_move(cleared, step, way, period, places) for step in named]
    moves += [f"{count(len(steps) - len(named), 'other block')} move"] * (len(steps) > len(named))
    moves += _storage_moves(cleared, change, period)
    lead = "To bring one more MW here" if way > 0 else "With one MW less load here"
    words = [*_limits(binding, period), *_losses(cleared, steps, way, change)]
    words.append(f"{lead}, {listing(moves, 10) or 'no offer or bid has to move'}{', which saves' if way < 0 else ''}")
    return WhyPrice(price, " ".join(words), _arithmetic(named, steps[len(named) :], price, places), steps, binding)


def _places(steps: list[Step], total: float) -> int:
    """The fewest decimals at which the sum, worked as printed, still gives the price to the cent."""
    for places in range(2, 9):
        shown = sum(round(step.mw, places) * round(step.price, places) for step in steps)
        if fixed(shown) == fixed(total) and all(round(step.mw, places) for step in steps):
            break
    return places


def _arithmetic(named: list[Step], others: list[Step], price: float, places: int) -> str:
    terms = []
    for step in named:
        factor = number(step.price, places)
        terms.append((step.mw < 0, f"{number(abs(step.mw), places)} × {f'({factor})' if MINUS in factor else factor}"))
    if others:
        rest = sum(step.mw * step.price for step in others)
        terms.append((rest < 0, number(abs(rest), 4)))
    left = " ".join(f"{MINUS if negative else '+'} {text}" for negative, text in terms).removeprefix("+ ")
    return f"{left} = {number(price)}" if terms else number(price)


def _move(cleared: Cleared, step: Step, way: float, period: int, places: int) -> str:
    variable, rises = step.variable, step.mw * way > 0
    size, price = f"{number(abs(step.mw), places)} MW", money(step.price, cleared.case.currency, trim=True)
    when = "" if variable.period == period else f" in period {variable.period + 1}"
    if variable.family.term == "benefit":
        return f"{variable.ref.id} takes {size} {'less' if rises else 'more'}{when} at its bid of {price}"
    if variable.family.key == "reserve":
        return f"{variable.ref.id} holds {size} {'more' if rises else 'less'} reserve{when} at {price}"
    return f"{variable.ref.id} {'rises' if rises else 'falls'} by {size}{when} at {price}"


def _storage_moves(cleared: Cleared, change: Floats, period: int) -> list[str]:
    moves = []
    for (ref, t), (charge, discharge, _) in cleared.market.stored.items():
        for verb, variable in (("charges", charge), ("discharges", discharge)):
            if abs(mw := float(change[variable.index])) > MOVES:
                when = "" if t == period else f" in period {t + 1}"
                moves.append(f"{ref.id} {verb} {number(abs(mw), 3)} MW {'more' if mw > 0 else 'less'}{when}")
    return moves


def _losses(cleared: Cleared, steps: list[Step], way: float, change: Floats) -> list[str]:
    if cleared.case.settings.losses == "off":
        return []
    stored = sum(change[out.index] - change[into.index] for into, out, _ in cleared.market.stored.values())
    lost = sum(step.mw for step in steps if step.variable.family.key != "reserve") + way * stored - 1
    if abs(lost) < 5e-5:
        return []
    return [f"Each MW taken here {'adds' if lost > 0 else 'saves'} {number(abs(lost), 4)} MW of losses."]


def _binding(cleared: Cleared, bus: str, period: int, change: Floats) -> list[Constraint]:
    """Full lines in the bus's network, and the priced limits that tie the movers together."""
    solution, joined = cleared.solution, islands(cleared.case, (line for line in cleared.case.lines if line.in_service))
    near = {line.ref for line in cleared.market.lines if joined[line.from_bus] == joined[bus]}
    found = [
        c
        for c in solution.program.constraints
        if c.sense != "=" and not c.family.routine and solution.shadow_price(c) > 1e-6
        if (
            c.period == period and c.ref in near
            if c.is_bound
            else any(abs(change[v.index]) > MOVES for v, _ in c.terms)
        )
    ]
    return sorted(found, key=lambda c: (not c.is_bound, -solution.shadow_price(c)))


def _limits(binding: list[Constraint], period: int) -> list[str]:
    lines = [c.ref for c in binding if c.is_bound]
    others = [c.name + ("" if c.period == period else f" in period {c.period + 1}") for c in binding if not c.is_bound]
    sentences = []
    if lines:
        several = f"Lines {listing((ref.id for ref in lines), 4)} are full."
        sentences.append(several if len(lines) > 1 else f"{lines[0].title} is full.")
    if others:
        names = listing((name[:1].lower() + name[1:] if name[1:2].islower() else name for name in others), 4)
        sentences.append(sentence(f"the {names} {'binds' if len(others) == 1 else 'bind'}."))
    return sentences
