"""The experiment behind every shadow price: give the market a little more, clear it again, and see what it gains."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

from simlab.case.fields import Series, at
from simlab.case.limits import MAX_MAGNITUDE
from simlab.case.model import Case, Generator, Load, Offer, Ref
from simlab.editing.address import Address, component, value_at, with_component, with_value
from simlab.errors import CaseError
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Outcome, Relaxation
from simlab.program.described import Constraint, Key
from simlab.rules.formulate import formulate
from simlab.rules.formulation import SYSTEM
from simlab.studies.experiment.verdict import Verdict, judge

FREE_OFFER, FORCED_MW = "Free offer", "Forced in"

Variant = tuple[Case, Relaxation | None]


class Mover(NamedTuple):
    """A participant whose quantity, cost or benefit changed in a period."""

    ref: Ref
    period: int
    before_mw: float
    after_mw: float
    gain: float
    """Its share of the change in the objective: cost saved, or benefit added."""


@dataclass(frozen=True)
class Experiment:
    before: Cleared
    after: Outcome
    constraint: Constraint
    """The one whose shadow price is put to the test."""
    amount: float
    verdict: Verdict
    movers: list[Mover]
    added: Ref | None
    """The trial generator, if there is one."""
    kept: Case | None
    """The case with the change made for good; `None` if no field of a case can hold it."""

    @property
    def gain(self) -> float | None:
        return self.after.objective - self.before.objective if isinstance(self.after, Cleared) else None


def add_free_mw(before: Cleared, bus: str, mw: float = 1.0, period: int = 0, *, force: bool = False) -> Experiment:
    """Offer `mw` at a price of 0 at a bus. If forced, the market must take it all."""
    case = before.case
    component(case, Ref("bus", bus))
    _check(case, mw, period)
    # Commitment could switch a must-run generator off, so there a forced MW is a negative fixed load.
    kind, stem = ("load", FORCED_MW) if force and case.settings.commitment else ("generator", FREE_OFFER)
    names = (f"{stem} {n}" if n > 1 else stem for n in count(1))
    added = next(ref for name in names if (ref := Ref(kind, name)) not in case.components)

    def only_then(size: float) -> Series:
        return tuple(size if t == period else 0.0 for t in range(case.periods)) if case.periods > 1 else size

    def offered(size: float) -> Case:
        if kind == "load":
            return with_component(case, Load(id=added.id, bus=bus, fixed_mw=only_then(-size)))
        credit = 0.0 if case.settings.uses("capacity") else 1.0  # Or it would be worth a MW of capacity too.
        offers, least = (Offer(mw=only_then(size), price=0.0),), only_then(size) if force else 0.0
        return with_component(
            case, Generator(id=added.id, bus=bus, offers=offers, min_mw=least, capacity_credit=credit)
        )

    balance = before.market.balance[before.market.node[bus], period]
    trial = _run(before, balance, mw, lambda size: (offered(size), None), optional=not force)
    return replace(trial, added=added, kept=offered(mw))


def relax_constraint(before: Cleared, key: Key, amount: float = 1.0) -> Experiment:
    """Move one constraint's right-hand side, and nothing else."""
    _check(before.case, amount, key.period)
    if (constraint := before.solution.program.constraint.get(key)) is None:
        raise CaseError("That constraint is no longer part of this market. Choose another.")
    if not constraint.family.relax:
        raise CaseError("That constraint is a matter of yes or no, so it cannot be relaxed by a little.")

    def relaxed(size: float) -> Variant:
        edited = _relaxed_case(before.case, constraint, size) if constraint.family.relax_in_case else None
        return (edited, None) if edited else (before.case, Relaxation(key, size))

    trial = _run(before, constraint, amount, relaxed, optional=False)
    kept = _relaxed_case(before.case, constraint, amount)
    # The edited case labels the trial truly: 81 of 81 MW, not 81 of 80.
    trial.after.case = kept or before.case
    return replace(trial, kept=kept)


def _check(case: Case, amount: float, period: int) -> None:
    if not (math.isfinite(amount) and 0 < amount <= MAX_MAGNITUDE):
        raise CaseError(f"must be above 0 and at most {MAX_MAGNITUDE:,.0f}, not {amount:g}.", "The amount to add")
    if not 0 <= period < case.periods:
        raise CaseError(f"There is no period {period + 1}. Choose from 1 to {case.periods}.")


