"""The rules that tie periods together: ramps, up and down times, and storage."""

from itertools import groupby

from simlab.market.verify.audit import LIMITS, PRICES, Audit


def check_ramps(audit: Audit) -> None:
    for unit, sold in audit.generators if audit.case.settings.ramps else ():
        for name, rate, way in (("ramp_up", unit.ramp_up_mw_per_h, 1), ("ramp_down", unit.ramp_down_mw_per_h, -1)):
            for t, (before, now) in enumerate(zip([unit.initial_mw, *sold.mw], sold.mw, strict=False)):
                if rate is not None and before is not None:
                    shadow = audit.limit(name, unit.ref, t, rate * audit.case.hours - way * (now - before))
                    audit.extra_worth[unit.ref, t] -= way * shadow
                    audit.extra_worth[unit.ref, t - 1] += way * shadow


def check_commitment(audit: Audit) -> None:
    for unit, sold in audit.generators:
        start = 0
        for on, run in groupby(sold.on):
            length = len(list(run))
            carried_over = start == 0 and on == bool(unit.initial_mw)
            least = unit.min_up_periods if on else unit.min_down_periods
            if not on and not audit.case.settings.commitment:
                audit.fail(LIMITS, unit.ref, start, "it must be on, yet is off for this many periods:", length)
            elif length < least and not carried_over and start + length < audit.case.periods:
                audit.fail(LIMITS, unit.ref, start, f"it stays {'on' if on else 'off'} for too few periods:", length)
            start += length


def check_storage(audit: Audit) -> None:
    """Charging and discharging are both read from one signed MW, so doing both at once would upset the level."""
    hours, last = audit.case.hours, audit.case.periods - 1
    for store, used in audit.storage:
        ref, levels = store.ref, [store.initial_mwh, *used.energy_mwh]
        worth = [*(audit.shadow("stored_energy", ref, t) for t in audit.periods), 0.0]
        for t in audit.periods:
            charge, discharge, price = max(-used.mw[t], 0.0), max(used.mw[t], 0.0), audit.price(store.bus, t)
            inflow = charge * store.charge_efficiency - discharge / store.discharge_efficiency
            inflow += audit.allowance("stored_energy", ref, t)
            audit.equal(LIMITS, ref, t, "its level", levels[t + 1] - levels[t] - inflow * hours)
            gains = {
                "charge": worth[t] * store.charge_efficiency - price,
                "discharge": price - worth[t] / store.discharge_efficiency,
            }
            for (verb, gain), mw in zip(gains.items(), (charge, discharge), strict=True):
                gain += audit.limit(f"{verb}_floor", ref, t, mw) - audit.limit(f"{verb}_limit", ref, t, store.mw - mw)
                barred = audit.shadow(f"{verb}_barred", ref, t)
                if barred and mw > audit.mw_tolerance:
                    audit.fail(PRICES, ref, t, f"it is priced as unable to {verb}, yet does so at", mw)
                audit.indifferent(ref, t, gain + barred)
            keeping = (worth[t + 1] - worth[t]) / hours + audit.limit("storage_empty", ref, t, levels[t + 1])
            keeping -= audit.limit("storage_full", ref, t, store.mwh - levels[t + 1])
            if t == last and store.required_final_mwh:
                keeping += audit.limit("final_level", ref, t, levels[-1] - store.required_final_mwh)
            audit.indifferent(ref, t, keeping * hours)
