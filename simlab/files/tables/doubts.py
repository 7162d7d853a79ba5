"""What is asked about whole tables, about columns that were passed over, and about a market that looks misread."""

import re

from simlab import watch
from simlab.case.fields import largest
from simlab.case.model import Case
from simlab.case.values import shown
from simlab.files.tables.guess_columns import doubt_missing_fuel
from simlab.files.tables.meanings import COSTS, MEANINGS, SERIES, UNUSED, fit
from simlab.files.tables.reading import Reading
from simlab.files.tables.times import are_periods
from simlab.text import listing, mw

HOURS_IN_A_DAY = 24
_NEEDED = {"units": ["mw"], "offers": ["mw"], "lines": ["from", "to"], "storage": ["mw"], "buses": ["id"]}
_TELLING = {
    ("min_mw",): r"^(?!.*(q|var|v|time|up|dn|down|soc|heat))(.*min.*(power|output|gen|load|stable).*|p.*min)$",
    ("startup_cost",): r"start.*cost|cost.*start",
    ("ramp", "ramp_up_mw_per_h"): r"ramp",
    ("min_up_periods",): r"min.*(up|on|run).*time",
    ("fuel_price", "price"): r"(fuel|gas|coal).*(price|cost)|(price|cost).*fuel",
    ("carbon_price", "other_cost", "price"): r"(co2|carbon).*(price|tax|cost)",
    ("quadratic", "slope"): r"quad",
    ("availability",): r"avail",
}
"""Words in the heading of an unused column that suggest it has one of these meanings."""


def doubt_table(reading: Reading, readings: list[Reading]) -> None:
    table = reading.table
    has_numbers = len(table.row_numbers) > 0 and any(column.content == "numbers" for column in table.columns)
    if (
        reading.kind == UNUSED
        and has_numbers
        and not reading.doubts
        and not any(other.first("side") for other in readings)
    ):
        reading.doubts.append(f"It is not clear what {table.name} holds. It is not used.")
    for key in _NEEDED.get(reading.kind, ()) if not reading.first("ends") else ():
        if not reading.first(key):
            reading.doubts.append(f'{table.where()} has no heading for "{MEANINGS[reading.kind][key].label}".')
    is_untimed = reading.kind == "series" and not reading.first("time") and 1 < len(table.row_numbers) < HOURS_IN_A_DAY
    if is_untimed and len(reading.all("demand")) == 1 and any(other.kind == "lines" for other in readings):
        reading.doubts.append(f"{table.where()} has no column of periods. Each row is taken as one, and not as a load.")
    _doubt_unused(reading, readings)
    if reading.kind not in ("units", "offers") or reading.table_technology:
        return
    _doubt_missing_cost(reading, readings)
    doubt_missing_fuel(reading, readings)
    price, name = reading.first("price"), reading.first("id")
    is_bid = price and fit(price.column.heading, "bid(price)?") and not reading.first("side", "fuel", "technology")
    if price and is_bid and not (name and fit(name.column.heading, "gen(erator)?|unit|plant|producer|supplier|seller")):
        price.doubt = (
            f"{shown(price.column.title)} may be what sellers ask or what buyers pay. They are taken as sellers."
        )


def _with_suppliers(reading: Reading, readings: list[Reading]) -> list[Reading]:
    """It, and the tables that may fill in what it leaves blank."""
    return [other for other in readings if other is reading or other.kind in ("costs", "offers", *SERIES)]


def _doubt_missing_cost(reading: Reading, readings: list[Reading]) -> None:
    if any(each.first(*COSTS) for each in _with_suppliers(reading, readings)):
        return
    spare = (use for use in reading.all(UNUSED) if use.column.content == "numbers")
    if levelised := next((use for use in spare if re.match("lcoe|leveli[sz]ed", use.column.heading.joined)), None):
        title, levelised.meaning = shown(levelised.column.title), "price"
        levelised.doubt = f"{title} includes fixed costs. It is taken for want of a marginal cost."
    elif fuel := reading.first("fuel", "technology"):
        fuel.meaning = "typical_cost"
        fuel.doubt = f"No column gives a cost, so typical costs are taken for each {shown(fuel.column.title)}."
    elif len(readings) == 1 or not any(other.first(*COSTS) for other in readings if other.kind == "units"):
        reading.doubts.append(f"{reading.table.where()} has no heading for a cost or a price.")


def _doubt_unused(reading: Reading, readings: list[Reading]) -> None:
    if reading.kind in (UNUSED, *SERIES):
        return
    spare = [use for use in reading.all(UNUSED) if use.column.content == "numbers" and use.column.largest]
    titles = [use.column.title for use in reading.all(UNUSED)]
    if first := next((title for n, title in enumerate(titles[:20]) if are_periods(titles[n : n + 3])), None):
        remedy = "Give them a table of their own, with one column of names."
        reading.doubts.append(f"{reading.table.where()}: the periods from {shown(first)} on are not used. {remedy}")
    suppliers = _with_suppliers(reading, readings) if reading.kind == "units" else readings
    for keys, pattern in _TELLING.items() if reading.kind in ("units", "costs") else ():
        if not any(other.first(*keys) for other in suppliers):
            for use in [use for use in spare if re.search(pattern, use.column.heading.joined)][:1]:
                label = MEANINGS["units"][keys[0]].label
                use.doubt = use.doubt or f'{shown(use.column.title)} may be "{label}". It is not used.'


def repeated(reading: Reading, readings: list[Reading]) -> str:
    """A doubt, if the table lists the parts of another again, as the sheets for several scenarios do."""
    if reading.kind not in ("units", "loads", "lines", "buses", "storage"):
        return ""
    own, titles = _parts(reading), {use.column.title for use in reading.uses}
    # Two tables may each number their parts from 1.
    is_named = any(use.column.content == "text" for use in reading.all("id")) or reading.kind in ("lines", "buses")
    for other in readings:
        if other is reading or (other.kind, other.table_technology) != (reading.kind, reading.table_technology):
            continue
        watch.current().check()
        theirs, is_alike = _parts(other), titles == {use.column.title for use in other.uses}
        shared = len(own & theirs)
        if shared > 1 and (2 * shared >= min(len(own), len(theirs)) if is_named else own == theirs and is_alike):
            return f"{reading.table.name} repeats what {other.table.name} lists. It is not used."
    return ""


def _parts(reading: Reading) -> set[tuple[object, ...]]:
    uses = reading.all("from", "to", "ends") or reading.all("id") or reading.all("bus") * (reading.kind == "loads")
    return set(zip(*(use.column.cells for use in uses), strict=True))


def doubt_market(case: Case) -> list[str]:
    """Demand and supply that are far apart in size or in place are more likely misread than meant."""
    doubts = []
    demand_mw = sum(largest(load.fixed_mw) for load in case.loads)
    supply_mw = sum(unit.size_mw for unit in case.generators)
    has_bids = any(load.bids for load in case.loads)
    if supply_mw and (demand_mw > 3 * supply_mw or 0 < demand_mw < supply_mw / 100 and not has_bids):
        doubts.append(f"The demand is up to {mw(demand_mw)}, and the capacity {mw(supply_mw)}. Check their units.")
    reached = {part.bus for part in case.generators} | {
        end for line in case.lines for end in (line.from_bus, line.to_bus)
    }
    if cut_off := {shown(load.bus): None for load in case.loads if load.fixed_mw and load.bus not in reached}:
        doubts.append(f"No generator or line is at {listing(cut_off)}, which has demand. Check the names of the buses.")
    return doubts
