"""Made-up but plausible profiles, as functions of the hours since the first midnight."""

import math
from collections.abc import Callable
from typing import NamedTuple

from simlab.errors import CaseError

SAMPLES = 24
"""A period's value is the mean of this many instants."""


class Shape(NamedTuple):
    label: str
    level: Callable[[float], float]


def _daily_load(hour: float) -> float:
    """A night trough, a morning shoulder and an evening peak."""

    def hump(centre: float, width: float) -> float:
        return math.exp(-((((hour - centre + 12) % 24 - 12) / width) ** 2))

    return 0.55 + 0.24 * hump(8.5, 2.4) + 0.22 * hump(13, 3.8) + 0.42 * hump(18.7, 2.9)


def _solar(hour: float) -> float:
    """The sun is up from 06:00 to 18:00."""
    return max(0.0, math.sin(math.pi * (hour % 24 - 6) / 12))


def _wind(hour: float) -> float:
    """Waves of unrelated lengths, so that no two days are alike."""
    waves = ((0.25, 61, 1.9), (0.16, 23, 0.9), (0.07, 7.3, 4.0), (0.03, 2.9, 0.0))
    return 0.52 + sum(size * math.sin(math.tau * hour / length + phase) for size, length, phase in waves)


SHAPES = {
    "load": Shape("Daily load", _daily_load),
    "solar": Shape("Solar", _solar),
    "wind": Shape("Wind", _wind),
    "flat": Shape("Flat", lambda hour: 1.0),
}


def shaped(shape: str, peak: float, periods: int, hours: float) -> list[float]:
    """One value per period of `hours`, scaled so that the largest is `peak`."""
    label, level = SHAPES[shape]
    sums = [sum(level((t + (n + 0.5) / SAMPLES) * hours) for n in range(SAMPLES)) for t in range(periods)]
    if (top := max(sums)) < 1e-9:
        raise CaseError(f"{label} is zero from midnight to 06:00, which is all this case covers. Add periods first.")
    return [peak if total == top else round(peak * total / top, 1 if abs(peak) >= 50 else 4) for total in sums]
