"""Compare market designs from Python."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from simlab.api.clearing import Result, checked, data_frame, known_outcome, searching_for
from simlab.case.model import Case
from simlab.case.values import shown
from simlab.errors import CaseError
from simlab.studies.designs.compare import DESIGNS, USUAL, Account, rule_words, settings_under, trial_of, try_design

if TYPE_CHECKING:
    from pandas import DataFrame


def compare_designs(
    case: Case | Result, designs: str | Iterable[str] = USUAL, *, time_limit_s: float | None = None
) -> "DataFrame":
    """A row for each design: its prices, and its welfare after redispatch with who gets it.

    A design that cannot clear has no figures, and its `message` says why.
    """
    keys = list(designs) if isinstance(designs, Iterable) and not isinstance(designs, str) else [designs]
    for key in keys:
        if not isinstance(key, str) or key not in DESIGNS:
            raise CaseError(f"There is no design {shown(key)}. Choose from {', '.join(DESIGNS)}.")
    chosen = {key: settings_under(checked(case), key) for key in keys}
    known = known_outcome(case)
    trials = {known.case.settings: trial_of(known)} if known else {}
    untried = set(chosen.values()) - set(trials)
    with searching_for(time_limit_s, len(untried)):
        trials |= {settings: try_design(checked(case), settings) for settings in untried}
    rows = []
    for key, settings in chosen.items():
        status, message, account, _ = trials[settings]
        words = {"design": key, "rules": rule_words(settings), "status": status, "message": message}
        rows.append(words | (account._asdict() if account else {}))
    frame = data_frame(rows, ["design", "rules", "status", *Account._fields, "message"])
    return frame.astype(dict.fromkeys(Account._fields, float)).set_index("design")
