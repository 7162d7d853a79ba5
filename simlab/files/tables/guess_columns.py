"""Settle what each column of a list means, where the other columns or its own values decide."""

import re

from simlab.case.values import shown
from simlab.files.tables.guess_kind import is_bare_list
from simlab.files.tables.match import match_columns
from simlab.files.tables.meanings import BUYER, MEANINGS, UNUSED, fit
from simlab.files.tables.reading import Reading, Use
from simlab.files.tables.table import Table, is_missing
from simlab.files.tables.words import FREE_FUEL, is_on, technology
from simlab.text import listing

_LETTERS = {"a": "a", "b": "b", "c": "c", "alpha": "a", "beta": "b", "gamma": "c"}
_MOST_HOURLY_COST = 50_000


def guess_columns(table: Table, kind: str, has_lines: bool) -> Reading:
    reading = match_columns(table, kind)
    if kind == "units" and is_bare_list(table):
        for use, meaning in zip(reading.uses, ("id", "mw", "price"), strict=True):
            use.meaning = meaning
        reading.uses[1].doubt = "There are no headings. The columns are taken as name, capacity and cost."
    if kind in ("units", "offers", "costs"):
        for step in (_coefficients, _fuel_by_content, _costs, _count, _initial_state, _capacity_factor):
            step(reading)
    if kind == "lines":
        _impedance(reading)
    else:
        _names(reading)
    for use in reading.all("bus") if not has_lines else ():
        if fit(use.column.heading, "country|state"):
            use.meaning = UNUSED
    _status(reading)
    _periods(reading)
    return reading


def _taken_as(use: Use, reading: Reading) -> str:
    return f'{shown(use.column.title)} as "{MEANINGS[reading.kind][use.meaning].label}"'


def _names(reading: Reading) -> None:
    first, size = reading.uses[0], reading.first("mw")
    if not reading.first("id") and first is size and fit(first.column.heading, BUYER) and not first.column.heading.unit:
        others = [use for use in reading.all(UNUSED) if fit(use.column.heading, MEANINGS["loads"]["mw"].pattern)]
        if others:  # The loads are numbered.
            first.meaning, first.doubt, others[0].meaning = "id", "", "mw"
    labels = [use for use in reading.all(UNUSED) if use.column.content == "text"]
    if labels and not reading.first("id") and (labels[0] is first or not reading.first("fuel", "technology", "bus")):
        labels[0].meaning = "id"
    if reading.kind == "buses" and not reading.first("label"):
        for use in [use for use in reading.all(UNUSED) if fit(use.column.heading, "(bus)?name")][:1]:
            use.meaning = "label"


def _coefficients(reading: Reading) -> None:
    """Books write both a + bP + cP² and aP² + bP + c. The quadratic term is by far the smaller."""
    found = {}
    for use in reading.uses:
        word = re.sub(r"^(cost|coeff?(icient)?)+|(cost|coeff?(icient)?|i)$", "", "".join(use.column.heading.words))
        if word in _LETTERS and use.column.content in ("numbers", "counting"):
            found[_LETTERS[word]] = use
    if "b" not in found or len(found) < 2 or any(use not in found.values() for use in reading.all("price")):
        return
    linear = found.pop("b")
    least, *rest = sorted(found.values(), key=lambda use: (use.meaning != "quadratic", use.column.largest))
    is_plain = least.meaning == "quadratic" or bool(rest) and least.column.largest < 1 < rest[0].column.largest
    is_constant = not rest and least.column.largest > linear.column.largest
    linear.meaning, least.meaning = "price", "fixed_cost_per_h" if is_constant else "quadratic"
    for use in rest:
        use.meaning = "fixed_cost_per_h"
    burns = (
        reading.first("fuel_price") and not reading.first("heat_rate", "efficiency") and not linear.column.heading.unit
    )
    if burns or "btu" in linear.column.heading.unit:
        linear.meaning = "heat_rate"
    for use in (linear, least, *rest):
        use.doubt, use.assumption = "", _taken_as(use, reading)
    if burns:
        linear.doubt = "The curve may be of fuel burnt or of money. It is taken as fuel, at the fuel price."
    elif not is_plain:
        least.doubt = f"Books letter a cost curve in different orders. The import takes {least.assumption}."


def _fuel_by_content(reading: Reading) -> None:
    if reading.first("fuel", "technology"):
        return
    for use in reading.all(UNUSED):
        names = use.column.names
        if (
            use.column.content == "text"
            and use is not reading.uses[0]
            and len(names) < 40
            and all(map(technology, names))
        ):
            use.meaning = "fuel"
            return


def _costs(reading: Reading) -> None:
    is_by_fuel = reading.kind == "costs" and reading.first("fuel") and not reading.first("id", "technology")
    for use in reading.all("price"):
        if is_by_fuel and not reading.first("fuel_price") and fit(use.column.heading, "price|cost"):
            use.meaning = "fuel_price"
        elif (use.doubt or use.assumption) and reading.first("fuel_price", "heat_rate"):
            use.meaning, use.doubt = UNUSED, f"{shown(use.column.title)} may be part of the cost. It is not used."
    for use in reading.all("fixed_cost_per_h"):
        if not use.column.heading.unit and use.column.largest > _MOST_HOURLY_COST:
            use.meaning = UNUSED  # It is for a year.


