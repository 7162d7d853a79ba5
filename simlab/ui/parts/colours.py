"""Colours that mean the same in every view, chosen to survive colour blindness and a washed-out projector."""

import math
from functools import lru_cache
from itertools import cycle

from simlab.case.model import Case
from simlab.case.technology import unit_technology

INK, MUTED, LINE, ACCENT, DANGER = "#1b2333", "#5b667c", "#dfe3ea", "#2355d8", "#c8283c"
COST, RENT, CONSUMER, PRODUCER = "#98a2b3", "#e0a226", "#2a9d8f", "#6c8ee8"
CARBON = "#8c6d5a"
PRICE_STOPS = ("#1f6fc4", "#7d55b8", "#ba6a00")
"""The dear end is amber, since red means a full line."""
PALETTE = (
    "#0f7fbf", "#d9730d", "#1d9470", "#b85c9e", "#6b5bd2", "#a68500",
    "#3aa5b8", "#8c564b", "#d1495b", "#5c8a2e", "#44557a", "#b0703c",
)  # fmt: skip
TECHNOLOGY_COLOURS = {
    "wind": "#14a08a", "solar": "#e3b505", "hydro": "#2b86d9", "nuclear": "#8a5cd0", "coal": "#4f5665",
    "gas": "#e5851a", "peaker": "#cf4f8f", "oil": "#8c564b", "biomass": "#5c9a2e", "geothermal": "#b0532f",
}  # fmt: skip
SHADES = (0.0, 0.3, -0.28, 0.15, -0.14, 0.42, -0.4)
"""For the units of one technology in turn: how far towards white, or towards black."""


def unit_colours(case: Case) -> dict[str, str]:
    """Each generator's colour, by id: a shade of its technology's, or else one of the palette."""
    families: dict[tuple[str, str], list[str]] = {}
    for unit in case.generators:
        technology = unit_technology(unit) or (unit.technology or "").lower()
        families.setdefault((technology, "" if technology else unit.id), []).append(unit.id)
    taken = [TECHNOLOGY_COLOURS[technology] for technology, _ in families if technology in TECHNOLOGY_COLOURS]
    distinct = [colour for colour in PALETTE if not any(_alike(colour, other) for other in taken)]
    spare = cycle(distinct or PALETTE)
    colours = {}
    for (technology, _), names in families.items():
        base = TECHNOLOGY_COLOURS.get(technology) or next(spare)
        for name, shade in zip(names, cycle(SHADES)):
            colours[name] = _mixed(base, "#ffffff" if shade > 0 else "#000000", abs(shade))
    return {unit.id: colours[unit.id] for unit in case.generators}


def price_level(price: float, low: float, high: float) -> float:
    """From 0 at the cheap end of the scale to 1 at the dear end."""
    return min(max((price - low) / (high - low), 0.0), 1.0) if high - low > 0.005 else 0.0


def price_colour(price: float, low: float, high: float) -> str:
    place = 2 * price_level(price, low, high)
    step = min(int(place), 1)
    return _mixed(PRICE_STOPS[step], PRICE_STOPS[step + 1], place - step)


@lru_cache(maxsize=1024)
def _mixed(start: str, end: str, share: float) -> str:
    channels = zip(bytes.fromhex(start[1:]), bytes.fromhex(end[1:]), strict=True)
    return "#" + bytes(round(a + (b - a) * share) for a, b in channels).hex()


def _alike(one: str, other: str) -> bool:
    return math.dist(bytes.fromhex(one[1:]), bytes.fromhex(other[1:])) < 50


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
