"""The card of one component: how it cleared, its fields, the experiment, and its equations."""

from collections.abc import Callable
from typing import Any, NamedTuple

from dash import html

from simlab.case.model import DEVICES, Bus, Contract, Generator, Line, Load, Position, Storage
from simlab.editing.address import Address, field_at, value_at
from simlab.market.outcome import Cleared, Figures, is_range
from simlab.rules.losses import link_share
from simlab.rules.security import binding
from simlab.studies.why.claims import Insecure
from simlab.studies.why.price import LINE_LIMITS
from simlab.text import count, mw, sentence
from simlab.ui.context import Context, Moment
from simlab.ui.diagram.scene import range_words
from simlab.ui.diagram.zones import physical_flows
from simlab.ui.inspector import curves, forms, losses, reserve, series, why, zones
from simlab.ui.inspector.blocks import block_editor
from simlab.ui.inspector.equations import equations
from simlab.ui.inspector.experiment import starter, trial_result
from simlab.ui.inspector.figures import all_figures
from simlab.ui.inspector.policy import CONTRACT_TERMS
from simlab.ui.parts.colours import unit_colours
from simlab.ui.parts.widgets import Node, command, does, note, section

MAIN_FIELDS = {
    "line": ("limit_mw", "emergency_limit_mw", "reactance", "resistance", "build_cost_per_mw"),
    "storage": ("mw", "mwh", "build_cost_per_mw"),
    "load": ("fixed_mw",),
    "generator": ("emissions_t_per_mwh", "build_cost_per_mw"),
    "contract": ("buyer", "seller", "bus", "from", "to", "mw", "strike"),
    "position": ("mw", "exact"),
}


class Card(NamedTuple):
    figure: str
    words: str
    notes: list[Node]
    """How it cleared."""
    fields: list[Node]
    """What is most often changed."""
    folded: dict[str, Callable[[], Node]]
    """Each is drawn only once it is asked for."""
    starter: Node = None


def inspect(context: Context, part: Any, moment: Moment | None = None) -> list[Node]:
    """While the diagram shows another moment, the card gives that moment's figure."""
    card = _CARDS[part.KIND](context, part)
    if moment is None:
        return [_title(context, part, card), *card.notes, *card.fields, *_folded(context, part, card)]
    then = context.at(moment)
    other = Card("", "", [], [], {})
    if then.cleared:
        other = _CARDS[part.KIND](then, then.case.components[part.ref], explained=moment.explained)
    title = _title(context, part, other._replace(words=f"{other.words * moment.explained} {moment.words}".strip()))
    if context.trial:
        return [title, trial_result(context), *card.fields, *_folded(context, part, card)]
    return [title, *(other.notes if moment.explained else []), *card.fields]


def _title(context: Context, part: Any, card: Card) -> Node:
    name = forms.field(context, Address(part.KIND, part.id, "id"), look="title")
    figure = html.P([html.Strong(card.figure), " ", card.words], id="section-headline", className="headline")
    commands = [command(action) for action in ("duplicate", "delete")]
    parts = [html.H2(part.KIND.capitalize()), name, figure if card.figure else None, *commands]
    return html.Header(parts, id="section-title", className="title")


def _folded(context: Context, part: Any, card: Card) -> list[Node]:
    folded = card.folded | ({"Settings": lambda: _settings(context, part)} if _other_fields(context, part) else {})
    if context.cleared and part.KIND != "contract":
        folded["Equations"] = lambda: equations(context, part.ref)
    if context.cleared and part.KIND in ("line", *DEVICES):
        folded["Figures"] = lambda: all_figures(context, part.ref)
    opened, links = context.options.get("card"), []
    for title in folded:
        state: dict[str, Any] = {"aria-expanded": str(title == opened).lower()}
        toggle = does("option", name="card", value="" if title == opened else title)
        links.append(html.Button(title, type="button", **state, **toggle))
    foot = html.Div([card.starter, html.Div(links, className="folds")], id="section-folds", className="card-links")
    if opened not in folded:
        return [foot]
    return [foot, folded[opened]() or note("There is nothing to show here.", "muted")]


def _main_fields(context: Context, part: Any) -> list[Address]:
    keys = MAIN_FIELDS.get(part.KIND, ())
    if isinstance(part, Load) and part.bids and not part.fixed_mw:
        keys = ()
    return [address for address in forms.addresses(context, part) if address.field in keys]


def _other_fields(context: Context, part: Any) -> list[Address]:
    main = _main_fields(context, part)
    fixed = Address("contract", part.id, "kind")  # Each kind has other fields, so it is chosen when it is added.
    return [address for address in forms.addresses(context, part) if address not in (*main, fixed)]


