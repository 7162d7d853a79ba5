"""Work out what a table is and what each of its columns means, and say what is in doubt."""

import re

from simlab.case.values import shown
from simlab.files.tables.headings import Heading, words_of
from simlab.files.tables.meanings import BUYER, DEMAND, EXACT, MEANINGS, NEAR, SELLER, UNUSED, Meaning, fit
from simlab.files.tables.reading import Reading, Use
from simlab.files.tables.table import Column, Table, text_of
from simlab.files.tables.times import holds_times
from simlab.files.tables.units import is_unit, unit_named
from simlab.files.tables.words import is_on, sells, technology
from simlab.text import listing

MOST_COLUMNS = 300
"""Only a time series has more that mean anything."""
COSTS = ("price", "fuel_price", "variable_cost", "quadratic", "typical_cost")
_HINTS = {
    "storage": r"storages?|batter(y|ies)|stores?|speicher|ess",
    "loads": r"loads?|demands?|consumers?|buyers?|customers?|bids?|nachfrage",
    "units": r"gen|gens|generators?|generation|units?|plants?|supply|offers?|producers?|sellers?|suppliers?",
    "buses": r"bus|buses|busses|nodes?|zones?",
    "costs": r"fuels?|costs?|prices?",
}
_BY_UNIT = {"mw": ("mw", "kw", "gw", "mwh", "kwh"), "price": ("$mwh", "$kwh", "ckwh"), "limit_mw": ("mw", "gw")}
_BY_UNIT |= {"heat_rate": ("btukwh", "mmbtumwh", "gjmwh", "kjkwh"), "fuel_price": ("$mmbtu", "$gj", "$mwhth")}
_BY_UNIT |= {"mwh": ("mwh", "kwh", "gwh"), "quadratic": ("$mw2h", "$mwh2", "$mw2"), "share": ("%",)}
_BY_UNIT |= {"demand": ("mw",), "voltage": ("kv",)}
_BLOCK_WORDS = r"\d+|block|band|step|segment|tranche|tier"
_BUYING = r"(marginal)?(utility|benefit)|willingnesstopay|wtp|voll"


def hinted(table: Table) -> str:
    """The kind that the table's title, or else its sheet's or file's name, suggests."""
    for text in table.hint.split("\n"):
        words = words_of(re.sub(r"\d", " ", text))
        kinds = [kind for kind, pattern in _HINTS.items() if any(re.fullmatch(pattern, word) for word in words)]
        if kinds:
            return "" if {"loads", "units"} <= set(kinds) else kinds[0]
    return ""


def guess_kind(table: Table) -> str:
    if not table.row_numbers or not any(column.content != "empty" for column in table.columns):
        return UNUSED
    hint = hinted(table)
    as_a = {kind: Reading(table, kind, match_columns(table, kind)) for kind in ("lines", "offers", "loads", "storage")}
    offers, loads, storage = as_a["offers"], as_a["loads"], as_a["storage"]
    ends = [as_a["lines"].first(end) for end in ("from", "to")]
    if all(end and not holds_times(end.column) for end in ends):
        return "lines"
    if offers.first("side") and offers.first("mw", "price"):
        return "offers"
    name, size, cost = offers.first("id"), offers.first("mw"), offers.first(*COSTS) or loads.first("price")
    if series := _series_kind(table, offers, bool(size and cost)):
        return series
    has_energy = storage.first("mwh", "duration") and storage.first("mw")
    is_stored = storage.first("charge_efficiency", "discharge_efficiency", "initial_mwh")
    if hint == "storage" and storage.first("mw", "mwh") or has_energy and (is_stored or not cost and hint != "units"):
        return "storage"
    if hint == "buses" and not cost and Reading(table, "buses", match_columns(table, "buses")).first("id"):
        return "buses"
    is_seller = name and fit(name.column.heading, SELLER) or offers.first("fuel_price", "heat_rate", "startup_cost")
    demand = loads.first("mw", "fixed_mw", "share")
    says_so = any(fit(use.column.heading, f"{BUYER}|{DEMAND}|{_BUYING}") for use in loads.uses if use.meaning != UNUSED)
    if demand and (hint == "loads" and not is_seller or says_so and not (size and (is_seller or hint == "units"))):
        return "loads" if loads.first("id", "bus", "price") or len(table.row_numbers) == 1 else "series"
    if size and (cost or is_seller or hint == "units" or offers.first("fuel", "technology", "min_mw")):
        return "offers" if offers.first("time") else "units"
    if not size and offers.first("id", "fuel", "technology") and offers.first(*COSTS, "efficiency", "startup_cost"):
        return "costs"
    if not size and offers.first("bus") and not name:
        return "buses"
    if size and offers.first("id", "bus"):
        return "units"
    return "series" if hint == "loads" and all(column.content != "text" for column in table.columns) else UNUSED


