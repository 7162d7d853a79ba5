"""Who sets a bus's price, in words and arithmetic."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from simlab.case.model import Ref
from simlab.market.outcome import Cleared
from simlab.program.arrays import Floats
from simlab.program.described import Constraint
from simlab.program.ranging import Response, response
from simlab.rules.block_orders import gain as block_gain
from simlab.rules.blocks import OFFER
from simlab.rules.carbon import per_mwh
from simlab.rules.network import FLOW, FORCED_FLOW
from simlab.studies.why.claims import (
    AddsEmissions,
    AddsLosses,
    Bind,
    BreaksEven,
    Claim,
    Full,
    Insecure,
    Marginal,
    Mixes,
    SetsPrice,
    Step,
    Unbuilt,
    Unsupplied,
    joined_to,
    unsupplied,
    worded,
)
from simlab.text import MINUS, fixed, number

MOST_NAMED = 5
MOVES = 1e-7
LINE_LIMITS = [family.key for family in (FLOW.lower, FLOW.upper) if family]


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
    tonnes: float | None = None
    """The emissions of one more MWh."""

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
        if price is not None and price == cleared.case.settings.price_cap:
            ending = "Load here is shed, so the price is the cap"
        return WhyPrice(price, [Unsupplied(bus)], f"{Unsupplied(bus).words(currency)} {ending}")
    balance = cleared.market.balance[cleared.market.node[bus], period]
    if cleared.hull and price is not None:
        return _why_convex_hull(cleared, bus, period, price)
    found = None if price is None else response(solution, balance)
    if price is not None and (even := _breaking_even(cleared, period, found)):
        return WhyPrice(price, [even], even.words(currency))
    steps = _steps(cleared, found, balance.weight) if found else []
    # Where only a flow round an idle loop could carry the MW off as losses, there is no sum.
    if price is None or found is None or abs(sum(step.amount for step in steps) - price) > 0.004:
        return WhyPrice(price, [], "No offer or bid sets the price here")
    named = steps if len(steps) <= MOST_NAMED + 1 else steps[:MOST_NAMED]
    others = steps[len(named) :]
    places = _places(named, price - sum(step.amount for step in others))
    stored = [
        (variable, float(found.change[variable.index]))
        for charge, discharge, _ in cleared.market.stored.values()
        for variable in (charge, discharge)
        if not variable.family.term and abs(found.change[variable.index]) > MOVES
    ]
    binding = _binding(cleared, bus, period, found.change)
    tonnes = _tonnes(cleared, steps)
    claims = [*_limits(cleared, binding, period), *_losses(cleared, found), *_carbon(cleared, steps, tonnes)]
    claims.append(Marginal(found.way, found.possible, named, others, stored, period, places))
    arithmetic = _arithmetic(named, others, price, places)
    moves = _moves(cleared, period, found.change)
    return WhyPrice(price, claims, worded(claims, currency), arithmetic, steps, binding, found.way, moves, tonnes)


def _breaking_even(cleared: Cleared, period: int, found: Response | None) -> BreaksEven | None:
    if not cleared.solution.program.lumps or found and found.possible:
        return None
    blocks = []
    for part, n, _ in cleared.case.block_orders:
        taken = getattr(cleared.of(part.ref), "offers" if part.SUPPLIES > 0 else "bids")[n]
        if taken.mw[period] > MOVES and abs(block_gain(cleared, part, n)) < 0.005:
            blocks.append((part.ref, n))
    return BreaksEven(blocks) if blocks else None


def _why_convex_hull(cleared: Cleared, bus: str, period: int, price: float) -> WhyPrice:
    mixed, balance = cleared.priced, cleared.market.balance[cleared.market.node[bus], period]
    if (found := response(mixed, balance)) is None:
        return WhyPrice(price, [], "No offer or bid sets the price here")
    costs, moves = defaultdict[Ref, float](float), _moves(cleared, period, found.change)
    for variable in mixed.program.variables:
        rate = variable.cost + variable.curvature * mixed.value(variable)
        costs[variable.ref] += found.way * rate * float(found.change[variable.index]) / balance.weight
    refs = [ref for ref in dict.fromkeys([*moves, *costs]) if ref.kind != "line"]
    parts = [
        (ref, found.way * moves.get(ref, 0.0), costs[ref]) for ref in refs if ref in moves or abs(costs[ref]) > 5e-3
    ]
    parts.sort(key=lambda part: -abs(part[2]))
    if abs(sum(cost for _, _, cost in parts) - price) > 0.02:
        return WhyPrice(price, [], "No offer or bid sets the price here")
    binding = _binding(replace(cleared, solution=mixed), bus, period, found.change)
    claims = [*_limits(cleared, binding, period), Mixes(found.way, parts)]
    terms = " ".join(f"{MINUS if cost < 0 else '+'} {number(abs(cost), 3)}" for _, _, cost in parts).removeprefix("+ ")
    arithmetic = f"{terms} = {number(price)}" if len(parts) > 1 else ""
    return WhyPrice(price, claims, worded(claims, cleared.case.currency), arithmetic, [], binding, found.way, moves)


def _moves(cleared: Cleared, period: int, change: Floats) -> dict[Ref, float]:
    market = cleared.market
    terms = [term for traded in market.traded.values() for term in traded]
    terms += [(flow, 1.0) for flow in market.flow.values()]
    moves: dict[Ref, float] = defaultdict(float)
    for variable, sign in terms:
        if variable.period == period:
            moves[variable.ref] += sign * float(change[variable.index])
    return {ref: moved for ref, moved in moves.items() if abs(moved) > MOVES}


def _steps(cleared: Cleared, found: Response, weight: float) -> list[Step]:
    """Carbon stands with the offers that emit it. A cap that binds holds the tonnes, so the sum is the same."""
    steps, solution = [], cleared.solution
    for variable in solution.program.variables:
        change = float(found.change[variable.index])
        if variable.family.term and not variable.family.transfer and abs(change) > MOVES:
            sign = -1 if variable.family.term == "benefit" else 1
            carbon = per_mwh(cleared, variable.ref) if variable.family is OFFER else 0.0
            at_margin = sign * variable.rate(solution.value(variable)) + carbon
            steps.append(Step(variable, sign * found.way * change, at_margin, variable.weight / weight, carbon))
    steps.sort(key=lambda step: (step.mw < 0, step.variable.family.horizon, -round(abs(step.mw), 6)))
    if len(steps) > MOST_NAMED + 1:
        steps.sort(key=lambda step: -abs(step.amount))
    return steps


def _tonnes(cleared: Cleared, steps: list[Step]) -> float:
    offers = (step for step in steps if step.variable.family is OFFER)
    units = cleared.case.components
    return sum((step.mw * step.factor * units[step.variable.ref].emissions_t_per_mwh for step in offers), 0.0)


def _carbon(cleared: Cleared, steps: list[Step], tonnes: float) -> list[Claim]:
    if not cleared.case.settings.uses("carbon"):
        return []
    claims: list[Claim] = [AddsEmissions(tonnes)]
    if len(steps) == 1 and steps[0].carbon and abs(steps[0].mw * steps[0].factor - 1) < 1e-6:
        claims.insert(0, SetsPrice(steps[0].variable.ref, steps[0].price - steps[0].carbon, steps[0].carbon))
    return claims


def _places(steps: list[Step], total: float) -> int:
    """The fewest decimals at which the sum, worked as printed, still gives the price to the cent."""
    for places in range(2, 9):
        shown = sum(_printed(step.mw, places) * _printed(step.price, places) * step.factor for step in steps)
        if fixed(shown) == fixed(total) and all(round(step.mw, places) for step in steps):
            break
    return places


def _printed(value: float, places: int) -> float:
    return float(fixed(value, places).replace(",", "").replace(MINUS, "-"))


def _arithmetic(named: list[Step], others: list[Step], price: float, places: int) -> str:
    terms = []
    for step in named:
        factor = number(step.price, places)
        term = f"{number(abs(step.mw), places)} × {f'({factor})' if MINUS in factor else factor}"
        if step.factor != 1:
            term += f" × {number(step.factor, 6)}" if step.factor > 1 else f" ÷ {number(1 / step.factor, 6)}"
        terms.append((step.mw < 0, term))
    if others:
        rest = sum(step.amount for step in others)
        terms.append((rest < 0, number(abs(rest), 4)))
    left = " ".join(f"{MINUS if negative else '+'} {text}" for negative, text in terms).removeprefix("+ ")
    return f"{left} = {number(price)}" if terms else number(price)


def _losses(cleared: Cleared, found: Response) -> list[Claim]:
    """What is put in beyond the MW that is taken."""
    market, change = cleared.market, found.change
    supplied = sum(
        sign * change[variable.index] * cleared.case.components[ref].SUPPLIES
        for (ref, _), terms in market.traded.items()
        for variable, sign in terms
    )
    lost = float(found.way * supplied - 1)
    return [AddsLosses(lost)] if abs(lost) >= 5e-5 else []


def _binding(cleared: Cleared, bus: str, period: int, change: Floats) -> list[Constraint]:
    """Full lines in the bus's network, and the priced limits that tie the movers together."""
    solution, joined = cleared.solution, joined_to(cleared, bus, period)
    near = {line.ref for line in cleared.market.lines if line.from_bus in joined and line.connects(period)}

    def matters(limit: Constraint) -> bool:
        if limit.is_bound or limit.family.key in LINE_LIMITS or limit.other:
            return limit.period == period and limit.ref in near and not limit.family.horizon
        return any(abs(change[variable.index]) > MOVES for variable, _ in limit.terms)

    limits = (c for c in solution.program.constraints if c.sense != "=" and not c.family.routine)
    found = [limit for limit in limits if solution.shadow_price(limit) > 1e-6 and matters(limit)]
    return sorted(found, key=lambda c: (not c.is_bound, -solution.shadow_price(c)))


def _limits(cleared: Cleared, binding: list[Constraint], period: int) -> list[Claim]:
    at_limit = [limit for limit in binding if limit.family.key in LINE_LIMITS and limit.period == period]
    at_limit = [limit for limit in at_limit if limit.family is not FORCED_FLOW.lower]
    unbuilt = [limit.ref for limit in at_limit if cleared.lines[limit.ref.id].built_mw == 0]
    full = [limit.ref for limit in at_limit if limit.ref not in unbuilt]
    outages = [limit for limit in binding if limit.other]
    others = [limit for limit in binding if limit not in at_limit + outages]
    found: list[tuple[Claim, object]] = [
        (Full(full), full),
        (Insecure(outages), outages),
        (Unbuilt(unbuilt), unbuilt),
        (Bind(others, period), others),
    ]
    return [claim for claim, subjects in found if subjects]
