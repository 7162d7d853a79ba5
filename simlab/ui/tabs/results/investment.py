"""What is built and why: screening curves over the load-duration curve, and each candidate's rent beside its cost."""

from simlab.market.outcome import Cleared
from simlab.studies.investment.screening import SHEDDING, envelope, rents, screens
from simlab.text import listing, mw, number
from simlab.ui.context import Context
from simlab.ui.parts.charts import areas, axis, box, dot, escape, figure, lines, stacked, unit_axis
from simlab.ui.parts.colours import ACCENT, DANGER, INK, MUTED, PRODUCER, faded, unit_colours
from simlab.ui.parts.findings import charted, paged
from simlab.ui.parts.widgets import Node, button, note
from simlab.ui.tabs.results.duration import SLIVER_HOURS, descending, hours_axis, load_duration, staircase, wanted

MOST_BARS = 14


def render(context: Context, cleared: Cleared) -> Node:
    if not cleared.case.candidates:
        start = button("Give a generator a build cost", "page", "link", name="rule:investment")
        return note(["Nothing is a candidate yet. ", start])
    pages = paged(
        context,
        "investment_page",
        cleared,
        {"Screening curves": screening if can_screen(cleared) else None, "Rent and cost": _rents},
    )
    built = [[part.ref, cleared.of(part.ref).built_mw] for part in cleared.case.candidates]
    hint = "Make these sizes the case's own, and switch investment off"
    return [*pages, button("Keep what was built", "edit", "link", hint, op="keep_built", built=built)]


def _built(cleared: Cleared) -> str:
    sizes = {part.id: cleared.of(part.ref).built_mw for part in cleared.case.candidates}
    words = [f"{mw(round(size, 1))} of {name}" for name, size in sizes.items() if size > 1e-6]
    return f"The market builds {listing(words, 3)}" if words else "The market builds nothing"


def can_screen(cleared: Cleared) -> bool:
    return any(screen.name != SHEDDING for screen in screens(cleared))


def screening(context: Context, cleared: Cleared) -> Node:
    case, found = cleared.case, screens(cleared)
    hours, colours = sum(case.weighted_hours), unit_colours(case) | {SHEDDING: DANGER}
    cheapest = envelope(found, hours)
    top = 1.25 * cheapest[-1][0].cost(hours) or 1.0
    # Many points, so that the lines are true on a logarithmic axis too.
    across = [SLIVER_HOURS, *(hours * 10 ** (-n / 16) for n in range(96, -1, -1))]
    above = [
        lines([[(h, min(each.cost(h), 2 * top)) for h in across]], colours[each.name], each.name, 2.5) for each in found
    ]
    below, y = load_duration(cleared)
    curve = staircase(case, load := wanted(cleared), descending(load))
    for screen, until in cheapest[:-1]:
        level = next((level for x, level in curve if x > until), curve[-1][1])
        above += [lines([[(until, screen.cost(until)), (until, 0)]], MUTED, width=1.5, dash="dot")]
        above += [dot((until, screen.cost(until)), INK, _hours(until))]
        below += [
            lines([[(until, y["range"][1]), (until, level)]], MUTED, width=1.5, dash="dot"),
            dot((until, level), INK),
        ]
    about = listing(f"{screen.name} up to {_hours(until)}" for screen, until in cheapest[:-1])
    about = (
        f"Cheapest per MW: {about}, then {cheapest[-1][0].name}"
        if about
        else f"{cheapest[0][0].name} is always cheapest"
    )
    others = len(cleared.market.devices) - len(cleared.market.loads) > sum(each.name != SHEDDING for each in found)
    if others or cleared.market.lines or case.settings.uses("capacity"):
        about += ". The curves leave out the rest of this market, so they are only a guide"
    x, zoom = hours_axis(context, "screening_log", at_first=False)
    drawn = stacked([(above, unit_axis("$", case.currency, range=[0, top], nticks=4)), (below, y)], x, "screening")
    return charted("Screening curves", _built(cleared), about, drawn, zoom, least_height=280)


def _hours(hours: float) -> str:
    return f"{number(hours, 0 if hours > 10 else 1)} h"


def _rents(context: Context, cleared: Cleared) -> Node:
    found = sorted((rent for rent in rents(cleared) if rent.energy is not None), key=lambda rent: -rent.built_mw)
    shown = list(enumerate(found[:MOST_BARS]))
    energy = [box(0, rent.energy or 0.0, n - 0.3, n + 0.3) for n, rent in shown]
    paid = [box(r.energy or 0.0, (r.energy or 0.0) + r.capacity, n - 0.3, n + 0.3) for n, r in shown if r.capacity]
    costs = [[(rent.cost, n - 0.42), (rent.cost, n + 0.42)] for n, rent in shown]
    traces = [
        areas(energy, faded(PRODUCER, 0.7), "Rent from energy"),
        areas(paid, faded(ACCENT, 0.85), "Capacity payment"),
        lines(costs, INK, "Build cost", 3),
    ]
    names = [escape(f"{rent.part.id}, {mw(round(rent.built_mw, 1))}") for _, rent in shown]
    y = axis(
        "",
        range=[len(shown) - 0.4, -0.9],
        showgrid=False,
        zeroline=False,
        tickvals=list(range(len(shown))),
        ticktext=names,
    )
    gaps = {rent.part.id: (rent.energy or 0.0) + rent.capacity - rent.cost for rent in found if rent.built_mw > 1e-6}
    gaining, losing = ([name for name, gap in gaps.items() if way * gap > 0.01] for way in (1, -1))
    finding = "What is built just covers its cost" if gaps else "Nothing would cover its cost"
    if gaining or losing:
        finding = f"{listing(gaining or losing, 3)}: rent is {'above' if gaining else 'below'} build cost"
    ends = [0.0, 1.0, *(end for _, rent in shown for end in (rent.cost, (rent.energy or 0.0) + rent.capacity))]
    span = [min(ends), 1.05 * max(ends)]
    x = unit_axis("$", context.case.currency, "Per MW, over the horizon", range=span, nticks=4)
    about = "A generator that is not built shows what it would earn at these prices" * (len(gaps) < len(found))
    return charted("Rent and cost", finding, about, figure(traces, x, y, "rents"))
