"""Each participant's own best response beside its dispatch, at the market's prices or at one the user tries."""

from simlab.case.limits import MAX_MAGNITUDE
from simlab.case.model import Case
from simlab.market.outcome import Cleared
from simlab.rules.pricing import only_fixed
from simlab.studies.equilibrium.responses import Equilibrium, Response, equilibrium, price_span
from simlab.text import fixed, listing, mw, number
from simlab.ui.context import Context
from simlab.ui.parts.captions import in_period
from simlab.ui.parts.findings import finding_view
from simlab.ui.parts.widgets import Node, cell, note, option, row, table

MOST_ROWS = 60


def render(context: Context, cleared: Cleared) -> Node:
    t = context.period
    shift, control = _trial(context, cleared)
    question = "equilibrium", t, shift, context.view.experiment
    found = context.cached(question, lambda: equilibrium(cleared, t, shift))
    ranked = sorted(found.responses, key=lambda r: (r.ref not in context.selection, r.content, r.low == r.high))
    kept = {response.ref for response in ranked[:MOST_ROWS]}
    shown = [response for response in found.responses if response.ref in kept]
    rows = [
        row(_cells(cleared.case, response), response.ref, "marked" if response.ref in context.selection else "")
        for response in (shown if len(shown) <= 4 else ranked[:MOST_ROWS])
    ]
    if left := len(ranked) - len(shown):
        rows.append(row([f"and {left:,} more; select one to list it", "", "", "", ""], look="muted"))
    forgone = "Forgone, all periods, $" if cleared.case.periods > 1 else "Profit forgone, $"
    header = ["Participant", "Price, $/MWh", "Dispatch, MW", "Best response, MW", forgone]
    summary = _imbalance(found) if shift else _verdict(context, found)
    return finding_view(
        f"Equilibrium{in_period(context)}",
        summary,
        table([context.unit(title) for title in header], rows),
        *(note(remark, "muted") for remark in _remarks(cleared, found, shift)),
        controls=[control],
        look="equilibrium",
    )


def _trial(context: Context, cleared: Cleared) -> tuple[float, Node]:
    """How far the user has moved the period's prices, and the box to do it in."""
    if not (span := price_span(cleared, context.period)):
        return 0.0, None
    one = span[0] == span[1]
    name, label, base = ("trial_price", "Try a price", span[0]) if one else ("trial_shift", "Shift all prices", 0.0)
    value, error = context.number(name, base)
    if not abs(value) <= MAX_MAGNITUDE:
        value, error = base, f"Type a number no larger than {number(MAX_MAGNITUDE)}."
    typed, hint = str(context.options.get(name, "")), "Leave it blank for the market's own prices."
    box = option(name, label, typed, unit=context.unit("$/MWh"), error=error, help=hint, placeholder=number(base))
    return (value - base if abs(value - base) > 1e-7 else 0.0), box


def _cells(case: Case, response: Response) -> list[Node]:
    ends = dict.fromkeys(map(number, (response.low, response.high)))
    return [
        f"{response.ref.id}\n{_wish(case, response)}",
        "–" if response.price is None else fixed(response.price),
        number(response.dispatch),
        cell(" to ".join(ends), "" if response.content else "strong"),
        cell(fixed(response.forgone), "muted" if response.content else "bad"),
    ]


def _wish(case: Case, response: Response) -> str:
    if only_fixed(case.components.get(response.ref)):
        return "Fixed, whatever the price"
    if response.content:
        if response.lumpy:
            return "Indifferent between off and on"
        return "Indifferent in this range" if number(response.low) != number(response.high) else "Its own choice"
    wishes = []
    for on, state in ((True, "on"), (False, "off")):
        if periods := [str(t + 1) for t, wanted in response.switches if wanted == on]:
            when = f" in period{'s' * (len(periods) > 1)} {listing(periods, 3)}"
            wishes.append(state + when * (case.periods > 1))
    if wishes:
        return f"Would rather be {', and '.join(wishes)}"
    if response.low - 1e-5 <= response.dispatch <= response.high + 1e-5:
        return "Would change its reserve or another period"
    more = response.low > response.dispatch
    buys = response.ref.kind == "load"
    if response.ref.kind == "storage" and (response.dispatch < 0 if more else response.dispatch <= 0):
        buys, more = True, not more
    return f"Would rather {'buy' if buys else 'sell'} {'more' if more else 'less'}"


def _verdict(context: Context, found: Equilibrium) -> str:
    if not (restless := [response for response in found.responses if not response.content]):
        return "Nobody gains by leaving the dispatch: these prices are an equilibrium"
    forgone = context.money(sum(response.forgone for response in restless), trim=True)
    return f"Not an equilibrium: {listing((r.ref.id for r in restless), 3)} would gain {forgone} by deviating"


def _imbalance(found: Equilibrium) -> str:
    low, high = found.excess
    if low <= 0 <= high:
        if low < 0 < high and any(response.lumpy for response in found.responses):
            return f"From a shortage of {mw(-low)} to a surplus of {mw(high)}, as units choose off or on"
        return "Total supply can still match total demand"
    least, most = sorted((abs(low), abs(high)))
    size = mw(most) if number(least) == number(most) else f"{number(least)} to {mw(most)}"
    return f"A surplus of {size}: supply exceeds demand" if low > 0 else f"A shortage of {size}: demand exceeds supply"


def _remarks(cleared: Cleared, found: Equilibrium, shift: float) -> list[str]:
    settings, remarks = cleared.case.settings, []
    if charged := [name for response in found.responses for name in response.charged]:
        remarks.append(f"A unit pays for its risk here, though not in settlement: {listing(charged, 3)}.")
    if settings.pricing != "uniform":
        remarks.append("These are responses to the marginal prices, which are not what pay-as-bid pays.")
    held = ["other periods' prices"] * (cleared.case.periods > 1) + ["reserve prices"] * settings.uses("reserves")
    held += ["losses"] * (settings.losses != "off")
    if shift and held:
        remarks.append(f"Held as cleared: {listing(held)}.")
    if shift and cleared.market.lines:
        remarks.append("Supply and demand are summed over all buses, whatever the lines can carry.")
    return remarks
