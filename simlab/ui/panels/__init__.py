"""The dock's tabs. Each is a function of a context and a cleared market, run only while its tab is open."""

from collections.abc import Callable
from typing import NamedTuple

from simlab.case.model import Case
from simlab.market.outcome import Cleared
from simlab.ui.context import Context
from simlab.ui.panels import groups
from simlab.ui.parts.widgets import Node
from simlab.ui.tabs import data as table
from simlab.ui.tabs import shadow_prices
from simlab.ui.tabs.results import commitment, losses, objective, over_time, reserve, settlement, supply_demand
from simlab.ui.tabs.results import overview as results


class Panel(NamedTuple):
    title: str
    render: Callable[[Context, Cleared], Node]
    applies: Callable[[Case], bool] = lambda case: True
    unsolved: Callable[[Context], Node] = lambda context: None
    """What it shows while there is no result; with `None`, the dock says why there is none."""


PANELS: dict[str, Panel] = {
    "results": Panel("Results", results.render),
    "over-time": Panel("Over time", over_time.render, lambda case: case.periods > 1),
    "commitment": Panel("Commitment", commitment.render, lambda case: case.settings.commitment),
    "losses": Panel("Losses", losses.render, lambda case: case.settings.losses != "off"),
    "reserve": Panel("Reserve", reserve.render, lambda case: case.settings.uses("reserves")),
    "supply-demand": Panel("Supply and demand", supply_demand.render),
    "objective": Panel("Objective", objective.render),
    "shadow-prices": Panel("Shadow prices", shadow_prices.render),
    "settlement": Panel("Settlement", settlement.render),
    "what-if": Panel("What if", groups.what_if, unsolved=groups.what_if),
    "designs": Panel("Designs", groups.designs, unsolved=groups.designs),
    "maths": Panel("Maths", groups.maths),
    "solver": Panel("Solver", groups.solver),
    "table": Panel("Table", table.render, unsolved=table.render),
}
