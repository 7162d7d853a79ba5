"""PyPSA's attributes, as of its version 1.4: those that are carried over, those that are not, and their defaults."""

import re
from math import inf, nan

Default = float | bool | str


def _zero(names: str) -> dict[str, Default]:
    return dict.fromkeys(names.split(), 0.0)


def _one(names: str) -> dict[str, Default]:
    return dict.fromkeys(names.split(), 1.0)


def _unset(names: str) -> dict[str, Default]:
    return dict.fromkeys(names.split(), nan)


def _text(names: str) -> dict[str, Default]:
    return dict.fromkeys(names.split(), "")


def _asset(size: str) -> dict[str, Default]:
    choice: dict[str, Default] = {f"{size}_extendable": False, f"{size}_max": inf, "active": True, "lifetime": inf}
    return (
        choice | _zero(f"{size} {size}_min capital_cost fom_cost") | _unset(f"{size}_set overnight_cost discount_rate")
    )


_RAMPS = _unset("ramp_limit_up ramp_limit_down ramp_limit_start_up ramp_limit_shut_down")
_BRANCH = _asset("s_nom") | _text("bus0 bus1 type") | _zero("x r") | _one("s_max_pu num_parallel") | {"v_ang_max": inf}

# fmt: off
READ: dict[str, dict[str, Default]] = {
    "buses": _one("v_nom") | _zero("x y") | _text("country") | {"carrier": "AC"},
    "carriers": _zero("co2_emissions"),
    "lines": _BRANCH | _zero("length") | _text("carrier"),
    "transformers": _BRANCH | _zero("tap_position phase_shift") | _one("tap_ratio"),
    "line_types": _zero("r_per_length x_per_length"),
    "transformer_types": _zero("s_nom vsc vscr phase_shift tap_neutral tap_step"),
    "links": _asset("p_nom") | _text("bus0 bus1") | _one("efficiency p_max_pu") | _zero("p_min_pu") | _unset("p_set"),
    "generators": _asset("p_nom") | _text("bus carrier") | _RAMPS | _unset("p_set p_init") | {"committable": False}
        | _one("p_max_pu sign efficiency up_time_before")
        | _zero("p_min_pu marginal_cost marginal_cost_quadratic start_up_cost shut_down_cost stand_by_cost")
        | _zero("min_up_time min_down_time down_time_before"),
    "loads": _text("bus") | _zero("p_set") | {"sign": -1.0, "active": True},
    "storage_units": _asset("p_nom") | _text("bus carrier") | {"p_min_pu": -1.0, "cyclic_state_of_charge": False}
        | _one("p_max_pu max_hours efficiency_store efficiency_dispatch") | _unset("state_of_charge_set")
        | _zero("marginal_cost state_of_charge_initial standing_loss inflow"),
    "stores": _asset("e_nom") | _text("bus carrier") | _one("e_max_pu") | _unset("e_set") | {"e_cyclic": False}
        | _zero("e_min_pu e_initial marginal_cost standing_loss"),
    "global_constraints": _zero("constant")
        | {"type": "primary_energy", "carrier_attribute": "co2_emissions", "sense": "=="},
    "processes": {},
    "shunt_impedances": {},
}
LEFT_OUT: dict[str, dict[str, Default]] = {
    "lines": _zero("s_nom_mod"),
    "transformers": _zero("s_nom_mod phase_shift_min phase_shift_max"),
    "links": _RAMPS | _zero("p_nom_mod marginal_cost marginal_cost_quadratic delay")
        | {"committable": False, "maintainable": False},
    "generators": _zero("p_nom_mod") | {"e_sum_min": -inf, "e_sum_max": inf, "maintainable": False},
    "storage_units": _zero("p_nom_mod spill_cost marginal_cost_quadratic marginal_cost_storage") | _one("sign")
        | _unset("p_set p_dispatch_set p_store_set"),
    "stores": _zero("e_nom_mod marginal_cost_quadratic marginal_cost_storage") | _one("sign") | _unset("p_set"),
}
"""These change PyPSA's optimum, and a case has no place for them."""
# fmt: on

RESULT = r"[pq]\d*|e|mu|mu_\w+|\w+_opt|[xrgb]_pu(_eff)?|v_mag_pu|v_ang|marginal_price|state_of_charge|spill|status"
RESULT += "|p_dispatch|p_store|start_up|shut_down|maintenance|maintenance_start|n_mod|loss"
"""A pattern for what a solved network holds as well."""
NO_EFFECT = re.compile(
    rf"{RESULT}|type|carrier|unit|location|control|generator|sub_network|color|nice_name|weight|q_set|v_nom|v_mag_pu_\w+"
    r"|g|b|length|terrain_factor|model|tap_side|v_ang_min|build_year|\w+_per_period|max(_relative)?_growth|bus\d*"
    r"|investment_period|maintenance_\w+|(cyclic_)?delay\d*|efficiency\d+|p_init|st(art_up|and_by)_cost|shut_down_cost"
    r"|min_(up|down)_time|(up|down)_time_before"
)
"""Results, labels, data for AC power flow, and details of what is refused or warned of anyway."""
NOT_COMPONENTS = ("network", "snapshots", "investment_periods", "sub_networks", "shapes")
SINGULAR = {"buses": "bus", "processes": "process"} | {kind: kind[:-1] for kind in READ if not kind.endswith("ses")}