def prices_listed_units(reading: Reading, others: list[Reading]) -> bool:
    """Whether a table that looks like one of units gives the offers of those in another, which has no costs."""
    names = set(reading.names("id"))
    lists = (other for other in others if other.kind == "units" and not other.first(*COSTS))
    is_priced = reading.kind == "units" and bool(names and reading.first("price"))
    return is_priced and any(names <= set(other.names("id")) for other in lists)


def _series_kind(table: Table, offers: Reading, has_blocks: bool) -> str:
    times = [column for column in table.columns[:MOST_COLUMNS] if is_time(column, table)]
    if not times:
        return ""
    rows = len(table.row_numbers)
    pattern = MEANINGS["long_series"]["id"].pattern
    labels = [c for c in table.columns[:MOST_COLUMNS] if c not in times and c.content != "empty"]
    labels = [c for c in labels if c.content == "text" or fit(c.heading, pattern) and not fit(c.heading, DEMAND)]
    repeats = len(set(zip(*(column.cells for column in times), strict=True))) < rows
    if has_blocks and (offers.first("id", "fuel", "technology") or repeats):
        return ""
    if (
        labels
        and rows > 1
        and len(labels[0].names) == rows
        and not fit(times[0].heading, MEANINGS["offers"]["time"].pattern)
    ):
        return ""  # A list of things, each with a year or a date.
    return (
        "long_series" if any(len(c.names) < rows and (repeats or fit(c.heading, pattern)) for c in labels) else "series"
    )


def is_time(column: Column, table: Table) -> bool:
    """Of a time series. A first column without a heading is one if it counts the rows and no other names them."""
    if fit(column.heading, MEANINGS["series"]["time"].pattern) == EXACT or holds_times(column):
        return column.content != "empty" and (not is_unit(column.heading.unit) or column.heading.unit in ("h", "min"))
    if column is not table.columns[0] or not column.is_untitled or column.content != "counting":
        return False
    sizes = MEANINGS["units"]["mw"].pattern
    return not any(other.content == "text" or fit(other.heading, sizes) for other in table.columns[1:MOST_COLUMNS])


def _score(column: Column, key: str, meaning: Meaning) -> float:
    """How well a column fits a meaning, by its heading, its unit and what it holds. 0 is not at all."""
    heading, content = column.heading, column.content
    score: float = fit(heading, meaning.pattern)
    if key in ("mw", "price") and not score:
        score = fit(_without_block_number(heading), meaning.pattern) and NEAR
    if heading.unit in _BY_UNIT.get(key, ()) and not score:
        is_bare = not _without_block_number(heading).words
        score = EXACT - 0.5 if is_bare else 0.4 * (key not in ("mwh", "share", "demand") and content != "text")
    if key == "side" and column.sample and content == "text":
        are_sides = [sells(text_of(cell)) is not None for cell in column.sample]
        is_named = score and "type" not in "".join(heading.words)
        is_plain = all(are_sides) and len(column.names) <= 4 and (score or len(column.names) < len(column.cells))
        return 3 if is_named or score and 2 * sum(are_sides) > len(are_sides) else 1.9 * bool(is_plain)
    if not score or content == "empty" and key not in ("mw", "price", "id"):
        return 0
    if meaning.type == "number":
        if is_unit(heading.unit) and meaning.quantity and not unit_named(meaning.quantity, heading.unit):
            return 0
        if content == "text":
            return 0.3 * (score > NEAR and key in ("mw", "price", "min_mw", "limit_mw", "reactance"))
        return score - 0.2 * (content == "counting") + 0.1 * bool(heading.unit)
    if is_unit(heading.unit) and meaning.type != "time" or key in ("technology", "fuel", "side") and content != "text":
        return 0
    if key == "kind" and not all(re.search(r"(?i)ac|dc", text_of(cell)) for cell in column.sample):
        return 0
    if meaning.type == "flag" and content == "numbers" and column.largest > 1:
        return 0
    return score - 0.3 * (content == "numbers" and key in ("id", "owner"))


