"""The picture of supply and demand. Traces are shared between pieces, so a large market draws as fast as a small."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from simlab.case.model import Ref
from simlab.market.outcome import Cleared, Figures
from simlab.text import listing, mw, number
from simlab.ui.context import Context
from simlab.ui.parts.charts import Point, Trace, areas, escape, figure, lines, unit_axis, with_amount
from simlab.ui.parts.colours import (
    ACCENT,
    CARBON,
    CONSUMER,
    COST,
    DANGER,
    INK,
    MUTED,
    PRODUCER,
    RENT,
    faded,
    unit_colours,
)
from simlab.ui.tabs.results.benefit_bar import grid_share
from simlab.ui.tabs.results.curves import Curves
from simlab.ui.tabs.results.curves_handles import handles
from simlab.ui.tabs.results.pieces import TINY, Piece, in_merit_order

NARROWEST_LABEL = 0.025
"""As a share of the chart's width. The browser leaves out any other label that has no room."""
MOST_DASHED_PRICES = 20
THINNEST_BLOCK = 0.015
"""As a share of the prices shown, so that an offer at no price can still be seen."""
Spot = tuple[float, float, int, int]
"""A point, and the side of it for a label: -1, 0 or 1 to the right, and the same downwards."""


def curves_figure(context: Context, cleared: Cleared, found: Curves, revision: str, *, merit: bool) -> dict[str, Any]:
    """With `merit`, offers stand in order of price whether they run or not, and no area is a surplus."""
    if merit:
        found = replace(found, supply=in_merit_order(found.supply))
    drawing = _Drawing(context, cleared, found, merit)
    if merit:
        traces = [*drawing.blocks(), *drawing.losses(), *drawing.demand()]
    else:
        traces = [*drawing.blocks(), *drawing.surpluses(), *drawing.losses(), *drawing.steps(), *drawing.prices()]
    x = unit_axis("MW", range=[0, drawing.right], showgrid=False, zeroline=False, ticklabeloverflow="allow")
    y = unit_axis("$/MWh", cleared.case.currency, range=[drawing.bottom, drawing.top])
    meta = {"labels": list(drawing.labels()), "handles": handles(context, [*found.supply, *found.demand], drawing.top)}
    return figure([*traces, drawing.hovers()], x, y, revision, barmode="overlay", meta=meta)


