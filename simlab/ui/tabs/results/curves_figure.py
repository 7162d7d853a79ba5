"""The picture of supply and demand. Traces are shared between pieces, so a large market draws as fast as a small."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from simlab.case.model import Ref
from simlab.market.outcome import Cleared, Figures
from simlab.text import listing, mw
from simlab.ui.context import Context
from simlab.ui.parts.charts import Point, Trace, areas, axis, escape, figure, lines
from simlab.ui.parts.colours import ACCENT, CONSUMER, COST, DANGER, INK, MUTED, PRODUCER, RENT, faded, unit_colours
from simlab.ui.tabs.results.benefit_bar import grid_share
from simlab.ui.tabs.results.curves import Curves
from simlab.ui.tabs.results.pieces import TINY, Piece

NARROWEST_LABEL = 0.025
"""As a share of the chart's width. Plotly hides any other label that does not fit its piece."""
MOST_DASHED_PRICES = 20
LABEL_HEIGHT = 0.24
"""As a share of the prices shown: a line of text when the dock is at its lowest."""


def curves_figure(context: Context, cleared: Cleared, found: Curves, revision: str) -> dict[str, Any]:
    drawing = _Drawing(context, cleared, found)
    traces = [*drawing.blocks(), *drawing.surpluses(), *drawing.steps(), *drawing.prices(), *drawing.words()]
    x = axis("Quantity (MW)", range=[0, drawing.right], showgrid=False, zeroline=False)
    y = axis(context.unit("Price ($/MWh)"), range=[drawing.bottom, drawing.top])
    return figure(traces, x, y, revision, barmode="overlay", uniformtext={"minsize": 13, "mode": "hide"})


