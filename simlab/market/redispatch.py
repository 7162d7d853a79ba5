"""After a market that ignored some lines: the cheapest nodal dispatch that serves the same loads."""

from collections.abc import Callable
from dataclasses import replace

from simlab.market.outcome import Cleared, Outcome
from simlab.market.physical import physical_flows
from simlab.rules.cleared import Redispatch


def redispatch(cleared: Cleared, clear: Callable[..., Outcome]) -> Redispatch:
    """Where several are cheapest, it is the one that moves least, with the same units on if that costs no more."""
    case = cleared.case
    loads = tuple(replace(load, bids=(), min_mw=None, fixed_mw=tuple(cleared.loads[load.id].mw)) for load in case.loads)
    served = replace(case, loads=loads, settings=replace(case.settings, network="nodal"), stages=())
    nodal, commitment = clear(served, near=cleared), cleared.solution.decisions(integers_only=True)
    if isinstance(nodal, Cleared) and nodal.solution.decisions(integers_only=True) != commitment:
        same = clear(served, decisions=commitment, near=cleared)
        if isinstance(same, Cleared) and same.objective >= nodal.objective - 1e-6:
            nodal = same
    flows, stranded = physical_flows(cleared)
    overloads = {}
    for line in case.lines:
        if line.id in flows:
            beyond = [max(mw - line.most_mw(t), -mw - line.most_mw(t, -1)) for t, mw in enumerate(flows[line.id])]
            if max(beyond) > 1e-5:
                overloads[line.id] = [mw if mw > 1e-5 else 0.0 for mw in beyond]
    return Redispatch(flows, overloads, stranded, nodal if isinstance(nodal, Cleared) else None, nodal.message)
