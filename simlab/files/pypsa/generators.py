"""PyPSA's generators as a case's generators, and as bidding loads where their output is negative."""

from collections.abc import Iterator, Mapping

import numpy as np

from simlab.case.limits import MAX_MAGNITUDE
from simlab.files.pypsa.branches import held_at_p_set
from simlab.files.pypsa.horizon import Horizon
from simlab.files.pypsa.network import TINY, Floats, Network, Part, compact, tidy
from simlab.files.pypsa.sizes import Record, Size, Sizes

RAMPS = ("ramp_limit_up", "ramp_limit_down")
SWITCHING_RAMPS = ("ramp_limit_start_up", "ramp_limit_shut_down")


class Generators:
    def __init__(self, network: Network, horizon: Horizon, sizes: Sizes, emissions: Mapping[str, float]) -> None:
        """`emissions` are each carrier's tonnes per MWh of fuel."""
        self.network, self.horizon, self.sizes, self.emissions = network, horizon, sizes, emissions
        self.commitment = any(unit.flag("committable") and unit.flag("active") for unit in network.parts("generators"))
        self.ramps = False

    def records(self) -> Iterator[tuple[str, Part, Record]]:
        """Each with the list of the case that it belongs in."""
        for unit in self.network.parts("generators"):
            if abs(sign := unit.number("sign")) < TINY:
                raise unit.refusal("sign", "cannot be 0. Use 1 for a generator, and -1 for a load.")
            size = self.sizes.of(unit, "p_nom", MAX_MAGNITUDE / min(abs(sign), 1.0))
            low, high = unit.values("p_min_pu") * size.nominal, unit.values("p_max_pu") * size.nominal
            if unit.is_set("p_set"):
                held = held_at_p_set(unit, size)
                low, high = np.where(np.isnan(held), low, held), np.where(np.isnan(held), high, held)
            low, high = (low * sign, high * sign) if sign > 0 else (high * sign, low * sign)
            prices = compact(unit.values("marginal_cost") / sign)
            slope = tidy(2 * unit.number("marginal_cost_quadratic", low=0) / sign**2)
            place = {"bus": unit.text("bus"), "in_service": unit.flag("active")}
            takes = low.min() < 0
            if takes:
                yield "loads", unit, place | self.load(unit, size, low, high, {"price": prices, "slope": 0.0 - slope})
            if not takes or high.max() > 0:
                offer = {"price": prices, "slope": slope}
                yield "generators", unit, place | self.generator(unit, size, low.clip(0), high.clip(0), offer)

    def load(self, unit: Part, size: Size, low_mw: Floats, high_mw: Floats, bid: Record) -> Record:
        if size.extendable:
            problem = "its output can be negative, which makes it a load, and SimLab builds no loads"
            raise unit.refusal("p_nom_extendable", f"{problem}. Fix its p_nom.")
        if any(map(unit.is_set, ("committable", *RAMPS))) or self.emissions.get(unit.text("carrier")):
            unit.leave_out("commitment, ramps and emissions while a generator's output is negative")
        statement = "The import made negative output a load that bids, so PyPSA's objective is cost less benefit"
        unit.notes.add(statement, unit.name)
        least = compact((-high_mw).clip(0)) if high_mw.min() < 0 else None
        return {"bids": [bid | {"mw": compact((-low_mw).clip(0))}], "min_mw": least}

    def generator(self, unit: Part, size: Size, low_mw: Floats, high_mw: Floats, offer: Record) -> Record:
        nominal_mw = size.nominal * abs(unit.number("sign"))
        size_mw = max(nominal_mw, float(high_mw.max()))
        through_time = self.states(unit, size, low_mw) | self.ramp_limits(unit, size, nominal_mw, low_mw)
        record = {"technology": unit.text("carrier") or None, "min_mw": compact(low_mw), **through_time}
        if rate := self.emissions.get(unit.text("carrier")):
            efficiency = unit.number("efficiency", low=TINY)
            record["emissions_t_per_mwh"] = tidy(rate / efficiency / abs(unit.number("sign")))
        if through_time or (low_mw > high_mw).any() or not size_mw:
            # Availability would also relax its minimum, its ramps and its up time, which p_max_pu does not.
            record |= {"offers": [offer | {"mw": compact(high_mw)}]}
            record |= {"max_mw": tidy(size_mw)} if size.extendable else {}
        else:
            record |= {"offers": [offer | {"mw": tidy(size_mw)}], "availability": compact(high_mw / size_mw)}
        if self.starts_on(unit, record) and record.get("initial_mw") is None:
            record["initial_mw"] = self.assumed_initial_mw(unit, record, low_mw[0], high_mw[0])
        return record | (size.fields(size_mw / size.nominal) if size.extendable else {})

    def states(self, unit: Part, size: Size, low_mw: Floats) -> Record:
        """With commitment on, SimLab may switch off any unit that has a minimum."""
        committable = unit.flag("committable")
        if not self.commitment or not committable and not low_mw.any():
            return {}
        if size.extendable:
            problem = "SimLab cannot choose the size of a unit that is committable, or has a minimum beside one that is"
            raise unit.refusal("p_nom_extendable", f"{problem}. Fix its p_nom.")
        if not committable:
            unit.notes.add("The import kept on, by their minimum up time, units that are not committable", unit.name)
            return {"min_up_periods": self.network.periods, "initial_periods": 0}
        weights = self.horizon.weights
        if np.ptp(weights) and (unit.is_set("start_up_cost") or unit.is_set("shut_down_cost")):
            unit.leave_out("that a start or stop costs the same whatever its snapshot's weighting")
        record: Record = {
            "fixed_cost_per_h": unit.number("stand_by_cost"),
            "startup_cost": tidy(unit.number("start_up_cost", low=0) / weights.mean()),
            "shutdown_cost": tidy(unit.number("shut_down_cost", low=0) / weights.mean()),
            "min_up_periods": max(round(unit.number("min_up_time")), 1),
            "min_down_periods": max(round(unit.number("min_down_time")), 1),
        }
        was_on = _was_on(unit)
        served = round(unit.number("up_time_before" if was_on else "down_time_before"))
        if 0 < served < record["min_up_periods" if was_on else "min_down_periods"]:
            record["initial_periods"] = served
        return record if was_on else record | {"initial_mw": 0.0}

    def ramp_limits(self, unit: Part, size: Size, nominal_mw: float, low_mw: Floats) -> Record:
        """PyPSA's are shares of the nominal size for each snapshot. Where one of a pair is set, the other is 1."""
        record: Record = {}
        fields = (("ramp_up_mw_per_h", "startup_mw"), ("ramp_down_mw_per_h", "shutdown_mw"))
        for running, switching, (rate_key, switch_key) in zip(RAMPS, SWITCHING_RAMPS, fields, strict=True):
            shares = unit.optional(running), unit.optional(switching)
            if shares == (None, None):
                continue
            step_mw, switch_mw = (nominal_mw * (1.0 if share is None else share) for share in shares)
            record[rate_key] = tidy(step_mw / self.horizon.hours)
            if unit.flag("committable"):
                record[switch_key] = tidy(switch_mw)
                if switch_mw - step_mw > low_mw.min() + TINY:
                    unit.leave_out(f"the floor of {switching} less {running} that PyPSA puts on output at a switch")
        self.ramps |= bool(record)
        initial = unit.optional("p_init")
        if record and initial is not None and _was_on(unit):
            if size.extendable:
                unit.leave_out("p_init on what is extendable")
            else:
                record["initial_mw"] = max(initial * abs(unit.number("sign")), TINY if self.commitment else 0.0)
        return record

    def starts_on(self, unit: Part, record: Record) -> bool:
        return "min_up_periods" in record and _was_on(unit)

    def assumed_initial_mw(self, unit: Part, record: Record, low_mw: float, high_mw: float) -> float:
        """A case says that a unit starts on by its initial output. This one holds back its first period least."""
        up_mw, down_mw = (
            record.get(key, np.inf) * self.horizon.hours for key in ("ramp_up_mw_per_h", "ramp_down_mw_per_h")
        )
        stop_mw = record.get("shutdown_mw", np.inf)
        initial_mw = max(min(low_mw + down_mw, high_mw, max(stop_mw, high_mw - up_mw)), 1e-3)
        if initial_mw + up_mw < high_mw - TINY or initial_mw > stop_mw:
            statement = "The import assumed an initial output, which limits the first period as PyPSA does not; "
            unit.notes.add(statement + "set p_init to choose it", unit.name)
        return tidy(float(initial_mw))


def _was_on(unit: Part) -> bool:
    return not unit.flag("committable") or unit.number("down_time_before") <= 0 < unit.number("up_time_before")
