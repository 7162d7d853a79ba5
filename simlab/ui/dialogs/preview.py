"""What the preview of an import shows. assets/import/preview.mjs draws it."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from simlab.case.model import DRAWN, PLURAL, Case
from simlab.errors import CaseError, SolveError
from simlab.files.formats import survey_files
from simlab.files.tables.choices import Choices
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.text import count, listing, money, mw

CLEARED_UP_TO = 2000
"""Components times periods. A larger market would hold the preview up."""
NOT_TABLES = "This is a whole case, with no columns to choose. Open it from the File menu."


def are_tables(files: Mapping[str, bytes]) -> bool:
    return not any(name.lower().endswith((".json", ".m", ".mat", ".nc")) for name in files) and bool(
        survey_files(files)
    )


def preview(files: Mapping[str, bytes], choices: Choices) -> dict[str, Any]:
    try:
        survey = survey_files(files, choices)
    except CaseError as error:
        return {"error": str(error)}
    if survey is None:
        return {"error": NOT_TABLES}
    case = survey.case
    offered = sum(unit.size_mw for unit in case.generators if unit.in_service) if case else 0.0
    return {
        "tables": list(map(asdict, survey.tables)),
        "doubts": survey.doubts,
        "needs_demand": survey.needs_demand,
        "encodings": survey.encodings,
        "choices": survey.choices.model_dump(),
        "error": survey.error,
        "market": case and _summary(case),
        "capacity": mw(offered) if offered else "",
        "warnings": case.import_warnings if case else [],
    }


def _summary(case: Case) -> str:
    sizes = {kind: len(getattr(case, PLURAL[kind])) for kind in DRAWN}
    nouns = {"storage": ("store", "stores")}
    parts = [count(size, *nouns.get(kind, (kind, PLURAL[kind]))) for kind, size in sizes.items() if size]
    words = listing(parts) + f", over {count(case.periods, 'period')}" * (case.periods > 1) + "."
    if not case.loads or len(case.components) * case.periods > CLEARED_UP_TO or case.settings.commitment:
        return words
    try:
        outcome = clear(case)
    except (CaseError, SolveError) as error:
        return f"{words} {error}"
    if not isinstance(outcome, Cleared):
        return f"{words} It cannot clear: {outcome.message}"
    known = sorted(price for bus in outcome.buses.values() for price in bus.price if price is not None)
    span = " to ".join(dict.fromkeys(money(price, case.currency) for price in known[:1] + known[-1:]))
    return f"{words} It clears at {span} per MWh." if known else words
