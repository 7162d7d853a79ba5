"""The inspector of one component: how it cleared, its fields, the experiment, and its equations."""

from collections.abc import Callable
from typing import Any

from dash import html

from simlab.case.address import Address
from simlab.case.model import Bus, Generator, Line, Load
from simlab.market.outcome import is_range
from simlab.text import mw, sentence
from simlab.ui.context import Context
from simlab.ui.inspector import forms
from simlab.ui.inspector.blocks import block_editor
from simlab.ui.inspector.equations import equations
from simlab.ui.inspector.experiment import experiment
from simlab.ui.scene import range_words
from simlab.ui.widgets import Node, command, note, section


def inspect(context: Context, part: Any) -> list[Node]:
    return [_title(context, part), *_SECTIONS[part.KIND](context, part), equations(context, part.ref)]


def headline(figure: str, words: str, *more: Node) -> Node:
    return section("headline", None, html.P([html.Strong(figure), " ", words], className="headline"), *more)


def _title(context: Context, part: Any) -> Node:
    name = forms.field(context, Address(part.KIND, part.id, "id"), look="title")
    commands = [command(action) for action in ("duplicate", "delete")]
    return html.Header([html.H2(part.KIND.capitalize()), name, *commands], id="section-title", className="title")


def _settings(context: Context, part: Any) -> Node:
    controls = forms.fields(context, part)
    return section("fields", "Settings", *controls) if controls else None


def _bus(context: Context, bus: Bus) -> list[Node]:
    return [_price(context, bus), experiment(context, bus.id), _settings(context, bus)]


def _price(context: Context, bus: Bus) -> Node:
    if not (cleared := context.cleared):
        return None
    if (price := cleared.buses[bus.id].price[context.period]) is None:
        return headline("No price", "", note("Nothing can be bought or sold here.", "muted"))
    prices = cleared.price_range(bus.id, context.period)
    if not is_range(prices):
        return headline(context.money(price), "per MWh")
    words = sentence(range_words(prices, context.case.currency))
    which = "lowest" if prices[0] is not None and abs(price - prices[0]) < 1e-4 else ""
    which = which or ("highest" if prices[0] is None else "one in the lowest set of prices")
    return headline(context.money(price), "per MWh", note(f"{words} clears the market here. This is the {which}."))


def _paid(context: Context, verb: str, price: float | None) -> str:
    return verb if price is None else f"{verb} at {context.money(price)}"


def _generator(context: Context, unit: Generator) -> list[Node]:
    top = None
    if context.cleared and unit.in_service:
        sold, t = context.cleared.generators[unit.id], context.period
        top = headline(mw(sold.mw[t]), _paid(context, "sold", sold.price[t]))
    return [top, block_editor(context, unit, "offers"), experiment(context, unit.bus), _settings(context, unit)]


def _load(context: Context, load: Load) -> list[Node]:
    top = None
    if context.cleared and load.in_service:
        bought, t = context.cleared.loads[load.id], context.period
        top = headline(mw(bought.mw[t]), _paid(context, "bought", bought.price[t]))
    return [top, block_editor(context, load, "bids"), experiment(context, load.bus), _settings(context, load)]


def _line(context: Context, line: Line) -> list[Node]:
    top, binding = None, None
    if (cleared := context.cleared) and line.in_service:
        flow, t = cleared.lines[line.id], context.period
        ends = (line.from_bus, line.to_bus) if flow.mw[t] >= 0 else (line.to_bus, line.from_bus)
        worth = f"The line is full. Its shadow price is {context.money(flow.shadow_price[t])} per MWh."
        top = headline(
            mw(abs(flow.mw[t])),
            "from {} to {}".format(*ends) if flow.mw[t] else "",
            note(worth) if flow.shadow_price[t] else None,
        )
        if flow.shadow_price[t]:
            limits = (c for c in cleared.solution.program.constraints if c.ref == line.ref and c.period == t)
            binding = max((c for c in limits if c.is_bound), key=cleared.solution.shadow_price, default=None)
    return [top, _settings(context, line), experiment(context, None, binding)]


_SECTIONS: dict[str, Callable[[Context, Any], list[Node]]] = {
    "bus": _bus,
    "generator": _generator,
    "load": _load,
    "line": _line,
}
