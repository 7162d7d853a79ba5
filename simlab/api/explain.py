"""Ask why, from Python."""

from typing import Any

from simlab.api.clearing import Result, checked, must_clear, period_index, searching_for
from simlab.case.model import KINDS, Case, Ref
from simlab.editing.address import component
from simlab.errors import CaseError
from simlab.market.report import tidy
from simlab.program.ranging import shadow_reach
from simlab.studies.why.claims import Claim, worded
from simlab.studies.why.dispatch import why_cleared
from simlab.studies.why.parts import price_parts
from simlab.studies.why.price import why_price


def explain(
    case: Case | Result,
    name: str,
    period: int = 1,
    *,
    kind: str = "bus",
    reference: str = "",
    time_limit_s: float | None = None,
) -> dict[str, Any]:
    """Why a bus has its price or a generator or load its dispatch, and how far each of its shadow prices holds."""
    t, ref = period_index(case, period), Ref(kind, name)
    if kind not in list(KINDS):
        raise CaseError(f"must be one of {', '.join(KINDS)}.", "The kind")
    component(checked(case), ref)
    with searching_for(time_limit_s):
        cleared = must_clear(case)
    case = cleared.case
    solution, data = cleared.solution, dict[str, Any]()
    if kind == "bus":
        origin = component(case, Ref("bus", reference)).id if reference else case.buses[0].id
        why, parts = why_price(cleared, name, t), price_parts(cleared, origin, t, [name]).get(name)
        steps = [
            {"kind": v.ref.kind, "id": v.ref.id, "period": v.period + 1, "mw": mw, "price": price * factor}
            for v, mw, price, factor, _ in why.steps
        ]
        data = {"text": why.text, "price": why.price, "steps": steps, "parts": parts and parts._asdict()}
        data["marginal_emissions"] = why.tonnes
    elif kind in ("generator", "load"):
        blocks = why_cleared(cleared, ref, t)
        ranges = [
            {"block": (holds.block.item or 0) + 1, "low": holds.low, "high": holds.high} for _, holds in blocks if holds
        ]
        claims: list[Claim] = [claim for block in blocks for claim in block if claim]
        data = {"text": worded(claims, case.currency), "price_ranges": ranges}
    owner = cleared.market.node[name] if kind == "bus" else ref
    data["shadow_prices"] = [
        {"name": c.name, "shadow_price": solution.shadow_price(c)}
        | dict(zip(("holds_tightened_by", "holds_relaxed_by"), shadow_reach(solution, c), strict=True))
        for c in solution.program.constraints
        if c.ref == owner and c.in_period(t) and c.family.relax and solution.has_price(c)
    ]
    return dict(tidy(data))
