"""Time series: whom each is about, what it says of them, and its place in the case."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from simlab import watch
from simlab.case.values import shown
from simlab.errors import CaseError
from simlab.files.cells import folded
from simlab.files.tables.draft import Draft, Part, compact
from simlab.files.tables.glossary import english_words, spaced, words_of
from simlab.files.tables.guess_kind import hinted, is_label, is_time
from simlab.files.tables.headings import Heading, read_heading
from simlab.files.tables.meanings import AVAILABILITY, DEMAND, MEANINGS, UNUSED, fit
from simlab.files.tables.reading import Reading, Use
from simlab.files.tables.table import Column, Table
from simlab.files.tables.words import FREE_FUEL, bare_name, technology
from simlab.text import listing

_ASPECT = re.compile(
    rf"{DEMAND}|{AVAILABILITY}|capacity|profile|factor|shape|multiplier|forecast|output|generation|production|power"
    r"|available|price|cost|marginal|offer|inflow|limit|max|total|system|actual|value|electricity|at|of|in|p"
)
_POWER_UNITS = ("mw", "gw", "kw", "mwh")
_RENEWABLE = r"\b(renewables?|res|vres?)\b"
_SAYS = {
    "price": r"\b(price|cost|mc)s?\b",
    "inflow_mw": r"\binflows?\b",
    "demand": rf"\b{DEMAND}\b",
    "availability": rf"\b({AVAILABILITY}|capacity factors?)\b",
}


class Names:
    """What the other tables name, found whatever the letter case."""

    def __init__(self, readings: list[Reading]) -> None:
        self.of: dict[str, dict[str, str]] = {kind: {} for kind in ("unit", "load", "bus", "storage", "line", "fuel")}
        kinds = {
            "units": "unit",
            "offers": "unit",
            "loads": "load",
            "buses": "bus",
            "storage": "storage",
            "lines": "line",
        }
        for reading in readings:
            if reading.kind in kinds:
                self._add(kinds[reading.kind], reading.names("id") or reading.names("technology", "fuel"))
                self._add("bus", reading.bus_names())
            if kinds.get(reading.kind) == "unit":
                fuels = reading.names("technology", "fuel", "typical_cost") + reading.table_technology
                self._add("fuel", [*fuels, *filter(None, map(technology, fuels or reading.names("id")))])

    def _add(self, kind: str, names: list[str]) -> None:
        bare = {bare_name(name, kind): name for name in names if kind == "bus"}
        self.of[kind] = bare | self.of[kind] | {folded(name): name for name in names}

    def find(self, text: str, *kinds: str) -> tuple[str, str] | None:
        """The kind and the name of what a heading is about."""
        rest = subject(text)
        keys = [(kind, folded(each)) for each in (text, _without_unit(text), rest) for kind in kinds]
        for kind, key in [*keys, *((kind, bare_name(rest, kind)) for kind in kinds)]:
            if key and key in self.of[kind]:
                return kind, self.of[kind][key]
        watch.current().check()
        words = words_of(text)[:12]  # A unit's name may stand among others, as in `North_big_dam_2030`.
        runs = ("".join(words[first:last]) for last in range(len(words) + 1) for first in range(last))
        inside = [run for run in runs if len(run) > 4 and run in self.of["unit"]]
        if inside and "unit" in kinds:
            return "unit", self.of["unit"][max(inside, key=len)]
        fuel = technology(rest)
        return ("fuel", fuel) if "fuel" in kinds and fuel and fuel in self.of["fuel"] else None


def _without_unit(text: str) -> str:
    unit = read_heading(text).unit_text
    stem = "".join(text.rsplit(unit, 1)) if unit else text
    return re.sub(r"\(\s*\)|\[\s*\]", "", stem).strip(" _-,:")


def subject(text: str) -> str:
    """`North` of `Demand North (MW)`."""

    def kept(word: re.Match[str]) -> str:
        return "" if all(map(_ASPECT.fullmatch, english_words(word[0]))) else word[0]

    return re.sub(r"[^\W_]+", kept, spaced(_without_unit(text))).strip(" _-,:.()[]（）")


def guess_series(table: Table, kind: str, names: Names) -> Reading:
    uses = [Use(column, "time" if is_time(column, table) else UNUSED) for column in table.columns]
    reading = Reading(table, kind, uses)
    for use in uses:
        is_hours = fit(use.column.heading, "hours") and use.column.content == "numbers" and len(use.column.cells) < 100
        if fit(use.column.heading, MEANINGS[kind]["weight"].pattern) or is_hours and kind == "series":
            use.meaning = "weight"
    for use in reading.all(UNUSED) if kind == "series" and len(table.row_numbers) > 2 else ():
        if use.column.content == "counting" and not reading.first("time"):
            use.meaning = "time"
    spare = [use for use in reading.all(UNUSED) if use.column.content != "empty"]
    labels = [use for use in spare if kind == "long_series" and is_label(use.column)]
    if labels:
        max(labels, key=lambda use: bool(names.find(use.column.names[0], *names.of))).meaning = "id"
    values = [use for use in spare if use.column.content != "text" and use not in labels]
    for use in values:
        if labels:
            use.meaning = _long_meaning(use.column, reading.names("id"), names, table)
        else:
            use.meaning = _meaning(use.column.title, use.column.heading, use.column.largest, names, table)
    if not labels:
        _settle_demands(reading, names)
        for use in reading.all(UNUSED):
            _ask_about(use, table, names)
    spare = [use for use in values if not technology(use.column.title) and not use.doubt]
    if len(values) == len(spare) == 1 and (use := spare[0]).meaning == UNUSED and use.column.largest > 1.5:
        if use.column.heading.unit in _POWER_UNITS:
            use.meaning, use.assumption = "demand", f'{shown(use.column.title)} as "Demand"'
        elif not re.search(_SAYS["price"], " ".join(use.column.heading.words)):
            use.meaning, use.doubt = "demand", f"{shown(use.column.title)} is taken as the demand."
    in_mw = [use for use in spare if use.column.heading.unit in ("mw", "gw", "kw")]
    if in_mw and all(use.meaning == UNUSED for use in values):
        for use in in_mw:
            use.meaning = "demand"
        in_mw[0].doubt = f"{listing(shown(use.column.title) for use in in_mw)} are taken as demand."
    elif values and all(use.meaning == UNUSED and not use.doubt for use in values):
        values[0].doubt = f"{shown(values[0].column.title)} names no load, bus or unit. It is not used."
    return reading


def _settle_demands(reading: Reading, names: Names) -> None:
    """Where only the table's name makes a column a demand, it may as well number the days, or be the weather."""

    def is_unnamed(column: Column) -> bool:
        says_so = column.heading.unit or re.search(_SAYS["demand"], " ".join(column.heading.words))
        return not says_so and bool(subject(column.title)) and not names.find(column.title, "load", "bus")

    counters = [use for use in reading.all("demand") if use.column.is_index and is_unnamed(use.column)]
    for use in counters if len(counters) < len(reading.all("demand")) else ():
        use.meaning = UNUSED
    if len(demands := reading.all("demand")) > 1:
        _one_system_demand(demands, names)
        unnamed = [use for use in demands if is_unnamed(use.column)]
        if unnamed and demands == reading.all("demand"):
            titles = listing(shown(use.column.title) for use in unnamed)
            unnamed[0].doubt = f"No load or bus is named {titles}. Each is taken as a demand, to be added up."


