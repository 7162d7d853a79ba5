"""After a market that ignored some lines: the cheapest nodal dispatch that serves the same loads."""

from collections.abc import Callable
from dataclasses import replace

from simlab.case.fields import at
from simlab.case.model import Case
from simlab.market.outcome import Cleared, Outcome, Redispatch
from simlab.market.physical import physical_flows


def needs_redispatch(case: Case) -> bool:
    """The loss formula has no lines to overload, so nodal and zonal are the same under it."""
    return case.settings.network != "nodal" and case.settings.losses != "formula"


def redispatch(cleared: Cleared, clear: Callable[[Case], Outcome]) -> Redispatch:
    case = cleared.case
    loads = tuple(replace(load, bids=(), min_mw=None, fixed_mw=tuple(cleared.loads[load.id].mw)) for load in case.loads)
    nodal = clear(replace(case, loads=loads, settings=replace(case.settings, network="nodal"), stages=()))
    flows, stranded = physical_flows(cleared)
    overloads = {}
    for line in case.lines:
        if line.limit_mw is not None and line.id in flows:
            beyond = [abs(mw) - at(line.limit_mw, t) for t, mw in enumerate(flows[line.id])]
            if max(beyond) > 1e-5:
                overloads[line.id] = [mw if mw > 1e-5 else 0.0 for mw in beyond]
    cost = round(nodal.cost - cleared.cost, 7) + 0.0 if isinstance(nodal, Cleared) else None
    return Redispatch(flows, overloads, stranded, nodal, cost)
