"""The rules that tie periods together: ramps, up and down times, and storage."""

import math

from simlab.case.fields import at
from simlab.market.verify.audit import LIMITS, PRICES, Audit


def check_ramps(audit: Audit) -> None:
    hours, commits = audit.case.hours, audit.case.settings.commitment
    for unit, sold in audit.generators if audit.case.settings.ramps else ():
        up, down = (
            math.inf if rate is None else rate * hours for rate in (unit.ramp_up_mw_per_h, unit.ramp_down_mw_per_h)
        )
        outputs, states = [unit.initial_mw or 0.0, *sold.mw], [bool(unit.initial_mw) or not commits, *sold.on]
        shares = [1.0, *(at(unit.availability, t) for t in audit.periods)]
        for t in audit.periods:
            known, last = t > 0 or unit.initial_mw is not None, max(t - 1, 0)
            most_up, most_down = (up, down) if known else (math.inf, math.inf)
            if not states[t]:
                most_up = max(most_up, unit.least_mw(t)) if unit.startup_mw is None else unit.startup_mw
            if known and not states[t + 1]:
                most_down = max(down, unit.least_mw(last)) if unit.shutdown_mw is None else unit.shutdown_mw
            most_down += max(shares[t] - shares[t + 1], 0.0) * unit.rating_mw(last) if shares[t + 1] else math.inf
            for name, way, most in (("ramp_up", 1, most_up), ("ramp_down", -1, most_down)):
                shadow = audit.limit(name, unit.ref, t, most - way * (outputs[t + 1] - outputs[t]))
                audit.extra_worth[unit.ref, t] -= way * shadow
                audit.extra_worth[unit.ref, t - 1] += way * shadow * audit.hours[t] / audit.hours[last]


def check_commitment(audit: Audit) -> None:
    for unit, sold in audit.generators:
        if unit.availability == 1 and all(sold.on) and not audit.case.settings.commitment:
            continue
        out = [at(unit.availability, t) == 0 for t in audit.periods]
        for t, on in enumerate(sold.on):
            if on == out[t] and (on or not audit.case.settings.commitment):
                audit.fail(
                    LIMITS,
                    unit.ref,
                    t,
                    f"it is {'on' if on else 'off'} at an availability of",
                    at(unit.availability, t),
                )
        if not audit.case.settings.commitment or (unit.min_up_periods, unit.min_down_periods) == (1, 1):
            continue
        history = math.inf if unit.initial_periods is None else unit.initial_periods
        state, length = bool(unit.initial_mw), history
        for t, on in enumerate(sold.on):
            least = unit.min_up_periods if state else unit.min_down_periods
            if on != state and length < least and not out[t]:
                audit.fail(LIMITS, unit.ref, t, f"it stays {'on' if state else 'off'} for too few periods:", length)
            state, length = on, length + 1 if on == state else 1


def check_storage(audit: Audit) -> None:
    """Charging and discharging are both read from one signed MW, so doing both at once would upset the level."""
    hours, last = audit.case.hours, audit.case.periods - 1
    for store, used in audit.storage:
        ref, levels = store.ref, [used.energy_mwh[-1] if store.cyclic else store.initial_mwh, *used.energy_mwh]
        worth = [audit.shadow("stored_energy", ref, t) for t in audit.periods]
        worth.append(worth[0] if store.cyclic else 0.0)
        counts = [*audit.hours, audit.hours[0]]
        stated, lasting = audit.cleared.case.components[ref], (1 - store.standing_loss_percent / 100) ** hours
        for t in audit.periods:
            charge, discharge, price = max(-used.mw[t], 0.0), max(used.mw[t], 0.0), audit.price(store.bus, t)
            inflow = charge * store.charge_efficiency - discharge / store.discharge_efficiency
            inflow += audit.allowance("stored_energy", ref, t)
            arriving = at(store.inflow_mw, t)
            if at(stated.inflow_mw, t):
                really = at(audit.cleared.built.components[ref].inflow_mw, t) + audit.allowance("inflow_size", ref, t)
                inflow += (kept := really - used.spill_mw[t])
                floor = audit.limit("inflow_floor", ref, t, kept)
                audit.indifferent(ref, t, worth[t] + floor - audit.limit("inflow_size", ref, t, arriving - kept))
            rise = levels[t + 1] - levels[t] * (lasting if t or store.cyclic else 1.0)
            audit.equal(LIMITS, ref, t, "its level", rise - inflow * hours)
            audit.unused[ref] += worth[t] * counts[t] * (inflow - rise / hours)
            gains = {
                "charge": worth[t] * store.charge_efficiency - price,
                "discharge": price - store.cost_per_mwh - worth[t] / store.discharge_efficiency,
            }
            powers = (charge, store.most_charge_mw), (discharge, store.mw)
            for (verb, gain), (mw, most) in zip(gains.items(), powers, strict=True):
                gain += audit.limit(f"{verb}_floor", ref, t, mw) - audit.limit(f"{verb}_limit", ref, t, most - mw)
                barred = audit.shadow(f"{verb}_barred", ref, t)
                if barred and mw > audit.mw_tolerance:
                    audit.fail(PRICES, ref, t, f"it is priced as unable to {verb}, yet does so at", mw)
                audit.indifferent(ref, t, gain + barred)
            keeping = (lasting * worth[t + 1] * counts[t + 1] / counts[t] - worth[t]) / hours + audit.limit(
                "storage_empty", ref, t, levels[t + 1]
            )
            keeping -= audit.limit("storage_full", ref, t, store.mwh - levels[t + 1])
            if at(stated.min_level_mwh, t):
                keeping += audit.limit("min_level", ref, t, levels[t + 1] - at(store.min_level_mwh, t))
            if store.max_level_mwh is not None and at(stated.max_level_mwh, t) < stated.mwh:
                keeping -= audit.limit("max_level", ref, t, at(store.max_level_mwh, t) - levels[t + 1])
            if t == last and stated.required_final_mwh:
                keeping += audit.limit("final_level", ref, t, levels[-1] - store.required_final_mwh)
            audit.indifferent(ref, t, keeping * hours)
