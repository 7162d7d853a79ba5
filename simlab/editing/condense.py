"""Cut a long horizon to a few weighted periods that stand for all of it, or to a stretch of it."""

from typing import Literal

import numpy as np
from pydantic import Field

from simlab.case.fields import at
from simlab.case.model import Case
from simlab.editing.desk import Edit
from simlab.editing.periods import merged
from simlab.errors import CaseError


class Condense(Edit):
    into: Literal["blocks", "days", "peak_day", "peak_week"]
    count: int = Field(1, ge=1)

    def change(self, case: Case) -> Case:
        if self.into.startswith("peak"):
            return busiest(case, 1 if self.into == "peak_day" else 7)
        return (duration_blocks if self.into == "blocks" else representative_days)(case, self.count)


def _shapes(case: Case) -> np.ndarray:
    """A row for each period: all demand, then what each generator whose offer varies could make."""
    periods = range(case.periods)
    demand = [sum(load.wanted_mw(t) for load in case.loads if load.in_service) for t in periods]
    supply = [[unit.offered_mw(t) for t in periods] for unit in case.generators if unit.in_service]
    return np.array([demand, *(row for row in supply if min(row) < max(row))], float).T


def _weights(case: Case) -> np.ndarray:
    return np.array([at(case.period_weights, t) for t in range(case.periods)], float)


def _net_load(case: Case) -> np.ndarray:
    """Less what varies of the supply that stands already."""
    standing = [unit for unit in case.generators if unit.in_service and unit not in case.candidates]
    supply = [sum(unit.offered_mw(t) for unit in standing) for t in range(case.periods)]
    return _shapes(case)[:, 0] - supply


def needs_order(case: Case) -> bool:
    return any(store.in_service for store in case.storage) or case.settings.ramps or case.settings.commitment


def duration_blocks(case: Case, count: int) -> Case:
    """Periods in order of net load, split again and again where that removes most error. The peak stands alone."""
    if needs_order(case):
        raise CaseError("Storage, ramps and commitment need the periods in order. Choose representative days.")
    net, weights = _net_load(case), _weights(case)
    order = np.argsort(-net, kind="stable")
    blocks = [order[:1], order[1:]] if count > 2 and case.periods > 1 else [order]

    def best_split(block: np.ndarray) -> tuple[float, int]:
        hours, energy = np.cumsum(weights[block]), np.cumsum(weights[block] * (net[block] - net[block].mean()))
        removed = energy[:-1] ** 2 / hours[:-1] + (energy[-1] - energy[:-1]) ** 2 / (hours[-1] - hours[:-1])
        return (
            (float(removed.max() - energy[-1] ** 2 / hours[-1]), int(removed.argmax()) + 1)
            if len(block) > 1
            else (-1, 0)
        )

    while len(blocks) < min(count, case.periods):
        splits = list(map(best_split, blocks))
        n = splits.index(max(splits))
        blocks[n : n + 1] = np.split(blocks[n], [splits[n][1]])
    return merged(case, [block.tolist() for block in blocks], [weights[block].sum() for block in blocks])


def periods_a_day(case: Case) -> int:
    """0 if the periods do not fit a day evenly."""
    length = 24 / case.hours
    return round(length) if abs(length - round(length)) < 1e-9 else 0


def _whole_days(case: Case) -> tuple[int, int]:
    length = periods_a_day(case)
    if not length or case.periods < length:
        raise CaseError("The horizon does not hold a whole day. Use more periods, of a length that divides a day.")
    return length, case.periods // length


def representative_days(case: Case, count: int) -> Case:
    """Real days, each weighted by the days most like it (k-medoids). The day of the peak is always one."""
    length, days = _whole_days(case)
    shapes = _shapes(case)[: days * length]
    points = (shapes / np.maximum(np.abs(shapes).max(axis=0), 1e-9)).reshape(days, -1)
    squares = (points**2).sum(axis=1)
    apart = np.sqrt(np.maximum(squares[:, None] + squares - 2 * points @ points.T, 0.0))
    chosen = [int(_net_load(case)[: days * length].argmax()) // length] if count > 1 else []
    while len(chosen) < min(count, days):
        nearest = apart[:, chosen].min(axis=1, initial=np.inf)
        errors = np.minimum(apart, nearest[:, None]).sum(axis=0)
        errors[chosen] = np.inf
        chosen.append(int(errors.argmin()))
    chosen.sort()
    stands_for = apart[:, chosen].argmin(axis=1)
    stands_for[chosen] = range(len(chosen))
    weights = _weights(case)
    by_day = weights[: days * length].reshape(days, length) * weights.sum() / weights[: days * length].sum()
    counted = np.concatenate([by_day[stands_for == n].sum(axis=0) for n in range(len(chosen))])
    return merged(case, [[day * length + t] for day in chosen for t in range(length)], counted.round(6).tolist())


def busiest(case: Case, days: int) -> Case:
    """The whole days around the peak. With investment or a carbon cap, they are weighted to stand for the horizon."""
    length, whole = _whole_days(case)
    days = min(days, whole)
    peak = int(_net_load(case)[: whole * length].argmax()) // length
    first = length * min(max(peak - days // 2, 0), whole - days)
    weights = _weights(case)[first : first + days * length]
    if case.settings.investment or case.settings.carbon_cap_t is not None:
        weights = (weights * _weights(case).sum() / weights.sum()).round(6)
    return merged(case, [[t] for t in range(first, first + days * length)], weights.tolist())
