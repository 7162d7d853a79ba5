"""Work out what a table is, from what its columns could mean and what it is called."""

import re

from simlab.files.tables.glossary import english_words
from simlab.files.tables.match import MOST_COLUMNS, match_columns
from simlab.files.tables.meanings import BUYER, COSTS, DEMAND, EXACT, MEANINGS, SELLER, UNUSED, fit
from simlab.files.tables.reading import Reading
from simlab.files.tables.table import Column, Table
from simlab.files.tables.times import are_periods, holds_times
from simlab.files.tables.units import is_unit

_HINTS = {
    "storage": r"storages?|batter(y|ies)|stores?|ess|esr",
    "loads": r"loads?|demands?|consumers?|buyers?|customers?|bids?",
    "units": r"gen|gens|generators?|generation|units?|plants?|supply|offers?|producers?|sellers?|suppliers?",
    "lines": r"lines?|branch(es)?|interconnectors?|transmission|ntc|atc",
    "buses": r"bus|buses|busses|nodes?|zones?",
    "costs": r"fuels?|costs?|prices?|gencost",
}
_BUYING = rf"{BUYER}|{DEMAND}|(marginal)?(utility|benefit)|willingnesstopay|wtp|voll"
_BIDDING = rf"{_BUYING}|bid(price)?|bd|ud"


def hinted(table: Table) -> str:
    """The kind that the table's title, or else its sheet's or file's name, suggests."""
    for text in table.hint.split("\n"):
        words = english_words(re.sub(r"\d", " ", text))
        kinds = [kind for kind, pattern in _HINTS.items() if any(re.fullmatch(pattern, word) for word in words)]
        if kinds:
            return "" if {"loads", "units"} <= set(kinds) else kinds[0]
    return ""


def guess_kind(table: Table) -> str:
    if all(column.content == "empty" for column in table.columns) or "mvar" in english_words(table.hint):
        return UNUSED
    if is_bare_list(table):
        return "units"
    hint = hinted(table)
    lines, offers, loads = (match_columns(table, kind) for kind in ("lines", "offers", "loads"))
    if _is_lines(lines):
        return "lines"
    if (
        hint == "lines"
        and lines.first("id", "ends", "reactance", "limit_mw")
        and not offers.first("time", "bus", *COSTS)
    ):
        return "lines"
    if offers.first("side") and offers.first("mw", "price"):
        return "offers"
    has_size, has_cost = bool(offers.first("mw")), bool(offers.first(*COSTS) or loads.first("price"))
    has_bids = any(fit(use.column.heading, _BIDDING) for use in loads.all("price"))
    if has_bids and loads.first("mw") and hint == "loads":
        return "loads"
    if series := _series_kind(table, offers, has_blocks=bool(has_cost and (has_size or loads.first("mw")))):
        return series
    if _is_storage(table, hint, has_cost):
        return "storage"
    if has_size and has_cost and hint != "loads" and _has_units_and_demand(table, loads):
        return "units"
    if hint == "buses" and not has_cost and match_columns(table, "buses").first("id"):
        return "buses"
    name = offers.first("id")
    is_seller = bool(
        name and fit(name.column.heading, SELLER) or offers.first("fuel_price", "heat_rate", "startup_cost")
    )
    if _is_loads(loads, hint, is_seller, has_size):
        return "loads" if loads.first("id", "bus", "price") or len(table.row_numbers) == 1 else "series"
    if has_size and (has_cost or is_seller or hint == "units" or offers.first("fuel", "technology", "min_mw")):
        is_timed = len(offers.names("time")) > 1 and (not name or len(name.column.names) < len(table.row_numbers))
        return "offers" if is_timed else "units"
    if has_size:
        return "units" if offers.first("id", "bus") else UNUSED
    if offers.first("carbon_price") and len(table.row_numbers) == 1:
        return "costs"
    if offers.first(*COSTS, "efficiency", "heat_rate", "startup_cost", "emissions_t_per_mwh") and (
        offers.first("id", "fuel", "technology") or hint == "costs"
    ):
        return "costs"
    if len(offers.names("bus")) > 1 and not name:
        return "buses"
    if hint == "loads" and all(column.content != "text" for column in table.columns):
        return "series"
    return "units" if hint == "units" and name else UNUSED


def is_bare_list(table: Table) -> bool:
    """A name and two numbers with no headings, as cells are often copied."""
    texts = [column.content == "text" for column in table.columns]
    return texts == [True, False, False] and all(column.is_untitled for column in table.columns)


