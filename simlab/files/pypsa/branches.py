"""PyPSA's lines, transformers and links as a case's lines."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from simlab.case.limits import MAX_MAGNITUDE
from simlab.case.topology import groups
from simlab.case.values import shown, suggestion
from simlab.files.pypsa.network import TINY, Floats, Network, Part, compact, tidy
from simlab.files.pypsa.sizes import Record, Size, Sizes
from simlab.files.pypsa.standard_types import LINE_TYPES, TRANSFORMER_TYPES, LineType, TransformerType

BASE_MVA = 100.0


class Impedance(NamedTuple):
    """Per unit on 1 MVA, as PyPSA has it."""

    x: float
    r: float
    shift_deg: float = 0.0
    mva: float | None = None
    """The rating that comes with a transformer's type."""


class Branches:
    def __init__(self, network: Network, sizes: Sizes) -> None:
        self.network, self.sizes = network, sizes
        self.buses = {bus.name: bus for bus in network.parts("buses")}
        self.line_types = LINE_TYPES | {
            each.name: LineType(each.number("r_per_length"), each.number("x_per_length"))
            for each in network.parts("line_types")
        }
        keys = ("s_nom", "vsc", "vscr", "phase_shift", "tap_step", "tap_neutral")
        self.transformer_types = TRANSFORMER_TYPES | {
            each.name: TransformerType(*map(each.number, keys)) for each in network.parts("transformer_types")
        }

    def records(self) -> Iterator[tuple[Part, Record]]:
        passive = [*self.joining("lines"), *self.joining("transformers")]
        pairs = [(part.text("bus0"), part.text("bus1")) for part in passive if part.flag("active")]
        first_bus = groups(list(self.buses), pairs)
        for part in passive:
            yield part, self.passive(part, self.buses[first_bus[part.text("bus0")]].text("carrier"))
        for part in self.joining("links"):
            yield part, self.link(part)

    def joining(self, kind: str) -> Iterator[Part]:
        for part in self.network.parts(kind):
            if part.text("bus0") == part.text("bus1"):
                part.leave_out("branches from a bus to itself")
            else:
                yield part

    def passive(self, part: Part, carrier: str) -> Record:
        """In PyPSA, flow in an island that is not AC divides by resistance as AC flow does by reactance."""
        impedance = self.line_impedance(part) if part.kind == "lines" else self.transformer_impedance(part)
        if carrier != "AC":
            statement = "As in PyPSA, resistance stands for reactance on lines between buses whose carrier is not AC"
            part.notes.add(statement, part.name)
        reactance = BASE_MVA * (impedance.x if carrier == "AC" else impedance.r)
        if 0 < abs(reactance) < TINY:
            part.leave_out("reactances too small to tell from zero")
        record = _ends(part) | {"reactance": tidy(reactance), "resistance": tidy(BASE_MVA * max(impedance.r, 0.0))}
        record["phase_shift_deg"] = impedance.shift_deg
        share = part.values("s_max_pu")
        if share.min() < 0:
            raise part.refusal("s_max_pu", f"must be 0 or more, not {share.min():g}.")
        size = self.size(part, "s_nom", impedance.mva)
        forwards = backwards = _times(share, size.nominal)
        if part.is_set("v_ang_max") and impedance.x and (part.kind != "lines" or self.line_carrier(part) == "AC"):
            if size.extendable:
                part.leave_out("v_ang_max on what is extendable")
            else:
                angle = part.number("v_ang_max", low=0)
                ends = [math.radians(way * angle - impedance.shift_deg) / impedance.x for way in (1, -1)]
                forwards, backwards = np.minimum(forwards, max(ends)), np.minimum(backwards, -min(ends))
                part.notes.add("The import turned limits on angles into limits on flow", part.label)
        return _limited(part, record, forwards, backwards, size)

    def line_carrier(self, line: Part) -> str:
        return line.text("carrier") or self.buses[line.text("bus0")].text("carrier")

    def size(self, part: Part, attribute: str, by_type: float | None = None) -> Size:
        if part.flag(f"{attribute}_extendable"):
            return self.sizes.of(part, attribute)
        return Size(part.number(attribute, low=0) if by_type is None else by_type)

    def line_impedance(self, line: Part) -> Impedance:
        r_ohm, x_ohm = line.number("r"), line.number("x")
        if name := line.text("type"):
            if name not in self.line_types:
                raise line.refusal("type", f"there is no line type {shown(name)}. {suggestion(name, self.line_types)}")
            km = line.number("length", low=0) / line.number("num_parallel", low=TINY)
            r_ohm, x_ohm = (ohm_per_km * km for ohm_per_km in self.line_types[name])
        kv = self.buses[line.text("bus0")].number("v_nom", low=TINY)
        return Impedance(x_ohm / kv**2, r_ohm / kv**2)

    def transformer_impedance(self, part: Part) -> Impedance:
        if not (name := part.text("type")):
            scale = part.number("tap_ratio") / part.number("s_nom", low=TINY)
            return Impedance(part.number("x") * scale, part.number("r") * scale, part.number("phase_shift"))
        if name not in self.transformer_types:
            known = suggestion(name, self.transformer_types)
            raise part.refusal("type", f"there is no transformer type {shown(name)}. {known}")
        model = self.transformer_types[name]
        if not (model.mva > TINY and model.short_circuit_percent >= model.resistive_percent >= 0):
            raise part.refusal("type", f"{shown(name)} needs an s_nom above 0, and a vsc of at least its vscr.")
        ratio = 1 + (part.number("tap_position") - model.neutral_tap) * model.tap_step_percent / 100
        scale = ratio / 100 / model.mva / part.number("num_parallel", low=TINY)
        x_percent = math.sqrt(model.short_circuit_percent**2 - model.resistive_percent**2)
        return Impedance(x_percent * scale, model.resistive_percent * scale, model.shift_deg, model.mva)

    def link(self, link: Part) -> Record:
        for port in (key for key in link.table.static if key[:3] == "bus" and key[3:].isdigit()):
            if port not in ("bus0", "bus1") and link.text(port):
                raise link.refusal(port, "SimLab's links join two buses. Model its other outputs as generators.")
        efficiency = link.number("efficiency")
        if not 0.01 <= efficiency <= 1:
            problem = f"is {efficiency:g}, and SimLab's links deliver from 0.01 to 1 of what they take"
            raise link.refusal("efficiency", f"{problem}. Model it as a load or a generator instead.")
        size = self.size(link, "p_nom")
        forwards, backwards = (
            _times(link.values("p_max_pu"), size.nominal),
            _times(-link.values("p_min_pu"), size.nominal),
        )
        if link.is_set("p_set"):
            held = held_at_p_set(link, size)
            forwards, backwards = np.where(np.isnan(held), forwards, held), np.where(np.isnan(held), backwards, -held)
        if efficiency < 1 and backwards.max() > 0:
            link.leave_out("the energy that PyPSA gains when a lossy link runs backwards (here it loses both ways)")
        record = _ends(link) | {"kind": "hvdc", "loss_percent": tidy(100 * (1 - efficiency))}
        return _limited(link, record, forwards, backwards, size)