def _ask_about(use: Use, table: Table, names: Names) -> None:
    """A column that names no unit, where it matters whether it is used."""
    column, title, words = use.column, shown(use.column.title), " ".join(use.column.heading.words)
    if column.content != "numbers" or not column.largest:
        return
    says = " ".join([words, *english_words(table.hint)])
    if re.search(r"\b(scenario|sample)s?\b", words) and column.is_index:
        use.doubt = f"{title} is not used, so every row is taken as a period. Keep the rows of one scenario."
    elif "$" in column.heading.unit or re.search(rf"{_SAYS['price']}|\bfuels?\b", says):
        if names.find(column.title, "fuel"):
            use.doubt = f"{title} is not used, since a fuel has one price for all periods. Give it in a table of fuels."
    elif column.largest <= 1.5:
        if re.search(rf"{_SAYS['availability']}|{_RENEWABLE}", says) and {"wind", "solar"} & names.of["fuel"].keys():
            use.doubt = f"{title} is not used, since it names no unit or technology. Head it with one."
    elif column.heading.unit in ("", *_POWER_UNITS) and not re.search("speed|radia", says):
        is_free = technology(subject(column.title)) in FREE_FUEL or re.search(_RENEWABLE, words)
        if is_free and len(words_of(subject(column.title))) < 3:
            use.meaning, use.doubt = "available_mw", f"{title} names no unit. It is taken as one that offers at 0."


