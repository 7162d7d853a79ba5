"""A slow search's decisions as text, so that whoever holds it can get the same outcome again without searching."""

import json

from simlab.case.model import Case, Ref
from simlab.market.clear import clear, record_gap
from simlab.market.outcome import Cleared, Outcome
from simlab.program.described import Key

WORTH_RECORDING_SECONDS = 0.25


def record_of_search(cleared: Cleared) -> str | None:
    decisions, statistics = cleared.solution.decisions(), cleared.statistics
    if not decisions or cleared.status == "optimal" and statistics["solver_seconds"] < WORTH_RECORDING_SECONDS:
        return None
    effort = {key: statistics[key] for key in ("nodes", "iterations", "seconds")}
    return json.dumps([list(decisions.items()), cleared.gap, cleared.status == "optimal", effort])


def replay(case: Case, record: str) -> Outcome:
    decided, gap, proven, effort = json.loads(record)
    outcome = clear(case, decisions={Key(name, Ref(*ref), t, item): value for (name, ref, t, item), value in decided})
    if isinstance(outcome, Cleared):
        record_gap(outcome, gap, proven=proven)
        outcome.statistics.update(effort)
    return outcome
