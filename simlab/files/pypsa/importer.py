"""A PyPSA network as the case that clears as its `optimize` does, with a warning for all that is not carried over."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from simlab.case.checks import check_counts
from simlab.case.limits import MAX_NAME_LENGTH
from simlab.case.model import FORMAT, VERSION, Case
from simlab.case.read import case_from_dict
from simlab.case.values import shown, suggestion
from simlab.drawing.geography import on_the_map
from simlab.errors import CaseError
from simlab.files.pypsa.attributes import LEFT_OUT, NO_EFFECT, READ
from simlab.files.pypsa.branches import BASE_MVA, Branches
from simlab.files.pypsa.generators import Generators
from simlab.files.pypsa.horizon import Horizon, horizon_of
from simlab.files.pypsa.network import Network, Part, compact, tidy
from simlab.files.pypsa.sizes import Record, Sizes
from simlab.files.pypsa.storage import storage_unit, store
from simlab.text import money

IN_A_CASE = ("buses", "lines", "transformers", "links", "generators", "loads", "storage_units", "stores")
CURRENCY = "€"
"""PyPSA names none, and its examples are in euros."""


def case_from_network(network: Network) -> Case:
    # What overflows is refused by name when the case is read.
    with np.errstate(all="ignore"):
        data = _case_data(network)
    case = on_the_map(case_from_dict(data), _coordinates(network))
    return replace(case, import_warnings=tuple(network.notes.sentences()))


def _case_data(network: Network) -> Record:
    components = sum(len(table.names) for kind, table in network.tables.items() if kind in IN_A_CASE)
    check_counts(components, 0, network.periods, 0)
    _check_names(network)
    horizon = horizon_of(network)
    sizes = Sizes(network, horizon)
    cap_t, emissions = _carbon(network, horizon)
    generators = Generators(network, horizon, sizes, emissions)
    lists = _named(
        [
            *(("lines", *branch) for branch in Branches(network, sizes).records()),
            *(("loads", load, _load(load)) for load in network.parts("loads")),
            *generators.records(),
            *(("storage", unit, storage_unit(unit, sizes)) for unit in network.parts("storage_units")),
            *(("storage", part, store(part, sizes, horizon)) for part in network.parts("stores")),
        ]
    )
    _note_what_is_not_used(network)
    if sizes.standing_cost:
        amount = money(sizes.standing_cost, CURRENCY)
        network.notes.add(f"The cost includes {amount} for extendable capacity that stands: PyPSA's objective_constant")
    settings = {
        "interval_minutes": tidy(60 * horizon.hours),
        "commitment": generators.commitment,
        "ramps": generators.ramps,
        "investment": any("build_cost_per_mw" in record for records in lists.values() for record in records),
        "carbon_cap_t": cap_t,
    }
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": "" if network.name == "Unnamed Network" else network.name[:100],
        "description": "Read from a PyPSA network.",
        "currency": CURRENCY,
        "periods": network.periods,
        "period_weights": compact(horizon.weights),
        "base_mva": BASE_MVA,
        "settings": settings,
        "buses": [{"id": bus.name, "zone": bus.text("country") or None} for bus in network.parts("buses")],
        **lists,
    }


def _check_names(network: Network) -> None:
    buses = {bus.name: None for bus in network.parts("buses")}
    if not buses:
        raise CaseError("The PyPSA network has no buses. Add them, and export it again.")
    for process in network.parts("processes"):
        raise process.refusal("rate0", "SimLab has no processes. Model it as a link between two buses.")
    for kind, table in network.tables.items():
        counts = Counter(table.names)
        for part in network.parts(kind):
            if len(part.name) > MAX_NAME_LENGTH:
                raise part.refusal("name", f"is longer than {MAX_NAME_LENGTH} characters. Shorten it.")
            if not part.name or counts[part.name] > 1:
                raise part.refusal("name", f"is blank or repeated. Give each {part.noun} a name of its own.")
            for key in (key for key in ("bus", "bus0", "bus1") if key in READ[kind]):
                if not (bus := part.text(key)):
                    raise part.refusal(key, f'is missing. Name its bus in a column headed "{key}".')
                if bus not in buses:
                    raise part.refusal(key, f"there is no bus {shown(bus)}. {suggestion(bus, buses)}")
        for attribute, series in table.series.items():
            for name in (name for name in series if name not in counts):
                network.notes.add("The import left out series that name no component", f"{name} ({kind}-{attribute})")


def _load(load: Part) -> Record:
    fixed_mw = compact(-load.number("sign") * load.values("p_set"))
    return {"bus": load.text("bus"), "in_service": load.flag("active"), "fixed_mw": fixed_mw}


def _named(records: list[tuple[str, Part, Record]]) -> dict[str, list[Record]]:
    """Kinds that PyPSA keeps apart share a list in a case, where a name may already be taken."""
    lists: dict[str, dict[str, Record]] = {}
    for plural, part, record in records:
        taken, name = lists.setdefault(plural, {}), part.name
        while name in taken:
            name = f"{name} ({part.noun})"
        if name != part.name:
            part.notes.add("The import renamed parts whose name another kind of part has", name)
        taken[name] = {"id": name, **record}
    return {plural: list(named.values()) for plural, named in lists.items()}


def _carbon(network: Network, horizon: Horizon) -> tuple[float | None, dict[str, float]]:
    """The cap in tonnes, and each carrier's emissions for a MWh of fuel."""
    limits = list(_emission_limits(network))
    attribute = limits[0].text("carrier_attribute") if limits else "co2_emissions"
    emissions = {carrier.name: carrier.number(attribute) for carrier in network.parts("carriers")}
    if "carriers" in network.tables:
        network.tables["carriers"].static.pop(attribute, None)
    if not limits:
        return None, emissions
    if np.ptp(horizon.emission_scale) > 1e-9 * horizon.emission_scale[0]:
        problem = "the snapshots' generators weighting is not in proportion to their objective weighting"
        raise limits[0].refusal("constant", f"{problem}, and SimLab has one weight for both. Make them alike.")
    if (scale := float(horizon.emission_scale[0])) != 1:
        limits[0].notes.add("The import rescaled the CO2 limit to the objective weighting", limits[0].name)
    for kind, cyclic in (("storage_units", "cyclic_state_of_charge"), ("stores", "e_cyclic")):
        for part in network.parts(kind):
            if emissions.get(part.text("carrier")) and not part.flag(cyclic):
                part.leave_out("the emissions of what storage uses up")
    cap_t = min(limit.number("constant") for limit in limits) / scale
    return tidy(cap_t), emissions


