"""Everything a panel may know: the browser's case and view, and what follows from them."""

from collections.abc import Callable, Hashable, Mapping
from copy import copy
from typing import NamedTuple, TypeVar

from simlab.case.model import Case
from simlab.case.read import case_from_dict
from simlab.editing.typed import read_number
from simlab.errors import CaseError
from simlab.files.casefile import parse_json
from simlab.lazy import cached_property
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Outcome
from simlab.market.replay import replay
from simlab.program.described import Constraint
from simlab.server.cache import read_cache
from simlab.studies.experiment.relax import Experiment, add_free_mw, relax_constraint
from simlab.text import money
from simlab.ui.view import View

T = TypeVar("T")


def size_kb(case: Case) -> int:
    """Roughly what its result takes in the cache."""
    return 200 + 3 * len(case.components) * case.periods


def case_of(text: str, known: Case | None = None) -> Case:
    """`known` saves the next request from reading what this one has just written."""
    return read_cache(text, 50 + len(text) // 100, lambda: known or case_from_dict(parse_json(text)))


class Moment(NamedTuple):
    """A state of the market other than its own result, such as a later stage."""

    words: str
    outcome: Outcome
    explained: bool = False
    """True if its prices are those of a market, with reasons."""


class Context:
    def __init__(self, view: View, case: Case | None = None) -> None:
        self.view, self.options, self.case = view, view.options, case or case_of(view.case)
        self.period = min(max(view.period, 0), self.case.periods - 1)
        """Counted from 0."""
        self.selection = [ref for ref in view.selection if ref in self.case.components]

    @property
    def market(self) -> Case:
        return self.case.market

    @cached_property
    def outcome(self) -> Outcome | None:
        """The user's own market; `None` while it waits for the Solve button."""
        return self.cached("outcome", self._clear) if self.view.solved else None

    def _clear(self) -> Outcome:
        return replay(self.market, self.view.found) if self.view.found else clear(self.market)

    @property
    def cleared(self) -> Cleared | None:
        return self.outcome if isinstance(self.outcome, Cleared) else None

    @cached_property
    def trial(self) -> Experiment | None:
        """The experiment on show, if any."""
        asked, before = self.view.experiment, self.cleared
        if not asked or not before:
            return None

        def run() -> Experiment:
            if asked.constraint:
                return relax_constraint(before, asked.constraint, asked.amount)
            return add_free_mw(before, asked.bus, asked.amount, asked.period, force=asked.force)

        return self.cached(asked, run)

    @property
    def shown(self) -> Cleared | None:
        """What the diagram and the result panels show: the experiment's market while there is one."""
        return self.trial.after if self.trial and isinstance(self.trial.after, Cleared) else self.cleared

    def at(self, moment: Moment) -> "Context":
        """A context in which that moment is the result."""
        other = copy(self)
        other.case, other.outcome, other.trial = moment.outcome.case, moment.outcome, None
        return other

    @property
    def goal(self) -> tuple[str, int]:
        """What to call the objective, and its sign. With no bids it is minus the cost, so the cost is shown."""
        for_energy = any(load.bids and load.in_service for load in self.case.loads)
        for_reserve = self.case.settings.uses("reserves") and any(bus.reserve_bids for bus in self.case.buses)
        return ("Objective", 1) if for_energy or for_reserve else ("Cost", -1)

    def cached(self, question: Hashable, compute: Callable[[], T]) -> T:
        """Keep a study's answer for this market, so that redrawing a panel does not repeat it."""
        return read_cache((question, self.view.found, self.market), size_kb(self.case), compute)

    def choice(self, option: str, choices: Mapping[str, str] | list[str], default: str = "") -> str:
        """The option if it is still one of the choices, or else the default or the first."""
        for candidate in (str(self.options.get(option)), default):
            if candidate in choices:
                return candidate
        return next(iter(choices), "")

    def number(self, option: str, default: float) -> tuple[float, str]:
        """A typed option, and what is wrong with it if it cannot be read."""
        if not (text := str(self.options.get(option, "")).strip()):
            return default, ""
        try:
            return read_number(text, sums=True), ""
        except CaseError as error:
            return default, error.remedy

    def money(self, value: float, places: int = 2, *, sign: bool = False, trim: bool = False) -> str:
        return money(value, self.case.currency, places, sign=sign, trim=trim)

    def total(self, value: float, *, sign: bool = False) -> str:
        """A sum of money, with cents only where they tell."""
        return self.money(value, 0 if abs(value) >= 1e5 else 2, sign=sign, trim=True)

    def unit(self, unit: str) -> str:
        """A unit from a description, in the case's currency."""
        return unit.replace("$", self.case.currency)

    def shadow_unit(self, constraint: Constraint) -> str:
        per = constraint.family.unit
        if constraint.family.horizon or per == "t/h":
            return self.unit(f"$/{per.removesuffix('/h')}")
        return self.unit("$/MWh" if per == "MW" else f"$/h per {per}" if per else "$/h")
