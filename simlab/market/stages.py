"""Later markets. Each clears the whole case again, and settles only what has changed, at its own price."""

from dataclasses import replace

from simlab.case.model import Case
from simlab.case.stages import apply_stage
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Outcome


def clear_stages(first: Cleared, case: Case | None = None) -> list[tuple[str, Outcome]]:
    """A stage that cannot clear leaves every position as it was, for the next to settle against.

    The stages are those of `case`, if the first market cleared some other forecast of it.
    """
    case, last = case or first.case, first
    outcomes: list[tuple[str, Outcome]] = []
    for stage in case.stages:
        staged = apply_stage(case, stage)
        outcome = clear(scheduled(staged, last))
        if isinstance(whole := outcome, Cleared):
            changed = frozenset(change.ref for change in stage.changes if stage.settlement == "two_price")
            outcome = replace(whole, before=replace(last, is_past=True), at_two_prices=changed)
            outcome.ledger  # noqa: B018 (Posted now, before two threads can share it.)
            last = whole if stage.probability is None else last
        outcomes.append((stage.name, outcome))
        case = staged if stage.probability is None else case
    return outcomes


def scheduled(case: Case, before: Cleared) -> Case:
    """With each slow unit tied to what it sold before."""
    units = (replace(u, scheduled_mw=tuple(before.generators[u.id].mw)) if u.is_slow else u for u in case.generators)
    return replace(case, generators=tuple(units))
