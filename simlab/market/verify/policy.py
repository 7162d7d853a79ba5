"""Shedding, carbon and firms' positions hold, and each candidate is built until one more MW would not pay."""

from collections.abc import Callable

from simlab.case.built import as_built
from simlab.case.fields import at
from simlab.case.model import Generator, Ref
from simlab.market.verify.audit import LIMITS, PRICES, Audit

SYSTEM = Ref("system", "System")


def check_shedding(audit: Audit) -> None:
    cap = audit.case.settings.price_cap
    for load, bought in audit.loads:
        for t, shed in enumerate(bought.shed_mw):
            if cap is None or at(load.fixed_mw, t) <= 0:
                audit.equal(LIMITS, load.ref, t, "what it sheds", shed)
                continue
            gain = audit.price(load.bus, t) - cap - audit.extra_worth[load.ref, t]
            gain += audit.limit("shed_floor", load.ref, t, shed)
            audit.indifferent(load.ref, t, gain - audit.limit("shed_all", load.ref, t, at(load.fixed_mw, t) - shed))


def check_carbon(audit: Audit) -> None:
    settings = audit.case.settings
    if not settings.uses("carbon"):
        return
    price = settings.carbon_price
    if settings.carbon_cap_t is not None:
        tonnes = sum(unit.emissions_t_per_mwh * audit.case.energy(sold.mw) for unit, sold in audit.generators)
        room = settings.carbon_cap_t - tonnes
        price += audit.limit("carbon_cap", SYSTEM, 0, 0.0 if abs(room) < 1e-7 * abs(tonnes) else room)
    audit.indifferent(SYSTEM, 0, price - audit.cleared.totals.carbon_price)
    for unit, _ in audit.generators:
        for t in audit.periods:
            audit.extra_worth[unit.ref, t] -= price * unit.emissions_t_per_mwh


def check_positions(audit: Audit) -> None:
    for position in audit.case.positions:
        units = [(unit, sold) for unit, sold in audit.generators if unit.owner == position.id]
        for t in audit.periods:
            room = at(position.mw, t) - sum(sold.mw[t] for _, sold in units)
            if position.exact:
                audit.equal(
                    LIMITS, position.ref, t, "its output", room - audit.allowance("firm_output", position.ref, t)
                )
                markup = -audit.shadow("firm_output", position.ref, t)
            else:
                markup = audit.limit("firm_output", position.ref, t, room)
            for unit, _ in units:
                audit.extra_worth[unit.ref, t] -= markup


def check_investment(audit: Audit, check_limits: Callable[[Audit], None]) -> None:
    """The worth of a MW is the room that it would add to each limit, at that limit's shadow price."""
    cleared, case = audit.cleared, audit.cleared.case
    if not case.settings.investment:
        return
    built = {part.ref: cleared.of(part.ref).built_mw for part in case.candidates}
    capacity_price = _check_requirement(audit)
    larger = Audit(
        cleared, None, as_built(case, {part.ref: built[part.ref] + part.size_mw for part in case.candidates})
    )
    larger.relaxed = audit.relaxed
    check_limits(larger)
    for part in case.candidates:
        ref, cost = part.ref, part.build_cost_per_mw or 0.0
        gain = larger.unused[ref] / part.size_mw - cost
        gain += capacity_price * part.capacity_credit if isinstance(part, Generator) else 0.0
        gain += audit.limit("built_least", ref, 0, built[ref] - part.min_built_mw)
        gain -= audit.limit("built_most", ref, 0, part.size_mw - built[ref])
        if abs(gain) > audit.price_tolerance * sum(audit.hours) + 1e-7 * cost:
            audit.fail(PRICES, ref, 0, "building 1 MW more, or less, would gain", abs(gain))


def _check_requirement(audit: Audit) -> float:
    settings = audit.cleared.case.settings
    if settings.capacity_requirement_mw is None:
        return 0.0
    spare = sum(unit.capacity_credit * unit.size_mw for unit, _ in audit.generators) - settings.capacity_requirement_mw
    price = audit.cleared.totals.capacity_price
    spare += price / settings.capacity_slope if settings.capacity_slope else 0.0
    audit.indifferent(SYSTEM, 0, price - audit.limit("capacity_requirement", SYSTEM, 0, spare))
    return float(price)
