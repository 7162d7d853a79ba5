"""Colours that mean the same in every view, chosen to survive colour blindness and a washed-out projector."""

from simlab.case.model import Case

INK, MUTED, LINE, ACCENT, DANGER = "#1b2333", "#5b667c", "#dfe3ea", "#2355d8", "#c8283c"
COST, RENT, CONSUMER, PRODUCER = "#98a2b3", "#e0a226", "#2a9d8f", "#6c8ee8"
PRICE_STOPS = ("#1f74b8", "#8456ad", "#c9501a")
PALETTE = (
    "#0f7fbf", "#d9730d", "#1d9470", "#b85c9e", "#6b5bd2", "#a68500",
    "#3aa5b8", "#8c564b", "#d1495b", "#5c8a2e", "#44557a", "#b0703c",
)  # fmt: skip


def unit_colours(case: Case) -> dict[str, str]:
    """Each generator's colour, by id."""
    return {unit.id: PALETTE[n % len(PALETTE)] for n, unit in enumerate(case.generators)}


def price_colour(price: float, low: float, high: float) -> str:
    place = 2 * min(max((price - low) / (high - low), 0.0), 1.0) if high - low > 0.005 else 0.0
    step = min(int(place), 1)
    start, end = (bytes.fromhex(stop[1:]) for stop in PRICE_STOPS[step : step + 2])
    return "#" + bytes(round(a + (b - a) * (place - step)) for a, b in zip(start, end, strict=True)).hex()


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
