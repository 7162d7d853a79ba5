"""The inspector of one component: how it cleared, its fields, the experiment, and its equations."""

from typing import Any

from dash import html

from simlab.case.model import Bus, Generator, Line, Load, Storage
from simlab.editing.address import Address, field_at, value_at
from simlab.market.outcome import Figures, is_range
from simlab.text import count, mw, sentence
from simlab.ui.context import Context
from simlab.ui.diagram.scene import range_words
from simlab.ui.diagram.zones import physical_flows
from simlab.ui.inspector import curves, forms, losses, reserve, series, why, zones
from simlab.ui.inspector.blocks import block_editor
from simlab.ui.inspector.equations import equations
from simlab.ui.inspector.experiment import experiment
from simlab.ui.inspector.figures import all_figures
from simlab.ui.parts.colours import unit_colours
from simlab.ui.parts.widgets import Node, command, note, section


def inspect(context: Context, part: Any) -> list[Node]:
    return [
        _title(context, part),
        *_SECTIONS[part.KIND](context, part),
        all_figures(context, part.ref),
        equations(context, part.ref),
    ]


def headline(figure: str, words: str, *more: Node) -> Node:
    return section("headline", None, html.P([html.Strong(figure), " ", words], className="headline"), *more)


def _title(context: Context, part: Any) -> Node:
    name = forms.field(context, Address(part.KIND, part.id, "id"), look="title")
    commands = [command(action) for action in ("duplicate", "delete")]
    return html.Header([html.H2(part.KIND.capitalize()), name, *commands], id="section-title", className="title")


def _settings(context: Context, part: Any) -> Node:
    """What few markets need is folded away until it is set."""
    usual, rare = list[Node](), list[Node]()
    for address in forms.addresses(context, part):
        described = field_at(context.case, address)
        folded = described.rare and value_at(context.case, address) == described.default
        (rare if folded and not series.is_open(context, address) else usual).append(series.field(context, address))
    more = html.Details([html.Summary("More settings"), *rare], id="more-settings") if rare else None
    return section("fields", "Settings", *usual, more) if usual else None


def _bus(context: Context, bus: Bus) -> list[Node]:
    return [
        _price(context, bus),
        zones.chooser(context, [bus]),
        why.why_this_price(context, bus),
        experiment(context, bus.id),
        why.price_made_of(context, bus),
        reserve.island(context, bus),
        _settings(context, bus),
    ]


def _price(context: Context, bus: Bus) -> Node:
    if not (cleared := context.cleared):
        return headline(f"{context.case.currency}?", "per MWh") if context.view.concealed else None
    if (price := cleared.buses[bus.id].price[context.period]) is None:
        return headline("No price", "", note("Nothing can be bought or sold here.", "muted"))
    prices = cleared.price_range(bus.id, context.period)
    settings = context.case.settings
    where = {"zonal": f" throughout {cleared.market.node[bus.id].id}", "copperplate": " at every bus"}
    per, unpaid = "per MWh" + where.get(settings.network, ""), None
    if settings.pricing == "pay_as_bid":
        unpaid = note("This is the marginal price. Under pay as bid, it is not what is paid.", "muted")
    if not is_range(prices):
        return headline(context.money(price), per, unpaid)
    words = sentence(range_words(prices, context.case.currency))
    which = "lowest" if prices[0] is not None and abs(price - prices[0]) < 1e-4 else ""
    which = which or ("highest" if prices[0] is None else "one in the lowest set of prices")
    return headline(context.money(price), per, note(f"{words} clears the market here. This is the {which}."), unpaid)


def _paid(context: Context, verb: str, price: float | None) -> str:
    average = "an average of " * (context.case.settings.pricing == "pay_as_bid")
    return verb if price is None else f"{verb} at {average}{context.money(price)}"


def _when(context: Context) -> str:
    return f"in period {context.period + 1}" if context.case.periods > 1 else ""


def _over_time(
    context: Context, title: str, values: list[float], unit: str, colour: str | None = None, top: float = 0.0
) -> Node:
    return series.plot(title, values, unit, colour, top) if context.case.periods > 1 else None