def held_at_p_set(part: Part, size: Size) -> Floats:
    """NaN where it is free."""
    if size.extendable:
        raise part.refusal("p_set", "SimLab cannot hold the output of what is extendable. Clear p_set, or fix p_nom.")
    part.notes.add("As PyPSA's optimize does since version 1.0, the import held these at their p_set", part.label)
    return part.values("p_set")


def _times(shares: Floats, nominal: float) -> Floats:
    """No share of an infinite size is nothing."""
    return np.where(shares == 0, 0.0, shares * nominal)


def _ends(part: Part) -> Record:
    return {"from": part.text("bus0"), "to": part.text("bus1"), "in_service": part.flag("active")}


def _limited(part: Part, record: Record, forwards: Floats, backwards: Floats, size: Size) -> Record:
    if forwards.min() < 0 or forwards.max() <= 0 < backwards.max() and size.extendable:
        if backwards.min() < 0:
            problem = "forces its flow forwards in one snapshot and backwards in another"
            raise part.refusal("limits", f"{problem}. Split it into a link for each direction.")
        part.notes.add("The import swapped the ends of branches that must run backwards", part.label)
        record = record | {"from": record["to"], "to": record["from"]}
        record["phase_shift_deg"] = 0.0 - record.get("phase_shift_deg", 0.0)
        forwards, backwards = backwards, forwards
    if size.extendable:
        # The size built stays PyPSA's own, with the usable share of it as availability.
        peak = float(forwards.max()) / size.nominal
        if peak < TINY:
            raise part.refusal("limits", "it is extendable, but may never carry anything. Fix its size.")
        usable = min(peak, 1.0)
        forwards, backwards = forwards / usable, backwards / usable
        record = record | {"availability": tidy(usable)} | size.fields(peak / usable)
    limit, reverse = (compact(np.minimum(each, MAX_MAGNITUDE)) for each in (forwards, backwards))
    record = record | {"limit_mw": None if limit == MAX_MAGNITUDE else limit}
    return record if reverse == limit else record | {"reverse_limit_mw": reverse}
