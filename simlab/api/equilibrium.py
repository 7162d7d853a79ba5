"""Equilibria, market properties and the difference between two cases, from Python."""

from numbers import Real
from typing import Any

from simlab.api.clearing import Result, checked, finishing_in, must_clear, period_index, searching_for, unsolved
from simlab.case.limits import MAX_MAGNITUDE
from simlab.case.model import Case
from simlab.errors import CaseError
from simlab.market.report import tidy
from simlab.studies.designs import properties as judged
from simlab.studies.difference import results as compared
from simlab.studies.difference.changes import changes
from simlab.studies.equilibrium import responses
from simlab.studies.firms.cournot import cournot


def equilibrium(case: Case | Result, *, time_limit_s: float | None = None) -> Result:
    """The Cournot equilibrium among the owners of generators. Raises `SolveError` if none is found."""
    with finishing_in(time_limit_s):
        return Result(cournot(checked(case)))


def best_responses(
    case: Case | Result,
    period: int = 1,
    *,
    price: float | None = None,
    shift: float = 0.0,
    time_limit_s: float | None = None,
) -> dict[str, Any]:
    """What each participant would choose at the market's prices, at one other `price`, or with all moved by `shift`."""
    t = period_index(case, period)
    for name, value in (("The price", 0.0 if price is None else price), ("The shift", shift)):
        if not isinstance(value, Real) or not abs(float(value)) <= MAX_MAGNITUDE:
            raise CaseError(f"must be a number no larger than {MAX_MAGNITUDE:,.0f}, not {value!r}.", name)
    if price is not None and shift:
        raise CaseError("Give a price or a shift, not both.")
    with searching_for(time_limit_s):
        cleared = must_clear(case)
        if price is not None:
            if not (span := responses.price_span(cleared, t)) or span[0] != span[1]:
                raise CaseError(f"Period {period} has no single price to replace. Give a shift instead.")
            shift = price - span[0]
        found = responses.equilibrium(cleared, t, float(shift))
    participants = [
        {
            **response.ref._asdict(),
            "price": response.price,
            "dispatch_mw": response.dispatch,
            "best_mw": [response.low, response.high],
            "profit_forgone": response.forgone,
        }
        for response in found.responses
    ]
    return dict(tidy({"period": period, "excess_supply_mw": list(found.excess), "participants": participants}))


def properties(case: Case | Result, *, time_limit_s: float | None = None) -> dict[str, dict[str, Any]]:
    """Efficiency, budget balance, revenue adequacy and cost recovery: whether each holds, and why."""
    # A market that is not the ideal one is judged against that, which takes a search of its own.
    compared_with_ideal = judged.ideal_settings(checked(case)) != checked(case).settings
    with searching_for(time_limit_s, unsolved(case) + compared_with_ideal):
        found = judged.properties(must_clear(case))
    return dict(tidy({p.key: {"holds": p.holds, "amount": p.amount, "reason": p.reason} for p in found}))


def difference(case: Case | Result, other: Case | Result, *, time_limit_s: float | None = None) -> dict[str, Any]:
    """What was changed from `case` to `other`, and what that did to prices, dispatch and surpluses."""
    with searching_for(time_limit_s, unsolved(case, other)):
        before, after = must_clear(case), must_clear(other)
    periods = range(max(before.case.periods, after.case.periods))

    def record(pair: compared.Pair, **more: int) -> dict[str, Any]:
        return {**pair.ref._asdict(), **more, "before": pair.before, "after": pair.after, "change": pair.change}

    data = {
        "changes": changes(before.case, after.case),
        "objective_change": after.objective - before.objective,
        "prices": [record(pair, period=t + 1) for t in periods for pair in compared.prices(before, after, t)],
        "dispatch": [record(pair, period=t + 1) for t in periods for pair in compared.dispatch(before, after, t)],
        "surplus": [record(pair) for pair in compared.surpluses(before, after)],
    }
    return dict(tidy(data))
