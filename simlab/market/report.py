"""An outcome as plain data: the JSON result, and flat tables."""

from dataclasses import asdict
from typing import Any

from simlab.case.model import PLURAL, Ref
from simlab.market.outcome import Cleared, Figures, Infeasible, Outcome, warnings_of
from simlab.rules.blocks import ClearedBlock
from simlab.rules.formulation import SYSTEM
from simlab.rules.ledger import GOVERNMENT, NETWORK, OPERATOR
from simlab.rules.reserve.results import islands_of
from simlab.rules.results import QUANTITIES

Table = list[dict[str, Any]]
REPORTED = {kind: plural for kind, plural in (PLURAL | {"owner": "owners"}).items() if QUANTITIES[kind]}
"""The kinds that have results, with their keys in the JSON."""


def outcome_to_dict(outcome: Outcome, *, ranges: bool = False) -> dict[str, Any]:
    data: dict[str, Any] = {"status": outcome.status, "message": outcome.message, "warnings": warnings_of(outcome)}
    if isinstance(outcome, Infeasible):
        keys = "kind", "component", "period", "type", "amount"
        rows = ((*each.ref, each.period + 1, each.constraint, each.amount) for each in outcome.shortfalls)
        shortfalls = [dict(zip(keys, row, strict=True)) for row in rows]
        return {**data, "shortfalls": tidy(shortfalls)}
    totals = _figures(outcome.totals, "market")
    data |= {key: totals.pop(key) for key in ("objective", "benefit", "cost")} | {"gap": outcome.gap}
    for kind, plural in REPORTED.items():
        data[plural] = {name: _figures(part, kind) for name, part in outcome.all[kind].items()}
    if ranges:
        for bus, prices in outcome.price_ranges.items():
            data["buses"][bus]["price_range"] = prices
    if islands := islands_of(outcome):
        data["islands"] = [asdict(island) for bus, island in islands.items() if island.buses[0] == bus]
    if found := outcome.redispatch:
        units = {name: unit.mw for name, unit in found.mended.generators.items()} if found.mended else {}
        data["redispatch"] = {"flows": found.flows, "overloads": found.overloads, "generators": units}
        data["redispatch"]["message"] = found.message
    data |= {
        "totals": totals,
        "constraints": constraint_table(outcome),
        "verified": outcome.verified,
        "faults": [fault for check in outcome.checks for fault in check.faults],
        "statistics": outcome.statistics,
    }
    return dict(tidy(data))


def _figures(part: Figures, kind: str) -> dict[str, Any]:
    return {key: getattr(part, key) for key in QUANTITIES[kind]}


def tidy(data: Any) -> Any:
    """JSON data without the solver's last digits: 70.0, not 69.99999999999."""
    if isinstance(data, float):
        return round(data, 8) + 0.0
    if isinstance(data, ClearedBlock):
        data = {key: value for key, value in data._asdict().items() if value is not None}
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


def columns(kind: str) -> list[str]:
    return [key for key, quantity in QUANTITIES[kind].items() if quantity.by_period and not quantity.detail]


def period_table(cleared: Cleared, kind: str) -> Table:
    """One row per component and period."""
    keys = columns(kind)
    return [
        {"id": name, "period": t + 1, **{key: getattr(part, key)[t] for key in keys}}
        for name, part in cleared.all[kind].items()
        for t in cleared.market.periods
    ]


def settlement_table(cleared: Cleared) -> Table:
    """One row per participant, without what is settled apart. `received` sums to 0, and `surplus` to the objective."""
    ledger = cleared.ledger

    def row(ref: Ref, received: float) -> dict[str, Any]:
        benefit, cost = (
            0.0 - cleared.settled_terms(ref, "benefit"),
            cleared.settled_terms(ref, "cost"),
        )
        money = {"received": received, "benefit": benefit, "cost": cost, "surplus": received + benefit - cost}
        return ref._asdict() | money

    rows = [row(part.ref, ledger.received(part.ref)) for part in (*cleared.case.devices, *cleared.case.lines)]
    if paid := ledger.received(GOVERNMENT):
        tax = sum(cleared.settled_terms(unit.ref, "tax") for unit in cleared.case.generators)
        rows.append(row(GOVERNMENT, paid) | {"cost": tax, "surplus": paid - tax})
    rows += [row(bus.ref, 0.0) for bus in cleared.case.buses if cleared.buses[bus.id].benefit]
    if any(cleared.objective_terms(SYSTEM, "cost")):
        rows.append(row(SYSTEM, 0.0))
    if abs(unassigned := ledger.received(NETWORK)) > 1e-4:
        rows.append(row(Ref("operator", "Network revenue"), unassigned))
    bought = [purpose for purpose in ledger.purposes() if purpose.charge and not purpose.apart]
    return rows + [row(Ref("operator", purpose.label), ledger.received(OPERATOR, purpose)) for purpose in bought]


PAYMENT_COLUMNS = ("stage", "payer_kind", "payer", "payee_kind", "payee", "period", "amount", "purpose")


def payment_table(cleared: Cleared, stage: str) -> Table:
    """The ledger, with every amount positive. A payment for the whole horizon has no period."""
    rows = []
    for payer, payee, purpose, amounts in cleared.ledger.payments:
        for period, amount in enumerate(amounts, 1):
            parties = (*payer, *payee) if amount > 0 else (*payee, *payer)
            if abs(amount) > 1e-8:
                rows.append(
                    (stage, *parties, period if purpose.by_period else None, abs(amount), purpose.label.lower())
                )
    return [dict(zip(PAYMENT_COLUMNS, row, strict=True)) for row in rows]