def _main(context: Context, part: Any) -> Node:
    controls = [series.field(context, address) for address in _main_fields(context, part)]
    return section("main", None, *controls) if controls else None


def _settings(context: Context, part: Any) -> Node:
    """What few markets need is folded away once more, until it is set."""
    usual, rare = list[Node](), list[Node]()
    for address in _other_fields(context, part):
        described = field_at(context.case, address)
        unset = described.rare and value_at(context.case, address) == described.default
        (rare if unset and not series.is_open(context, address) else usual).append(series.field(context, address))
    more = html.Details([html.Summary("More settings"), *rare], id="more-settings") if rare else None
    return section("fields", None, *usual, more)


def _bus(context: Context, bus: Bus, *, explained: bool = True) -> Card:
    cleared, settings = context.cleared, context.case.settings
    card = Card("", "", [], [zones.chooser(context, [bus])], {}, starter(context, bus.id))
    if settings.uses("reserves"):
        card.folded["Reserve"] = lambda: html.Div(
            [reserve.island(context, bus), block_editor(context, bus, "reserve_bids")]
        )
    if not cleared:
        return card._replace(figure=f"{context.case.currency}?" * context.view.concealed, words="per MWh")
    if (price := cleared.buses[bus.id].price[context.period]) is None:
        return card._replace(figure="No price", notes=[note("Nothing can be bought or sold here.", "muted")])
    if cleared.market.lines:
        card.folded["Parts of the price"] = lambda: why.price_made_of(context, bus)
    where = {"zonal": f" throughout {cleared.market.node[bus.id].id}", "copperplate": " at every bus"}
    if explained and not context.trial:
        card.notes.extend([why.why_this_price(context, bus), _price_range(context, cleared, bus, price)])
    if settings.pricing == "pay_as_bid":
        card.notes.append(note("This is the marginal price. Under pay as bid, it is not what is paid.", "muted"))
    return card._replace(figure=context.money(price, trim=True), words="per MWh" + where.get(settings.network, ""))


def _price_range(context: Context, cleared: Cleared, bus: Bus, price: float) -> Node:
    if not is_range(prices := cleared.price_range(bus.id, context.period)):
        return None
    words = sentence(range_words(prices, context.case.currency))
    which = "lowest" if prices[0] is not None and abs(price - prices[0]) < 1e-4 else ""
    which = which or ("highest" if prices[0] is None else "one in the lowest set of prices")
    return note(f"{words} clears the market here. This is the {which}.")


def _paid(context: Context, verb: str, price: float | None) -> str:
    average = "an average of " * (context.case.settings.pricing == "pay_as_bid")
    return verb if price is None else f"{verb} at {average}{context.money(price)}"


def _when(context: Context) -> str:
    return f"in period {context.period + 1}" if context.case.periods > 1 else ""


def _earnings(context: Context, unit: Generator, sold: Figures) -> Node:
    case = context.case
    span = f" over {count(case.periods, 'period')}" if case.periods > 1 else ""
    costs = "the costs of being on, starting and stopping" if case.settings.commitment else "fixed costs"
    before = f"{context.money(sold.profit + sold.fixed_cost)} before {costs}"
    as_bid = case.settings.pricing == "pay_as_bid"
    if sold.build_cost:
        earned, cost = context.total(sold.profit + sold.build_cost), context.total(sold.build_cost)
        return note(
            f"It earns {earned} beyond its running costs, and {mw(sold.built_mw)} costs {cost} to build.", "muted"
        )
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


def _participant(context: Context, part: Generator | Load, *fields: Node) -> Card:
    card = Card("", "", [], [_main(context, part), *fields], {}, starter(context, part.bus))
    if context.cleared and context.cleared.market.blocks.get((part.ref, context.period)):
        card.folded["Why"] = lambda: why.why_it_cleared(context, part.ref)
    if context.case.settings.uses("reserves"):
        card.folded["Reserve"] = lambda: html.Div(reserve.provider(context, part))
    return card


def _generator(context: Context, unit: Generator, *, explained: bool = True) -> Card:
    card = _participant(context, unit, block_editor(context, unit, "offers"), curves.cost_curve(context, unit))
    if not context.cleared or not unit.in_service:
        return card
    sold, t, settings = context.cleared.generators[unit.id], context.period, context.case.settings
    if context.case.periods > 1:
        card.folded["Over time"] = lambda: series.plot("Output", sold.mw, "MW", unit_colours(context.case)[unit.id])
    if settings.losses == "formula":
        card.folded["Losses"] = lambda: losses.penalty(context, unit)
    if explained and not context.cleared.before:
        card.notes.extend([_earnings(context, unit, sold), zones.moved(context, context.cleared, unit.id)])
    if settings.commitment and not sold.on[t]:
        return card._replace(figure="Off", words=_when(context))
    price = sold.paid_price[t] if sold.mw[t] or settings.pricing == "uniform" else None
    return card._replace(figure=mw(sold.mw[t]), words=_paid(context, "sold", price))


