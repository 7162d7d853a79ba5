"""Storage moves energy between periods, and loses some of it each way."""

from simlab.case.model import Storage
from simlab.program.described import ConstraintFamily, Either, Variable, VariableFamily
from simlab.rules.cleared import Cleared
from simlab.rules.formulation import Formulation
from simlab.rules.quantity import series


def _power(verb: str, doing: str, other: str, symbol: str) -> VariableFamily:
    return VariableFamily(
        key=verb,
        name=f"{{id}}, {doing}",
        symbol=symbol,
        meaning=f"How fast it is {doing}, measured at its bus.",
        upper=ConstraintFamily(
            key=f"{verb}_limit",
            name=f"{doing} limit of {{id}}",
            symbol=f"κ^{symbol},max",
            meaning=f"It cannot {verb} faster than its power rating.",
            general=f"{symbol}_{{k}} ≤ S_{{k}}",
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


CHARGE = _power("charge", "charging", "discharging", "c")
DISCHARGE = _power("discharge", "discharging", "charging", "s")
LEVEL = VariableFamily(
    key="level",
    name="{id}, level",
    symbol="e",
    unit="MWh",
    meaning="The energy it holds at the end of the period.",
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
    general="η^{c}_{k} c_{k,t} − s_{k,t} / η^{s}_{k} − (e_{k,t} − e_{k,t−1}) / h = 0",
    relax="One free MW straight into the store",
    firmness=1e5,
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
    program, hours = market.program, market.case.hours
    for store in market.storage:
        level: Variable | None = None
        for t in market.periods:
            charge, discharge = (program.variable(f, store.ref, t, low=0.0, high=store.mw) for f in (CHARGE, DISCHARGE))
            earlier, level = level, program.variable(LEVEL, store.ref, t, low=0.0, high=store.mwh)
            market.stored[store.ref, t] = charge, discharge, level
            market.trade(store, t, [(discharge, 1.0), (charge, -1.0)])
            program.eithers.append(Either(charge, False, discharge))
            terms = [
                (charge, store.charge_efficiency),
                (discharge, -1 / store.discharge_efficiency),
                (level, -1 / hours),
            ]
            terms += [(earlier, 1 / hours)] if earlier else []
            program.constrain(STORED_ENERGY, store.ref, t, terms, "=", 0.0 if earlier else -store.initial_mwh / hours)
        if level and store.required_final_mwh > 0:
            program.constrain(FINAL_LEVEL, store.ref, level.period, [(level, 1.0)], ">=", store.required_final_mwh)


def _power_given(cleared: Cleared, store: Storage) -> list[float]:
    if not store.in_service:
        return cleared.zeros()
    stored, value = [cleared.market.stored[store.ref, t] for t in cleared.market.periods], cleared.solution.value
    return [value(discharge) - value(charge) for charge, discharge, _ in stored]


def _level(cleared: Cleared, store: Storage) -> list[float]:
    if not store.in_service:
        return [store.initial_mwh] * cleared.case.periods
    return [cleared.solution.value(cleared.market.stored[store.ref, t][2]) for t in cleared.market.periods]


QUANTITIES = [
    series("storage", "mw", "Output", "MW", "Positive while it discharges.", _power_given),
    series("storage", "energy_mwh", "Level", "MWh", "What it holds at the end of the period.", _level),
]
