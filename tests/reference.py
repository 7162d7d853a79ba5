"""The market written a second time, straight from docs/model.md, sharing no code with the rules."""

import math
from collections import defaultdict

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp


def best_objective(case, injected=None):
    """Benefit minus cost, or `None` if infeasible. `injected` forces MW in, by `(bus, period)`."""
    model = _Model()
    for t in range(case.periods):
        _add_period(model, case, t, injected or {})
    for unit in (unit for unit in case.generators if unit.in_service):
        _link_periods(model, case, unit)
    cost = model.minimum()
    return None if cost is None else -cost * case.hours


def _link_periods(model, case, unit):
    """Up and down times in the textbook's loose form: a switch in one period fixes the state in each that follows."""
    on = [model.variable(bool(unit.initial_mw), bool(unit.initial_mw))]
    output = [model.variable(unit.initial_mw, unit.initial_mw)]
    on += [model.named["on", unit.id, t] for t in range(case.periods)]
    output += [model.named["output", unit.id, t] for t in range(case.periods)]
    for t in range(1, case.periods + 1):
        for rate, way in ((unit.ramp_up_mw_per_h, 1), (unit.ramp_down_mw_per_h, -1)):
            if case.settings.ramps and rate is not None and (t > 1 or unit.initial_mw is not None):
                model.at_most({output[t]: way, output[t - 1]: -way}, rate * case.hours)
        if case.settings.commitment:
            model.at_most({on[t]: 1, on[t - 1]: -1, model.variable(0, None, unit.startup_cost / case.hours): -1}, 0)
            for later in on[t + 1 : t + unit.min_up_periods]:
                model.at_most({on[t]: 1, on[t - 1]: -1, later: -1}, 0)
            for later in on[t + 1 : t + unit.min_down_periods]:
                model.at_most({on[t - 1]: 1, on[t]: -1, later: 1}, 1)


def _add_period(model, case, t, injected):
    def now(value):
        return value[t] if isinstance(value, tuple) else value

    net = {bus.id: defaultdict(float) for bus in case.buses}
    demand = {bus.id: -injected.get((bus.id, t), 0.0) for bus in case.buses}
    angle = {bus.id: model.variable() for bus in case.buses}
    for unit in (unit for unit in case.generators if unit.in_service):
        output = model.named["output", unit.id, t] = model.variable()
        on = model.named["on", unit.id, t] = model.variable(
            not case.settings.commitment, 1, unit.fixed_cost_per_h, True
        )
        blocks = {model.variable(0, now(offer.mw), now(offer.price)): 1 for offer in unit.offers}
        model.equal(blocks | {output: -1}, 0)
        most = sum(now(offer.mw) for offer in unit.offers) if unit.max_mw is None else now(unit.max_mw)
        model.at_most({output: 1, on: -most}, 0)
        model.at_most({output: -1, on: now(unit.min_mw)}, 0)
        net[unit.bus][output] = 1
    for store in (store for store in case.storage if store.in_service):
        into, out, charging = model.variable(0, None), model.variable(0, None), model.variable(0, 1, 0, True)
        model.at_most({into: 1, charging: -store.mw}, 0)
        model.at_most({out: 1, charging: store.mw}, store.mw)
        before = model.named["level", store.id] if t else model.variable(store.initial_mwh, store.initial_mwh)
        level = model.named["level", store.id] = model.variable(
            (t == case.periods - 1) * store.required_final_mwh, store.mwh
        )
        change = {into: case.hours * store.charge_efficiency, out: -case.hours / store.discharge_efficiency}
        model.equal(change | {before: 1, level: -1}, 0)
        net[store.bus] |= {into: -1, out: 1}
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
        self.whole, self.named = [], {}

    def variable(self, low=None, high=None, cost=0.0, whole=False):
        self.bounds.append((-np.inf if low is None else float(low), np.inf if high is None else float(high)))
        self.whole.append(whole)
        self.costs.append(cost)
        return len(self.costs) - 1

    def equal(self, terms, side):
        self.rows.append(terms)
        self.sides.append(side)

    def at_most(self, terms, side):
        self.equal(terms | {self.variable(0, None): 1}, side)

    def minimum(self):
        matrix = np.zeros((len(self.rows), len(self.costs)))
        for row, terms in zip(matrix, self.rows, strict=True):
            row[list(terms)] = list(terms.values())
        rows, bounds = LinearConstraint(matrix, self.sides, self.sides), Bounds(*zip(*self.bounds, strict=True))
        answer = milp(
            self.costs,
            constraints=rows,
            bounds=bounds,
            integrality=self.whole,
            options={"mip_rel_gap": 1e-9, "presolve": False},
        )
        assert answer.status in (0, 2), answer.message
        return answer.fun if answer.status == 0 else None
