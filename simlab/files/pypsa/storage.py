"""PyPSA's storage units and stores as a case's storage."""

import numpy as np

from simlab.case.limits import MAX_MAGNITUDE
from simlab.files.pypsa.horizon import Horizon
from simlab.files.pypsa.network import TINY, Floats, Part, compact, tidy
from simlab.files.pypsa.sizes import Record, Size, Sizes


def storage_unit(unit: Part, sizes: Sizes) -> Record:
    hours = unit.number("max_hours", low=0)
    size = sizes.of(unit, "p_nom", MAX_MAGNITUDE / max(hours, 1.0))
    out_share, in_share = unit.number("p_max_pu", low=0), -unit.number("p_min_pu", high=0)
    if size.extendable and out_share < TINY:
        raise unit.refusal("p_max_pu", "SimLab sizes storage by its power to discharge. Raise this, or fix p_nom.")
    if unit.values("inflow").min() < 0:
        raise unit.refusal("inflow", "cannot be negative in SimLab. Model the outflow as a load.")
    mwh = tidy(hours * size.nominal)
    record = _common(unit, "state_of_charge_initial", "cyclic_state_of_charge", mwh) | size.fields(out_share)
    record |= {
        "mw": tidy(out_share * size.nominal),
        "charge_mw": None if in_share == out_share else tidy(in_share * size.nominal) + 0.0,
        "discharge_efficiency": unit.number("efficiency_dispatch", 0.001, 1),
        "inflow_mw": compact(unit.values("inflow")),
        "cost_per_mwh": unit.number("marginal_cost"),
    }
    if efficiency := unit.number("efficiency_store", 0, 1):
        record["charge_efficiency"] = efficiency
    else:
        record["charge_mw"] = 0.0
    record |= _levels(unit.values("state_of_charge_set"), np.zeros(1), np.array([mwh]), mwh)
    absolute = any(record.get(key) for key in ("inflow_mw", "initial_mwh")) or unit.is_set("state_of_charge_set")
    return record | {"fixed_levels": size.extendable and absolute}


def store(part: Part, sizes: Sizes, horizon: Horizon) -> Record:
    """A store has no limit on its power, so it gets enough to fill or empty in one period."""
    size = sizes.of(part, "e_nom", MAX_MAGNITUDE * min(horizon.hours, 1.0))
    low, high = part.values("e_min_pu"), part.values("e_max_pu")
    if low.min() < 0:
        raise part.refusal("e_min_pu", "SimLab's storage cannot go below empty. Raise e_initial and e_nom instead.")
    peak = float(high.max())
    if size.extendable and peak < TINY:
        raise part.refusal("e_max_pu", "it is extendable, but may never hold anything. Fix its e_nom.")
    mwh = tidy(peak * size.nominal)
    record = _common(part, "e_initial", "e_cyclic", mwh) | size.fields(peak / horizon.hours)
    record |= {"mw": tidy(mwh / horizon.hours), "cost_per_mwh": _cost_of_store(part, horizon)}
    record |= _levels(part.values("e_set"), low * size.nominal, high * size.nominal, mwh)
    return record | {"fixed_levels": _has_fixed_levels(part, size, record)}


def _common(part: Part, initial: str, cyclic: str, mwh: float) -> Record:
    initial_mwh = 0.0 if part.flag(cyclic) else part.number(initial, low=0)
    if initial_mwh > mwh:
        raise part.refusal(initial, f"{initial_mwh:g} MWh is more than the {mwh:g} MWh that it holds. Lower it.")
    return {
        "bus": part.text("bus"),
        "in_service": part.flag("active"),
        "mwh": mwh,
        "initial_mwh": initial_mwh,
        "final_mwh": 0.0 if initial_mwh else None,
        "cyclic": part.flag(cyclic),
        "standing_loss_percent": tidy(100 * part.number("standing_loss", 0, 1)),
    }


def _levels(held_mwh: Floats, low_mwh: Floats, high_mwh: Floats, mwh: float) -> Record:
    """`held_mwh` is NaN where the level is free."""
    most = compact(np.fmin(held_mwh, high_mwh))
    return {"min_level_mwh": compact(np.fmax(held_mwh, low_mwh)), "max_level_mwh": None if most == mwh else most}


def _has_fixed_levels(part: Part, size: Size, record: Record) -> bool:
    if not size.extendable or not (record["initial_mwh"] or part.is_set("e_set")):
        return False
    if part.is_set("e_min_pu") or np.ptp(part.values("e_max_pu")):
        problem = "SimLab cannot mix levels in MWh (e_initial, e_set) with levels that are shares of the size built"
        raise part.refusal("e_nom_extendable", f"{problem}. Fix its e_nom, or clear one of the two.")
    if record["initial_mwh"] and size.cost:
        part.leave_out("that a store's first snapshot can discharge more than the size built")
    return True


def _cost_of_store(part: Part, horizon: Horizon) -> float:
    """PyPSA pays it back on charging, so over a whole cycle without loss it comes to nothing."""
    cost = part.number("marginal_cost")
    if part.flag("e_cyclic") and not part.is_set("standing_loss") and not np.ptp(horizon.weights):
        return 0.0
    if cost:
        part.leave_out("the marginal_cost that PyPSA pays back while a store charges")
    return cost
