"""Clear a market from Python."""

import json
import math
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Real
from os import PathLike
from typing import TYPE_CHECKING, Any

from simlab.case.model import DRAWN, PLURAL, Case
from simlab.case.stages import FIRST_MARKET
from simlab.errors import CaseError
from simlab.files.formats import write_file
from simlab.html_tables import html_tables
from simlab.lazy import cached_property
from simlab.market import report
from simlab.market.clear import clear
from simlab.market.export import results_csv, results_workbook
from simlab.market.outcome import Cleared, Outcome, warnings_of
from simlab.market.stages import clear_stages
from simlab.studies.experiment.relax import add_free_mw
from simlab.watch import SEARCH_SECONDS, Watch, current, watching

if TYPE_CHECKING:
    from pandas import DataFrame


def _by_period(kind: str) -> Any:
    def table(result: "Result") -> "DataFrame":
        rows = report.period_table(result._cleared, kind) if result._cleared else []
        return data_frame(rows, ["id", "period", *report.columns(kind)]).set_index(["id", "period"])

    return cached_property(table)


class Result:
    """A cleared market. If it is infeasible, `message` says why, the objective is `None` and the tables are empty."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self._cleared = outcome if isinstance(outcome, Cleared) else None
        self._stages = clear_stages(self._cleared) if self._cleared else []
        self.case = outcome.case
        self.status: str = outcome.status
        self.message = outcome.message
        self.objective = self._cleared.objective if self._cleared else None
        self.verified = bool(self._cleared and self._cleared.verified)

    def __repr__(self) -> str:
        return f"<Result {self.status}: {self.message or f'objective {self.objective:,.2f}'}>"

    def _repr_html_(self) -> str:
        tables = {}
        if cleared := self._cleared:
            for kind in DRAWN:
                rows = report.period_table(cleared, kind)
                used = [key for key in report.columns(kind) if any(row[key] for row in rows) or key in ("mw", "price")]
                tables[PLURAL[kind]] = [
                    {key: row[key] for key in ("id", "period", *used) if key in row} for row in rows
                ]
            tables["settlement"] = report.settlement_table(cleared)
        title = self.status if self.objective is None else f"{self.status}, objective {self.objective:,.2f}"
        return html_tables(title.capitalize(), [self.message, *self.warnings], tables)

    def to_dict(self, *, ranges: bool = False) -> dict[str, Any]:
        """What `simlab solve --json` prints; `ranges` adds each bus's range of clearing prices."""
        data = report.outcome_to_dict(self._outcome, ranges=ranges) | {"warnings": self.warnings}
        if self._stages:
            data["stages"] = [{"name": name, **report.outcome_to_dict(s, ranges=ranges)} for name, s in self._stages]
        return data

    def save(self, path: str | PathLike[str]) -> None:
        """Write the tables as .xlsx or .csv, or `to_dict()` as .json."""

        def as_json(_: Outcome) -> bytes:
            return json.dumps(self.to_dict(), allow_nan=False).encode()

        write_file(path, self._outcome, {".json": as_json, ".xlsx": results_workbook, ".csv": results_csv})

    @cached_property
    def warnings(self) -> list[str]:
        first = warnings_of(self._outcome)
        later = {
            words: name for name, stage in self._stages[::-1] for words in warnings_of(stage) if words not in first
        }
        return first + [f"{name}: {words}" for words, name in later.items()]

    buses, lines, generators, loads, storage = map(_by_period, ("bus", "line", "generator", "load", "storage"))

    @cached_property
    def settlement(self) -> "DataFrame":
        return data_frame(report.settlement_table(self._cleared) if self._cleared else [])

    @cached_property
    def constraints(self) -> "DataFrame":
        return data_frame(report.constraint_table(self._cleared) if self._cleared else [])

    @cached_property
    def payments(self) -> "DataFrame":
        markets = [(FIRST_MARKET, self._outcome), *self._stages]
        rows = [row for name, each in markets if isinstance(each, Cleared) for row in report.payment_table(each, name)]
        return data_frame(rows, list(report.PAYMENT_COLUMNS)).astype({"period": "Int64", "amount": float})


