"""What each island holds and must cover, who holds it, and what they are paid. Loads fund it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from simlab.case.model import Bus, Case, Generator, Line, Load, Ref
from simlab.case.topology import ac_islands
from simlab.program.solution import Solution
from simlab.rules.blocks import ClearedBlock, cost_of, read_blocks
from simlab.rules.cleared import Cleared
from simlab.rules.formulation import Formulation, Slot
from simlab.rules.ledger import OPERATOR, Purpose
from simlab.rules.network import rent_at
from simlab.rules.quantity import Quantity, Reader, energy_of, paid_out, received
from simlab.text import listing

RESERVE_CHARGE = Purpose("Reserve charge", apart=True)
RESERVE = Purpose("Reserve", charge=RESERVE_CHARGE)


@dataclass
class Island:
    buses: list[str]
    held_mw: list[float]
    received_mw: list[float]
    """Shared in over links, and needed."""
    required_mw: list[float]
    """The largest of its risks and its fixed requirement."""
    set_by: list[list[Ref]]
    """The risks that bind; a bus stands for the fixed requirement."""


def islands_of(cleared: Cleared) -> dict[str, Island]:
    """By the id of each of their buses. Empty while reserve is off."""
    if "islands" not in cleared.shared:
        market, _ = reserve_market(cleared)
        islands = {name: _read_island(cleared, name) for name in dict.fromkeys(market.island.values())}
        cleared.shared["islands"] = {bus: islands[name] for bus, name in market.island.items()}
    return cleared.shared["islands"]


def _read_island(cleared: Cleared, name: Ref) -> Island:
    market, solution = reserve_market(cleared)
    island = Island([bus for bus, home in market.island.items() if home == name], [], [], [], [])
    for t in market.periods:
        held = solution.value(market.island_reserve[name, t].terms[-1][0])
        required, shared_in, priced, tight = 0.0, 0.0, [], []
        for cover in market.covers.get((name, t), ()):
            lent = sum(k * solution.value(v) for v, k in cover.terms if v.family.key.startswith("share"))
            extra = sum(solution.value(v) for v, _ in cover.terms if v.family.term == "benefit")
            needed = held + lent - extra - solution.slack(cover)
            required, shared_in = max(required, needed), max(shared_in, min(lent, needed + extra - held))
            if reserve_prices(cleared).shadow_price(cover) > 1e-7:
                priced.append(cover.ref)
            if solution.binds(cover) and needed > 1e-6:
                tight.append(cover.ref)
        island.held_mw.append(held)
        island.required_mw.append(required)
        island.received_mw.append(shared_in)
        island.set_by.append(priced or tight)
    return island


def post_reserve(cleared: Cleared) -> None:
    holders: list[Generator | Load] = [*cleared.case.generators, *cleared.case.loads]
    for ref in (part.ref for part in holders) if cleared.market.island else ():
        if cleared.case.settings.pricing == "uniform":
            amounts = cleared.value(cleared.of(ref).reserve_price, cleared.settled_mw(ref, "reserve_mw"))
        else:
            amounts = cleared.settled(Cleared.objective_terms, ref, "reserve")
        cleared.ledger.post(OPERATOR, ref, RESERVE, amounts)
    for unit in (unit for unit in cleared.case.generators if unit.down_reserve_offers and cleared.market.island):
        amounts = cleared.settled(Cleared.objective_terms, unit.ref, "down")
        if cleared.case.settings.pricing == "uniform":
            held = cleared.settled_mw(unit.ref, "down_reserve_mw")
            amounts = cleared.value(cleared.buses[unit.bus].down_reserve_price, held)
        cleared.ledger.post(OPERATOR, unit.ref, RESERVE, amounts)


def reserve_market(cleared: Cleared) -> tuple[Formulation, Solution]:
    return cleared.market.auction or (cleared.market, cleared.solution)


def reserve_prices(cleared: Cleared) -> Solution:
    return cleared.market.auction[1] if cleared.market.auction else cleared.priced


def blocks_of(key: str, variables: str) -> Reader:
    def read(cleared: Cleared, part: Generator | Load | Bus) -> list[ClearedBlock]:
        market, solution = reserve_market(cleared)
        return read_blocks(solution, getattr(market, variables), part.ref, len(getattr(part, key)))

    return read


def _bus_price(cleared: Cleared, bus: Bus) -> list[float]:
    market, solution = reserve_market(cleared)[0], reserve_prices(cleared)
    covers = [market.covers.get((market.island[bus.id], t), ()) for t in market.periods] if market.island else []
    return [sum(map(solution.shadow_price, rows), 0.0) for rows in covers] or cleared.zeros()


def _holder_price(cleared: Cleared, part: Generator | Load) -> list[float]:
    market, solution = reserve_market(cleared)[0], reserve_prices(cleared)
    rows = [market.island_reserve[market.island[part.bus], t] for t in market.periods] if market.island else []
    return list(map(solution.shadow_price, rows)) or cleared.zeros()


def _shared(cleared: Cleared, line: Line) -> list[float]:
    (market, solution), shared = reserve_market(cleared), cleared.zeros()
    for t in market.periods if (line.ref, 0, 1) in market.shared else ():
        for way, receiver in ((1, line.to_bus), (-1, line.from_bus)):
            # Sharing is free, so the solver may lend what nobody needs.
            if islands_of(cleared)[receiver].received_mw[t] > 1e-6:
                shared[t] += way * solution.value(market.shared[line.ref, t, way])
    return shared


def _rent(cleared: Cleared, case: Case) -> float:
    """A link that reserve holds back earns the gap in prices, though it is not full."""
    worth: dict[Slot, float] = defaultdict(float)
    for row in cleared.solution.program.rows if cleared.market.island and case.settings.pricing == "uniform" else ():
        for variable, coefficient in row.terms if row.sense != "=" and not row.family.key.startswith("line_") else ():
            if variable is cleared.market.flow.get((row.ref, row.period)):
                worth[row.ref, row.period] -= cleared.priced.duals[row.index] * coefficient / row.weight
    return rent_at(cleared, worth) if worth else 0.0


def case_warnings(case: Case) -> Iterator[str]:
    if case.settings.uses("reserves") and any(line.availability != 1 for line in case.lines):
        whole = ac_islands(case)
        if split := [str(t + 1) for t in range(case.periods) if ac_islands(case, t) != whole]:
            yield f"An outage splits an island in period {listing(split, 4)}, but reserve counts across the split."


# fmt: off
_result, _HOLDERS = partial(Quantity, rule="reserves"), "generator load"
_series = partial(_result, by_period=True)
QUANTITIES = [
    _series("bus", "reserve_price", "Reserve price", "$/MWh", "The cost of more to cover in its island.", _bus_price),
    _series(_HOLDERS, "reserve_mw", "Reserve", "MW", "What it holds.",
            lambda cleared, part: cleared.summed([block.mw for block in cleared.of(part.ref).reserve_offers])),
    _series(_HOLDERS, "reserve_price", "Reserve price", "$/MWh", "Its island's, plus what sharing earns.",
            _holder_price, detail=True),
    _series("line", "reserve_mw", "Reserve shared", "MW", "Positive away from its `from` bus.", _shared, detail=True),
    _result(_HOLDERS, "reserve_offers", "Reserve offers", "", "Shaped like offers.",
            blocks_of("reserve_offers", "reserve"), detail=True),
    _result("bus", "reserve_bids", "Reserve bids", "", "Shaped like offers.", blocks_of("reserve_bids", "reserve_bids"),
            detail=True),
    _result(_HOLDERS, "reserve_revenue", "Reserve revenue", "$", "For holding reserve, up or down.", received(RESERVE)),
    _result(_HOLDERS, "reserve_cost", "Reserve cost", "$", "Of its reserve offers.", cost_of("reserve", "down"),
            detail=True),
    _result("load", "reserve_charge", "Reserve charge", "$", "Its share of what reserve is paid, by energy.",
            received(RESERVE_CHARGE, -1)),
    _result("market", "reserve_rent", "Reserve rent", "$", "What links earn when reserve holds them back.", _rent,
            detail=True),
    _result("market", "reserve_mwh", "Reserve", "MWh", "All that is held.",
            energy_of("reserve_mw", "generator", "load")),
    _result("market", "reserve_payment", "Reserve gets", "$", "Paid apart from energy. Loads fund it.",
            paid_out(RESERVE)),
]
