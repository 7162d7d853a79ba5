"""Settle what each column of a list means, where the other columns or its own values decide."""

import re
from itertools import repeat

from simlab.case.values import shown
from simlab.files.tables.guess_kind import is_bare_list
from simlab.files.tables.match import match_columns
from simlab.files.tables.meanings import BUYER, MEANINGS, UNUSED, fit
from simlab.files.tables.reading import Reading, Use
from simlab.files.tables.table import SAMPLE_ROWS, Table, is_missing
from simlab.files.tables.words import FREE_FUEL, bare_name, is_on, technology
from simlab.text import listing

_CURVES = [("a", "b", "c"), ("alpha", "beta", "gamma"), *((f"{x}1", f"{x}2", f"{x}3") for x in "ack")]
_MOST_HOURLY_COST = 50_000


def guess_columns(table: Table, kind: str, has_lines: bool) -> Reading:
    reading = match_columns(table, kind)
    if kind == "units" and is_bare_list(table):
        for use, meaning in zip(reading.uses, ("id", "mw", "price"), strict=True):
            use.meaning = meaning
        reading.uses[1].doubt = "There are no headings. The columns are taken as name, capacity and cost."
    if kind in ("units", "offers", "costs"):
        for step in (
            _gencost,
            _coefficients,
            _fuel_by_content,
            _costs,
            _count,
            _initial_state,
            _capacity_factor,
            _demand,
        ):
            step(reading)
    if kind == "lines":
        _impedance(reading)
    else:
        _names(reading)
    for use in reading.all("bus") if not has_lines and not reading.first("demand") else ():
        if fit(use.column.heading, "country|state"):
            use.meaning = UNUSED
    _status(reading)
    _periods(reading)
    _cases(reading)
    return reading


def _taken_as(use: Use, reading: Reading) -> str:
    return f'{shown(use.column.title)} as "{MEANINGS[reading.kind][use.meaning].label}"'


def _names(reading: Reading) -> None:
    first, size = reading.uses[0], reading.first("mw")
    if not reading.first("id") and first is size and fit(first.column.heading, BUYER) and not first.column.heading.unit:
        others = [use for use in reading.all(UNUSED) if fit(use.column.heading, MEANINGS["loads"]["mw"].pattern)]
        if others:  # The loads are numbered.
            first.meaning, first.doubt, others[0].meaning = "id", "", "mw"
    elif size and first.meaning == "share" and first.column.is_index and not reading.first("id"):
        first.meaning = "id"
    labels = [use for use in reading.all(UNUSED) if use.column.content == "text"]
    if labels and not reading.first("id") and (labels[0] is first or not reading.first("fuel", "technology", "bus")):
        labels[0].meaning = "id"
    if reading.kind == "buses" and not reading.first("label"):
        for use in [use for use in reading.all(UNUSED) if fit(use.column.heading, "(bus)?name")][:1]:
            use.meaning = "label"


def _lettered(reading: Reading) -> dict[str, Use]:
    """The terms of one curve. Beside `a, b, c`, Greek letters are those of emissions."""
    words = {
        re.sub(r"^(cost|coeff?(icient)?)+|(cost|coeff?(icient)?|i|g)$", "", use.column.heading.joined): use
        for use in reversed(reading.uses)
        if use.column.content in ("numbers", "counting")
    }
    for names in _CURVES:
        found = {letter: words[name] for letter, name in zip("abc", names, strict=True) if name in words}
        if names[0][-1] == "1" and len(found) == 3 and f"{names[0][0]}0" not in words:
            for use in found.values():
                use.meaning = UNUSED  # Here `c2` is not the quadratic term.
            return found
        if names[0][-1] != "1" and "b" in found and len(found) > 1:
            return found
    return {}


def _gencost(reading: Reading) -> None:
    """In MATPOWER's table, the `n` terms of a polynomial follow `model, startup, shutdown, n`, the highest first."""
    words = [use.column.heading.joined for use in reading.uses]
    if words[:1] != ["model"] or words[3:4] not in (["n"], ["ncost"]) or reading.uses[0].column.names != ["2"]:
        return
    meanings = {"2": ["price", "fixed_cost_per_h"], "3": ["quadratic", "price", "fixed_cost_per_h"]}
    for use, meaning in zip(reading.uses[4:], meanings.get(" ".join(reading.uses[3].column.names), ()), strict=False):
        use.meaning, use.doubt = meaning, ""


def _coefficients(reading: Reading) -> None:
    """Books write both a + bP + cP² and aP² + bP + c. The quadratic term is by far the smaller."""
    found = _lettered(reading) if len(reading.all("mw")) < 2 else {}
    others = [use for use in reading.all("price") if use not in found.values() and not use.doubt]
    if not found or others:
        return
    if found["b"].meaning == "quadratic":  # Its unit says so.
        for use in found.values():
            use.meaning = "fixed_cost_per_h" if use.column.heading.unit in ("$h", "$") else use.meaning
        return
    for use in reading.all("price"):
        use.meaning, use.doubt = UNUSED, ""
    linear = found.pop("b")
    least, *rest = sorted(found.values(), key=lambda use: (use.meaning != "quadratic", use.column.largest or 1))
    sizes = [use.column.largest for use in (least, *rest)]
    is_plain = least.meaning == "quadratic" or not any(sizes) or bool(rest) and sizes[0] < 1 and not 0 < sizes[1] <= 1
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
        elif use.assumption and reading.first("variable_cost"):
            use.doubt = f"{shown(use.column.title)} is taken as the whole cost, with no other added to it."
    for use in reading.all("fixed_cost_per_h"):
        if not use.column.heading.unit and use.column.largest > _MOST_HOURLY_COST:
            use.meaning = UNUSED  # It is for a year.