class _Drawing:
    def __init__(self, context: Context, cleared: Cleared, found: Curves, merit: bool) -> None:
        self.merit = merit
        self.context, self.found, self.hours, self.money = (
            context,
            found,
            cleared.case.weighted_hours[context.period],
            context.total,
        )
        lumpy = any(unit.fixed_cost or unit.build_cost or unit.capacity_revenue for unit in cleared.generators.values())
        settings = cleared.case.settings
        # The curves cannot show fixed costs, start-up costs or reserve, so the areas are not then surpluses.
        self.producer_area = "Margin over offers" if lumpy or _hold(cleared.generators) else "Producer surplus"
        self.consumer_area = "Margin under bids" if _hold(cleared.loads) else "Consumer surplus"
        limits = {"a minimum": True, "a ramp limit": settings.ramps, "the need for reserve": settings.uses("reserves")}
        self.limits = " or ".join(limit for limit, applies in limits.items() if applies)
        self.price_line = "Own price" if settings.losses == "formula" else "Price at its bus"
        self.as_bid = settings.pricing == "pay_as_bid"
        self.price_line = "Marginal price" if self.as_bid else self.price_line
        self.price_line += ", averaged" if any(p.blended for p in _traded([*found.supply, *found.demand])) else ""
        self.rent = grid_share(cleared)
        self.colours = unit_colours(cleared.case)
        pieces = [*found.supply, *found.demand]
        named = [price for p in pieces if p.state not in ("fixed", "lost") for price in (p.first, p.last)]
        used = [0.0, *(p.last for p in found.supply if p.state != "left")]
        key = used if merit else [*used, *found.prices]
        # A bid at the value of lost load would flatten everything else, so it runs off the top.
        reach = 10 * max(map(abs, [*used, *found.prices])) or float("inf")
        low, high = max(min(key + named), -reach), min(max(key + named), reach)
        self.span = high - low or 10.0
        headroom = 0.3 if any(piece.state == "fixed" for piece in found.demand) else 0.14
        self.bottom, self.top = low - (0.06 if low < 0 else 0.02) * self.span, low + (1 + headroom) * self.span
        widest = max((piece.end for piece in pieces), default=1.0)
        last_used = max((piece.end for piece in _traded(found.supply)), default=0.0)
        self.right = 1.04 * min(widest, max(5 * found.traded_mw, last_used) or widest)

    def colour(self, ref: Ref | None) -> str:
        return self.colours[ref.id] if ref and ref.kind == "generator" else COST

    def blocks(self) -> Iterable[Trace]:
        """Units that share a stretch of the curve share its height by their MW, so each one's area is its cost."""
        by_colour = defaultdict(list)
        for piece in self.found.supply:
            if piece.state not in ("fixed", "lost"):
                low, edge = 0.0, _edge(piece)
                if max(abs(piece.first), abs(piece.last)) < THINNEST_BLOCK * self.span:
                    edge = [(x, THINNEST_BLOCK * self.span) for x, _ in edge]
                for ref, amount in piece.parts or [(piece.ref, piece.mw)]:
                    high = low + amount / piece.mw
                    top, bottom = ([(x, share * y) for x, y in edge] for share in (high, low))
                    by_colour[self.colour(ref), piece.state == "left"].append(top + bottom[::-1])
                    low = high
        for (colour, left), shapes in by_colour.items():
            yield areas(shapes, faded(colour, 0.22 if left else 0.95))
        tops = [(_edge(piece), piece.carbon) for piece in self.found.supply if piece.carbon]
        hatched = areas([[*edge, *((x, y - carbon) for x, y in edge[::-1])] for edge, carbon in tops], CARBON, "Carbon")
        stripes = {"shape": "/", "size": 7, "fgcolor": faded(CARBON, 0.45), "bgcolor": "rgba(255,255,255,0.6)"}
        yield hatched | {"fillpattern": stripes}

    def paid_as_bid(self) -> Iterable[Trace]:
        """Generators get the area under their offers and no more; loads share that bill."""
        if (average := self.found.average) is None or not (bought := _traded(self.found.demand)):
            return
        bids = [piece for piece in bought if piece.state != "fixed"]
        amount = self.hours * sum(((piece.first + piece.last) / 2 - average) * piece.mw for piece in bids)
        if abs(amount) >= 0.005:
            shapes = [_between(piece, average) for piece in bids]
            yield with_amount(areas(shapes, faded(CONSUMER, 0.25)), self.consumer_area, self.money(amount))
        yield lines([[(0, average), (bought[-1].end, average)]], DANGER, f"Loads pay {self.money(average)}", 2, "dot")

    def surpluses(self) -> Iterable[Trace]:
        yield from self.paid_as_bid() if self.as_bid else self.paid_as_cleared()

    def losses(self) -> Iterable[Trace]:
        for piece in (*self.found.supply, *self.found.demand):
            if piece.state == "lost":
                strip = [(piece.start, self.top), (piece.end, self.top), (piece.end, 0.0), (piece.start, 0.0)]
                yield areas([strip], faded(DANGER, 0.3), f"Losses {mw(self.found.lost_mw)}")

    def paid_as_cleared(self) -> Iterable[Trace]:
        found = self.found
        for name, colour, way, pieces in (
            (self.consumer_area, CONSUMER, -1, [p for p in found.demand if p.state == "accepted"]),
            (self.producer_area, PRODUCER, 1, [p for p in found.supply if p.state == "accepted"]),
            ("Must-run loss", DANGER, -1, [p for p in found.supply if p.state == "forced"]),
            ("Must-take loss", DANGER, 1, [p for p in found.demand if p.state == "forced"]),
        ):
            if abs(amount := way * self.hours * sum(piece.margin for piece in pieces)) >= 0.005:
                shapes = [_between(piece, piece.bus_price) for piece in pieces if piece.bus_price is not None]
                yield with_amount(areas(shapes, faded(colour, 0.25)), name, self.money(amount))
        paid, received = _bus_prices(found.demand), _bus_prices(found.supply)
        gaps = list(_gaps(found.demand, found.supply))
        heights = [gap for _, gap in gaps]
        # Where the two price lines cross, the area between them is not the rent.
        if len(found.prices) > 1 and gaps and found.lost_mw >= 0 and min(heights) > -1e-4 and max(heights) > 1e-4:
            rent = self.hours * sum(width * gap for width, gap in gaps)
            name = "Losses and network revenue" if found.lost_mw else self.rent
            under = [(min(x, paid[-1][0]), y) for x, y in received]
            yield with_amount(areas([[*paid, *under[::-1]]], faded(RENT, 0.3)), name, self.money(rent))

    def demand(self) -> Iterable[Trace]:
        """The bids that clear, down to the quantity that loads take, and then those that do not."""
        above, taken = self.top + self.span, _traded(self.found.demand)
        edges = [[(p.start, above), (p.end, above)] if p.state == "fixed" else _edge(p) for p in taken]
        if taken:
            yield lines([[*(point for edge in edges for point in edge), (taken[-1].end, 0.0)]], INK, width=2.5)
        if left := [point for piece in self.found.demand if piece.state == "left" for point in _edge(piece)]:
            yield lines([left], INK, width=1.5, dash="dot")

    def steps(self) -> Iterable[Trace]:
        """Fixed pieces run off the chart, since they trade at any price."""
        above, below = self.top + self.span, self.bottom - self.span
        for colour, pieces, start, end in (
            (INK, self.found.supply, below, above),
            (CONSUMER, self.found.demand, above, below),
        ):
            pieces = [piece for piece in pieces if piece.state != "lost"]
            edges = [[(p.start, start), (p.end, start)] if p.state == "fixed" else _edge(p) for p in pieces]
            count = len(_traded(pieces))
            traded, left = ([point for edge in part for point in edge] for part in (edges[:count], edges[count:]))
            if len(self.found.prices) > 1:
                if count and pieces[count - 1].state == "fixed":
                    traded.append(_bus_prices(pieces)[-1])
                yield lines([traded], colour, width=2.5)
                yield lines([left] if left else [], colour, width=1.5, dash="dot")
            elif pieces:
                yield lines([[*traded, *left, (pieces[-1].end, end)]], colour, width=2.5)

    def prices(self) -> Iterable[Trace]:
        found, quantity = self.found, self.found.traded_mw
        if len(found.prices) > 1:
            width, dash = (2, "dash") if len(found.prices) <= MOST_DASHED_PRICES else (1, "solid")
            yield lines(map(_bus_prices, (found.supply, found.demand)), ACCENT, self.price_line, width, dash)
            yield lines([[(quantity, self.bottom), (quantity, self.top)]], MUTED, width=1)
        elif found.prices and quantity:
            price = found.prices[0]
            yield lines([[(0, price), (quantity, price), (quantity, self.bottom)]], ACCENT, width=1.5, dash="dash")
            if found.price_range:
                low, high = found.price_range
                ends = [(quantity, self.bottom if low is None else low), (quantity, self.top if high is None else high)]
                yield lines([ends], ACCENT, "Prices that clear", 6)
            lead = "Marginal price" if self.as_bid else f"{mw(quantity)} at"
            point = with_amount(lines([[(quantity, price)]], ACCENT), lead, self.context.money(price))
            yield {**point, "mode": "markers", "marker": {"size": 12, "color": ACCENT}, "cliponaxis": False}

    def in_sight(self) -> Iterable[tuple[Piece, bool]]:
        """Each piece on the chart, and whether it sells."""
        for selling, pieces in ((True, self.found.supply), (False, self.found.demand)):
            yield from ((piece, selling) for piece in pieces if piece.start < self.right and piece.state != "lost")

    def hovers(self) -> Trace:
        """Unseen bars carry the hover text."""
        placed = list(self.in_sight())
        room = 0.12 * self.span
        spans = [sorted((0.0, self.level(p, sells))) if sells else [self.level(p, sells)] * 2 for p, sells in placed]
        widths = [min(piece.end, self.right) - piece.start for piece, _ in placed]
        return {
            "type": "bar",
            "x": [piece.start + width / 2 for (piece, _), width in zip(placed, widths, strict=True)],
            "width": widths,
            "base": [low - room for low, _ in spans],
            "y": [high - low + 2 * room for low, high in spans],
            "marker": {"color": "rgba(0,0,0,0)"},
            "showlegend": False,
            "hovertext": [self.hover(piece, selling) for piece, selling in placed],
            "hoverinfo": "text",
        }

    def level(self, piece: Piece, selling: bool) -> float:
        if piece.state == "fixed":
            return 0.0 if selling else self.top
        return min(max(piece.first, piece.last, self.bottom), self.top)

    def labels(self) -> Iterable[dict[str, Any]]:
        """For assets/tabs/chart-labels.mjs: one for each stretch of one participant at one price."""
        stretches: list[tuple[list[Piece], bool]] = []
        for piece, selling in self.with_fixed_loads_as_one():
            last = stretches[-1][0][-1] if stretches and stretches[-1][1] == selling else None
            if last and last.name == piece.name and last.block == piece.block:
                stretches[-1][0].append(piece)
            else:
                stretches.append(([piece], selling))
        for pieces, selling in stretches:
            if pieces[0].is_crowd and pieces[0].first != pieces[0].last:
                continue  # Where many slopes overlap, a count of them tells a class nothing.
            if pieces[-1].end - pieces[0].start > NARROWEST_LABEL * self.right:
                spots = self.spots(pieces, selling)
                yield {"name": pieces[0].name, "detail": self.detail(pieces, selling), "spots": spots}

    def with_fixed_loads_as_one(self) -> list[tuple[Piece, bool]]:
        """Nothing is drawn between one fixed load and the next, so they share a label."""
        placed = list(self.in_sight())
        fixed = [piece for piece, selling in placed if not selling and piece.state == "fixed"]
        if len(fixed) < 2:
            return placed
        together = Piece("Fixed demand", "fixed", sum(piece.mw for piece in fixed))
        return [
            (together, False),
            *((piece, selling) for piece, selling in placed if selling or piece.state != "fixed"),
        ]

    def spots(self, pieces: list[Piece], selling: bool) -> list[Spot]:
        """The best first."""
        first, last = pieces[0], pieces[-1]
        start, end = first.start, min(last.end, self.right)
        middle = (start + end) / 2
        if first.first != first.last:
            slope = (first.last - first.first) / first.mw
            points = [start + share * (min(first.end, end) - start) for share in (0.5, 0.75, 0.25, 0.9)]
            return [(x, first.first + slope * (x - start), -1 if selling else 1, -1) for x in points]
        level = max(self.level(first, selling), 0.0) if selling else self.level(first, selling)
        above: list[Spot] = [(middle, level, 0, -1), (start, level, 1, -1), (end, level, -1, -1)]
        below: list[Spot] = [(start, level, 1, 1), (end, level, -1, 1), (middle, level, 0, 1)]
        if selling:
            edges = [piece.start for piece in pieces if piece.state == "left"]
            edges += [self.found.traded_mw] if start < self.found.traded_mw < end else []
            return [*above, *((x, level, 1, side) for side in (-1, 1) for x in edges)]
        beside: list[Spot] = [(end, level, 1, 1)] if last.end >= self.found.demand[-1].end - TINY else []
        return [*beside, *above, *below]

    def detail(self, pieces: list[Piece], selling: bool) -> str:
        first = pieces[0]
        used, offered = sum(piece.mw for piece in _traded(pieces)), sum(piece.mw for piece in pieces)
        if first.state == "fixed":
            return f"takes {mw(used)}" if not selling and first.ref and not _is_storage(first) else mw(used)
        if first.state == "forced":
            return f"must {'run' if selling else 'take'}"
        if not self.merit:
            return self.own_price(first) if first.first == first.last else ""
        if not selling:
            return f"takes {mw(used)}" if used else ""
        return f"{number(used, 1)} of {number(offered, 1)}"

    def own_price(self, piece: Piece) -> str:
        return " to ".join(dict.fromkeys(map(self.money, (piece.first, piece.last))))

    def hover(self, piece: Piece, selling: bool) -> str:
        verb = "offered" if selling else "bid"
        state = {"accepted": "cleared", "left": "not cleared", "forced": f"cleared to meet {self.limits}"}.get(
            piece.state
        )
        unpriced = "scheduled over all periods" if _is_storage(piece) else "fixed"
        rows = [piece.name, f"{mw(piece.mw)} " + (f"{verb} at {self.own_price(piece)}, {state}" if state else unpriced)]
        if piece.carbon:
            rows.append(f"{self.money(piece.carbon)} of that is carbon")
        if piece.parts:
            rows.append(listing(f"{mw(amount)} of {ref.id}" for ref, amount in piece.parts))
        if piece.bus_price is not None and piece.bus:
            whose = "Own price" if self.price_line.startswith("Own") else f"Price at {piece.bus}"
            whose = "Marginal price" if self.as_bid else whose
            rows.append(f"{whose}: {self.context.money(piece.bus_price)}")
        return "<br>".join(map(escape, rows))


