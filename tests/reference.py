"""The market written a second time, straight from docs/model.md, sharing no code with the rules."""

import math
from collections import defaultdict

import numpy as np
from scipy.optimize import linprog


def best_objective(case, injected=None):
    """Benefit minus cost, or `None` if infeasible. `injected` forces MW in, by `(bus, period)`."""
    model = _Model()
    for t in range(case.periods):
        _add_period(model, case, t, injected or {})
    cost = model.minimum()
    fixed = sum(unit.fixed_cost_per_h for unit in case.generators if unit.in_service) * case.periods
    return None if cost is None else -(cost + fixed) * case.settings.interval_minutes / 60


def _add_period(model, case, t, injected):
    def now(value):
        return value[t] if isinstance(value, tuple) else value

    net = {bus.id: defaultdict(float) for bus in case.buses}
    demand = {bus.id: -injected.get((bus.id, t), 0.0) for bus in case.buses}
    angle = {bus.id: model.variable() for bus in case.buses}
    for unit in (unit for unit in case.generators if unit.in_service):
        output = model.variable(now(unit.min_mw), None)
        blocks = {model.variable(0, now(offer.mw), now(offer.price)): 1 for offer in unit.offers}
        model.equal(blocks | {output: -1}, 0)
        if unit.max_mw is not None:
            model.equal({output: 1, model.variable(0, None): 1}, now(unit.max_mw))
        net[unit.bus][output] = 1
    for load in (load for load in case.loads if load.in_service):
        taken = model.variable(now(load.min_mw), None)
        blocks = {model.variable(0, now(bid.mw), -now(bid.price)): -1 for bid in load.bids}
        model.equal(blocks | {taken: 1}, now(load.fixed_mw))
        net[load.bus][taken] = -1
    for line in (line for line in case.lines if line.in_service):
        flow = model.variable() if line.limit_mw is None else model.variable(-now(line.limit_mw), now(line.limit_mw))
        net[line.from_bus][flow], net[line.to_bus][flow] = -1, 1
        if line.kind == "ac":
            drop = {angle[line.from_bus]: 1, angle[line.to_bus]: -1, flow: -line.reactance}
            model.equal(drop, case.base_mva * math.radians(line.phase_shift_deg))
    for bus, terms in net.items():
        model.equal(terms, demand[bus])


class _Model:
    def __init__(self):
        self.bounds, self.costs, self.rows, self.sides = [], [], [], []

    def variable(self, low=None, high=None, cost=0.0):
        self.bounds.append((low, high))
        self.costs.append(cost)
        return len(self.costs) - 1

    def equal(self, terms, side):
        self.rows.append(terms)
        self.sides.append(side)

    def minimum(self):
        matrix = np.zeros((len(self.rows), len(self.costs)))
        for row, terms in zip(matrix, self.rows, strict=True):
            row[list(terms)] = list(terms.values())
        answer = linprog(self.costs, A_eq=matrix, b_eq=self.sides, bounds=self.bounds)
        assert answer.status in (0, 2), answer.message
        return answer.fun if answer.status == 0 else None
