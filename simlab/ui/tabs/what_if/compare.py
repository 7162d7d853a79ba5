"""An earlier case beside the current one: what was changed, and who gains and loses."""

from collections.abc import Callable

from dash import html

from simlab.errors import CaseError
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.rules.pricing import only_fixed
from simlab.server.cache import read_cache
from simlab.studies.difference.changes import changes
from simlab.studies.difference.results import OPERATOR, Pair, dispatch, prices, surpluses
from simlab.text import count, fixed, number
from simlab.ui.context import Context, case_of, size_kb
from simlab.ui.parts.captions import caption, in_period
from simlab.ui.parts.widgets import Node, Widget, button, cell, note, row, table, view
from simlab.ui.tabs.what_if.questions import questions

TITLE = "Before and now"
MOST_ROWS = 30
FIRST_CHANGES = 3


def unsolved(context: Context) -> Node:
    if not context.outcome:
        return None
    return [
        note(f"The market can no longer clear. {context.outcome.message}", "bad"),
        button("Undo", "undo", "primary"),
    ]


def render(context: Context, cleared: Cleared) -> Node:
    return [questions(context, context.cleared or cleared), _comparison(context, cleared)]


def _comparison(context: Context, cleared: Cleared) -> Node:
    controls = [Widget("Baseline")]
    try:
        market = case_of(context.view.pinned).market if context.view.pinned else context.market
        same = market == context.market
        before = context.outcome if same else read_cache(("pinned", market), size_kb(market), lambda: clear(market))
    except CaseError as error:
        return view(TITLE, note(f"The earlier case cannot be used. {error}", "bad"), controls=controls)
    if not isinstance(before, Cleared):
        return view(TITLE, note("That market cannot clear. Compare with another.", "bad"), controls=controls)
    changed = changes(market, context.market)
    if cleared is not context.cleared and context.trial:
        changed.append("The experiment on show is included.")
    if not changed:
        words = "Try one of these, make any edit, or pin this result and open another case, to see who gains and loses."
        return view(TITLE, note(words, "muted"), controls=controls)
    goal, sign = context.goal
    old, new = (context.total(sign * each.objective) for each in (before, cleared))
    summary = f"{goal} {old} → {new} ({context.total(sign * (cleared.objective - before.objective), sign=True)})"
    t, when = context.period, in_period(context)
    span = context.unit(", all periods, $" if cleared.case.periods > 1 else ", $")
    parts = {**before.case.components, **cleared.case.components}
    gains = [pair for pair in surpluses(before, cleared) if pair.before or pair.after]
    bills = [Pair(ref, was and -was, now and -now) for ref, was, now in gains if only_fixed(parts.get(ref))]
    tables = [
        _table(f"Price{when}, {context.unit('$/MWh')}", context, prices(before, cleared, t), fixed),
        _table(f"Surplus{span}", context, [pair for pair in gains if not only_fixed(parts.get(pair.ref))], better=1),
        _table(f"Payment{span}", context, bills, better=-1) if bills else None,
        _table(f"Dispatch{when}, MW", context, dispatch(before, cleared, t)),
    ]
    body = _changes(changed), html.Div(tables, className="pinned-tables"), _remarks(context, before, cleared)
    return view(TITLE, *body, controls=[caption(summary), *controls], look="pinned")


def _remarks(context: Context, before: Cleared, cleared: Cleared) -> Node:
    remarks = [c.message for c in (before, cleared) if c.message][:1]
    if abs(sum(before.case.weighted_hours) - sum(cleared.case.weighted_hours)) > 1e-3:
        remarks.append("The two markets cover different lengths of time, and so do their surpluses.")
    if any(load.fixed_mw and load.bids for c in (before, cleared) for load in c.market.loads):
        remarks.append("Fixed load names no benefit, so what it pays counts against its surplus.")
    if before.totals.uplift or cleared.totals.uplift:
        old, new = (context.money(c.totals.uplift, trim=True) for c in (before, cleared))
        remarks.append(f"Surpluses are before uplift, which was {old} and is now {new}.")
    return note(" ".join(remarks), "muted")


def _changes(changed: list[str]) -> Node:
    if len(changed) <= FIRST_CHANGES:
        return note(" ".join(changed)) if changed else None
    summary = html.Summary(f"{count(len(changed), 'change')}. {changed[0]} …")
    listed = [html.Li(sentence) for sentence in changed[:200]]
    listed += [html.Li(f"and {len(changed) - 200:,} more")] * (len(changed) > 200)
    return html.Details([summary, html.Ul(listed)])


def _table(
    title: str, context: Context, pairs: list[Pair], write: Callable[..., str] = number, *, better: int = 0
) -> Node:
    """What moved comes first, and in a long table what moved most."""

    def size(pair: Pair) -> float:
        return round(abs(pair.change or 0.0), 2)

    kept = set(sorted(pairs, key=size, reverse=True)[:MOST_ROWS])
    rows = []
    for pair in sorted((pair for pair in pairs if pair in kept), key=lambda pair: not size(pair)):
        change = pair.change or 0.0
        look = ("good" if change * better > 0 else "bad") if better else "strong"
        hint = "Keeps the lines' rent, and pays for reserve and redispatch." if pair.ref == OPERATOR else pair.ref.title
        figures = ["–" if value is None else write(value) for value in (pair.before, pair.after)]
        moved = cell(write(change, sign=True), look) if size(pair) else cell("–", "muted")
        here = pair.ref if pair.ref in context.case.components else None
        rows.append(row([cell(pair.ref.id, hint=hint), *figures, moved], here))
    return html.Div(table([title, "Before", "Now", "Change"], rows, more=len(pairs) - len(rows)))
