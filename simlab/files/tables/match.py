"""Match a table's columns to the meanings of one kind of table, by heading, unit and content."""

import re

from simlab.case.values import shown
from simlab.files.tables.headings import Heading
from simlab.files.tables.meanings import EXACT, MEANINGS, NEAR, UNUSED, Meaning, fit
from simlab.files.tables.reading import Reading, Use
from simlab.files.tables.table import Column, Table, text_of
from simlab.files.tables.units import is_unit, unit_named
from simlab.files.tables.words import ends_of, sells, technology
from simlab.text import listing

MOST_COLUMNS = 300
"""Only a time series has more that mean anything."""
LOOSE = 0.4
"""The score of a heading that only has a telling word or unit in it."""
_TELLING_UNITS = {
    "mw": ("mw", "kw", "gw", "mwh", "kwh", "gwh"),
    "price": ("$mwh", "$kwh", "ckwh"),
    "limit_mw": ("mw", "gw"),
    "heat_rate": ("btukwh", "mmbtumwh", "gjmwh", "kjkwh"),
    "fuel_price": ("$mmbtu", "$gj", "$mwhth"),
    "quadratic": ("$mw2h", "$mwh2", "$mw2"),
}
_BARE_UNITS = _TELLING_UNITS | {"mwh": ("mwh", "kwh", "gwh"), "share": ("%",), "demand": ("mw",), "voltage": ("kv",)}
"""Units that are a whole heading, as in `name, MW, price`."""
_TELLING_WORDS = {
    "mw": {"capacity", "cap", "pmax", "quantity"},
    "price": {"marginal", "srmc", "cost", "price"},
    "limit_mw": {"capacity", "limit", "rating"},
    "reactance": {"reactance", "x"},
    "heat_rate": {"heatrate"},
}
_OTHER_THINGS = re.compile(
    r"\b(\w*tax|min\w*|fix\w*|start\w*|shut\w*|capital|capex|invest\w*|inv|reserves?|up|down|dn|factor|ramp\w*|loss\w*"
    r"|storage|reactive|co2|carbon|nox|so2|lcoe|leveli[sz]ed|ini\w*|heat|annual|curve|credit|no load|build|capped"
    r"|emergency)\b"
)
_VAGUE_SIZES = "p|q|power|output|energy|supply|size|amount|mw"
"""These give way to a column that says capacity or maximum."""
_BLOCK_WORDS = r"\d+|block|band|step|segment|tranche|tier"


def match_columns(table: Table, kind: str) -> Reading:
    """Each meaning goes to the column that fits it best. A tie that could change the market is a doubt."""
    uses, meanings = [Use(column) for column in table.columns], MEANINGS[kind]
    pairs = ((use, key) for use in uses[:MOST_COLUMNS] for key in meanings)
    scores = {(use, key): score for use, key in pairs if (score := _score(use.column, key, meanings[key]))}
    taken: dict[str, Use] = {}
    for use, key in sorted(scores, key=lambda pair: -scores[pair] - _preference(*pair)):
        if use.meaning == UNUSED and (key not in taken or key == "time"):
            use.meaning, taken[key] = key, use
    for key, chosen in taken.items():
        if meanings[key].type == "number":
            near = [use for use in uses if scores.get((use, key), -1) > scores[chosen, key] - 0.5]
            _weigh(chosen, meanings[key].label, scores[chosen, key], near)
    if "owner" in taken and "id" not in taken and ("side" in taken or not taken.keys() & {"fuel", "technology"}):
        taken["owner"].meaning = "id"
    if kind in ("units", "offers", "loads"):
        _pair_blocks(uses, scores)
    if kind == "lines" and not {"from", "to"} <= taken.keys():
        _numbered_ends(uses)
        _ends_in_names(uses)
    return Reading(table, kind, uses)


def _weigh(chosen: Use, label: str, score: float, near: list[Use]) -> None:
    rivals = [use for use in near if use.meaning == UNUSED and use.column.content == chosen.column.content]
    rivals = [use for use in rivals if use.column.cells != chosen.column.cells and use.column.largest]
    title = shown(chosen.column.title)
    if rivals:
        titles = listing(shown(use.column.title) for use in (chosen, *rivals))
        chosen.doubt = f'{titles} could each be "{label}". The first is taken.'
    elif score == LOOSE and chosen.column.heading.unit not in ("", "$", "mwh", "gwh"):  # Those may be a year's.
        chosen.assumption = f'{title} as "{label}"'
    elif score == LOOSE:
        chosen.doubt = f'{title} is taken as "{label}".'


def _score(column: Column, key: str, meaning: Meaning) -> float:
    """How well a column fits a meaning. 0 is not at all."""
    if key == "side":
        return _side_score(column, meaning)
    if column.content == "empty" and key not in ("mw", "price", "id"):
        return 0
    return _number_score(column, key, meaning) if meaning.type == "number" else _text_score(column, key, meaning)


def _side_score(column: Column, meaning: Meaning) -> float:
    is_headed = fit(column.heading, meaning.pattern)
    if is_headed and not fit(column.heading, "(order|bid)?type|role|direction"):
        return EXACT + 1
    sides = sum(sells(text_of(cell)) is not None for cell in column.sample) if column.content == "text" else 0
    if is_headed and 2 * sides > len(column.sample):
        return EXACT + 1
    is_all_sides = 0 < sides == len(column.sample) and 0 < len(column.names) < min(5, len(column.cells))
    is_lettered = all(len(name) == 1 for name in column.names)  # B and S may as well be buses.
    return EXACT + 0.5 if is_all_sides and not is_lettered and not fit(column.heading, "name|id") else 0