class _Drawing:
    def __init__(self, context: Context, cleared: Cleared, found: Curves) -> None:
        self.context, self.found, self.hours, self.money = context, found, cleared.case.hours, context.total
        lumpy = any(unit.fixed_cost for unit in cleared.generators.values())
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
        key = [0.0, *found.prices, *(p.last for p in found.supply if p.state != "left")]
        # A bid at the value of lost load would flatten everything else, so it runs off the top.
        reach = 10 * max(map(abs, key)) or float("inf")
        low, high = max(min(key + named), -reach), min(max(key + named), reach)
        self.span = high - low or 10.0
        headroom = 0.3 if any(piece.state == "fixed" for piece in found.demand) else 0.06
        self.bottom, self.top = low - (0.06 if low < 0 else 0.02) * self.span, low + (1 + headroom) * self.span
        widest = max((piece.end for piece in pieces), default=1.0)
        self.right = 1.02 * min(widest, 5 * found.traded_mw or widest)

    def colour(self, ref: Ref | None) -> str:
        return self.colours[ref.id] if ref and ref.kind == "generator" else COST

    def blocks(self) -> Iterable[Trace]:
        """Units that share a stretch of the curve share its height by their MW, so each one's area is its cost."""
        by_colour = defaultdict(list)
        for piece in self.found.supply:
            if piece.state not in ("fixed", "lost"):
                low = 0.0
                for ref, amount in piece.parts or [(piece.ref, piece.mw)]:
                    high = low + amount / piece.mw
                    top, bottom = ([(x, share * y) for x, y in _edge(piece)] for share in (high, low))
                    by_colour[self.colour(ref), piece.state == "left"].append(top + bottom[::-1])
                    low = high
        for (colour, left), shapes in by_colour.items():
            yield areas(shapes, faded(colour, 0.09 if left else 0.55))

    def paid_as_bid(self) -> Iterable[Trace]:
        """Generators get the area under their offers and no more; loads share that bill."""
        if (average := self.found.average) is None or not (bought := _traded(self.found.demand)):
            return
        bids = [piece for piece in bought if piece.state != "fixed"]
        amount = self.hours * sum(((piece.first + piece.last) / 2 - average) * piece.mw for piece in bids)
        if abs(amount) >= 0.005:
            shapes = [_between(piece, average) for piece in bids]
            yield areas(shapes, faded(CONSUMER, 0.25), f"{self.consumer_area} {self.money(amount)}")
        yield lines([[(0, average), (bought[-1].end, average)]], DANGER, f"Loads pay {self.money(average)}", 2, "dot")

    def surpluses(self) -> Iterable[Trace]:
        yield from self.paid_as_bid() if self.as_bid else self.paid_as_cleared()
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
                yield areas(shapes, faded(colour, 0.25), f"{name} {self.money(amount)}")
        paid, received = _bus_prices(found.demand), _bus_prices(found.supply)
        gaps = list(_gaps(found.demand, found.supply))
        heights = [gap for _, gap in gaps]
        # Where the two price lines cross, the area between them is not the rent.
        if len(found.prices) > 1 and gaps and found.lost_mw >= 0 and min(heights) > -1e-4 and max(heights) > 1e-4:
            rent = self.hours * sum(width * gap for width, gap in gaps)
            name = "Losses and network revenue" if found.lost_mw else self.rent
            under = [(min(x, paid[-1][0]), y) for x, y in received]
            yield areas([[*paid, *under[::-1]]], faded(RENT, 0.3), f"{name} {self.money(rent)}")

    def steps(self) -> Iterable[Trace]:
        """Fixed pieces run off the chart, since they trade at any price."""
        above, below = self.top + self.span, self.bottom - self.span
        for name, colour, pieces, start, end in (
            ("Supply", INK, self.found.supply, below, above),
            ("Demand", CONSUMER, self.found.demand, above, below),
        ):
            pieces = [piece for piece in pieces if piece.state != "lost"]
            edges = [[(p.start, start), (p.end, start)] if p.state == "fixed" else _edge(p) for p in pieces]
            count = len(_traded(pieces))
            traded, left = ([point for edge in part for point in edge] for part in (edges[:count], edges[count:]))
            if len(self.found.prices) > 1:
                if count and pieces[count - 1].state == "fixed":
                    traded.append(_bus_prices(pieces)[-1])
                yield lines([traded], colour, name, 2.5)
                yield lines([left] if left else [], colour, width=1.5, dash="dot")
            elif pieces:
                yield lines([[*traded, *left, (pieces[-1].end, end)]], colour, name, 2.5)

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
            point = lines([[(quantity, price)]], ACCENT, f"{lead} {self.context.money(price)}")
            yield {**point, "mode": "markers", "marker": {"size": 12, "color": ACCENT}, "cliponaxis": False}

    def words(self) -> Iterable[Trace]:
        """Unseen bars carry the hover text and the labels."""
        room = 1.25 * LABEL_HEIGHT * self.span
        hovers, labels = [], defaultdict(list)
        for selling, pieces in ((True, self.found.supply), (False, self.found.demand)):
            for piece in pieces:
                if piece.start >= self.right or piece.state == "lost":
                    continue
                level, under = self.label_place(piece, selling)
                base = level - room if under else level
                hovers.append((piece, base, self.hover(piece, selling)))
                # An unsold slope of demand runs through the offers, where its name would be taken for theirs.
                astray = not selling and piece.state == "left" and piece.first != piece.last
                if piece.mw > NARROWEST_LABEL * self.right and not astray:
                    labels[under].append((piece, base, escape(self.label(piece, selling))))
        bars = self.bars(hovers, room)
        yield {**bars, "hovertext": [text for *_, text in hovers], "hoverinfo": "text"}
        for under, placed in labels.items():
            yield {
                **self.bars(placed, room),
                "text": [text for *_, text in placed],
                "textposition": "inside",
                "textangle": 0,
                "insidetextanchor": "end" if under else "start",
                "textfont": {"size": 13, "color": [MUTED if p.state == "left" else INK for p, *_ in placed]},
                "hoverinfo": "skip",
            }

    def bars(self, placed: list[tuple[Piece, float, str]], height: float) -> Trace:
        widths = [min(piece.end, self.right) - piece.start for piece, *_ in placed]
        return {
            "type": "bar",
            "x": [piece.start + width / 2 for (piece, *_), width in zip(placed, widths, strict=True)],
            "width": widths,
            "base": [base for _, base, _ in placed],
            "y": [height] * len(placed),
            "marker": {"color": "rgba(0,0,0,0)"},
            "showlegend": False,
            "zorder": 1,
        }

    def label_place(self, piece: Piece, selling: bool) -> tuple[float, bool]:
        """The price at which a label sits, and whether it hangs under that."""
        if piece.state == "fixed":
            return (0.0, False) if selling else (self.top, True)
        # The label is centred, so a slope matters only over the middle of what is in sight.
        seen = (piece.last - piece.first) * min(1.0, (self.right - piece.start) / piece.mw)
        low, high = sorted(piece.first + share * seen for share in (0.3, 0.7))
        height = LABEL_HEIGHT * self.span
        inside = selling != (piece.state == "left") and low > height
        inside = inside and (selling or not seen)
        if inside or high > self.top - 1.1 * height:
            return min(low, self.top), True
        # Step over the zero line and the price line, rather than be struck through.
        level = max(high, self.bottom)
        for rule in sorted([0.0, *([] if piece.state == "left" else [piece.bus_price or 0.0])]):
            level = rule if level < rule < level + 0.75 * height else level
        return level, False

    def label(self, piece: Piece, selling: bool) -> str:
        if _is_storage(piece):
            return piece.name
        if piece.state == "fixed":
            return f"{piece.name}, fixed" if piece.ref else f"{piece.name} {mw(piece.mw)}"
        if piece.state == "forced":
            return f"{piece.name} must {'run' if selling else 'take'}"
        if piece.first != piece.last:
            return piece.name
        wide = piece.mw > 0.015 * (len(piece.name) + 5) * self.right
        return f"{piece.name} {self.own_price(piece)}" if wide else piece.name

    def own_price(self, piece: Piece) -> str:
        return " to ".join(dict.fromkeys(map(self.money, (piece.first, piece.last))))

    def hover(self, piece: Piece, selling: bool) -> str:
        verb = "offered" if selling else "bid"
        state = {"accepted": "cleared", "left": "not cleared", "forced": f"cleared to meet {self.limits}"}.get(
            piece.state
        )
        unpriced = "scheduled over all periods" if _is_storage(piece) else "fixed"
        rows = [piece.name, f"{mw(piece.mw)} " + (f"{verb} at {self.own_price(piece)}, {state}" if state else unpriced)]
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
