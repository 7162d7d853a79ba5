"""Where the market stands, in a few words, and what to do next."""

from typing import Literal, NamedTuple

from simlab.case.model import Case
from simlab.market.outcome import Cleared, Infeasible, Outcome
from simlab.studies.why.claims import unsupplied
from simlab.text import listing, precise


class Status(NamedTuple):
    look: Literal["good", "warning", "bad", "muted"]
    text: str
    detail: str = ""
    warnings: tuple[str, ...] = ()
    imported: tuple[str, ...] = ()
    """What opening the file left out or assumed. These stay until another is opened."""


def status_of(case: Case, outcome: Outcome | None) -> Status:
    if not case.devices:
        return Status("muted", "Nothing to clear yet", _building_hint(case))
    if outcome is None:
        return Status("warning", "Not solved yet", "Press Solve to clear the market.")
    if isinstance(outcome, Infeasible):
        if not case.generators and not case.storage:
            return Status("warning", "No supply yet", f"{_building_hint(case)} {outcome.message}")
        return Status("bad", "Cannot clear", outcome.message)
    if not outcome.verified:
        faults = [fault for check in outcome.checks for fault in check.faults]
        return Status("bad", "Failed verification", f"Do not trust these numbers. {' '.join(faults[:3])}")
    if outcome.status == "within_gap":
        return Status("good", f"Verified, within {precise(case.settings.gap_percent)}%", outcome.message)
    if outcome.status != "optimal":
        return Status("warning", "Not proven optimal", outcome.message)
    return Status("good", "Verified", _building_hint(case) or _trading_hint(outcome))


def _building_hint(case: Case) -> str:
    if not case.buses:
        return "Click Bus to start a market, or open an example from the File menu."
    if not case.generators and not any(load.wanted_mw(0) < 0 for load in case.loads):
        return "Click Generator to offer some power."
    return "" if case.loads or case.storage else "Click Load to bid for the power."


def _trading_hint(cleared: Cleared) -> str:
    case = cleared.case
    if cleared.totals.generation_mwh or any(any(load.mw) for load in cleared.loads.values()):
        return ""
    if cut_off := [load.id for load in case.loads if unsupplied(cleared, load.bus, 0)]:
        return f"No generator can reach {listing(cut_off, 3)}. Click Line, then join the buses."
    return "Nothing trades: no bid in service is as high as an offer that can reach it."
