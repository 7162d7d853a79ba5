"""Carbon in the merit order, emissions against its price, a tax beside a cap, and each bus's marginal emissions."""

from collections.abc import Callable

from simlab.case.model import Ref
from simlab.market.outcome import Cleared, Outcome
from simlab.studies.carbon.instruments import MORE_DEMAND, instruments
from simlab.studies.carbon.switching import Switch, switching
from simlab.studies.why.price import why_price
from simlab.text import fixed, listing, number, shared_places
from simlab.ui.context import Context
from simlab.ui.parts.captions import caption, in_period
from simlab.ui.parts.charts import dot, figure, lines, unit_axis
from simlab.ui.parts.colours import ACCENT, CARBON, INK
from simlab.ui.parts.findings import charted, finding_view, paged
from simlab.ui.parts.widgets import Node, cell, note, row, table
from simlab.ui.tabs.results import supply_demand

SEARCH_SECONDS = 6.0
MOST_MARKED, MOST_BUSES = 5, 30


def render(context: Context, cleared: Cleared) -> Node:
    pages = {"Merit order": supply_demand.render, "Fuel switch": _switch, "Tax or cap": _tax_or_cap, "By bus": _by_bus}
    return paged(context, "carbon_page", cleared, pages)


def _switch(context: Context, cleared: Cleared) -> Node:
    now = cleared.totals.carbon_price, cleared.totals.emissions_t
    found = context.cached(("switching", cleared.case), lambda: switching(cleared.case, now[0], SEARCH_SECONDS))

    def words(switch: Switch) -> str:
        who = f"{switch.rises} displaces {switch.falls}" if switch.rises else f"{switch.falls} is priced out"
        return f"{who} at {context.total(switch.price)}"

    largest = sorted(found.switches, key=lambda switch: switch.after_t - switch.before_t)[:MOST_MARKED]
    marks = [dot((each.price, (3 * each.before_t + each.after_t) / 4), INK, words(each)) for each in largest]
    traces = [lines([found.curve], CARBON, width=3), dot(now, ACCENT, f"Now {number(now[1], 1)} t"), *marks]
    x = unit_axis("$/t", context.case.currency, "Carbon price per tonne", rangemode="tozero")
    tonnes = [each for _, each in found.curve] or [now[1]]
    ends = f"from {number(max(tonnes), 1)} t to {number(min(tonnes), 1)} t"
    finding = f"{words(largest[0])} a tonne" if largest else "No fuel switch at these carbon prices"
    about = f"Emissions fall {ends}" if max(tonnes) - min(tonnes) > 1e-6 else "Emissions do not change"
    about += "" if found.finished else ". Some steps are only approximate"
    return charted("Fuel switch", finding, about, figure(traces, x, unit_axis("t", rangemode="tozero"), "switch"))


def _tax_or_cap(context: Context, cleared: Cleared) -> Node:
    found = context.cached(("instruments", cleared.case), lambda: instruments(cleared))
    figures: dict[str, Callable[[Cleared], float]] = {
        "Carbon price, $/t": lambda each: each.totals.carbon_price,
        "Emissions, t": lambda each: each.totals.emissions_t,
        "Loads pay, $/MWh": lambda each: each.totals.load_payment / (each.totals.load_mwh or 1.0),
        "Carbon revenue, $": lambda each: each.totals.carbon_revenue,
    }

    def rows(outcomes: list[Outcome]) -> list[object]:
        def cells(read: Callable[[Cleared], float]) -> list[str]:
            places = shared_places(read(each) for each in outcomes if isinstance(each, Cleared))
            return [fixed(read(each), places) if isinstance(each, Cleared) else "cannot clear" for each in outcomes]

        return [row([context.unit(label), *cells(read)]) for label, read in figures.items()]

    more = row([f"With {MORE_DEMAND - 1:.0%} more demand", "", "", ""], look="group")
    body = [*rows([each.expected for each in found.values()]), more, *rows([each.busier for each in found.values()])]
    tax, cap = (
        f"Tax of {context.total(cleared.totals.carbon_price)}",
        f"Cap of {number(cleared.totals.emissions_t, 1)} t",
    )
    pairs = (found[name].expected for name in ("tax", "cap"))
    results = {
        (round(e.totals.carbon_price, 2), round(e.totals.emissions_t, 2)) for e in pairs if isinstance(e, Cleared)
    }
    step = "The two differ even here, because the market stands on a step of its fuel-switch curve."
    parts = table(["", "No policy", tax, cap], body), note(step, "muted") if len(results) > 1 else None
    return finding_view("Tax or cap", "A tax fixes the price, and a cap the tonnes", *parts)


def _by_bus(context: Context, cleared: Cleared) -> Node:
    rows, t, names = [], context.period, list(cleared.buses)
    for name in names[:MOST_BUSES]:
        why = why_price(cleared, name, t)
        movers = listing(dict.fromkeys(step.variable.ref.id for step in why.steps), 3)
        price, tonnes = ("–" if value is None else fixed(value) for value in (why.price, why.tonnes))
        rows.append(row([name, cell(movers), price, tonnes], Ref("bus", name)))
    made = sum(unit.mw[t] for unit in cleared.generators.values())
    emitted = sum(unit.emissions_t_per_mwh * cleared.generators[unit.id].mw[t] for unit in cleared.case.generators)
    about = f"The average is {fixed(emitted / made)} t/MWh" if made > 1e-9 else "Nothing runs"
    about += ". Under a cap that binds, more load adds none" * (cleared.case.settings.carbon_cap_t is not None)
    listed = table(["Bus", "Who moves", context.unit("$/MWh"), "t/MWh"], rows, (0, 1), len(names) - MOST_BUSES)
    title = "The emissions of one more MWh" + in_period(context)
    return finding_view("Marginal emissions", title, listed, controls=[caption(about)])
