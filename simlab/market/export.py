"""Results as a workbook, or as one long CSV table."""

from typing import Any

from simlab.errors import CaseError
from simlab.files.csvfile import write_csv
from simlab.files.xlsx import Page, write_pages
from simlab.market import report
from simlab.market.outcome import Cleared, Outcome
from simlab.market.stages import clear_stages

_HEADINGS = {
    "id": "Name",
    "mw": "Power (MW)",
    "price": "Price ($/MWh)",
    "reserve_price": "Reserve price ($/MWh)",
    "reserve_mw": "Reserve (MW)",
    "loss_mw": "Loss (MW)",
    "energy_mwh": "Energy (MWh)",
    **{key: f"{key.capitalize()} ($)" for key in ("received", "benefit", "cost", "surplus", "objective")},
}


def results_workbook(outcome: Outcome) -> bytes:
    """A sheet per table."""
    tables, currency = _tables(outcome)
    return write_pages(
        [
            Page(name, [[_heading(key, currency) for key in rows[0]], *(list(row.values()) for row in rows)])
            for name, rows in tables.items()
        ]
    )


def results_csv(outcome: Outcome) -> bytes:
    """A row per figure, ready for a filter or a pivot table."""
    tables, currency = _tables(outcome)
    stage = ["stage"] * ("stage" in tables["Summary"][0])
    keys = [*stage, "kind", "id", "period"]
    lines: list[list[Any]] = [["Table", *(_heading(key, currency) for key in keys), "Figure", "Value"]]
    for name, rows in tables.items():
        for row in rows:
            place = [name, *(row.get(key) for key in keys)]
            lines += [[*place, _heading(key, currency), value] for key, value in row.items() if key not in keys]
    return write_csv(lines)


def _heading(key: str, currency: str) -> str:
    return _HEADINGS.get(key, key.replace("_", " ").capitalize()).replace("$", currency)


def _tables(outcome: Outcome) -> tuple[dict[str, report.Table], str]:
    if not isinstance(outcome, Cleared):
        raise CaseError(outcome.message, "There are no results, since the market cannot clear")
    later = clear_stages(outcome)
    tables: dict[str, report.Table] = {}
    for stage, market in [("First market", outcome), *later]:
        summary: dict[str, Any] = {"status": market.status.replace("_", " ")}
        summary |= {key: getattr(market, key, None) for key in ("objective", "benefit", "cost", "verified")}
        found = {"Summary": [summary]}
        if isinstance(market, Cleared):
            found |= {name.capitalize(): report.period_table(market, name) for name in report.PARTS}
            found["Settlement"] = report.settlement_table(market)
        for name, rows in found.items():
            tables.setdefault(name, []).extend({"stage": stage, **row} if later else row for row in report.tidy(rows))
    return {name: rows for name, rows in tables.items() if rows}, outcome.case.currency
