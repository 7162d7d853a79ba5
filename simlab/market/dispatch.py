"""Read each component's quantities and prices out of a solved program."""

from collections import defaultdict
from typing import Any

from simlab.case.fields import at
from simlab.case.model import Generator, Line, Load, Ref, Storage
from simlab.market.islands import read_islands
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
from simlab.program.described import Product, Variable
from simlab.program.solution import Solution
from simlab.rules.formulation import Formulation, Slot


def read_dispatch(market: Formulation, solution: Solution) -> Cleared:
    cleared = _Reader(market, solution).cleared()
    read_islands(cleared)
    return cleared


class _Reader:
    def __init__(self, market: Formulation, solution: Solution) -> None:
        self.market, self.solution, self.case = market, solution, market.case
        self.cost: dict[Ref, float] = defaultdict(float)
        self.cost_of: dict[tuple[Ref, str], float] = defaultdict(float)
        self.benefit: dict[Ref, float] = defaultdict(float)
        for variable in market.program.variables:
            if variable.family.term == "cost":
                self.cost[variable.ref] += (amount := solution.amount(variable) * self.case.hours)
                self.cost_of[variable.ref, variable.family.key] += amount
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
        offers, slopes = self.blocks(self.market.blocks, unit.ref, len(unit.offers)), self.incremental_loss(unit)
        return ClearedGenerator(
            mw=self.summed(offers),
            on=[unit.in_service and self.is_on(unit, t) for t in self.market.periods],
            price=[price and price * (1 - k) for price, k in zip(self.buses[unit.bus].price, slopes, strict=True)],
            incremental_loss=slopes,
            offers=offers,
            cost=self.cost[unit.ref],
            fixed_cost=sum(self.cost_of[unit.ref, family] for family in ("always_on", "on", "start")),
            **self.reserve(unit),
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
        bids = self.blocks(self.market.blocks, load.ref, len(load.bids))
        fixed = load.fixed_mw if load.in_service else 0.0
        return ClearedLoad(
            mw=[mw + at(fixed, t) for t, mw in enumerate(self.summed(bids))],
            price=list(self.buses[load.bus].price),
            bids=bids,
            benefit=self.benefit[load.ref],
            **self.reserve(load),
        )

    def line(self, line: Line) -> ClearedLine:
        if (line.ref, 0) not in self.market.flow:
            return ClearedLine(self.zeros(), self.zeros(), self.zeros(), self.zeros(), self.zeros(), self.zeros())
        x, mw, shadow, zeros = self.solution.x, [], [], self.zeros()
        for t in self.market.periods:
            mw.append(x[index := self.market.flow[line.ref, t].index])
            shadow.append(0.0 if line.limit_mw is None else abs(self.solution.reduced_costs[index]))
        result = ClearedLine(mw, zeros, shadow, mw.copy(), mw.copy(), zeros.copy())
        for t in self.market.periods if self.market.lost else ():
            for bus, term in self.market.lost.get((line.ref, t), ()):
                loss = -(term.at(x) if isinstance(term, Product) else x[term[0].index] * term[1])
                result.loss_mw[t] += loss
                if bus == line.from_bus:
                    result.from_mw[t] += loss
                else:
                    result.to_mw[t] -= loss
        return result

    def blocks(
        self, variables: dict[Slot, list[Variable]], ref: Ref, count: int, solution: Solution | None = None
    ) -> list[ClearedBlock]:
        if not count:
            return []
        if (ref, 0) not in variables:
            return [ClearedBlock(self.zeros(), self.zeros()) for _ in range(count)]
        solution = solution or self.solution
        return [
            ClearedBlock(list(map(solution.value, block)), list(map(solution.upper_shadow_price, block)))
            for block in zip(*(variables[ref, t] for t in self.market.periods), strict=True)
        ]

    def reserve(self, part: Generator | Load) -> dict[str, Any]:
        market, solution = self.market.auction or (self.market, self.solution)
        offers = self.blocks(market.reserve, part.ref, len(part.reserve_offers), solution)
        rows = [market.island_reserve[market.island[part.bus], t] for t in market.periods] if market.island else []
        return {
            "reserve_offers": offers,
            "reserve_mw": self.summed(offers),
            "reserve_price": list(map(solution.shadow_price, rows)) or self.zeros(),
            "reserve_cost": self.cost_of[part.ref, "reserve"],
        }

    def incremental_loss(self, unit: Generator) -> list[float]:
        """Under the loss formula: the loss that its next MW adds."""
        formula = self.case.loss_formula
        if self.case.settings.losses != "formula" or not formula:
            return self.zeros()
        slopes = [dict(formula.b0).get(unit.id, 0.0)] * self.case.periods
        for row, column, value in formula.b:
            for other in [column] * (row == unit.id) + [row] * (column == unit.id):
                for t in self.market.periods:
                    blocks = self.market.blocks.get((Ref("generator", other), t), ())
                    slopes[t] += value * sum(map(self.solution.value, blocks))
        return slopes

    def summed(self, blocks: list[ClearedBlock]) -> list[float]:
        return list(map(sum, zip(*[block.mw for block in blocks], strict=True))) if blocks else self.zeros()

    def zeros(self) -> list[float]:
        return [0.0] * self.case.periods
