"""A pinned result beside the current one: what was changed, and who gains and loses."""

from collections.abc import Callable

from dash import html

from simlab.errors import CaseError
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.server.cache import read_cache
from simlab.studies.difference.changes import changes
from simlab.studies.difference.results import OPERATOR, Pair, dispatch, prices, surpluses
from simlab.text import count, fixed, number
from simlab.ui.context import Context, case_of, size_kb
from simlab.ui.parts.captions import caption, in_period
from simlab.ui.parts.widgets import Node, button, cell, note, row, table, view

TITLE = "Pinned and now"
MOST_ROWS = 30
FIRST_CHANGES = 3


def render(context: Context, cleared: Cleared) -> Node:
    if not (text := context.view.pinned):
        words = "Pin this result, then change the market or open another case to see who gains and who loses."
        return html.Div([note(words), button("Pin this result", "pin", "primary")])
    buttons = [button("Pin this instead", "pin", "link"), button("Unpin", "unpin", "link")]
    try:
        pinned = case_of(text)
        market = pinned.market
        same = market == context.market
        before = context.outcome if same else read_cache(("pinned", market), size_kb(market), lambda: clear(market))
    except CaseError as error:
        return view(TITLE, note(f"The pinned case cannot be used. {error}", "bad"), controls=buttons)
    if not isinstance(before, Cleared):
        return view(TITLE, note("The pinned market cannot clear. Pin another.", "bad"), controls=buttons)
    changed = changes(market, context.market)
    if cleared is not context.cleared and context.trial:
        changed.append("The experiment on show is included.")
    old, new = (context.money(c.objective, trim=True) for c in (before, cleared))
    gain = context.money(cleared.objective - before.objective, sign=True, trim=True)
    summary = f"Objective {old} → {new} ({gain})" if changed else "Pinned. Now change something, or open another case"
    t, when = context.period, in_period(context)
    money = context.unit("Surplus, all periods, $" if cleared.case.periods > 1 else "Surplus, $")
    tables = [
        _table(context, money, surpluses(before, cleared), judged=True),
        _table(context, f"Price{when}, {context.unit('$/MWh')}", prices(before, cleared, t), fixed),
        _table(context, f"Dispatch{when}, MW", dispatch(before, cleared, t)),
    ]
    remarks = [c.message for c in (before, cleared) if c.message][:1]
    if before.case.periods * before.case.hours != cleared.case.periods * cleared.case.hours:
        remarks.append("The two markets cover different lengths of time, and so do their surpluses.")
    if any(load.fixed_mw for c in (before, cleared) for load in c.market.loads):
        remarks.append("Fixed load names no benefit, so what it pays counts against its surplus.")
    if before.totals.uplift or cleared.totals.uplift:
        old, new = (context.money(c.totals.uplift, trim=True) for c in (before, cleared))
        remarks.append(f"Surpluses are before uplift, which was {old} and is now {new}.")
    parts = _changes(changed), html.Div(tables, className="pinned-tables"), note(" ".join(remarks), "muted")
    return view(TITLE, *parts, controls=[caption(summary), *buttons], look="pinned")


def _changes(changed: list[str]) -> Node:
    if len(changed) <= FIRST_CHANGES:
        return note(" ".join(changed)) if changed else None
    summary = html.Summary(f"{count(len(changed), 'change')}. {changed[0]} …")
    listed = [html.Li(sentence) for sentence in changed[:200]]
    listed += [html.Li(f"and {len(changed) - 200:,} more")] * (len(changed) > 200)
    return html.Details([summary, html.Ul(listed)])


def _table(
    context: Context, title: str, pairs: list[Pair], write: Callable[..., str] = number, *, judged: bool = False
) -> Node:
    """What moved comes first, and in a long table what moved most."""

    def size(pair: Pair) -> float:
        return round(abs(pair.change or 0.0), 2)

    kept = set(sorted(pairs, key=size, reverse=True)[:MOST_ROWS])
    rows = []
    for pair in sorted((pair for pair in pairs if pair in kept), key=lambda pair: not size(pair)):
        change = pair.change or 0.0
        look = ("good" if change > 0 else "bad") if judged else "strong"
        hint = "Keeps the lines' rent, and pays for reserve and redispatch." if pair.ref == OPERATOR else pair.ref.title
        figures = ["–" if value is None else write(value) for value in (pair.before, pair.after)]
        moved = cell(write(change, sign=True), look) if size(pair) else cell("–", "muted")
        here = pair.ref if pair.ref in context.case.components else None
        rows.append(row([cell(pair.ref.id, hint=hint), *figures, moved], here))
    return html.Div(table([title, "Pinned", "Now", "Gain" if judged else "Change"], rows, more=len(pairs) - len(rows)))
