"""A lesson's picture in the gallery, drawn from its case and result, and the plot of an integer program."""

from dash import html

from simlab.case.model import Case
from simlab.drawing.layout import with_positions
from simlab.lessons import play
from simlab.lessons.lesson import Lesson
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.ui.parts.colours import price_colour, unit_colours
from simlab.ui.parts.sketch import Mark, Point, area, dot, figure, line
from simlab.ui.parts.widgets import Node, Widget
from simlab.ui.tabs.results.curves import curves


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
    found, colours, marks = curves(cleared, 0), unit_colours(case), []
    for piece in found.supply:
        colour = colours.get(piece.ref.id if piece.ref else "", "var(--accent)")
        edge = [(piece.start, piece.first), (piece.end, piece.last)]
        marks += [
            area([(piece.start, 0), *edge, (piece.end, 0)], colour, 0.7 if piece.ref else 0.15),
            line(edge, colour),
        ]
    top = 1.15 * max((piece.last for piece in found.supply), default=1)
    demand: list[Point] = []
    for piece in found.demand:
        first, last = (top, top) if piece.state == "fixed" else (min(piece.first, 2 * top), min(piece.last, 2 * top))
        demand += [(piece.start, first), (piece.end, last)]
    return [*marks, line([*demand, (demand[-1][0] if demand else 0, 0)])]
