"""After a market that ignored some lines: the cheapest nodal dispatch that serves the same loads."""

from collections.abc import Callable
from dataclasses import replace

from simlab.case.fields import at
from simlab.case.model import Case
from simlab.market.outcome import Cleared, Outcome
from simlab.market.physical import physical_flows
from simlab.rules.cleared import Redispatch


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
    return Redispatch(flows, overloads, stranded, nodal if isinstance(nodal, Cleared) else None, nodal.message)
