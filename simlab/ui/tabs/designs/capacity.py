"""Energy only, a low cap, and the cap with a capacity market; and the capacity auction's own supply and demand."""

from collections.abc import Callable

from simlab.case.model import Component
from simlab.market.outcome import Cleared, Outcome
from simlab.studies.investment.capacity import adequacy, capacity_supply, firm_mw, usual_caps
from simlab.text import fixed, mw
from simlab.ui.context import Context
from simlab.ui.parts.charts import dot, figure, lines, unit_axis
from simlab.ui.parts.colours import ACCENT, CONSUMER, INK
from simlab.ui.parts.findings import charted, finding_view, paged
from simlab.ui.parts.widgets import Node, note, option, row, table

SEARCH_SECONDS = 6.0
MOST_CANDIDATES = 10


def render(context: Context, cleared: Cleared) -> Node:
    auction = _auction if cleared.case.settings.uses("capacity") else None
    return paged(context, "capacity_page", cleared, {"Three designs": _designs, "Capacity auction": auction})


def _designs(context: Context, cleared: Cleared) -> Node:
    case, caps, boxes = context.market, [], []
    for label, usual in zip(("Value of lost load", "Low cap"), usual_caps(case), strict=True):
        cap, error = context.number(label, usual)
        caps.append(cap if 0 <= cap < 1e9 else usual)
        boxes.append(option(label, label, context.options.get(label) or f"{usual:g}", error=error))
    found = context.cached(("adequacy", *caps), lambda: adequacy(case, *caps))
    outcomes: list[Outcome] = [found.energy_only, found.capped, found.with_capacity]

    def line(label: str, read: Callable[[Cleared], float], look: str = "") -> object:
        cells = [fixed(read(each), 0) if isinstance(each, Cleared) else "–" for each in outcomes]
        return row([context.unit(label), *cells], look=look)

    def built(part: Component) -> object:
        return line(f"{part.id} built, MW", lambda each: each.of(part.ref).built_mw)

    def true_cost(each: Cleared) -> float:
        return -each.objective + (caps[0] - (each.case.settings.price_cap or 0.0)) * each.totals.shed_mwh

    goal, sign = ("Cost", 1) if context.goal[1] < 0 else ("Welfare", -1)
    rows = [
        *map(built, case.candidates[:MOST_CANDIDATES]),
        line("Shed, MWh", lambda each: each.totals.shed_mwh),
        line("Highest price, $/MWh", lambda each: max(p or 0.0 for bus in each.buses.values() for p in bus.price)),
        line("Paid for energy, $", lambda each: each.totals.load_payment),
        line("Paid for capacity, $", lambda each: each.totals.capacity_payment),
        line(f"{goal}, with lost load, $", lambda each: sign * true_cost(each), "total"),
    ]
    missing = found.missing_money or 0.0
    finding = (
        f"A cap of {context.total(caps[1])} leaves {context.total(missing)} missing"
        if missing >= 0.005
        else "This cap takes no money away"
    )
    remarks = ["The missing money is what the cap would take from the fleet that the energy-only market builds."]
    remarks += [each.message for each in outcomes if not isinstance(each, Cleared)]
    parts = (
        table(["", "Energy only", "Low cap", "With capacity"], rows),
        note(" ".join(dict.fromkeys(remarks)), "muted"),
    )
    return finding_view("Capacity designs", finding, *parts, controls=boxes)


def _auction(context: Context, cleared: Cleared) -> Node:
    settings, price = cleared.case.settings, cleared.totals.capacity_price
    supply = context.cached(("capacity-supply", cleared.case), lambda: capacity_supply(cleared, SEARCH_SECONDS))
    required, slope = settings.capacity_requirement_mw or 0.0, settings.capacity_slope
    top = 1.4 * max([price, *(each for _, each in supply)]) or 1.0
    demand = [(required, 0.0), (required - top / slope if slope else required, top)]
    bought = required - price / slope if slope else required
    traces = [
        lines([supply], INK, "Supply", 2.5),
        lines([demand], CONSUMER, "Requirement", 2.5),
        dot((bought, price), ACCENT, f"{mw(round(bought, 1))} at {context.total(price)}"),
    ]
    x = unit_axis("MW", title="Firm capacity", range=[0, 1.35 * max(required, firm_mw(cleared)) or 1], showgrid=False)
    y = unit_axis("$/MW", cleared.case.currency, range=[-0.02 * top, top])
    finding = (
        f"Capacity clears at {context.total(price)} per MW" if price else "The requirement is met with nothing paid"
    )
    about = "Each MW asks for the part of its cost that energy leaves unpaid"
    return charted("Capacity auction", finding, about, figure(traces, x, y, "auction"))