def _emission_limits(network: Network) -> Iterator[Part]:
    """Upper limits on one attribute of the carriers, as a rule their CO2."""
    attribute = None
    for limit in network.parts("global_constraints"):
        is_cap = limit.text("type") == "primary_energy" and limit.text("sense") in ("<=", "==")
        if not is_cap or attribute not in (None, limit.text("carrier_attribute")):
            limit.leave_out("constraints other than a cap on emissions")
            continue
        attribute = limit.text("carrier_attribute")
        if limit.text("sense") == "==":
            limit.leave_out("that emissions must reach their limit as well as stay under it")
        yield limit


def _note_what_is_not_used(network: Network) -> None:
    for kind, table in network.tables.items():
        left_out, given = LEFT_OUT.get(kind, {}), dict.fromkeys([*table.static, *table.series])
        for attribute in (attribute for attribute in given if attribute in left_out):
            for part in network.parts(kind):
                if part.is_set(attribute) and part.flag("active"):
                    part.leave_out(attribute)
        for attribute in given if kind in (*IN_A_CASE, "carriers", "global_constraints") else ():
            if attribute.startswith(("nom_min_", "nom_max_")):
                for part in (part for part in network.parts(kind) if part.cell(attribute) is not None):
                    part.leave_out("limits on what is built at a bus")
            elif attribute not in READ[kind] and attribute not in left_out and not NO_EFFECT.fullmatch(attribute):
                statement = "The import did not use columns that PyPSA's optimize does not know"
                network.notes.add(statement, f"{attribute} of {kind}")
    for shunt in network.parts("shunt_impedances"):
        network.notes.add("The import left out shunt impedances, as PyPSA's optimize does", shunt.name)


def _coordinates(network: Network) -> dict[str, tuple[float, float]]:
    """PyPSA's default of 0, 0 says nothing, unless it lies among the other buses and only one bus has it."""
    places = {bus.name: (bus.number("x"), bus.number("y")) for bus in network.parts("buses")}
    known = {name: place for name, place in places.items() if any(place)}
    if not known or len(known) != len(places) - 1:
        return known
    points = np.array(list(known.values()))
    reach = np.ptp(points, axis=0).max() if len(known) > 1 else np.inf
    return places if np.abs(points).max(axis=1).min() <= reach else known
