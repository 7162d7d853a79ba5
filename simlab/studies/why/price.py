"""Who sets a bus's price, in words and arithmetic."""

from collections import defaultdict
from dataclasses import dataclass, field

from simlab.case.model import Ref
from simlab.market.outcome import Cleared
from simlab.program.arrays import Floats
from simlab.program.described import Constraint
from simlab.program.ranging import Response, response
from simlab.program.solution import Solution
from simlab.rules.network import FLOW
from simlab.studies.why.claims import (
    AddsLosses,
    Bind,
    Claim,
    Full,
    Marginal,
    Step,
    Unsupplied,
    joined_to,
    unsupplied,
    worded,
)
from simlab.text import MINUS, fixed, number

MOST_NAMED = 5
MOVES = 1e-7


@dataclass(frozen=True)
class WhyPrice:
    price: float | None
    claims: list[Claim]
    words: str
    arithmetic: str = ""
    steps: list[Step] = field(default_factory=list)
    binding: list[Constraint] = field(default_factory=list)
    way: float = 1.0
    """The change of load that is explained: 1 MW, or -1 MW where no more can be served."""
    moves: dict[Ref, float] = field(default_factory=dict)
    """How that changes the MW of each participant and line, in the same period."""

    @property
    def text(self) -> str:
        return f"{self.words}: {self.arithmetic}." if self.arithmetic else f"{self.words}."

    @property
    def parts(self) -> list[Ref]:
        return list(dict.fromkeys([*(step.variable.ref for step in self.steps), *(c.ref for c in self.binding)]))


def why_price(cleared: Cleared, bus: str, period: int) -> WhyPrice:
    price, solution, currency = cleared.buses[bus].price[period], cleared.solution, cleared.case.currency
    if unsupplied(cleared, bus, period):
        ending = "There is no price" if price is None else "The price is only what keeps every bid out"
        return WhyPrice(price, [Unsupplied(bus)], f"{Unsupplied(bus).words(currency)} {ending}")
    found = None if price is None else response(solution, cleared.market.balance[cleared.market.node[bus], period])
    steps = _steps(solution, found) if found else []
    # Where only a flow round an idle loop could carry the MW off as losses, there is no sum.
    if price is None or found is None or abs(sum(step.mw * step.price for step in steps) - price) > 0.004:
        return WhyPrice(price, [], "No offer or bid sets the price here")
    named = steps if len(steps) <= MOST_NAMED + 1 else steps[:MOST_NAMED]
    others = steps[len(named) :]
    places = _places(named, price - sum(step.mw * step.price for step in others))
    stored = [
        (variable, float(found.change[variable.index]))
        for charge, discharge, _ in cleared.market.stored.values()
        for variable in (charge, discharge)
        if not variable.family.term and abs(found.change[variable.index]) > MOVES
    ]
    binding = _binding(cleared, bus, period, found.change)
    claims = [*_limits(binding, period), *_losses(cleared, found)]
    claims.append(Marginal(found.way, found.possible, named, others, stored, period, places))
    arithmetic = _arithmetic(named, others, price, places)
    moves = _moves(cleared, period, found.change)
    return WhyPrice(price, claims, worded(claims, currency), arithmetic, steps, binding, found.way, moves)


def _moves(cleared: Cleared, period: int, change: Floats) -> dict[Ref, float]:
    market = cleared.market
    terms = [(block, 1) for blocks in market.blocks.values() for block in blocks]
    terms += [(flow, 1) for flow in market.flow.values()]
    for charge, discharge, _ in market.stored.values():
        terms += [(discharge, 1), (charge, -1)]
    moves: dict[Ref, float] = defaultdict(float)
    for variable, sign in terms:
        if variable.period == period:
            moves[variable.ref] += sign * float(change[variable.index])
    return {ref: moved for ref, moved in moves.items() if abs(moved) > MOVES}


def _steps(solution: Solution, found: Response) -> list[Step]:
    steps = []
    for variable in solution.program.variables:
        if variable.family.term and abs(change := float(found.change[variable.index])) > MOVES:
            sign = -1 if variable.family.term == "benefit" else 1
            at_margin = variable.cost + variable.curvature * solution.value(variable)
            steps.append(Step(variable, sign * found.way * change, sign * at_margin))
    steps.sort(key=lambda step: (step.mw < 0, -round(abs(step.mw), 6)))
    if len(steps) > MOST_NAMED + 1:
        steps.sort(key=lambda step: -abs(step.mw * step.price))
    return steps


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


def _losses(cleared: Cleared, found: Response) -> list[Claim]:
    """What is put in beyond the MW that is taken."""
    market, change = cleared.market, found.change
    supplied = sum(
        change[block.index] * cleared.case.components[ref].SUPPLIES
        for (ref, _), blocks in market.blocks.items()
        for block in blocks
    )
    supplied += sum(change[out.index] - change[into.index] for into, out, _ in market.stored.values())
    lost = float(found.way * supplied - 1)
    return [AddsLosses(lost)] if abs(lost) >= 5e-5 else []


def _binding(cleared: Cleared, bus: str, period: int, change: Floats) -> list[Constraint]:
    """Full lines in the bus's network, and the priced limits that tie the movers together."""
    solution, joined = cleared.solution, joined_to(cleared, bus, period)
    near = {line.ref for line in cleared.market.lines if line.from_bus in joined and line.connects(period)}

    def matters(limit: Constraint) -> bool:
        if limit.is_bound:
            return limit.period == period and limit.ref in near
        return any(abs(change[variable.index]) > MOVES for variable, _ in limit.terms)

    limits = (c for c in solution.program.constraints if c.sense != "=" and not c.family.routine)
    found = [limit for limit in limits if solution.shadow_price(limit) > 1e-6 and matters(limit)]
    return sorted(found, key=lambda c: (not c.is_bound, -solution.shadow_price(c)))


def _limits(binding: list[Constraint], period: int) -> list[Claim]:
    full = [limit for limit in binding if limit.family in (FLOW.lower, FLOW.upper)]
    others = [limit for limit in binding if limit not in full]
    claims: list[Claim] = [Full([limit.ref for limit in full])] if full else []
    return [*claims, Bind(others, period)] if others else claims