def _one_system_demand(demands: list[Use], names: Names) -> None:
    """A total beside its parts, or a forecast beside the outcome, would count the demand twice."""
    wholes = [
        use for use in demands if not subject(use.column.title) and not names.find(use.column.title, "load", "bus")
    ]
    if not wholes:
        return
    whole, parts = wholes[0], [use for use in demands if use not in wholes]
    peaks_mw = sum(use.column.largest for use in parts)
    is_their_sum = 0.98 * whole.column.largest <= peaks_mw <= 1.5 * whole.column.largest
    rivals = [use for use in parts if re.search(_SAYS["demand"], " ".join(use.column.heading.words))]
    rivals += [use for use in parts if names.find(use.column.title, "load", "bus") or use.column.heading.unit]
    for use in wholes if is_their_sum else [*wholes[1:], *parts]:
        use.meaning = UNUSED
    if not is_their_sum and (rivals or wholes[1:]):
        whole.doubt = f"Several columns could be the demand. {shown(whole.column.title)} is taken."


def _meaning(text: str, heading: Heading, largest: float, names: Names, table: Table) -> str:
    words, hint = " ".join(heading.words), " ".join(english_words(re.sub(r"\d", " ", table.hint)))
    said = next((key for key, pattern in _SAYS.items() if re.search(pattern, words)), "")
    said = said or ("price" if "$" in heading.unit else "")
    told = said or next((key for key, pattern in _SAYS.items() if re.search(pattern, hint)), "")
    told = told or ("price" if re.search(r"\bfuels?\b", hint) else "")
    if told == "inflow_mw" or not told and names.find(text, "storage"):
        return "inflow_mw" if names.find(text, "storage") else UNUSED
    if said == "demand" or told != "price" and names.find(text, "load"):
        return "demand"
    is_place = names.find(text, "bus") and told in ("", "demand")
    if names.find(text, "unit", "fuel") and not is_place:
        if told == "price":
            return "price" if names.find(text, "unit") and "fuel" not in hint + words else UNUSED
        is_power = heading.unit in _POWER_UNITS
        is_share = heading.unit in ("%", "pu") or largest <= 1.5 or told == "availability" and said and largest <= 100
        return "availability" if is_share and not is_power else "available_mw"
    if not told and not is_place and names.find(text, "line"):
        return "limit_mw"
    is_supply = technology(text) or re.search(_RENEWABLE, words)
    return "demand" if is_place or told == "demand" and not is_supply and hinted(table) == "loads" else UNUSED


def _long_meaning(column: Column, labels: list[str], names: Names, table: Table) -> str:
    texts = labels[:200]
    meanings = {
        _meaning(
            text,
            column.heading._replace(words=column.heading.words + english_words(text)),
            column.largest,
            names,
            table,
        )
        for text in texts
    }
    if subject(column.title):
        return UNUSED if meanings != {"demand"} or not fit(column.heading, DEMAND) else "demand"
    return meanings.pop() if len(meanings) == 1 else "by_name"


@dataclass
class Series:
    about: str
    meaning: str
    values: list[float]
    is_share: bool
    where: str


def read_series(reading: Reading, draft: Draft, names: Names) -> Iterator[Series]:
    table, label = reading.table, reading.first("id")
    periods = draft.periods_of_rows(reading)
    for use in reading.uses:
        if use.meaning in (UNUSED, "time", "id"):
            continue
        basis = reading.unit(use).basis
        by_name: dict[str, list[float | None]] = {}
        labels = table.texts(label.column) if label and use.meaning != "weight" else [use.column.title] * len(periods)
        for row, (name, period, value) in enumerate(zip(labels, periods, reading.values(use), strict=True)):
            if not name:
                raise CaseError("has no name. Give it one, or remove the row.", table.where(row))
            if name not in by_name:
                draft.check_room(len(by_name))
                by_name[name] = [None] * draft.periods
            if by_name[name][period] is not None and use.meaning != "weight":
                raise CaseError(f"{shown(name)} is given twice for this period. Remove one.", table.where(row))
            by_name[name][period] = value / draft.hours if value and basis == "period" else value
        for name, given in by_name.items():
            if None in given:
                where = table.where(None if label else periods.index(given.index(None)), use.column.title)
                raise CaseError(f"{shown(name)} has no value for period {given.index(None) + 1}. Fill it in.", where)
            values = [value or 0.0 for value in given]
            meaning = use.meaning
            if meaning == "by_name":
                meaning = _meaning(name, read_heading(name), max(values), names, table)
            yield Series(name, meaning, values, basis == "size", table.where(None, use.column.title))