def _hold(parts: Mapping[str, Figures]) -> bool:
    return any(any(part.reserve_mw) for part in parts.values())


def _is_storage(piece: Piece) -> bool:
    return piece.ref is not None and piece.ref.kind == "storage"


def _traded(pieces: list[Piece]) -> list[Piece]:
    return [piece for piece in pieces if piece.state not in ("left", "lost")]


def _edge(piece: Piece) -> list[Point]:
    return [(piece.start, piece.first), (piece.end, piece.last)]


def _between(piece: Piece, level: float) -> list[Point]:
    return [*_edge(piece), (piece.end, level), (piece.start, level)]


def _bus_prices(pieces: list[Piece]) -> list[Point]:
    return [(x, piece.bus_price or 0.0) for piece in _traded(pieces) for x in (piece.start, piece.end)]


def _gaps(demand: list[Piece], supply: list[Piece]) -> Iterable[tuple[float, float]]:
    """Along the quantity traded: each stretch's MW, and the price paid less the price received."""
    buyers, sellers = _traded(demand)[::-1], _traded(supply)[::-1]
    while buyers and sellers:
        start, end = max(buyers[-1].start, sellers[-1].start), min(buyers[-1].end, sellers[-1].end)
        yield end - start, (buyers[-1].bus_price or 0.0) - (sellers[-1].bus_price or 0.0)
        for side in (buyers, sellers):
            if side[-1].end <= end + TINY:
                side.pop()
