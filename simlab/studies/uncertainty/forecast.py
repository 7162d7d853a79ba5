"""One forecast from a case's alternatives: their mean, or the most that any of them allows."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from simlab.case.fields import Series, at, fields_of
from simlab.case.model import KINDS, Case, Change, Stage
from simlab.case.stages import apply_stage
from simlab.errors import CaseError

Blend = Callable[[Sequence[float]], float]


def alternatives(case: Case) -> list[tuple[float, Case]]:
    """Each with its probability."""
    if not case.stages or any(stage.probability is None for stage in case.stages):
        raise CaseError("This needs later markets that are all alternatives. Give each a probability.")
    total = sum(stage.probability or 0.0 for stage in case.stages)
    return [((stage.probability or 0.0) / total, apply_stage(case, stage)) for stage in case.stages]


def expected(case: Case, *, generous: bool = False) -> Case:
    """If `generous`, a generator may offer the most that it has in any alternative. An outage has no mean: it stays."""
    odds, cases = zip(*alternatives(case), strict=True)

    def mean(values: Sequence[float]) -> float:
        return round(sum(p * value for p, value in zip(odds, values, strict=True)), 9)

    changes = []
    for ref, key in dict.fromkeys(change[:2] for stage in case.stages for change in stage.changes):
        field = fields_of(KINDS[ref.kind])[key]
        values = [getattr(each.components[ref], field.attribute) for each in cases]
        if key == "max_mw":
            values = [tuple(map(each.components[ref].rating_mw, range(case.periods))) for each in cases]
        size = max if generous and ref.kind == "generator" else mean
        if field.type == "series" and None not in values:
            changes.append(
                Change(ref, key, _blended(values, size if key in ("max_mw", "availability") else mean, case))
            )
        elif field.type == "blocks" and len(set(map(len, values))) == 1:
            blocks = (_block(alike, size, mean, case) for alike in zip(*values, strict=True))
            changes.append(Change(ref, key, tuple(blocks)))
    return apply_stage(case, Stage(name="", changes=tuple(changes)))


def _blended(values: Sequence[Series], blend: Blend, case: Case) -> Series:
    return tuple(blend([at(value, t) for value in values]) for t in range(case.periods))


def _block(alike: Sequence[Any], size: Blend, price: Blend, case: Case) -> Any:
    sizes, prices = [block.mw for block in alike], [block.price for block in alike]
    return replace(alike[0], mw=_blended(sizes, size, case), price=_blended(prices, price, case))
