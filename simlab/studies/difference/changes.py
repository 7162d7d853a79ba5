"""What was changed from one case to another, in words."""

from collections.abc import Iterator
from typing import Any

from simlab.case.fields import Field, at, fields_of
from simlab.case.model import Case, LossFormula
from simlab.text import count, listing, number

UNSEEN = {"id", "name", "description", "x", "y"}
"""Fields that cannot change a result."""
CHOICES = {"ac": "AC", "hvdc": "HVDC"}


def changes(before: Case, after: Case) -> list[str]:
    """A sentence for each field that differs. Components are matched by kind and name."""
    words = _Words(before, after)
    found = [*words.fields("Market", before, after), *words.fields("Market rules", before.settings, after.settings)]
    for ref in after.components | before.components:
        old, new = before.components.get(ref), after.components.get(ref)
        if not old or not new:
            found.append(f"{ref.title} was {'added' if new else 'removed'}.")
        elif old != new:
            found += words.fields(ref.title, old, new)
    old_terms, new_terms = _coefficients(before.loss_formula), _coefficients(after.loss_formula)
    for name in new_terms | old_terms:
        if (was := old_terms.get(name, 0.0)) != (now := new_terms.get(name, 0.0)):
            found.append(f"Loss formula: {name} from {number(was, 10)} to {number(now, 10)}.")
    return found + ["The later markets were changed."] * (before.stages != after.stages)


def _coefficients(formula: LossFormula | None) -> dict[str, float]:
    formula = formula or LossFormula()
    squares = {f"B of {row} and {column}": value for row, column, value in formula.b}
    return squares | {f"B0 of {name}": value for name, value in formula.b0} | {"B00": formula.b00}


class _Words:
    def __init__(self, before: Case, after: Case) -> None:
        self.currency, self.periods = after.currency, min(before.periods, after.periods)

    def fields(self, owner: str, old: Any, new: Any) -> Iterator[str]:
        for key, field in fields_of(new.__class__).items():
            was, now = getattr(old, field.attribute), getattr(new, field.attribute)
            if key in UNSEEN or was == now:
                continue
            label = field.label if field.label[:2].isupper() else field.label.lower()
            if field.type == "blocks":
                yield from self.blocks(f"{owner}, {label.removesuffix('s')}", was, now)
            elif field.type == "flag":
                yield f"{owner}: “{field.label}” switched {'on' if now else 'off'}."
            elif field.type == "bus":
                yield f"{owner}: {'moved' if key == 'bus' else 'one end moved'} from {was} to {now}."
            elif moved := self.moved(field, was, now):
                yield f"{owner}: {label} {moved}."

    def blocks(self, owner: str, was: tuple[Any, ...], now: tuple[Any, ...]) -> Iterator[str]:
        same = 0
        while len(was) != len(now) and same < min(len(was), len(now)) and was[-1 - same] == now[-1 - same]:
            same += 1
        was, now = was[: len(was) - same], now[: len(now) - same]
        for n, (old, new) in enumerate(zip(was, now, strict=False), 1):
            yield from self.fields(f"{owner} {n}", old, new)
        shared = min(len(was), len(now))
        for n, block in enumerate(was[shared:] + now[shared:], shared + 1):
            size = f"{self.value(block.mw)} MW at {self.value(block.price)} {self.currency}/MWh"
            yield f"{owner} {n} was {'added' if len(now) > shared else 'removed'}: {size}."

    def moved(self, field: Field, was: Any, now: Any) -> str:
        unit, when = f" {field.unit.replace('$', self.currency)}".rstrip(), ""
        if None not in (was, now) and (isinstance(was, tuple) or isinstance(now, tuple)):
            if not (moved := [t for t in range(self.periods) if at(was, t) != at(now, t)]):
                return ""
            was, now = (tuple(at(series, t) for t in moved) for series in (was, now))
            named = f"period{'s' * (len(moved) > 1)} {listing(str(t + 1) for t in moved)}"
            when = f" in {named if len(moved) <= 4 else count(len(moved), 'period')}"
        old, new = (self.value(v, field.type == "choice") for v in (was, now))
        return f"from {old}{unit * (now is None)} to {new}{unit * (now is not None)}{when}"

    def value(self, value: Any, choice: bool = False) -> str:
        if isinstance(value, tuple):
            if len(set(value)) == 1:
                return number(value[0], 8)
            if len(value) <= 4:
                return f"({'; '.join(number(each, 8) for each in value)})"
            return f"(between {number(min(value), 8)} and {number(max(value), 8)})"
        if isinstance(value, str):
            return CHOICES.get(value, value.replace("_", " ")) if choice else value
        return "none" if value is None else number(value, 8)