def _earnings(context: Context, unit: Generator, sold: Figures) -> Node:
    case = context.case
    span = f" over {count(case.periods, 'period')}" if case.periods > 1 else ""
    costs = "the costs of being on, starting and stopping" if case.settings.commitment else "fixed costs"
    before = f"{context.money(sold.profit + sold.fixed_cost)} before {costs}"
    as_bid = case.settings.pricing == "pay_as_bid"
    if sold.uplift >= 0.005:
        paid = "when paid as it offered" if as_bid else "at market prices"
        loss = f"It makes a loss of {context.money(-sold.profit)}{span} {paid}."
        loss += f" Its profit is {before}." if sold.fixed_cost else ""
        return note(f"{loss} An uplift of {context.money(sold.uplift)} makes it whole.", "warning")
    if sold.fixed_cost:
        return note(f"Its profit{span} is {before}, and {context.money(sold.profit)} after.", "muted")
    if as_bid and any(sold.mw):
        return note("It is paid what it offered, so it makes no profit if its offers are its costs.", "muted")
    if span or case.settings.commitment or any(offer.slope for offer in unit.offers):
        return note(f"Its profit{span} is {context.money(sold.profit)}.", "muted")
    return None


def _generator(context: Context, unit: Generator) -> list[Node]:
    top = None
    if context.cleared and unit.in_service:
        sold, t = context.cleared.generators[unit.id], context.period
        off = context.case.settings.commitment and not sold.on[t]
        price = sold.paid_price[t] if sold.mw[t] or context.case.settings.pricing == "uniform" else None
        figure, words = ("Off", _when(context)) if off else (mw(sold.mw[t]), _paid(context, "sold", price))
        output = _over_time(context, "Output", sold.mw, "MW", unit_colours(context.case)[unit.id])
        top = headline(
            figure, words, output, _earnings(context, unit, sold), zones.moved(context, context.cleared, unit.id)
        )
    offers = block_editor(context, unit, "offers"), curves.cost_curve(context, unit)
    return [top, losses.penalty(context, unit), *offers, *_after_blocks(context, unit)]


def _after_blocks(context: Context, part: Generator | Load) -> list[Node]:
    explained = why.why_it_cleared(context, part.ref), experiment(context, part.bus)
    return [*reserve.provider(context, part), *explained, _settings(context, part)]


def _load(context: Context, load: Load) -> list[Node]:
    top = None
    if context.cleared and load.in_service:
        bought, t = context.cleared.loads[load.id], context.period
        top = headline(
            mw(bought.mw[t]), _paid(context, "bought", bought.paid_price[t]), curves.elasticity(context, load)
        )
    return [top, block_editor(context, load, "bids"), curves.demand_curve(context, load), *_after_blocks(context, load)]


def _storage(context: Context, store: Storage) -> list[Node]:
    top = None
    if context.cleared and store.in_service:
        result, t = context.cleared.storage[store.id], context.period
        power, verb = abs(result.mw[t]), "discharged" if result.mw[t] > 0 else "charged"
        figure, words = (
            (mw(power), _paid(context, verb, result.paid_price[t])) if power > 1e-6 else ("Idle", _when(context))
        )
        if context.case.periods > 1:
            remark = f"Its sales less its purchases come to {context.money(result.revenue)}."
            remark += f" Discharging costs it {context.money(result.cost)}." if result.cost else ""
        else:
            remark = "Storage moves energy between periods. Add some under Market rules."
        level = _over_time(context, "Level at the end", result.energy_mwh, "MWh", top=store.mwh)
        top = headline(figure, words, level, note(remark, "muted"))
    return [top, _settings(context, store), experiment(context, store.bus)]


def _line(context: Context, line: Line) -> list[Node]:
    top, binding = None, None
    cleared = context.cleared
    flows = physical_flows(cleared) if cleared else {}
    if line.in_service and not line.connects(context.period):
        top = headline("Out", _when(context))
    elif cleared and line.in_service and line.id not in flows:
        top = headline("Not modelled", "", note("These market rules balance supply and demand without it.", "muted"))
    elif cleared and line.in_service:
        flow, t = cleared.lines[line.id], context.period
        full = "The schedule fills it" if cleared.redispatch else "The line is full"
        forced = line.most_mw(t, -1) < 0 and flow.mw[t] < line.most_mw(t) - 1e-6
        full = "It carries only what it is forced to" if forced else full
        worth = f"{full}. Its shadow price is {context.money(flow.shadow_price[t])} per MWh."
        top = headline(
            mw(abs(flows[line.id][t])),
            zones.direction(line, flows[line.id][t]),
            *(zones.line_notes(context, cleared, line) if cleared.redispatch else ()),
            note(worth) if flow.shadow_price[t] else None,
        )
        if flow.shadow_price[t]:
            limits = (c for c in cleared.solution.program.constraints if c.ref == line.ref and c.period == t)
            binding = max(
                (c for c in limits if c.is_bound and c.family.relax), key=cleared.solution.shadow_price, default=None
            )
    rules = losses.line_losses(context, line), reserve.link(context, line)
    return [top, *rules, _settings(context, line), experiment(context, None, binding)]


_SECTIONS: dict[str, Any] = {"bus": _bus, "generator": _generator, "load": _load, "line": _line, "storage": _storage}