def _without_block_number(heading: Heading) -> Heading:
    words = re.findall(r"\d+|\D+", " ".join(heading.words).replace(" ", "0"))
    return heading._replace(words=tuple(word for word in words if not re.fullmatch(_BLOCK_WORDS, word)))


def match_columns(table: Table, kind: str) -> list[Use]:
    """Each meaning goes to the column that fits it best. A tie that could change the market is a doubt."""
    uses = [Use(column) for column in table.columns]
    meanings = MEANINGS[kind]
    scores = {
        (use, key): score
        for use in uses[:MOST_COLUMNS]
        for key, meaning in meanings.items()
        if (score := _score(use.column, key, meaning))
    }
    taken: dict[str, Use] = {}
    for use, key in sorted(scores, key=lambda pair: -scores[pair] - _preference(*pair)):
        if use.meaning != UNUSED:
            continue
        if key not in taken or key == "time":
            use.meaning, taken[key] = key, use
            if scores[use, key] == 0.4:
                use.assumption = f'{shown(use.column.title)} as "{meanings[key].label}"'
    for key, chosen in taken.items():
        rivals = [
            use for use in uses if use.meaning == UNUSED and scores.get((use, key), -1) > scores[chosen, key] - 0.5
        ]
        rivals = [use for use in rivals if use.column.cells != chosen.column.cells and use.column.content != "empty"]
        if rivals and meanings[key].type == "number":
            titles = listing(shown(use.column.title) for use in (chosen, *rivals))
            chosen.doubt = f'{titles} could each be "{meanings[key].label}". The first is taken.'
    if "owner" in taken and "id" not in taken and ("side" in taken or not taken.keys() & {"fuel", "technology"}):
        taken["owner"].meaning = "id"
    if kind in ("units", "offers", "loads"):
        _pair_blocks(uses, scores)
    if kind == "lines" and not {"from", "to"} <= taken.keys():
        _numbered_ends(uses)
    return uses


def _preference(use: Use, key: str) -> float:
    """Among columns that fit equally: names that tell rows apart, and a bus before the zone that it is in."""
    column, words = use.column, "".join(use.column.heading.words)
    if key == "id":
        is_firm = fit(column.heading, MEANINGS["units"]["owner"].pattern)
        is_complete = column.cells.count(None) == 0
        return 0.05 * (column.content == "text") + 0.03 * is_complete + 0.01 * ("name" in words) - 1.15 * bool(is_firm)
    if key == "bus":
        return 1.1 * bool(re.search("bus|node", words)) - 1.1 * (words in ("country", "state"))
    return 0


def _pair_blocks(uses: list[Use], scores: dict[tuple[Use, str], float]) -> None:
    """`MW 1, Price 1, MW 2, Price 2` are the blocks of one row."""
    numbered = {
        key: [use for use in uses if (use, key) in scores and re.search(r"(?<!\d)\d\d?(?!\d)", use.column.title)]
        for key in ("mw", "price")
    }
    if len(numbered["mw"]) == len(numbered["price"]) > 1 and not set(numbered["mw"]) & set(numbered["price"]):
        for use in uses:
            key = next((key for key, paired in numbered.items() if use in paired), UNUSED)
            if key != UNUSED or use.meaning in numbered:
                use.meaning, use.doubt, use.assumption = key, "", ""


def _numbered_ends(uses: list[Use]) -> None:
    """`Bus 1, Bus 2`, or `bus0, bus1`."""
    ends = [use for use in uses if re.fullmatch(r"(bus|node|zone|area|region)\d?", "".join(use.column.heading.words))]
    if len(ends) == 2:
        ends[0].meaning, ends[1].meaning = "from", "to"


