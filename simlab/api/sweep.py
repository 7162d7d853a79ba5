"""Sweep one input of a case from Python."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from simlab.api.clearing import Result, checked, finishing_in, known_outcome, period_index
from simlab.case.model import PLURAL, Case
from simlab.editing.address import Address, field_at
from simlab.errors import CaseError, SolveError
from simlab.studies.sweep.outputs import Output, check_output
from simlab.studies.sweep.probe import Probe, Prober
from simlab.studies.sweep.trace import prober, probes_at, trace

if TYPE_CHECKING:
    from pandas import DataFrame

SHARES_FOR_STEPS = 25
"""No one search takes more than one of so many shares of the time limit."""


def sweep(
    case: Case | Result,
    vary: str,
    values: Iterable[float],
    outputs: Iterable[str] | str = "objective",
    *,
    period: int | None = None,
    steps: bool = False,
    time_limit_s: float | None = None,
) -> "DataFrame":
    """Results at each value of one input: a row per value, with `feasible` and a column per output.

    `vary` is a path such as `line.AB.limit_mw` or `generator.Gas.offers.1.price`, and each output one such as
    `bus.A.price` or `objective`. With a `period`, only that period's input changes and its results are read;
    without, the input changes in all and the first is read. With `steps`, the rows are instead the corners of the
    curves between the least and greatest value, with two rows at a step. If any search was cut short, a last
    column, `proven`, says which.
    """
    from pandas import DataFrame, Index

    known, case = known_outcome(case), checked(case)
    index = period_index(case, 1 if period is None else period)
    address = _address(case, vary)
    if period is not None and field_at(case, address).type == "series":
        address = address._replace(period=index)
    names = [outputs] if isinstance(outputs, str) else list(outputs)
    try:
        places = [float(value) for value in values]
    except (TypeError, ValueError):
        places = []
    if not places:
        raise CaseError("Give the values to sweep as a list of numbers, such as range(0, 101).")
    probe = prober(case, address, places, [_output(case, name) for name in names], index)
    probe.known = known
    with finishing_in(time_limit_s, SHARES_FOR_STEPS if steps else len(places) + 1):
        found = _corners(probe) if steps else probes_at(probe, places)
    places, results = [each.at for each in found], [each.values for each in found]
    rows: list[Any] = [result[:-1] if result else [None] * len(names) for result in results]
    frame = DataFrame(rows, Index(places, name=vary), names, dtype=float).round(7) + 0.0
    frame.insert(0, "feasible", [result is not None for result in results])
    if not all(each.proven for each in found):
        frame["proven"] = [each.proven for each in found]
    return frame


def _corners(probe: Prober) -> list[Probe]:
    if not (found := trace(probe)).finished:
        raise SolveError("There are too many steps to find them all in time. Sweep a narrower range.")
    return found.corners


def _address(case: Case, path: str) -> Address:
    kind, _, rest = str(path).partition(".")
    if kind in ("settings", "case"):
        return Address(kind, "", rest)
    name, _, field = rest.rpartition(".")
    if kind not in PLURAL or not name:
        raise CaseError(f'Cannot read "{path}". Write a path such as line.AB.limit_mw or generator.G.offers.1.price.')
    owner, *block = name.rsplit(".", 2)
    if (kind, name) not in case.components and len(block) == 2 and block[1].isdecimal():
        if int(block[1]) < 1:
            raise CaseError(f'Cannot read "{path}". Count blocks from 1.')
        return Address(kind, owner, block[0], int(block[1]) - 1, field)
    return Address(kind, name, field)


def _output(case: Case, path: str) -> Output:
    owner, _, field = str(path).rpartition(".")
    kind, _, name = owner.partition(".")
    return check_output(case, Output(kind or "market", name, field))