def apply_series(series: Series, draft: Draft, names: Names) -> None:
    if series.meaning == "weight":
        draft.top["period_weights"] = compact([hours / draft.hours for hours in series.values])
    elif series.meaning == "demand":
        _apply_demand(series, draft, names)
    elif series.meaning in ("inflow_mw", "limit_mw"):
        kind = "storage" if series.meaning == "inflow_mw" else "line"
        found = names.find(series.about, kind)
        if not found or found[1] not in draft.parts[kind]:
            raise CaseError(f"no {kind} is named {shown(series.about)}. Rename one of the two.", series.where)
        draft.parts[kind][found[1]][series.meaning] = compact(series.values)
    elif series.meaning == UNUSED:
        draft.note("The import left out the series for {}, since nothing has such a name.", series.about)
    else:
        _apply_to_units(series, draft, names)


def _apply_demand(series: Series, draft: Draft, names: Names) -> None:
    kind, name = names.find(series.about, "load", "bus") or ("", subject(series.about))
    loads = draft.parts["load"]
    # Bids stand beside a demand in MW, unless they are given as shares of it.
    sharing = [load for key, load in loads.items() if series.is_share or key in draft.shares or not load.get("bids")]
    if kind == "load" and name in loads:
        targets = [loads[name]]
    elif kind == "bus":
        targets = [load for load in sharing if load["bus"] == name]
        targets = targets or [draft.add("load", name, {"bus": name})]
    elif name and len(draft.parts["line"]) and re.match("bus|node|zone|area|region", folded(name)):
        raise CaseError(f"no bus is named {shown(name)}. Rename the column, or add the bus.", series.where)
    elif sharing and not name:
        targets = sharing
    else:
        targets = [draft.add("load", name or "Demand", {"bus": None})]
    draft.share_demand(targets, series.values, series.is_share, series.where)


def _apply_to_units(series: Series, draft: Draft, names: Names) -> None:
    kind, name = names.find(series.about, "unit", "fuel") or ("", "")
    everyone = draft.parts["generator"]
    if kind == "unit" and name in everyone:
        units = draft.named("generator", name)
    else:
        units = [unit for key, unit in everyone.items() if name and _is_of(name, key, draft)]
    if not units:
        if series.meaning != "available_mw":
            raise CaseError(f"no unit is named {shown(series.about)}. Rename one of the two.", series.where)
        offers = [{"mw": compact(series.values), "price": 0}]
        draft.add("generator", subject(series.about) or series.about, {"bus": None, "offers": offers})
        draft.note("The import offered {} at a price of 0.", series.about)
        return
    if series.meaning == "price":
        for unit in units:
            if len(unit["offers"]) != 1:
                raise CaseError(f"{shown(unit['id'])} has several blocks. Give their prices a row each.", series.where)
            unit["offers"][0]["price"] = compact(series.values)
            draft.unpriced.pop(unit["id"], None)
        return
    shares = series.values
    if series.meaning == "available_mw":
        size = sum(map(_size_mw, units))
        if max(shares) > size * (1 + 1e-9):
            draft.note("The import cut the series for {} to the capacity.", series.about)
        shares = [min(max(mw, 0) / size, 1) if size else 0 for mw in shares]
    if kind == "unit" and len(units) > 1 and series.meaning == "availability":
        units = _next_in_order(units, name, draft)
    for unit in units:
        earlier = draft.profiled.get(unit["id"])
        if earlier == kind and unit["availability"] != compact(shares):
            remedy = f"{shown(unit['id'])} already has a profile. Head each column with the name of one unit."
            raise CaseError(remedy, series.where)
        if earlier in (None, "fuel") or kind == "unit":  # Its own profile comes before that of its technology.
            unit["availability"], draft.profiled[unit["id"]] = compact(shares), kind
            if kind == "unit" and unit is not units[0]:
                draft.profiled[unit["id"]] = "namesake"


def _next_in_order(units: list[Part], name: str, draft: Draft) -> list[Part]:
    """The first series for units that share a name is for them all. A second is for the second, and so on."""
    waiting = [unit for unit in units if draft.profiled.get(unit["id"]) == "namesake"]
    if waiting:
        draft.note("The import gave the series for {} to the units of that name in order.", name)
    return waiting[:1] or units


def _is_of(fuel: str, unit: str, draft: Draft) -> bool:
    return any(folded(text) == folded(fuel) or technology(text) == fuel for text in draft.fuels.get(unit) or [unit])


def _size_mw(unit: dict[str, Any]) -> float:
    return sum(max(offer["mw"]) if isinstance(offer["mw"], list) else offer["mw"] for offer in unit["offers"])
