"""Storage moves energy between periods, and loses some of it each way."""

from collections.abc import Iterator
from dataclasses import replace

from simlab.case.fields import at
from simlab.case.model import Case, Storage
from simlab.program.described import ConstraintFamily, Either, VariableFamily
from simlab.rules.cleared import Cleared
from simlab.rules.formulation import Formulation
from simlab.rules.quantity import Quantity, series
from simlab.text import listing


def _power(verb: str, doing: str, other: str, symbol: str, rating: str) -> VariableFamily:
    return VariableFamily(
        key=verb,
        name=f"{{id}}, {doing}",
        symbol=symbol,
        meaning=f"How fast it is {doing}, measured at its bus.",
        on_a_tie="stays",
        upper=ConstraintFamily(
            key=f"{verb}_limit",
            name=f"{doing} limit of {{id}}",
            symbol=f"κ^{symbol},max",
            meaning=f"It cannot {verb} faster than its power rating.",
            general=f"{symbol}_{{k}} ≤ {rating}",
            relax=f"One more MW of {doing} in this period",
            blame=f"{{ids}} cannot {verb} faster",
        ),
        lower=ConstraintFamily(
            key=f"{verb}_floor",
            name=f"Zero floor of {{id}}'s {doing}",
            symbol=f"κ^{symbol},min",
            meaning=f"It cannot {verb} a negative amount.",
            general=f"{symbol}_{{k}} ≥ 0",
            routine=True,
        ),
        held=ConstraintFamily(
            key=f"{verb}_barred",
            name=f"No {doing} of {{id}}",
            symbol=f"π^{symbol}",
            meaning=f"It may not be {doing} and {other} at once, which would only burn energy.",
            general=f"{symbol}_{{k}} = 0",
        ),
    )


CHARGE = _power("charge", "charging", "discharging", "c", "S^{c}_{k}")
DISCHARGE = _power("discharge", "discharging", "charging", "s", "S_{k}")
COSTLY_DISCHARGE = replace(DISCHARGE, term="cost", general="Σ_{k} C^{dis}_{k} s_{k}")
INFLOW = VariableFamily(
    key="inflow",
    name="{id}, inflow kept",
    symbol="i",
    meaning="The inflow that it keeps. The rest is spilt.",
    upper=ConstraintFamily(
        key="inflow_size",
        name="Inflow to {id}",
        symbol="κ^i,max",
        meaning="It cannot keep more than flows in. The dual is the value of water.",
        general="i_{k} ≤ I_{k}",
        relax="One more MW of inflow in this period",
        field="inflow_mw",
        blame="all the inflow to {ids} is used",
    ),
    lower=ConstraintFamily(
        key="inflow_floor",
        name="Spill limit of {id}",
        symbol="κ^i,min",
        meaning="It cannot spill more than flows in.",
        general="i_{k} ≥ 0",
        routine=True,
    ),
)
LEVEL = VariableFamily(
    key="level",
    name="{id}, level",
    symbol="e",
    unit="MWh",
    meaning="The energy it holds at the end of the period.",
    on_a_tie="stays",
    upper=ConstraintFamily(
        key="storage_full",
        name="Capacity of {id}",
        symbol="ε^max",
        unit="MWh",
        meaning="It cannot hold more than its capacity.",
        general="e_{k} ≤ E_{k}",
        relax="One more MWh of room at the end of this period",
        blame="{ids} is full",
    ),
    lower=ConstraintFamily(
        key="storage_empty",
        name="Empty level of {id}",
        symbol="ε^min",
        unit="MWh",
        meaning="It cannot hold less than nothing.",
        general="e_{k} ≥ 0",
        relax="Borrowing 1 MWh until the next period",
        blame="{ids} is empty",
    ),
)
STORED_ENERGY = ConstraintFamily(
    key="stored_energy",
    name="Energy balance of {id}",
    symbol="ω",
    meaning="What goes in, less what comes out, changes its level. The dual is the worth of stored energy.",
    general="η^{c}_{k} c_{k,t} + i_{k,t} − s_{k,t} / η^{s}_{k} − (e_{k,t} − e_{k,t−1}) / h = 0",
    relax="One free MW straight into the store",
    firmness=1e5,
)
LEAKING_ENERGY = replace(STORED_ENERGY, general=STORED_ENERGY.general.replace("e_{k,t−1}", "η^{e}_{k} e_{k,t−1}"))
MINIMUM_LEVEL = ConstraintFamily(
    key="min_level",
    name="Minimum level of {id}",
    symbol="ε^low",
    unit="MWh",
    meaning="It ends the period with at least its minimum level.",
    general="e_{k} ≥ E^{min}_{k}",
    relax="A minimum level 1 MWh lower",
    field="min_level_mwh",
    blame="{ids} cannot go below its minimum level",
    broken=("{id} falls {amount} short of its minimum level", ""),
    remedy=("Lower the minimum level, or give it more power or time to charge.", ""),
)
MAXIMUM_LEVEL = ConstraintFamily(
    key="max_level",
    name="Maximum level of {id}",
    symbol="ε^high",
    unit="MWh",
    meaning="It ends the period with at most its maximum level.",
    general="e_{k} ≤ E^{max}_{k}",
    relax="A maximum level 1 MWh higher",
    field="max_level_mwh",
    blame="{ids} cannot go above its maximum level",
    broken=("", "{id} stays {amount} above its maximum level"),
    remedy=("", "Raise the maximum level, or give it more power or time to discharge."),
)
FINAL_LEVEL = ConstraintFamily(
    key="final_level",
    name="Final level of {id}",
    symbol="ε^end",
    unit="MWh",
    meaning="It ends the last period with at least its final level.",
    general="e_{k,T} ≥ E^{end}_{k}",
    relax="Ending 1 MWh lower",
    blame="{ids} must end at its final level",
    broken=("{id} ends {amount} short of its final level", ""),
    remedy=("Lower the final level, or give it more power or time to charge.", ""),
)


