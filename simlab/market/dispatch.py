"""Read each component's quantities and prices out of a solved program."""

from collections import defaultdict

from simlab.case.fields import at
from simlab.case.model import Generator, Line, Load, Ref, Storage
from simlab.market.outcome import (
    Cleared,
    ClearedBlock,
    ClearedBus,
    ClearedGenerator,
    ClearedLine,
    ClearedLoad,
    ClearedStorage,
    Statistics,
)
from simlab.program.solution import Solution
from simlab.rules.formulation import Formulation


def read_dispatch(market: Formulation, solution: Solution) -> Cleared:
    return _Reader(market, solution).cleared()


class _Reader:
    def __init__(self, market: Formulation, solution: Solution) -> None:
        self.market, self.solution, self.case = market, solution, market.case
        self.cost: dict[Ref, float] = defaultdict(float)
        self.benefit: dict[Ref, float] = defaultdict(float)
        for variable in market.program.variables:
            if variable.family.term == "cost":
                self.cost[variable.ref] += solution.amount(variable) * self.case.hours
            elif variable.family.term == "benefit":
                self.benefit[variable.ref] -= solution.amount(variable) * self.case.hours
        self.buses = {bus.id: self.bus(bus.id) for bus in self.case.buses}

    def cleared(self) -> Cleared:
        case, program = self.case, self.market.program
        counts = len(program.variables), program.constraint_count, self.solution.optimum.iterations
        return Cleared(
            case=case,
            market=self.market,
            solution=self.solution,
            benefit=sum(self.benefit.values(), 0.0),
            cost=sum(self.cost.values(), 0.0),
            buses=self.buses,
            generators={unit.id: self.generator(unit) for unit in case.generators},
            loads={load.id: self.load(load) for load in case.loads},
            lines={line.id: self.line(line) for line in case.lines},
            storage={store.id: self.storage(store) for store in case.storage},
            statistics=Statistics(*counts, self.solution.optimum.nodes, self.solution.solver_seconds),
        )

    def bus(self, bus: str) -> ClearedBus:
        rows = [self.market.balance[self.market.node[bus], t] for t in self.market.periods]
        prices = [self.solution.shadow_price(row) if self.solution.has_price(row) else None for row in rows]
        return ClearedBus(prices, self.zeros())

    def generator(self, unit: Generator) -> ClearedGenerator:
        offers = self.blocks(unit, len(unit.offers))
        return ClearedGenerator(
            mw=[sum((offer.mw[t] for offer in offers), 0.0) for t in self.market.periods],
            on=[unit.in_service and self.is_on(unit, t) for t in self.market.periods],
            reserve_mw=self.zeros(),
            price=list(self.buses[unit.bus].price),
            offers=offers,
            cost=self.cost[unit.ref],
        )

    def is_on(self, unit: Generator, period: int) -> bool:
        decision = self.market.on.get((unit.ref, period))
        return decision is None or self.solution.value(decision) > 0.5

    def storage(self, store: Storage) -> ClearedStorage:
        prices = list(self.buses[store.bus].price)
        if not store.in_service:
            return ClearedStorage(self.zeros(), [store.initial_mwh] * self.case.periods, prices)
        values = [list(map(self.solution.value, self.market.stored[store.ref, t])) for t in self.market.periods]
        return ClearedStorage([out - into for into, out, _ in values], [level for *_, level in values], prices)

    def load(self, load: Load) -> ClearedLoad:
        bids = self.blocks(load, len(load.bids))
        fixed = load.fixed_mw if load.in_service else 0.0
        return ClearedLoad(
            mw=[sum((bid.mw[t] for bid in bids), at(fixed, t)) for t in self.market.periods],
            reserve_mw=self.zeros(),
            price=list(self.buses[load.bus].price),
            bids=bids,
            benefit=self.benefit[load.ref],
        )

    def line(self, line: Line) -> ClearedLine:
        if (line.ref, 0) not in self.market.flow:
            return ClearedLine(self.zeros(), self.zeros(), self.zeros(), self.zeros(), self.zeros())
        flows = [self.market.flow[line.ref, t] for t in self.market.periods]
        mw = [self.solution.value(flow) for flow in flows]
        limited = line.limit_mw is not None
        shadow = [abs(self.solution.reduced_costs[flow.index]) if limited else 0.0 for flow in flows]
        return ClearedLine(mw, self.zeros(), shadow, list(mw), list(mw))

    def blocks(self, part: Generator | Load, count: int) -> list[ClearedBlock]:
        if not part.in_service:
            return [ClearedBlock(self.zeros(), self.zeros()) for _ in range(count)]
        by_period = (self.market.blocks[part.ref, t] for t in self.market.periods)
        return [
            ClearedBlock(list(map(self.solution.value, block)), list(map(self.solution.upper_shadow_price, block)))
            for block in zip(*by_period, strict=True)
        ]

    def zeros(self) -> list[float]:
        return [0.0] * self.case.periods
