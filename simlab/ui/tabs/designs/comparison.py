"""The same case under chosen market designs: prices, and where the welfare goes."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from dash import html

from simlab.case.model import Ref, Settings
from simlab.market.outcome import Cleared
from simlab.studies.designs.compare import DESIGNS, USUAL, Trial, rule_words, settings_under, trial_of, try_design
from simlab.text import fixed, listing, number, shared_places
from simlab.ui.context import Context
from simlab.ui.parts.captions import caption, in_period
from simlab.ui.parts.widgets import Cell, Node, cell, does, note, row, table, view

MOST_BUSES = 30
PRESETS = ("case", "european_full", "us_full")
TERMS = {
    "consumer_surplus": "Consumers",
    "producer_surplus": "+ Producers",
    "rent": "+ Rent",
    "policy": "+ Policy",
    "reserve_payment": "− Reserve",
    "redispatch_cost": "− Redispatch",
    "welfare": "= Welfare",
    "uplift": "Uplift",
}
COST_TERMS = {
    "consumer_surplus": "Loads pay",
    "producer_surplus": "− Producers' profit",
    "rent": "− Rent",
    "policy": "− Policy",
    "reserve_payment": "+ Reserve",
    "redispatch_cost": "+ Redispatch",
    "welfare": "= Cost",
    "uplift": "Uplift",
}
"""The same sum for a market with no bids, in which welfare is minus the cost."""
FAILURES = {
    "infeasible": "cannot clear",
    "not_solved": "not solved",
    "no_redispatch": "no redispatch can make the schedule flow",
    "within_gap": "within the chosen gap of the best",
    "time_limit": "not proven best",
}


def unsolved(context: Context) -> Node:
    """Another design may clear where the case's own cannot."""
    return render(context) if context.outcome else None


def render(context: Context, cleared: Cleared | None = None) -> Node:
    case = context.case
    settings = {key: settings_under(case, key) for key in DESIGNS}
    picked = str(context.options.get("designs_chosen", ",".join(PRESETS))).split(",")
    picked = [f"{key}_full" if key in USUAL[1:] else key for key in picked]
    offered = [key for key in DESIGNS if key in PRESETS or key not in USUAL and settings[key] != case.settings]
    chosen = [key for key in offered if key in picked or key == "case"]
    trials = {key: _trial(context, settings[key]) for key in chosen}
    terms = [term for term in TERMS if term == "welfare" or any(_amount(trial, term) != 0 for trial in trials.values())]
    amounts = (_amount(trial, term) or 0.0 for trial in trials.values() for term in terms)
    places = shared_places(amounts)
    sign = context.goal[1]
    labels = TERMS if sign > 0 else COST_TERMS
    heads = [context.unit("Prices, $/MWh"), context.unit("Loads pay, $/MWh"), *(labels[term] for term in terms), ""]
    columns = [_column(context, key, trial, terms, places) for key, trial in trials.items()]
    looks = ["", "", *("total" * (term == "welfare") for term in terms), ""]
    rows = [row(cells, look=look) for *cells, look in zip(heads, *columns, looks, strict=True)]
    totals = table(["", *(DESIGNS[key].title for key in trials)], rows)
    remarks = note(" ".join(_remarks(context, [settings[key] for key in chosen])), "muted")
    about = context.unit("Sums in $" + (", over all periods" if case.periods > 1 else ""))
    about += ", first market only" if case.stages else ""
    compared = view(
        "Designs compared", totals, *_failures(trials), remarks, controls=[caption(about)], look="comparison"
    )
    return [_chooser(offered, picked), compared, _prices(context, trials)]


def _trial(context: Context, settings: Settings) -> Trial:
    if settings == context.case.settings and context.outcome:
        return trial_of(context.outcome)
    return context.cached(("design", settings), partial(try_design, context.market, settings))


