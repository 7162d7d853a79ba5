"""After a market that ignored some lines: the cheapest nodal dispatch that serves the same loads."""

from collections.abc import Callable
from dataclasses import replace

from simlab.market.outcome import Cleared, Outcome
from simlab.rules.cleared import Redispatch
from simlab.rules.physical import carried


def redispatch(cleared: Cleared, clear: Callable[..., Outcome]) -> Redispatch:
    """Where several are cheapest, it is the one that moves least, with the same units on if that costs no more."""
    case = cleared.built
    loads = tuple(replace(load, bids=(), min_mw=None, fixed_mw=tuple(cleared.loads[load.id].mw)) for load in case.loads)
    settings = replace(
        case.settings, network="nodal", price_cap=None, commitment_pricing="fixed", block_orders="made_whole"
    )
    served, commitment = (
        replace(case, loads=loads, settings=settings, stages=()),
        cleared.solution.decisions(integers_only=True),
    )
    # Block orders stand as the market decided them.
    orders = {lump.decision.key: commitment[lump.decision.key] for lump in cleared.market.orders.values()}
    nodal = clear(served, decisions=orders, near=cleared)
    if isinstance(nodal, Cleared) and not nodal.solution.decisions(integers_only=True).items() <= commitment.items():
        same = clear(served, decisions=commitment, near=cleared)
        if isinstance(same, Cleared) and same.objective >= nodal.objective - 1e-6:
            nodal = same
    steered = {name: line.mw for name, line in cleared.lines.items()}
    found = carried(served, [_scheduled(cleared, t) for t in cleared.market.periods], steered)
    return Redispatch(*found, nodal if isinstance(nodal, Cleared) else None, nodal.message)


def _scheduled(cleared: Cleared, t: int) -> dict[str, float]:
    """Net injections, with each loss of the market drawn where the market drew it."""
    case = cleared.case
    net = dict.fromkeys((bus.id for bus in case.buses), 0.0)
    for part in case.devices:
        net[part.bus] += part.SUPPLIES * cleared.of(part.ref).mw[t]
    for line in case.lines:
        flow = cleared.lines[line.id]
        net[line.from_bus] -= flow.from_mw[t] - flow.mw[t]
        net[line.to_bus] -= flow.mw[t] - flow.to_mw[t]
    return net
