"""The case that a set of tables describes."""

from dataclasses import replace

from simlab.case.fields import fields_of
from simlab.case.model import FORMAT, KINDS, PLURAL, VERSION, Case
from simlab.case.read import case_from_dict
from simlab.case.values import shown
from simlab.errors import CaseError
from simlab.files.tables.draft import Draft
from simlab.files.tables.meanings import SERIES, UNUSED
from simlab.files.tables.network import add_network, connect
from simlab.files.tables.participants import add_participants
from simlab.files.tables.reading import Reading
from simlab.files.tables.series import Names, apply_series, read_series
from simlab.text import listing

_IDLE_RULES = ("line_losses", "reserves", "investment", "capacity")
"""Rules that the import leaves off, though a table may have data for them."""


def build_case(readings: list[Reading], demand_mw: float | None) -> Case:
    used = [reading for reading in readings if any(use.meaning not in (UNUSED, "time") for use in reading.uses)]
    draft = Draft(used)
    add_network(used, draft)
    add_participants(used, draft)
    names = Names(used)
    bases = {reading.unit(use).basis for reading in used for use in reading.all("demand")}
    if demand_mw is not None and bases == {"size"}:  # The series give only its shape.
        _add_demand(demand_mw, draft)
    for reading in used:
        for series in read_series(reading, draft, names) if reading.kind in SERIES else ():
            apply_series(series, draft, names)
    for name, record in draft.unpriced.items():
        raise record.fault(
            "price", f"{shown(name)} has no cost. Give its marginal cost, or its fuel price and efficiency."
        )
    if not draft.parts["generator"] and not any(reading.first("side") for reading in used):
        raise CaseError("There are no generators. Open this together with a table of units: name, capacity, cost.")
    if demand_mw is not None and bases != {"size"}:
        _add_demand(demand_mw, draft)
    if draft.shares:
        draft.note("The import left out the shares of {}, since there is no total demand to share.", *draft.shares)
    connect(draft)
    _switch_on_rules(draft)
    data = {"format": FORMAT, "version": VERSION, "periods": draft.periods, "settings": draft.settings, **draft.top}
    data |= {PLURAL[kind]: list(parts.values()) for kind, parts in draft.parts.items()}
    case = case_from_dict(data | {"currency": _currency(used, draft)})
    return replace(case, import_warnings=(*_left_out(readings), *_assumed(used), *draft.warnings))


def _add_demand(mw: float, draft: Draft) -> None:
    loads = draft.parts["load"]
    if draft.shares:
        draft.share_demand([loads[name] for name in draft.shares], [mw])
    elif any(load.get("fixed_mw") for load in loads.values()):
        raise CaseError("The tables already have a fixed load. Leave out --demand, or remove that table.")
    else:
        draft.add("load", "Demand", {"bus": None, "fixed_mw": mw})


def _switch_on_rules(draft: Draft) -> None:
    units = draft.parts["generator"].values()

    def given(*keys: str, above: float = 0) -> bool:
        return any(isinstance(unit.get(key), list) or unit.get(key, 0) > above for unit in units for key in keys)

    can_switch = given("startup_cost", "shutdown_cost") or given("min_up_periods", "min_down_periods", above=1)
    if can_switch and (draft.periods > 1 or given("min_mw")):
        draft.settings["commitment"] = True
        draft.note("The import switched on unit commitment, since units have start-up costs or minimum times.")
    if given("ramp_up_mw_per_h", "ramp_down_mw_per_h") and (draft.periods > 1 or given("initial_mw")):
        draft.settings["ramps"] = True
        draft.note("The import switched on ramp limits, since units have ramp rates.")
    for kind, parts in draft.parts.items():
        for key, field in fields_of(KINDS[kind]).items():
            if field.rule in _IDLE_RULES and any(part.get(key) for part in parts.values()):
                draft.note("The import kept {}, to be used once the rule for it is switched on.", field.label)


def _currency(readings: list[Reading], draft: Draft) -> str | None:
    uses = (use for reading in readings for use in reading.uses if use.meaning != UNUSED)
    found = list(dict.fromkeys(use.column.heading.currency for use in uses if use.column.heading.currency))
    if len(found) > 1:
        draft.note("The headings name the currencies {}; the import converted none of them.", *found)
    return found[0] if found else None


def _left_out(readings: list[Reading]) -> list[str]:
    sentences = []
    for reading in readings:
        table = reading.table
        of = f" of {table.name}" if len(readings) > 1 else ""
        if reading.kind == UNUSED:
            continue
        if titles := [use.column.title for use in reading.all(UNUSED)]:
            sentences.append(f"The import left out {named('column', titles)}{of}.")
        if table.left_out:
            sentences.append(f"The import left out {named('row', table.left_out)}{of}, as totals or notes.")
    if tables := [reading.table.name for reading in readings if reading.kind == UNUSED]:
        sentences.append(f"The import left out {named('table', tables)}.")
    return sentences


def named(noun: str, names: list[str]) -> str:
    return f"the {noun if len(names) == 1 else noun + 's'} {listing(map(shown, names), 40)}"


def _assumed(readings: list[Reading]) -> list[str]:
    assumptions = [use.assumption for reading in readings for use in reading.uses if use.meaning != UNUSED]
    assumptions = [each for each in dict.fromkeys(assumptions) if each]
    return [f"The import took {listing(assumptions, 12)}."] if assumptions else []