def solve(case: Case | Result, *, time_limit_s: float = SEARCH_SECONDS) -> Result:
    """Clear a market, with prices, settlement and verification.

    A search among on/off decisions that runs past `time_limit_s` gives the best found, with status `time_limit`.

    >>> from simlab import load
    >>> case = load({
    ...     "format": "simlab-case", "version": 1, "buses": [{"id": "A"}],
    ...     "generators": [{"id": "G", "bus": "A", "offers": [{"mw": 250, "price": 70}]}],
    ...     "loads": [{"id": "D", "bus": "A", "bids": [{"mw": 100, "price": 160}]}],
    ... })
    >>> solve(case).objective
    9000.0
    >>> relax(case, "A")["objective_change"]
    70.0
    """
    with searching_for(time_limit_s):
        return Result(clear(checked(case)))


def relax(
    case: Case | Result,
    bus: str,
    mw: float = 1.0,
    period: int = 1,
    *,
    force: bool = False,
    time_limit_s: float | None = None,
) -> dict[str, Any]:
    """Add an offer at a price of 0 and clear afresh. Returns what `simlab relax --json` prints."""
    with searching_for(time_limit_s, searches=1 + unsolved(case)):
        if not isinstance(before := outcome_of(case), Cleared):
            return report.outcome_to_dict(before)
        trial = add_free_mw(before, bus, float(mw), period - 1, force=force)
    if not isinstance(trial.after, Cleared):
        return report.outcome_to_dict(trial.after)
    data = {
        "status": trial.after.status if before.status == "optimal" else before.status,
        "message": trial.verdict.text,
        "warnings": warnings_of(before),
        "bus": bus,
        "period": period,
        "mw": trial.amount,
        "price": before.buses[bus].price[period - 1],
        "objective_before": before.objective,
        "objective_after": trial.after.objective,
        "objective_change": trial.gain,
        "moved": [
            {"kind": ref.kind, "id": ref.id, "period": t + 1, "before_mw": old, "after_mw": new, "gain": gain}
            for ref, t, old, new, gain in trial.movers
        ],
    }
    return dict(report.tidy(data))


def checked(case: Case | Result) -> Case:
    if isinstance(case, Result):
        return case.case
    if not isinstance(case, Case):
        raise CaseError(f"Expected a case, not a {type(case).__name__}. Pass it through simlab.load first.")
    return case


def known_outcome(case: Case | Result) -> Outcome | None:
    return case._outcome if isinstance(case, Result) else None


def unsolved(*cases: Case | Result) -> int:
    """How many have yet to be cleared."""
    return sum(not isinstance(case, Result) for case in cases)


def outcome_of(case: Case | Result) -> Outcome:
    return known_outcome(case) or clear(checked(case))


@contextmanager
def searching_for(time_limit_s: float | None, searches: int = 1) -> Iterator[None]:
    """For a study of a few searches. Each has an equal share of the time, and then settles for its best."""
    seconds = SEARCH_SECONDS if time_limit_s is None else _seconds(time_limit_s) / max(searches, 1)
    with watching(Watch(search_seconds=seconds)):
        yield


@contextmanager
def finishing_in(time_limit_s: float | None, searches: int = 1) -> Iterator[Watch]:
    """The same for a study with no such end to its work, which also raises `SolveError` once the time is up."""
    with searching_for(time_limit_s, searches):
        clock = current()
        clock.total_seconds = math.inf if time_limit_s is None else time_limit_s
        yield clock


def _seconds(time_limit_s: object) -> float:
    if not isinstance(time_limit_s, Real):
        raise CaseError(f"must be a number of seconds, not {time_limit_s!r}.", "The time limit")
    if not (seconds := float(time_limit_s)) > 0:
        raise CaseError(f"must be above 0 seconds, not {seconds:g}.", "The time limit")
    return seconds


def must_clear(case: Case | Result) -> Cleared:
    """For studies that start from a cleared market."""
    if not isinstance(outcome := outcome_of(case), Cleared):
        raise CaseError(outcome.message, "The market cannot clear")
    return outcome


def period_index(case: Case | Result, period: int) -> int:
    """Users count periods from 1."""
    if period not in range(1, checked(case).periods + 1):
        raise CaseError(f"There is no period {period}. Choose from 1 to {checked(case).periods}.")
    return int(period) - 1


def data_frame(rows: report.Table, columns: list[str] | None = None) -> "DataFrame":
    from pandas import DataFrame  # It takes longer to import than a market takes to clear.

    return DataFrame(report.tidy(rows), columns=columns)