def guess_columns(table: Table, kind: str, has_lines: bool) -> Reading:
    reading = Reading(table, kind, match_columns(table, kind))
    spare = reading.all(UNUSED)
    if kind in ("units", "offers", "costs"):
        _coefficients(reading)
        _fuel_by_content(reading)
    if kind == "costs" and not reading.first("fuel_price"):
        for use in reading.all("price"):
            is_by_fuel = reading.first("fuel") and not reading.first("id", "technology")
            use.meaning = "fuel_price" if is_by_fuel and fit(use.column.heading, "price|cost") else "price"
    if not reading.first("id") and kind != "lines":
        labels = [use for use in spare if use.column.content == "text" and use.meaning == UNUSED]
        if labels and (labels[0] is reading.uses[0] or not reading.first("fuel", "technology", "bus")):
            labels[0].meaning = "id"
    if (bus := reading.first("bus")) and not has_lines and fit(bus.column.heading, "country|state"):
        bus.meaning = UNUSED
    if kind == "buses" and not reading.first("label"):
        for use in [use for use in spare if fit(use.column.heading, "(bus)?name") and use.meaning == UNUSED][:1]:
            use.meaning = "label"
    if kind == "lines" and reading.first("reactance"):
        for use in reading.all("susceptance"):  # Beside a reactance, it is the line's charging.
            use.meaning, use.doubt = UNUSED, ""
    _doubt_contents(reading)
    return reading


def _coefficients(reading: Reading) -> None:
    """Books write both a + bP + cP² and aP² + bP + c. The quadratic term is by far the smaller."""
    letters = {"a": "a", "b": "b", "c": "c", "alpha": "a", "beta": "b", "gamma": "c", "α": "a", "β": "b", "γ": "c"}
    found = {}
    for use in reading.uses:
        word = re.sub(r"^(cost|coeff?(icient)?)+|(cost|coeff?(icient)?|i)$", "", "".join(use.column.heading.words))
        if word in letters and use.column.content in ("numbers", "counting"):
            found[letters[word]] = use
    if "b" not in found or len(found) < 2:
        return
    linear = found.pop("b")
    ordered = sorted(found.values(), key=lambda use: (use.meaning != "quadratic", use.column.largest))
    if len(ordered) == 1 and ordered[0].column.largest > linear.column.largest:
        meanings = [(linear, "price"), (ordered[0], "fixed_cost_per_h")]
    else:
        meanings = [(linear, "price"), *zip(ordered, ("quadratic", "fixed_cost_per_h"), strict=False)]
    is_plain = (
        ordered[0].meaning == "quadratic"
        or len(ordered) == 2
        and ordered[0].column.largest < 1 < ordered[1].column.largest
    )
    if any(use.meaning == "price" and use not in (linear, *ordered) for use in reading.uses):
        return
    for use, meaning in meanings:
        use.meaning, use.doubt = meaning, ""
        use.assumption = f'{shown(use.column.title)} as "{MEANINGS[reading.kind][meaning].label}"'
    if not is_plain:
        ordered[0].doubt = f"Books letter a cost curve in different orders. It takes {ordered[0].assumption}."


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


def _doubt_contents(reading: Reading) -> None:
    for use in reading.all("in_service", "out_of_service"):
        unknown = [name for name in use.column.names if is_on(name) is None and name.lower() not in ("-", "n/a", "na")]
        if unknown:
            use.meaning = UNUSED
            held = f"{shown(use.column.title)} holds {listing(map(shown, unknown), 3)}"
            use.doubt = f"{held}, which is not plainly in or out of service. It is not used."
    for use in reading.all("availability"):
        is_weather = all(technology(name) in ("wind", "solar") for name in reading.names("fuel", "technology") or [""])
        if fit(use.column.heading, "capacityfactor|cf") and not is_weather:
            title = shown(use.column.title)
            use.doubt = f"{title} may be what a unit can make, or only what it made. It is taken as its availability."
    names = reading.first("id")
    for use in reading.all("time"):
        if names and len(names.column.names) == len(use.column.cells) and len(use.column.names) > 1:
            use.doubt = f"{shown(use.column.title)} is taken as the period, but no name appears in more than one."