def _is_lines(lines: Reading) -> bool:
    """In a time series, `From` and `To` are times, and `FRA` and `FIN` are countries."""
    if route := lines.first("ends"):
        return bool(lines.first("reactance", "susceptance") or fit(route.column.heading, _HINTS["lines"]))
    ends = lines.all("from", "to")
    if len(ends) < 2 or any(holds_times(end.column) for end in ends):
        return False
    is_timed = any(is_time(use.column, lines.table) and not use.column.is_untitled for use in lines.all(UNUSED))
    return not is_timed or ends[0].column.content == "text" or bool(lines.first("reactance", "limit_mw"))


def _has_units_and_demand(table: Table, loads: Reading) -> bool:
    """Whether a row gives both the plant and the demand of a bus."""
    units, price = match_columns(table, "units"), loads.first("price")
    size = units.first("mw")
    if not size or not units.first("demand") or price and fit(price.column.heading, _BIDDING):
        return False
    return not re.search(r"demand|load|^pd", size.column.heading.joined)


def _is_storage(table: Table, hint: str, has_cost: bool) -> bool:
    storage = match_columns(table, "storage")
    if hint == "storage" and storage.first("mw", "mwh"):
        return True
    energy = storage.first("mwh", "duration")
    is_energy = energy and (energy.column.heading.unit or not fit(energy.column.heading, "capacity|size"))
    is_stored = storage.first("charge_efficiency", "discharge_efficiency", "initial_mwh")
    return bool(
        energy and storage.first("mw") and (is_stored or is_energy and not has_cost and hint not in ("units", "loads"))
    )


def _is_loads(loads: Reading, hint: str, is_seller: bool, has_size: bool) -> bool:
    if not loads.first("mw", "fixed_mw", "share"):
        return hint == "loads" and bool(loads.first("id") and loads.first("bus"))
    names = loads.names("id")
    are_buyers = bool(names) and all(re.fullmatch(rf"(?i)(d|{BUYER})[ _]?\d+", name) for name in names)
    if (hint == "loads" or are_buyers and hint != "units") and not is_seller:
        return True
    says_so = any(fit(use.column.heading, _BUYING) for use in loads.all("id", "mw", "fixed_mw", "share", "price"))
    return says_so and not (has_size and (is_seller or hint == "units"))


def prices_listed_units(reading: Reading, others: list[Reading]) -> bool:
    """Whether a table that looks like one of units gives the offers of those in another, which has no costs."""
    names = set(reading.names("id"))
    lists = (other for other in others if other.kind == "units" and not other.first(*COSTS))
    is_priced = reading.kind == "units" and bool(names and reading.first("price"))
    return is_priced and any(names <= set(other.names("id")) for other in lists)


def _series_kind(table: Table, offers: Reading, *, has_blocks: bool) -> str:
    columns, rows = table.columns[:MOST_COLUMNS], len(table.row_numbers)
    times = [column for column in columns if is_time(column, table)]
    if not times:
        return ""
    repeats = len(set(zip(*(column.cells for column in times), strict=True))) < rows
    if has_blocks and (offers.first("id", "fuel", "technology") or repeats):
        return ""
    labels = [column for column in columns if column not in times and is_label(column)]
    is_dated_list = labels and len(labels[0].names) == rows > 1
    if is_dated_list and not fit(times[0].heading, "hour|period|time|timestamp|t"):
        return ""
    is_named = any(fit(column.heading, MEANINGS["long_series"]["id"].pattern) for column in labels)
    return "long_series" if labels and (repeats or is_named) else "series"


def is_label(column: Column) -> bool:
    """Whether a column of a time series says whom each row is about."""
    if column.content == "text":
        return True
    is_named = fit(column.heading, MEANINGS["long_series"]["id"].pattern) == EXACT and not column.heading.unit
    return is_named and column.content != "empty" and not fit(column.heading, DEMAND)


def is_time(column: Column, table: Table) -> bool:
    """Of a time series. A first column without a heading is one if it counts the rows and no other names them."""
    if fit(column.heading, MEANINGS["series"]["time"].pattern) == EXACT or holds_times(column):
        return column.content != "empty" and (not is_unit(column.heading.unit) or column.heading.unit in ("h", "min"))
    if column is not table.columns[0] or not column.is_untitled:
        return False
    if column.content != "counting":
        return column.is_full and are_periods(column.names)
    sizes = MEANINGS["units"]["mw"].pattern
    return not any(other.content == "text" or fit(other.heading, sizes) for other in table.columns[1:MOST_COLUMNS])
