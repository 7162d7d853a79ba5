"""A lesson's picture in the gallery, drawn from its case and result, and the plot of an integer program."""

from typing import Any

from dash import html

from simlab.case.fields import at
from simlab.case.model import Case
from simlab.drawing.layout import with_positions
from simlab.lessons import play
from simlab.lessons.lesson import Lesson
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.ui.parts.colours import price_colour, unit_colours
from simlab.ui.parts.sketch import Mark, Point, area, dot, figure, line
from simlab.ui.parts.widgets import Node, Widget


def thumbnail(lesson: Lesson) -> Node:
    if plot := next(filter(None, map(play.plot_of, lesson.steps)), None):
        return Widget("Thumbnail", marks=_integer_marks(plot))
    # A network is shown as the first step leaves it, and a market built from nothing as the last does.
    step = int(bool(lesson.case.lines)) if lesson.case.devices else len(lesson.steps)
    case = with_positions(play.case_at(lesson, step))
    outcome = clear(case.market)
    if not isinstance(outcome, Cleared):
        return Widget("Thumbnail", marks=[])
    draw = _network if case.lines else _prices if case.periods > 1 else _curves
    return Widget("Thumbnail", marks=draw(case, outcome))


def integer_plot(plot: play.IntegerPlot) -> Node:
    picture = figure("Why rounding fails", _integer_marks(plot), "x₁", "x₂")
    return html.Div([picture, html.P(plot.caption, className="lesson-credit")])


def _integer_marks(plot: play.IntegerPlot) -> list[Mark]:
    named = [(plot.relaxed, "accent", "LP"), (plot.rounded, "danger", "Rounded"), (plot.best, "good", "Best integers")]
    return [
        area(list(plot.corners), "var(--accent)", 0.15),
        *(dot(point, "var(--muted)") for point in plot.lattice),
        *(dot(point, f"var(--{colour})", label) for point, colour, label in named if point),
    ]


def _network(case: Case, cleared: Cleared) -> list[Mark]:
    places = {bus.id: (bus.x or 0.0, -(bus.y or 0.0)) for bus in case.buses}
    prices = {name: bus.price[0] or 0.0 for name, bus in cleared.buses.items()}
    low, high = min(prices.values()), max(prices.values())
    wires = [
        line([places[each.from_bus], places[each.to_bus]], "var(--muted)", dashed=each.kind == "hvdc")
        for each in case.lines
    ]
    bars = [
        dot(places[name], price_colour(price, low, high), f"{case.currency}{price:,.0f}".replace("-", "−"))
        | {"shape": "bus"}
        for name, price in prices.items()
    ]
    return [*wires, *bars]


def _prices(case: Case, cleared: Cleared) -> list[Mark]:
    prices = next(iter(cleared.buses.values())).price
    steps = [(float(n + end), price or 0.0) for n, price in enumerate(prices) for end in (0, 1)]
    return [area([(0, 0), *steps, (len(prices), 0)], "var(--accent)", 0.15), line(steps, "var(--accent)")]


def _curves(case: Case, cleared: Cleared) -> list[Mark]:
    colours = unit_colours(case)
    offers = [(unit.id, offer) for unit in case.generators for offer in unit.offers]
    marks, sold = [], 0.0
    if any(offer.slope for _, offer in offers):
        supply = _summed([_block(offer, 0) for _, offer in offers])
        marks += [area([(0, 0), *supply, (supply[-1][0], 0)], "var(--accent)", 0.15), line(supply, "var(--accent)")]
    else:
        for name, offer in sorted(offers, key=lambda pair: at(pair[1].price, 0)):
            start, end = _block(offer, sold)
            marks += [area([(sold, 0), start, end, (end[0], 0)], colours[name], 0.7), line([start, end], colours[name])]
            sold = end[0]
    top = 1.15 * max((y for mark in marks for _, y in mark["points"]), default=1)
    bought = sum(at(load.fixed_mw, 0) for load in case.loads)
    demand = [(bought, top)] if bought else []
    for bid in sorted((bid for load in case.loads for bid in load.bids), key=lambda bid: -at(bid.price, 0)):
        demand += _block(bid, bought)
        bought = demand[-1][0]
    return [*marks, line([*((x, min(y, 2 * top)) for x, y in demand), (bought, 0)])]


def _summed(blocks: list[list[Point]]) -> list[Point]:
    """Rising blocks, added up at each price where one starts or ends."""

    def offered(price: float, flat: bool) -> float:
        return sum(
            mw * (min(max((price - low) / (high - low), 0), 1) if high > low else price > low or flat and price == low)
            for (_, low), (mw, high) in blocks
        )

    prices = sorted({price for block in blocks for _, price in block})
    return [(offered(price, flat), price) for price in prices for flat in (False, True)]


def _block(block: Any, start: float) -> list[Point]:
    mw, price = at(block.mw, 0), at(block.price, 0)
    return [(start, price), (start + mw, price + block.slope * mw)]