def _chooser(offered: Sequence[str], picked: Sequence[str]) -> Node:
    buttons = []
    for key in offered[1:]:
        pressed: dict[str, Any] = {"aria-pressed": str(key in picked).lower()}
        toggled = does("option", name="designs_chosen", value=",".join(sorted({*picked} ^ {key})))
        buttons.append(html.Button(DESIGNS[key].title, type="button", **pressed, **toggled))
    named: dict[str, Any] = {"aria-label": "Designs to compare"}
    return html.Div(buttons, className="design-chooser", role="group", **named)


def _amount(trial: Trial, term: str) -> float | None:
    value = getattr(trial.account, term) if trial.account else 0.0
    return value and round(value, 2)


def _column(context: Context, key: str, trial: Trial, terms: Sequence[str], places: int) -> list[Cell]:
    settings = settings_under(context.case, key)
    apply = cell("in use", "muted")
    if settings != context.case.settings:
        apply = cell("Apply", hint=f"Switch to: {rule_words(settings)}", does=does("edit", op="design", key=key))
    if not (account := trial.account):
        return [cell(FAILURES[trial.status], "bad"), *["–"] * (len(terms) + 1), apply]
    ends = dict.fromkeys(number(end) for end in (account.lowest_price, account.highest_price) if end is not None)
    cells: list[Cell] = [
        " to ".join(ends) or "none",
        "–" if account.average_paid is None else fixed(account.average_paid),
    ]
    for term in terms:
        if (value := _amount(trial, term)) is None:
            cells.append(cell("impossible" if term == "redispatch_cost" else "–", "bad"))
        else:
            cells.append(fixed(value * (context.goal[1] if term in ("consumer_surplus", "welfare") else 1), places))
    return [*cells, apply]


def _failures(trials: dict[str, Trial]) -> list[Node]:
    """Designs that fail in the same way share a sentence."""
    failed: dict[tuple[str, str], list[str]] = {}
    for key, trial in trials.items():
        if trial.status in FAILURES:
            failed.setdefault((trial.status, trial.message), []).append(DESIGNS[key].title)
    return [note(f"{listing(names)}: {FAILURES[status]}. {why}", "warning") for (status, why), names in failed.items()]


def _remarks(context: Context, chosen: Sequence[Settings]) -> list[str]:
    case = context.case
    presets = {key: settings_under(case, key) for key in PRESETS}
    remarks = [f"{DESIGNS[key].title}: {rule_words(rules)}." for key, rules in presets.items() if rules in chosen]
    if any(rules.pricing == "pay_as_bid" for rules in chosen):
        remarks.append("Offers are taken as given: paid as bid, real sellers would raise them towards the price.")
    if len(case.buses) > 1 and len({bus.zone for bus in case.buses}) == 1 and any(s.uses("zones") for s in chosen):
        remarks.append("All buses share one zone, so zonal is a copper plate.")
    if context.goal[1] > 0 and any(load.fixed_mw and load.in_service for load in case.loads):
        remarks.append("Fixed load names no benefit, so compare differences in welfare, not its level.")
    if case.settings.uses("carbon") or case.candidates or any(bus.reserve_bids for bus in case.buses):
        remarks.append("Policy is what allowances and reserve bids are worth, less what capacity and new lines cost.")
    if context.trial:
        remarks.append("The experiment on show is left out.")
    return remarks + ["Uplift is a transfer to producers, outside the sum."] * any(rules.commitment for rules in chosen)


def _prices(context: Context, trials: dict[str, Trial]) -> Node:
    buses = context.case.buses
    if len(buses) == context.case.periods == 1:
        return None
    rows = []
    for bus in buses[:MOST_BUSES]:
        prices = (trial.prices[bus.id][context.period] if trial.prices else None for trial in trials.values())
        rows.append(row([bus.id, *("–" if price is None else fixed(price) for price in prices)], Ref("bus", bus.id)))
    prices_table = table(["Bus", *(DESIGNS[key].title for key in trials)], rows, more=len(buses) - MOST_BUSES)
    about = caption(context.unit("$/MWh") + in_period(context))
    return view("Prices by design", prices_table, controls=[about], look="comparison")