def _number_score(column: Column, key: str, meaning: Meaning) -> float:
    heading = column.heading
    if is_unit(heading.unit) and meaning.quantity and not unit_named(meaning.quantity, heading.unit):
        return 0
    score: float = fit(heading, meaning.pattern)
    unnumbered = _without_block_number(heading)
    if not score and key in ("mw", "price") and fit(unnumbered, meaning.pattern):
        score = NEAR
    if not score and not unnumbered.words and heading.unit in _BARE_UNITS.get(key, ()):
        score = EXACT - 0.5
    if column.content == "text":  # So that a column of misprints is refused by row, and not passed over.
        return 0.3 * (score > NEAR and key in ("mw", "price", "min_mw", "limit_mw", "reactance"))
    if not score:
        is_telling = heading.unit in _TELLING_UNITS.get(key, ()) or _TELLING_WORDS.get(key, set()) & set(heading.words)
        is_other = key in ("mw", "price", "limit_mw") and _OTHER_THINGS.search(" ".join(heading.words))
        return LOOSE if is_telling and not is_other and column.content != "empty" else 0
    if key == "mw" and heading.words and fit(unnumbered, _VAGUE_SIZES) == EXACT:
        score -= 0.55
    if key == "mw" and heading.unit.endswith("wh"):  # Beside a capacity, it is what a plant made in a year.
        score -= 0.7
    if key == "demand" and column.content == "counting" and not heading.unit:  # The loads are numbered.
        return 0
    return score - 0.2 * (column.content == "counting" or not column.largest) + 0.1 * bool(heading.unit)


def _text_score(column: Column, key: str, meaning: Meaning) -> float:
    score = fit(column.heading, meaning.pattern)
    if not score or is_unit(column.heading.unit) and meaning.type != "time":
        return 0
    if key in ("technology", "fuel"):
        return score * (column.content == "text")
    if key == "ends" and not all(ends_of(name) for name in column.names):
        return 0
    if key == "kind" and not all(re.search(r"(?i)ac|dc", text_of(cell)) for cell in column.sample):
        return 0
    is_amount = column.content == "numbers" and (column.largest > 1 or fit(column.heading, "availability"))
    if meaning.type == "flag" and is_amount:
        return 0
    return score - 0.3 * (column.content == "numbers" and key in ("id", "owner"))


def _without_block_number(heading: Heading) -> Heading:
    words = (part for word in heading.words for part in re.findall(r"\d+|\D+", word))
    return heading._replace(words=tuple(word for word in words if not re.fullmatch(_BLOCK_WORDS, word)))


def _preference(use: Use, key: str) -> float:
    """Among columns that fit: a name before its firm, a bus before its zone, and fuels that SimLab knows."""
    column, words = use.column, use.column.heading.joined
    if key == "id":
        if fit(column.heading, MEANINGS["units"]["owner"].pattern):
            return -1.15
        return 0.05 * (column.content == "text") + 0.03 * column.is_full + 0.01 * ("name" in words)
    if key == "bus":
        return (
            1.1 * bool(re.search("bus|node", words)) * column.is_full
            + 0.03 * column.is_full
            - 1.1 * (words in ("country", "state"))
        )
    if key in ("fuel", "technology"):
        known = sum(technology(text_of(cell)) is not None for cell in column.sample)
        return 1.2 * known / len(column.sample) - 1.2
    return 0


def _pair_blocks(uses: list[Use], scores: dict[tuple[Use, str], float]) -> None:
    """`MW 1, Price 1, MW 2, Price 2` are the blocks of one row."""
    numbered = {use: found[0] for use in uses if (found := re.search(r"(?<!\d)\d\d?(?!\d)", use.column.title))}
    sizes, prices = ([use for use in numbered if (use, key) in scores] for key in ("mw", "price"))
    is_a_run = all(len({numbered[use] for use in side}) == len(side) for side in (sizes, prices))  # CO2, SO2 are not.
    in_step = [int(numbered[use]) for use in sizes] == [int(numbered[use]) for use in prices]
    is_alike = len({_without_block_number(use.column.heading).words for use in sizes}) == 1
    if len(sizes) == len(prices) > 1 and not set(sizes) & set(prices) and is_a_run and (in_step or is_alike):
        for use in uses:
            key = "mw" if use in sizes else "price" if use in prices else UNUSED
            if key != UNUSED or use.meaning in ("mw", "price"):
                use.meaning, use.doubt, use.assumption = key, "", ""


def _numbered_ends(uses: list[Use]) -> None:
    """`Bus 1, Bus 2`, `bus0, bus1`, or `Node` twice."""
    for word in ("bus", "node", "zone", "area", "region", "n", "b"):
        ends = [use for use in uses if re.fullmatch(rf"{word}\d?", use.column.heading.joined)]
        if len(ends) == 2:
            for use in uses:
                use.meaning = UNUSED if use.meaning in ("from", "to") else use.meaning
            ends[0].meaning, ends[1].meaning = "from", "to"
            return


def _ends_in_names(uses: list[Use]) -> None:
    if not any(use.meaning in ("from", "to", "ends") for use in uses):
        for use in uses:
            if use.meaning == "id" and use.column.names and all(map(ends_of, use.column.names)):
                use.meaning = "ends"
