"""The six tabs, and the views in each. A view is a function of a context, run only while it is open."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from simlab.case.model import Case
from simlab.market.outcome import Cleared
from simlab.ui.context import Context, Moment
from simlab.ui.parts.widgets import Node
from simlab.ui.tabs import data, shadow_prices
from simlab.ui.tabs.designs import capacity, comparison, properties, redispatch, sequence
from simlab.ui.tabs.maths import equilibrium, sheets, simplex, tree
from simlab.ui.tabs.results import (
    block_orders,
    carbon,
    commitment,
    contracts,
    investment,
    losses,
    objective,
    over_time,
    overview,
    reserve,
    scarcity,
    security,
    settlement,
    supply_demand,
)
from simlab.ui.tabs.what_if import compare, firms, price_maker, sweep


class Entry(NamedTuple):
    title: str
    render: Callable[[Context, Cleared], Node]
    listed: Callable[[Case], object] = lambda case: True
    """Whether its tab offers it. A lesson, or Find, may open it all the same."""
    applies: Callable[[Case], object] = lambda case: True
    unsolved: Callable[[Context], Node] = lambda context: None
    """What it shows while there is no result; with `None`, the sheet says why there is none."""
    moment: Callable[[Context], Moment | None] = lambda context: None
    """What it puts on the diagram in place of the market's own result."""
    clears_again: bool = False
    """Whether it clears the market over and over. That can take long, so opening another case closes it."""


def _timed(case: Case) -> bool:
    return case.periods > 1


def _owned(case: Case) -> bool:
    return any(owner.units for owner in case.owners.values())


def _with(rule: str) -> Callable[[Case], bool]:
    return lambda case: case.settings.uses(rule)


TABS: dict[str, dict[str, Entry]] = {
    "Results": {
        "results": Entry("Overview", overview.render),
        "over-time": Entry("Over time", over_time.render, applies=_timed),
        "supply-demand": Entry("Supply and demand", supply_demand.render, listed=_timed),
        "objective": Entry("Objective", objective.render),
        "settlement": Entry("Settlement", settlement.render),
        "commitment": Entry("Commitment", commitment.render, applies=_with("commitment")),
        "block-orders": Entry("Blocks", block_orders.render, applies=lambda case: case.block_orders),
        "security": Entry("Outages", security.render, listed=_with("security"), applies=security.has_ac_lines),
        "losses": Entry("Losses", losses.render, applies=lambda case: case.settings.losses != "off"),
        "reserve": Entry("Reserve", reserve.render, applies=_with("reserves")),
        "scarcity": Entry("Scarcity", scarcity.render, applies=_with("price_cap")),
        "carbon": Entry("Carbon", carbon.render, applies=_with("carbon"), clears_again=True),
        "investment": Entry("Investment", investment.render, applies=_with("investment")),
        "contracts": Entry("Contracts", contracts.render, applies=lambda case: case.contracts),
    },
    "Shadow prices": {"shadow-prices": Entry("Shadow prices", shadow_prices.render)},
    "What if": {
        "compare": Entry("Try and compare", compare.render, unsolved=compare.unsolved),
        "sweep": Entry("Sweep", sweep.render, unsolved=sweep.render, clears_again=True),
        "price-maker": Entry("Price-maker", price_maker.render, clears_again=True),
        "firms": Entry("Firms", firms.render, applies=_owned, clears_again=True),
    },
    "Designs": {
        "design-table": Entry("Side by side", comparison.render, unsolved=comparison.unsolved, clears_again=True),
        "properties": Entry("Properties", properties.render),
        "capacity": Entry("Capacity", capacity.render, applies=lambda case: case.candidates, clears_again=True),
        "redispatch": Entry("Redispatch", redispatch.render, listed=_with("redispatch"), moment=redispatch.moment),
        "sequence": Entry("Later markets", sequence.render, listed=lambda case: case.stages, moment=sequence.moment),
    },
    "Maths": {
        "problem": Entry("Problem", sheets.problem),
        "standard": Entry("Standard form", partial(sheets.sheet, "standard")),
        "lagrangian": Entry("Lagrangian", partial(sheets.sheet, "lagrangian")),
        "kkt": Entry("KKT", partial(sheets.sheet, "kkt")),
        "dual": Entry("Dual", partial(sheets.sheet, "dual")),
        "equilibrium": Entry("Equilibrium", equilibrium.render),
        "simplex": Entry("Simplex", simplex.render, moment=simplex.moment),
        "tree": Entry("Search tree", tree.render, applies=_with("commitment")),
    },
    "Data": {"table": Entry("Data", data.render, unsolved=data.render)},
}
VIEWS = {key: entry for views in TABS.values() for key, entry in views.items()}

_CHOSEN_BY_OPTION = {
    "what-if": ("what_if_view", "sweep"),
    "designs": ("designs_view", "design-table"),
    "maths": ("maths_view", "problem"),
    "solver": ("solver_view", "simplex"),
}
"""A lesson file may name one of these, and its view in an option. The second of each pair is the default."""


def view_key(name: str, options: Mapping[str, Any], case: Case) -> str:
    """The view that this name means, or the nearest that this case has."""
    option, usual = _CHOSEN_BY_OPTION.get(name, ("", "results"))
    key = str(options.get(option)) if option else name
    if (name, key) == ("designs", "compare"):
        return usual
    return key if key in VIEWS and VIEWS[key].applies(case) else usual


def tabs_of(case: Case) -> list[dict[str, Any]]:
    """For assets/tabs/tabs.mjs."""
    return [
        {
            "title": title,
            "views": [
                {"key": key, "title": entry.title, "listed": bool(entry.listed(case)), "slow": entry.clears_again}
                for key, entry in views.items()
                if entry.applies(case)
            ],
        }
        for title, views in TABS.items()
    ]