def doubt_missing_fuel(reading: Reading, readings: list[Reading]) -> None:
    """Operation and maintenance alone is no marginal cost for a unit that burns fuel."""
    use = reading.first("variable_cost")
    sources = [reading, *(other for other in readings if other.kind in ("costs", "offers", "series", "long_series"))]
    if not use or any(other.first("price", "fuel_price") for other in sources):
        return
    is_upkeep = re.search(r"^v?om|om$|om(cost|price)|oandm|additional|nonfuel", use.column.heading.joined)
    fuels = reading.names("fuel", "technology") or [""]
    if (is_upkeep or reading.first("efficiency", "heat_rate")) and not all(
        technology(fuel) in FREE_FUEL for fuel in fuels
    ):
        use.doubt = f"No column gives the cost of fuel, so {shown(use.column.title)} is taken as the whole cost."


def name_buses_as_used(buses: Reading, readings: list[Reading]) -> None:
    """A bus may have a number and a name. Its id is the one that the other tables use."""
    used = {name for reading in readings for name in reading.bus_names()}
    best = max(
        buses.all("id") + buses.all("label", UNUSED), key=lambda use: len(used & set(use.column.names)), default=None
    )
    if best and best.meaning != "id" and 2 * len(used & set(best.column.names)) > len(used):
        for use in buses.all("id", "label"):
            use.meaning = "label" if use.meaning == "id" else UNUSED
        best.meaning = "id"


def find_bus(reading: Reading, readings: list[Reading]) -> None:
    """Whatever its heading, the column of buses is the one that holds the ends of the lines."""
    ends = {bare_name(name, "bus") for other in readings if other.kind == "lines" for name in other.bus_names()}

    def is_of_ends(use: Use) -> bool:
        names = use.column.names[:SAMPLE_ROWS]
        return use.column.is_full and 4 * sum(bare_name(name, "bus") in ends for name in names) > 3 * len(names)

    if not ends or any(map(is_of_ends, reading.all("bus"))):
        return
    spare = reading.all(UNUSED) + (reading.all("id") if reading.kind == "loads" and not reading.first("bus") else [])
    found = max(filter(is_of_ends, spare), key=lambda use: len(use.column.names), default=None)
    if found and (found.column.content == "text" or not reading.first("bus")):
        for use in reading.all("bus"):
            use.meaning = UNUSED
        found.meaning = "bus"
        if found.column.content != "text":
            found.doubt = f"{shown(found.column.title)} is taken as the bus, since it holds the ends of lines."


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


def _demand(reading: Reading) -> None:
    for use in reading.all("demand"):
        places = reading.first("bus")
        pairs = set(zip(places.column.cells if places else repeat(None), use.column.cells, strict=False))
        buses = [bus for bus, mw in pairs if not is_missing(mw) and mw not in (0, "0")]
        if len(set(buses)) < len(buses):
            use.doubt = f"The rows of {shown(use.column.title)} are added up as demand, in one period."


def _impedance(reading: Reading) -> None:
    for use in reading.all("id"):
        if 2 * len(use.column.names) <= len(use.column.cells):  # It tells only parallel circuits apart.
            use.meaning = UNUSED
    for use in reading.all("susceptance") if reading.first("reactance") else ():
        use.meaning, use.doubt = UNUSED, ""  # Beside a reactance, it is the line's charging.
    if not any(use.column.heading.unit == "ohmkm" for use in reading.all("reactance", "resistance")):
        for use in reading.all("length"):
            use.meaning, use.doubt = UNUSED, ""
    for use in reading.all("limit_mw"):
        if set(use.column.names) == {"0"} and not fit(use.column.heading, "ratea"):
            use.meaning, use.doubt = UNUSED, f"{shown(use.column.title)} is 0 throughout, which is taken as no limit."
    spare = [use for use in reading.all(UNUSED) if use.column.content == "numbers" and use.column.largest]
    if spare and not reading.first("reactance", "susceptance", "kind"):
        spare[0].doubt = "No column is plainly a reactance. Without one, the market chooses each flow, as on HVDC."
    spare = [use for use in spare if not fit(use.column.heading, "b|g|(line)?charging|length|distance|ratio|tap")]
    if spare and not reading.first("limit_mw"):
        spare[-1].doubt += " No column is plainly a limit in MW. Without one, a line carries any flow."
        spare[-1].doubt = spare[-1].doubt.strip()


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


def _cases(reading: Reading) -> None:
    """A list may give the same parts again for each year or scenario."""
    names = reading.first("id")
    if not names or reading.kind not in ("units", "loads"):
        return
    for use in reading.all(UNUSED):
        if len(use.column.names) > 1 and fit(use.column.heading, "day|week|month|year|season|scenario|case"):
            pairs = set(zip(names.column.cells, use.column.cells, strict=True))
            if len(pairs) == len(names.column.names) * len(use.column.names):
                title = shown(use.column.title)
                use.doubt = f"Each name comes once for each {title}, and all are added up. Keep the rows of one."