def doubt_missing_fuel(reading: Reading, readings: list[Reading]) -> None:
    """Operation and maintenance alone is no marginal cost for a unit that burns fuel."""
    use = reading.first("variable_cost")
    sources = [reading, *(other for other in readings if other.kind in ("costs", "offers", "series", "long_series"))]
    if not use or any(other.first("price", "fuel_price") for other in sources):
        return
    is_upkeep = re.search(r"^v?om|om$|om(cost|price)|oandm|additional|nonfuel", "".join(use.column.heading.words))
    fuels = reading.names("fuel", "technology") or [""]
    if is_upkeep and not all(technology(fuel) in FREE_FUEL for fuel in fuels):
        use.doubt = f"No column gives the cost of fuel, so {shown(use.column.title)} is taken as the whole cost."


def name_buses_as_used(buses: Reading, readings: list[Reading]) -> None:
    """A bus may have a number and a name. Its id is the one that the other tables use."""
    used = {name for reading in readings for name in reading.names("bus", "from", "to")}
    best = max(
        buses.all("id") + buses.all("label", UNUSED), key=lambda use: len(used & set(use.column.names)), default=None
    )
    if best and best.meaning != "id" and 2 * len(used & set(best.column.names)) > len(used):
        for use in buses.all("id", "label"):
            use.meaning = "label" if use.meaning == "id" else UNUSED
        best.meaning = "id"


def _count(reading: Reading) -> None:
    count, size = reading.first("count"), reading.first("mw")
    if not count or not size or count.column.largest <= 1:
        return
    words = set(size.column.heading.words)
    if words & {"total", "installed", "existing"}:
        count.meaning = UNUSED
    elif not words & {"unit", "each", "size"}:
        count.doubt = f"{shown(size.column.title)} may be of each unit or of them all. It is taken as of each."


def _initial_state(reading: Reading) -> None:
    """A status of 8 or -5 is the hours for which a unit has been on, or off."""
    for use in reading.all(UNUSED) if not reading.first("initially_on") else ():
        if fit(use.column.heading, "status|state") and any(name.startswith("-") for name in use.column.names):
            use.meaning = "initially_on" if use.column.content == "numbers" else UNUSED
            use.assumption = f"{shown(use.column.title)} as the hours on or off at the start"


def _capacity_factor(reading: Reading) -> None:
    is_weather = all(technology(name) in ("wind", "solar") for name in reading.names("fuel", "technology") or [""])
    for use in reading.all("availability"):
        if fit(use.column.heading, "capacityfactor|cf") and not is_weather:
            title = shown(use.column.title)
            use.doubt = f"{title} may be what a unit can make, or only what it made. It is taken as its availability."


def _impedance(reading: Reading) -> None:
    for use in reading.all("id"):
        if 2 * len(use.column.names) <= len(use.column.cells):  # It tells only parallel circuits apart.
            use.meaning = UNUSED
    for use in reading.all("susceptance") if reading.first("reactance") else ():
        use.meaning, use.doubt = UNUSED, ""  # Beside a reactance, it is the line's charging.
    if not any(use.column.heading.unit == "ohmkm" for use in reading.all("reactance", "resistance")):
        for use in reading.all("length"):
            use.meaning, use.doubt = UNUSED, ""
    spare = [use for use in reading.all(UNUSED) if use.column.content == "numbers" and use.column.largest]
    if spare and not reading.first("reactance", "susceptance", "kind"):
        spare[0].doubt = "No column is plainly a reactance. Without one, the market chooses each flow, as on HVDC."


def _status(reading: Reading) -> None:
    for use in reading.all("in_service", "out_of_service"):
        if unknown := [name for name in use.column.names if is_on(name) is None and not is_missing(name)]:
            held = f"{shown(use.column.title)} holds {listing(map(shown, unknown), 3)}"
            use.meaning, use.doubt = UNUSED, f"{held}, which is not plainly in or out of service. It is not used."


def _periods(reading: Reading) -> None:
    """In a list where no name comes twice, a date is more likely to be when each was built."""
    names = reading.first("id")
    is_once_each = names and len(names.column.names) == len(reading.table.row_numbers)
    for use in reading.all(UNUSED) if reading.first("side") and not is_once_each else ():
        if fit(use.column.heading, "day|week|month|year|round|session|auction|season") and None not in use.column.cells:
            use.meaning = "time"
    for use in reading.all("time"):
        title, varies = shown(use.column.title), len(use.column.names) > 1
        if reading.kind == "units" and (is_once_each or not varies):
            use.meaning = UNUSED
            if varies and not fit(use.column.heading, "date"):
                use.doubt = f"{title} may be the period, but no name appears in more than one. It is not used."
        elif is_once_each and varies:
            use.doubt = f"{title} is taken as the period, but no name appears in more than one."
