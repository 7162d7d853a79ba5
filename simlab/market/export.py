"""Results as a workbook, or as one long CSV table."""

from functools import lru_cache
from typing import Any

from simlab.case.model import PLURAL
from simlab.errors import CaseError
from simlab.files.csvfile import write_csv
from simlab.files.xlsx import Page, write_pages
from simlab.market import report
from simlab.market.outcome import Cleared, Outcome
from simlab.market.stages import clear_stages
from simlab.rules.results import QUANTITIES

_HEADINGS = {
    "id": "Name",
    **{key: f"{key.capitalize()} ($)" for key in ("received", "benefit", "cost", "surplus", "objective", "amount")},
    # Programs read these three by the headings of release 0.1.
    "mw": "Power (MW)",
    "energy_mwh": "Energy (MWh)",
    "shadow_price": "Shadow price",
}


def results_workbook(outcome: Outcome) -> bytes:
    """A sheet per table."""
    currency = outcome.case.currency
    return write_pages(
        [
            Page(name, [[_heading(key, currency) for key in rows[0]], *(list(row.values()) for row in rows)])
            for name, rows in _tables(outcome).items()
        ]
    )


def results_csv(outcome: Outcome) -> bytes:
    """A row per figure, ready for a filter or a pivot table. Payments, which have two parties, are left out."""
    tables, currency = _tables(outcome), outcome.case.currency
    tables.pop("Payments", None)
    keys = ["stage", "kind", "id", "period"] if outcome.case.stages else ["kind", "id", "period"]
    lines: list[list[Any]] = [["Table", *(_heading(key, currency) for key in keys), "Figure", "Value"]]
    for name, rows in tables.items():
        for row in rows:
            place = [name, *(row.get(key) for key in keys)]
            lines += [[*place, _heading(key, currency), value] for key, value in row.items() if key not in keys]
    return write_csv(lines)


@lru_cache(maxsize=256)
def _heading(key: str, currency: str) -> str:
    described = [own[key].heading for own in QUANTITIES.values() if key in own and not own[key].detail]
    heading = _HEADINGS.get(key) or (described[0] if described else key.replace("_", " ").capitalize())
    return heading.replace("$", currency)


def _tables(outcome: Outcome) -> dict[str, report.Table]:
    if not isinstance(outcome, Cleared):
        raise CaseError(outcome.message, "There are no results, since the market cannot clear")
    later = clear_stages(outcome)
    tables: dict[str, report.Table] = {}
    for stage, market in [("First market", outcome), *later]:
        summary: dict[str, Any] = {"status": market.status.replace("_", " ")}
        summary |= dict.fromkeys(("objective", "benefit", "cost", "verified"))
        found = {"Summary": [summary]}
        if isinstance(market, Cleared):
            summary |= {key: getattr(market.totals, key) for key in ("objective", "benefit", "cost")}
            summary["verified"] = market.verified
            found |= {
                plural.capitalize(): report.period_table(market, kind)
                for kind, plural in report.REPORTED.items()
                if report.columns(kind) and (kind in PLURAL or market.all[kind])
            }
            found |= {"Settlement": report.settlement_table(market), "Payments": report.payment_table(market, stage)}
        for name, rows in found.items():
            tables.setdefault(name, []).extend({"stage": stage, **row} if later else row for row in report.tidy(rows))
    return {name: rows for name, rows in tables.items() if rows}