def add_storage(market: Formulation) -> None:
    program = market.program
    for store in market.storage:
        ref, discharging = store.ref, COSTLY_DISCHARGE if store.cost_per_mwh else DISCHARGE
        for t in market.periods:
            charge = program.variable(CHARGE, ref, t, low=0.0, high=store.most_charge_mw)
            discharge = program.variable(discharging, ref, t, low=0.0, high=store.mw, cost=store.cost_per_mwh)
            level = program.variable(LEVEL, ref, t, low=0.0, high=store.mwh)
            market.stored[ref, t] = charge, discharge, level
            market.trade(store, t, [(discharge, 1.0), (charge, -1.0)])
            program.eithers.append(Either(charge, False, discharge))
        for t in market.periods:
            _add_energy_balance(market, store, t)
            _add_level_limits(market, store, t)
        if store.required_final_mwh > 0:
            program.constrain(FINAL_LEVEL, ref, level.period, [(level, 1.0)], ">=", store.required_final_mwh)


def _add_energy_balance(market: Formulation, store: Storage, t: int) -> None:
    """A cyclic store begins at the level at which the last period ends."""
    hours, (charge, discharge, level) = market.case.hours, market.stored[store.ref, t]
    terms, initial = [(charge, store.charge_efficiency), (discharge, -1 / store.discharge_efficiency)], 0.0
    if inflow := at(store.inflow_mw, t):
        terms.append((market.program.variable(INFLOW, store.ref, t, low=0.0, high=inflow), 1.0))
    earlier = market.stored[store.ref, (t - 1) % market.case.periods][2]
    kept = (1 - store.standing_loss_percent / 100) ** hours
    if t == 0 and not store.cyclic:
        terms, initial = [*terms, (level, -1 / hours)], store.initial_mwh
    elif earlier is not level:
        terms += [(level, -1 / hours), (earlier, kept / hours)]
    elif kept < 1:
        terms.append((level, (kept - 1) / hours))
    family = LEAKING_ENERGY if kept < 1 else STORED_ENERGY
    market.program.constrain(family, store.ref, t, terms, "=", 0.0 - initial / hours)


def _add_level_limits(market: Formulation, store: Storage, t: int) -> None:
    level = [(market.stored[store.ref, t][2], 1.0)]
    if least_mwh := at(store.min_level_mwh, t):
        market.program.constrain(MINIMUM_LEVEL, store.ref, t, level, ">=", least_mwh)
    if store.max_level_mwh is not None and at(store.max_level_mwh, t) < store.mwh:
        market.program.constrain(MAXIMUM_LEVEL, store.ref, t, level, "<=", at(store.max_level_mwh, t))


def _power_given(cleared: Cleared, store: Storage) -> list[float]:
    if not store.in_service:
        return cleared.zeros()
    stored, value = [cleared.market.stored[store.ref, t] for t in cleared.market.periods], cleared.solution.value
    return [value(discharge) - value(charge) for charge, discharge, _ in stored]


def _level(cleared: Cleared, store: Storage) -> list[float]:
    if not store.in_service:
        return [store.initial_mwh] * cleared.case.periods
    return [cleared.solution.value(cleared.market.stored[store.ref, t][2]) for t in cleared.market.periods]


def _initial_level(cleared: Cleared, store: Storage) -> float:
    return cleared.storage[store.id].energy_mwh[-1] if store.cyclic else cleared.built.components[store.ref].initial_mwh


def _spilt(cleared: Cleared, store: Storage) -> list[float]:
    spilt = cleared.zeros()
    for variable in cleared.solution.program.variables if store.inflow_mw else ():
        if variable.family is INFLOW and variable.ref == store.ref:
            spilt[variable.period] = cleared.solution.size(variable) - cleared.solution.value(variable)
    return spilt


def case_warnings(case: Case) -> Iterator[str]:
    names = [store.id for store in case.storage if store.in_service]
    if names and len(set(case.weighted_hours)) > 1:
        yield f"Periods differ in weight, so {listing(names, 4)} can sell more energy than was bought, or less."


# fmt: off
QUANTITIES = [
    series("storage", "mw", "Output", "MW", "Positive while it discharges.", _power_given),
    series("storage", "energy_mwh", "Level", "MWh", "What it holds at the end of the period.", _level),
    series("storage", "spill_mw", "Spilt", "MW", "Inflow that it does not keep.", _spilt, detail=True),
    Quantity("storage", "initial_mwh", "Initial level", "MWh", "The market's choice, if it is cyclic.", _initial_level,
             detail=True),
]
