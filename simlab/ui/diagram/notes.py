"""What the rules add under a part's label on the diagram, a short line each."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from simlab.case.fields import at
from simlab.case.model import Case
from simlab.market.outcome import Cleared
from simlab.rules.reserve.results import islands_of
from simlab.rules.security import binding
from simlab.text import money, mw, number
from simlab.ui.diagram.zones import as_it_flows

TINY = 1e-6


def rule_figures(case: Case) -> Iterator[str]:
    """The numbers of the rules, which a class needs to work out results that are hidden."""
    settings = case.settings
    if settings.price_cap is not None:
        yield f"Price cap {money(settings.price_cap, case.currency, trim=True)}/MWh"
    if settings.carbon_price:
        yield f"Carbon tax {money(settings.carbon_price, case.currency, trim=True)}/t"
    if settings.carbon_cap_t is not None:
        yield f"Emissions capped at {number(settings.carbon_cap_t)} t"
    if settings.uses("capacity") and settings.capacity_requirement_mw:
        yield f"{mw(settings.capacity_requirement_mw)} of capacity required"


def security_terms(case: Case, part: Any, t: int, priced: Callable[[Sequence[Any]], str]) -> Iterator[str]:
    """The same, of a part under N-1 and reserve. `priced` puts a list of blocks in words."""
    if part.KIND == "line" and case.settings.uses("security") and part.emergency_limit_mw is not None:
        yield f"{mw(at(part.emergency_limit_mw, t))} in an emergency"
    if not case.settings.uses("reserves"):
        return
    if getattr(part, "risk", False):
        spared = getattr(part, "risk_subtractor_mw", 0.0)
        yield "a reserve risk" + f" above {mw(spared)}" * bool(spared)
    for field, name in (("reserve_requirement_mw", "reserve"), ("down_reserve_requirement_mw", "downward")):
        if needed := at(getattr(part, field, 0.0), t):
            yield f"needs {mw(needed)} {name}"
    lists = {"reserve_offers": "reserve", "down_reserve_offers": "downward", "reserve_bids": "reserve bids"}
    for field, name in lists.items():
        if blocks := getattr(part, field, ()):
            yield f"{name} {priced(blocks)}".replace(", ", "\n")


def loss_notes(cleared: Cleared, part: Any, t: int) -> Iterator[str]:
    case = cleared.case
    if part.KIND == "line" and (flow := cleared.lines[part.id]).loss_mw[t] > TINY:
        _, _, sent, received = as_it_flows(cleared, part, t)
        yield f"loss {mw(flow.loss_mw[t])}"
        yield f"{number(sent)} in, {number(received)} out"
    own = part.KIND == "generator" and case.settings.losses == "formula"
    if own and (price := cleared.generators[part.id].price[t]) is not None:
        yield f"own price {money(price, case.currency)}"


def reserve_notes(cleared: Cleared, part: Any, t: int) -> Iterator[str]:
    if cleared.case.settings.reserves == "off" or part.KIND == "storage":
        return
    result = cleared.of(part.ref)
    if part.KIND == "bus":
        island = islands_of(cleared).get(part.id)
        if island and part.id == next(iter(island.buses)) and max(island.held_mw[t], island.required_mw[t]) > TINY:
            price = money(result.reserve_price[t], cleared.case.currency, trim=True)
            yield f"reserve {mw(island.held_mw[t])} at {price}"
        buses = [part.id]
    elif part.KIND == "line":
        if abs(shared := result.reserve_mw[t]) > TINY:
            yield f"{mw(abs(shared))} reserve to {part.to_bus if shared > 0 else part.from_bus}"
        buses = [part.from_bus, part.to_bus]
    else:
        if result.reserve_mw[t] > TINY:
            yield f"holds {mw(result.reserve_mw[t])} reserve"
        if part.KIND == "generator" and part.down_reserve_offers and result.down_reserve_mw[t] > TINY:
            yield f"holds {mw(result.down_reserve_mw[t])} downward"
        buses = [part.bus]
    islands = (islands_of(cleared)[bus] for bus in buses if bus in islands_of(cleared))
    if any(part.ref in island.set_by[t] and island.required_mw[t] > TINY for island in islands):
        yield "fixed requirement binds" if part.KIND == "bus" else "sets the reserve risk"


def policy_notes(case: Case, part: Any, cleared: Cleared | None = None) -> Iterator[str]:
    if case.settings.investment and getattr(part, "build_cost_per_mw", None) is not None:
        if not cleared:
            yield f"{money(part.build_cost_per_mw, case.currency, trim=True)}/MW to build"
        else:
            yield f"built {mw(built)}" if (built := cleared.of(part.ref).built_mw) > TINY else "not built"
    if case.settings.uses("carbon") and part.KIND == "generator" and part.emissions_t_per_mwh:
        yield f"{number(part.emissions_t_per_mwh, 3)} t/MWh"
    if getattr(part, "owner", None):
        yield f"owned by {part.owner}"


def clearing_notes(case: Case, part: Any, t: int, cleared: Cleared | None) -> Iterator[str]:
    if part.KIND == "line" and cleared and case.settings.uses("security"):
        failed = [limit.other.id for limit in binding(cleared, t) if limit.ref == part.ref and limit.other]
        yield from [f"full if {' or '.join(failed[:2])} fails"] * bool(failed)
    whole = (
        [n for n, block in enumerate(part.orders) if block.all_or_nothing] if part.KIND in ("generator", "load") else []
    )
    if whole:
        results = getattr(cleared.of(part.ref), "offers" if part.SUPPLIES > 0 else "bids") if cleared else None
        yield "paradoxically rejected" if results and any(results[n].paradoxical for n in whole) else "all or nothing"