def _load(context: Context, load: Load, *, explained: bool = True) -> Card:
    card = _participant(context, load, block_editor(context, load, "bids"), curves.demand_curve(context, load))
    if not context.cleared or not load.in_service:
        return card
    bought, t = context.cleared.loads[load.id], context.period
    notes = [curves.elasticity(context, load)] if explained else []
    return card._replace(figure=mw(bought.mw[t]), words=_paid(context, "bought", bought.paid_price[t]), notes=notes)


def _storage(context: Context, store: Storage, *, explained: bool = True) -> Card:
    card = Card("", "", [], [_main(context, store)], {}, starter(context, store.bus))
    if not context.cleared or not store.in_service:
        return card
    result, t = context.cleared.storage[store.id], context.period
    remark = "Storage moves energy between periods. Add some with + Rule."
    if context.case.periods > 1:
        remark = f"Its sales less its purchases come to {context.money(result.revenue)}."
        remark += f" Discharging costs it {context.money(result.cost)}." if result.cost else ""
        card.notes.append(
            series.plot("Level at the end", result.energy_mwh, "MWh", top=context.cleared.sized(store).mwh)
        )
    card.notes.append(note(remark, "muted"))
    if abs(result.mw[t]) < 1e-6:
        return card._replace(figure="Idle", words=_when(context))
    verb = "discharged" if result.mw[t] > 0 else "charged"
    return card._replace(figure=mw(abs(result.mw[t])), words=_paid(context, verb, result.paid_price[t]))


def _line(context: Context, line: Line, *, explained: bool = True) -> Card:
    card, cleared, t = Card("", "", [], [_main(context, line)], {}), context.cleared, context.period
    if not line.connects(t):
        return card._replace(figure="Out", words=_when(context) if line.in_service else "of service")
    if not cleared:
        return card
    if line.id not in (flows := physical_flows(cleared)):
        card.notes.append(note("These market rules balance supply and demand without it.", "muted"))
        return card._replace(figure="Not modelled")
    if context.case.settings.uses("line_losses") or link_share(line):
        card.folded["Losses"] = lambda: losses.line_losses(context, line)
    if context.case.settings.uses("reserves") and line.kind == "hvdc":
        card.notes.append(reserve.link(context, line))
    card.notes.extend(zones.line_notes(context, cleared, line) if cleared.redispatch else ())
    flow = cleared.lines[line.id]
    for limit in (each for each in binding(cleared, t) if explained and each.ref == line.ref and each.other):
        worth = context.money(cleared.priced.shadow_price(limit))
        card.notes.append(note(f"{Insecure([limit]).words('')} One more MW of that limit is worth {worth} per MWh."))
        card = card._replace(starter=None if cleared.hull else starter(context, None, limit))
    if explained and flow.shadow_price[t]:
        full = "The schedule fills it" if cleared.redispatch else "The line is full"
        if line.most_mw(t, -1) < 0 and flow.mw[t] < line.most_mw(t) - 1e-6:
            full = "It carries only what it is forced to"
        card.notes.append(note(f"{full}. Its shadow price is {context.money(flow.shadow_price[t])} per MWh."))
        own = (c for c in cleared.solution.program.constraints if c.ref == line.ref and c.period == t)
        tightest = max((c for c in own if c.family.key in LINE_LIMITS), key=cleared.solution.shadow_price)
        card = card._replace(starter=starter(context, None, tightest))
    return card._replace(figure=mw(abs(flows[line.id][t])), words=zones.direction(line, flows[line.id][t]))


def _contract(context: Context, contract: Contract, *, explained: bool = True) -> Card:
    card = Card("", "", [], [_main(context, contract)], {})
    if not context.cleared:
        return card
    payoff = context.cleared.of(contract.ref).payoff
    terms = note(CONTRACT_TERMS[contract.kind], "muted")
    return card._replace(figure=context.total(payoff), words=f"to {contract.buyer}", notes=[terms])


def _position(context: Context, position: Position, *, explained: bool = True) -> Card:
    about = note("This firm withholds. Delete the position to let it compete again.", "muted")
    return Card("", "", [about], [_main(context, position)], {})


_CARDS: dict[str, Callable[..., Card]] = {
    "bus": _bus,
    "generator": _generator,
    "load": _load,
    "line": _line,
    "storage": _storage,
    "contract": _contract,
    "position": _position,
}