def _run(
    before: Cleared, constraint: Constraint, amount: float, variant: Callable[[float], Variant], *, optional: bool
) -> Experiment:
    def clear_with(size: float) -> Outcome:
        """The commitment changes only if that is really better, not on a tie or by the luck of the search."""
        fresh, commitment = clear(*variant(size)), before.solution.decisions(integers_only=True)
        if not isinstance(fresh, Cleared) or fresh.solution.decisions(integers_only=True) == commitment:
            return fresh
        same = clear(*variant(size), commitment)
        if not isinstance(same, Cleared) or same.solution.at_a_loss:
            return fresh
        if same.objective < fresh.objective - 1e-6 - 1e-10 * abs(fresh.objective):
            return fresh
        same.status, same.message, same.gap = fresh.status, fresh.message, fresh.gap
        return same

    after = clear_with(amount)
    verdict = judge(before, after, constraint, amount, clear_with, optional=optional)
    moved = movers(before, after) if isinstance(after, Cleared) else []
    return Experiment(before, after, constraint, amount, verdict, moved, None, None)


def movers(before: Cleared, after: Cleared) -> list[Mover]:
    """New participants come first, then the rest by period and by the size of their share."""
    found = []
    priced = (variable.ref for variable in after.solution.program.variables if variable.family.term)
    for ref in dict.fromkeys((*(device.ref for device in after.case.devices), *priced)):
        old = _position(before, ref)
        old_cost, new_cost = (each.objective_terms(ref, "cost", "tax", "benefit") for each in (before, after))
        for t, mw in enumerate(_position(after, ref)):
            mover = Mover(ref, t, old[t], mw, old_cost[t] - new_cost[t])
            if abs(mover.after_mw - mover.before_mw) > 1e-6 or abs(mover.gain) > 1e-6:
                found.append(mover)
    return sorted(
        found, key=lambda m: (m.ref in before.case.components or m.ref == SYSTEM, m.period, -round(abs(m.gain), 6))
    )


def _position(cleared: Cleared, ref: Ref) -> list[float]:
    """Its MW. Of a bus or the system, that is what the objective prices there, such as capacity that falls short."""
    if ref.kind not in ("bus", "system"):
        return cleared.of(ref).mw if ref in cleared.case.components else cleared.zeros()
    mw = cleared.zeros()
    for variable in cleared.solution.program.variables:
        if variable.ref == ref and variable.family.term:
            mw[variable.period] += cleared.solution.value(variable)
    return mw


def _relaxed_case(case: Case, constraint: Constraint, amount: float) -> Case | None:
    """The case whose own program has the constraint relaxed by this much, if a change to one field gives that."""
    for name in constraint.family.field.split():
        field, _, block_field = name.partition(".")
        block = constraint.item if block_field else None
        address = Address(*constraint.ref, field, block, block_field or None, constraint.period)
        if constraint.ref == SYSTEM:
            address = Address("settings", "", field)
        if block is not None and block >= len(value_at(case, address.whole)):
            continue
        if (value := value_at(case, address)) is None:
            continue
        # A limit that holds both ways grows, whichever way it binds; only a minimum shrinks.
        way = -1 if constraint.sense == ">=" and not constraint.is_bound else 1
        share = at(getattr(case.components.get(constraint.ref), "availability", 1.0), constraint.period)
        for change in dict.fromkeys((amount, amount / (share or 1))):
            try:
                edited = with_value(case, address, round(value + way * change, 9))
            except CaseError:
                continue
            if _plain(case, constraint) or abs(_relaxed_by(edited, constraint) - amount) < 1e-6 * max(amount, 1):
                return edited
    return None


def _plain(case: Case, constraint: Constraint) -> bool:
    """Whether the field is the limit itself, with nothing to scale it or stand in its place."""
    part = case.components.get(constraint.ref)
    if (
        constraint.other
        or case.settings.uses("capacity")
        or constraint.family.key.startswith("bid")
        and case.settings.uses("price_cap")
    ):
        return False
    return getattr(part, "availability", 1) == 1 and getattr(part, "offer_limit_mw", None) is None


def _relaxed_by(edited: Case, constraint: Constraint) -> float:
    moved = _constraint_of(edited, constraint.key)
    return (moved.rhs - constraint.rhs) * constraint.relaxing if moved else math.inf


def _constraint_of(case: Case, key: Key) -> Constraint | None:
    program = formulate(case, every_row=False).program
    program.write([key])
    return program.constraint.get(key)
