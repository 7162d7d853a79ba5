"""An outcome as plain data: the JSON result, and flat tables."""

from dataclasses import asdict
from typing import Any

from simlab.market.outcome import Cleared, Infeasible, Outcome

Table = list[dict[str, Any]]
PARTS = ("buses", "generators", "loads", "lines", "storage")


def outcome_to_dict(outcome: Outcome, *, ranges: bool = False) -> dict[str, Any]:
    data: dict[str, Any] = {"status": outcome.status, "message": outcome.message}
    if isinstance(outcome, Infeasible):
        shortfalls = [
            {
                "kind": s.ref.kind,
                "component": s.ref.id,
                "period": s.period + 1,
                "type": s.constraint,
                "amount": s.amount,
            }
            for s in outcome.shortfalls
        ]
        return {**data, "shortfalls": tidy(shortfalls)}
    data |= {"objective": outcome.objective, "benefit": outcome.benefit, "cost": outcome.cost, "gap": outcome.gap}
    for name in PARTS:
        data[name] = {key: asdict(part) for key, part in getattr(outcome, name).items()}
    if ranges:
        for bus, found in outcome.price_ranges.items():
            data["buses"][bus]["price_range"] = found
    if outcome.islands:
        data["islands"] = [asdict(island) for bus, island in outcome.islands.items() if island.buses[0] == bus]
    if mended := outcome.redispatch:
        units = mended.nodal.generators.items() if isinstance(mended.nodal, Cleared) else ()
        data["redispatch"] = {
            "flows": mended.flows,
            "overloads": mended.overloads,
            "generators": {name: unit.mw for name, unit in units},
            "message": mended.nodal.message,
        }
    data |= {
        "totals": asdict(outcome.totals),
        "constraints": constraint_table(outcome),
        "verified": outcome.verified,
        "faults": [fault for check in outcome.checks for fault in check.faults],
        "statistics": asdict(outcome.statistics),
    }
    return dict(tidy(data))


def tidy(data: Any) -> Any:
    """JSON data without the solver's last digits: 70.0, not 69.99999999999."""
    if isinstance(data, float):
        return round(data, 8) + 0.0
    if isinstance(data, dict):
        return {key: tidy(value) for key, value in data.items()}
    return [tidy(item) for item in data] if isinstance(data, list | tuple) else data


def constraint_table(cleared: Cleared) -> Table:
    solution = cleared.solution
    return [
        {
            "name": constraint.name,
            "type": constraint.family.key,
            "kind": constraint.ref.kind,
            "component": constraint.ref.id,
            "period": constraint.period + 1,
            "slack": solution.slack(constraint),
            "shadow_price": solution.shadow_price(constraint) if solution.has_price(constraint) else None,
        }
        for constraint in solution.program.constraints
    ]


COLUMNS = {
    "buses": ("price", "reserve_price"),
    "generators": ("mw", "on", "reserve_mw", "price"),
    "loads": ("mw", "reserve_mw", "price"),
    "lines": ("mw", "loss_mw", "shadow_price"),
    "storage": ("mw", "energy_mwh"),
}


def period_table(cleared: Cleared, name: str) -> Table:
    """One row per component and period."""
    return [
        {"id": key, "period": t + 1, **{column: getattr(part, column)[t] for column in COLUMNS[name]}}
        for key, part in getattr(cleared, name).items()
        for t in range(cleared.case.periods)
    ]


def settlement_table(cleared: Cleared) -> Table:
    """One row per participant. `received` sums to zero, and `surplus` to the objective."""
    rows = [
        ("generator", key, unit.revenue + unit.reserve_revenue, 0.0, unit.cost)
        for key, unit in cleared.generators.items()
    ]
    rows += [
        ("load", key, load.reserve_revenue - load.payment, load.benefit, load.reserve_cost)
        for key, load in cleared.loads.items()
    ]
    rows += [("storage", key, store.revenue, 0.0, 0.0) for key, store in cleared.storage.items()]
    rows += [("line", key, line.rent, 0.0, 0.0) for key, line in cleared.lines.items()]
    if abs(unassigned := cleared.totals.grid_revenue - sum(line.rent for line in cleared.lines.values())) > 1e-4:
        rows.append(("operator", "Network revenue", unassigned, 0.0, 0.0))
    if cleared.totals.reserve_payment:
        rows.append(("operator", "Reserve", -cleared.totals.reserve_payment, 0.0, 0.0))
    return [
        {"kind": kind, "id": key, "received": cash, "benefit": benefit, "cost": cost, "surplus": cash + benefit - cost}
        for kind, key, cash, benefit, cost in rows
    ]
