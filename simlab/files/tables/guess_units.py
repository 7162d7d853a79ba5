"""The unit of each column: from its heading, or failing that from its values and its neighbours."""

import re
from dataclasses import replace

from simlab.case.values import shown
from simlab.files.tables.meanings import MEANINGS, UNUSED, fit
from simlab.files.tables.reading import Reading, Use
from simlab.files.tables.table import text_of
from simlab.files.tables.units import UNITS, unit_named
from simlab.files.tables.words import technology

_FUEL_EMISSIONS = {"coal": 0.45, "gas": 0.27}
"""In t/MWh: more than burning the fuel emits, and less than any plant does for a MWh of electricity."""


def units_of(kind: str, meaning: str) -> list[str]:
    return [] if meaning == UNUSED else list(UNITS[MEANINGS[kind][meaning].quantity])


def guess_unit(reading: Reading, use: Use, others: list[Reading]) -> None:
    """Sets the unit, and any doubt or assumption about it. `others` are all the tables, this one too."""
    if not (units := units_of(reading.kind, use.meaning)):
        return
    quantity = MEANINGS[reading.kind][use.meaning].quantity
    heading, largest, title = use.column.heading, use.column.largest, shown(use.column.title)
    named = unit_named(quantity, heading.unit)
    use.unit, doubt = named or units[0], ""
    rate = next((found for other in (reading, *others) if (found := other.first("heat_rate", "efficiency"))), None)
    if heading.unit and not named:
        doubt = f"The unit {shown(heading.unit_text)} of {title} is not one that fits, so {use.unit} is taken."
    elif quantity == "fuel price":
        doubt = _fuel_price(use, rate, bool(named))
    elif named:
        if (
            use.unit in ("%", "% of capacity", "% of capacity/h")
            and quantity not in ("percent", "impedance")
            and 0 < largest <= 1
        ):
            if use.meaning in ("efficiency", "availability", "charge_efficiency", "discharge_efficiency"):
                use.unit = "0 to 1"  # A spreadsheet keeps 40% as 0.4.
                use.assumption = f"{title} as shares of 1"
            elif quantity != "share":
                use.unit = units[-1]
                doubt = f"{title} has nothing above 1, so it is taken as a {use.unit} and not in %."
    elif quantity in ("slope", "money per hour") and use.assumption and reading.first("heat_rate"):
        use.unit = units[-1]  # A term of the same curve.
    elif quantity == "share":
        use.unit = "%" if largest > 1.5 else "0 to 1"
    elif quantity == "heat rate":
        use.unit = "Btu/kWh" if largest > 1000 else "MMBtu/MWh" if largest > 5 else "MWh/MWh"
        prices = [each.column.heading.unit for other in others for each in other.all("fuel_price")]
        if "$gj" in prices:
            use.unit = "kJ/kWh" if largest > 1000 else "GJ/MWh"
        use.assumption = f"{title} in {use.unit}"
    elif quantity == "emissions":
        use.unit = "kg/MWh" if largest > 20 else "t/MWh"
        use.assumption = f"{title} in {use.unit}"
    elif quantity in ("part of size", "ramp", "level") and 0 < largest <= 1 and _is_large(reading):
        use.unit = units[-1]
        use.assumption = f"{title} as a {use.unit}"
    if use.unit in ("t/MWh", "kg/MWh") and rate and not heading.unit.endswith("el") and _is_of_fuel(reading, use):
        use.unit += " of fuel"
        use.assumption = f"{title} in {use.unit}"
    if quantity == "size" and _are_breakpoints(reading):
        use.unit = units[-1]
        use.assumption = "the blocks' quantities as running totals, since the last is the capacity"
    elif quantity == "size" and re.search("cum|running", heading.joined):
        doubt = f"{title} may be a running total. It is taken as each row's own capacity."
    if quantity == "ramp" and any(other.first("time") for other in others):
        doubt = doubt or _slow_ramp(reading, use)
    use.doubt = use.doubt or doubt


def _are_breakpoints(reading: Reading) -> bool:
    """Whether a row's last block is as large as its capacity."""
    sizes, pattern = reading.all("mw"), MEANINGS[reading.kind]["mw"].pattern
    capacities = [use.column.cells for use in reading.all(UNUSED, "max_mw") if fit(use.column.heading, pattern)]
    return len(sizes) > 1 and sizes[0].column.largest > 0 and sizes[-1].column.cells in capacities


def _is_of_fuel(reading: Reading, use: Use) -> bool:
    """Whether the emissions of coal and gas are too low to be per MWh of electricity."""
    fuel = reading.first("fuel", "technology", "id")
    if fuel is None:
        return False
    rates = []
    for kind, most in _FUEL_EMISSIONS.items():
        rows = zip(fuel.column.cells, use.column.cells, strict=True)
        cells = [cell for name, cell in rows if technology(text_of(name)) == kind]
        rates.append(replace(use.column, cells=cells).largest * reading.unit(use).factor / most)
    return 0.5 < max(rates) <= 1


def _slow_ramp(reading: Reading, use: Use) -> str:
    """At under a tenth of its capacity in an hour, no unit could follow demand."""
    size, title, largest = reading.first("mw"), shown(use.column.title), use.column.largest
    if use.unit == "% of capacity/h" and 0 < largest < 10 and use.column.heading.unit == "%":
        use.unit = "share of capacity/h"
        return f"{title} is too slow for % in an hour. It is taken as a {use.unit}."
    if size and use.unit == "MW/h" and not use.column.heading.unit and 0 < largest < size.column.largest / 10:
        return f"{title} has no unit, and may be per minute. It is taken in MW/h."
    return ""


def _is_large(reading: Reading) -> bool:
    """Whether the parts are so large that a value under 1 must be a share."""
    size = reading.first("mw")
    return size is None or size.column.largest > 20


def _fuel_price(use: Use, rate: Use | None, is_named: bool) -> str:
    heading, title = use.column.heading, shown(use.column.title)
    if is_named and heading.unit != "$mwh":
        return ""
    if rate is None:
        use.unit = "$/MWh of electricity"
        return "" if is_named or fit(heading, "fuelcosts?") else f"{title} has no unit. It is taken as {use.unit}."
    if is_named:
        is_cost = fit(heading, "fuelcosts?") and use.column.largest > 0
        return f"{title} may be per MWh of fuel or of electricity. It is taken as of fuel." if is_cost else ""
    if rate.meaning == "heat_rate":
        per_joule = rate.column.heading.unit in ("gjmwh", "mjkwh", "kjkwh")
        use.unit = "$/GJ" if per_joule else "$/MMBtu" if rate.column.largest > 5 else use.unit
    use.assumption = f"{title} in {use.unit}"
    return ""
