"""Later markets. Each clears the whole case again, and settles only what has changed, at its own price."""

from dataclasses import replace

from simlab.case.stages import apply_stage
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Outcome


def clear_stages(first: Cleared) -> list[tuple[str, Outcome]]:
    """A stage that cannot clear leaves every position as it was, for the next to settle against."""
    case, last = first.case, first
    outcomes: list[tuple[str, Outcome]] = []
    for stage in first.case.stages:
        case = apply_stage(case, stage)
        if isinstance(whole := clear(case), Cleared):
            outcomes.append((stage.name, change := replace(whole, before=last)))
            change.ledger  # noqa: B018 (Posted now, before two threads can share it.)
            last = whole
        else:
            outcomes.append((stage.name, whole))
    return outcomes
