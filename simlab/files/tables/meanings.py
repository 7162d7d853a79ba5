"""The kinds of table, and what a column of each can mean: the fields of a case, and their usual synonyms.

A pattern is matched against a heading's words run together, in lower case, in English and without its unit.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations
from typing import Literal

from simlab.case.fields import Field, fields_of
from simlab.case.model import Bus, Generator, Line, Load, Storage
from simlab.files.cells import folded
from simlab.files.tables.headings import Heading, read_heading
from simlab.files.tables.units import OF_FIELDS

UNUSED = "unused"
KINDS = {
    "units": "Generating units",
    "offers": "Offers and bids",
    "loads": "Loads",
    "lines": "Lines",
    "buses": "Buses",
    "storage": "Storage",
    "costs": "More about each unit or fuel",
    "series": "Time series, a column for each",
    "long_series": "Time series, a row for each name and period",
    UNUSED: "Not used",
}
SERIES = ("series", "long_series")
COSTS = ("price", "fuel_price", "variable_cost", "quadratic", "typical_cost")
EXACT, NEAR = 2, 1


@dataclass(frozen=True)
class Meaning:
    label: str
    pattern: str
    type: Literal["text", "number", "flag", "time"] = "number"
    quantity: str = ""
    """A key of `units.UNITS`."""
    field: Field | None = None
    """The field of a case that it fills just as it is."""


_FILLER = (
    "of|the|in|at|for|per|total|net|gross|installed|rated|nominal|nameplate|electric|electrical|electricity|el|unit"
    "|plant|generator|generating|generation|gen|production|line|branch|interconnector|existing|average|avg|mean|summer|winter|value"
    "|name|id|no|nr|number|code|primary|main|active|real|specific|thermal|offered|available|bnetza|hourly|system"
    "|level|dispatch|coefficient|coeff|coef"
)
_ASIDE = re.compile(f"{_FILLER}|de|del|da|do|di|du|des|la|en|em|der|g|i|j|k|l|ij")
"""Whole words that add nothing: those of `_FILLER`, other languages' prepositions, and indices as in `F_l_max`."""
_MAX, _MIN, _COST = "max(?:imum|imal)?", "min(?:imum|imal)?", "(?:costs?|prices?)"
_OUTPUT = "(?:p|pg|g|power|output|poweroutput|gen|generation|production|capacity|cap|mw|load|level|limit)"
_RAMP = "ramp(?:ing)?(?:rate|limit)?"
_BUS = "(?:bus(?:es)?|nodes?|substation)"
_ZONE = "(?:(?:bidding|price|market|load)?(?:zone|area|region)|location)"
PLACE = f"(?:{_BUS}|{_ZONE})"
SELLER = "(?:gen(?:erator)?s?|(?:generating)?units?|(?:power)?(?:plant|station)s?|producer|supplier|seller)"
BUYER = "(?:load|demand|consumer|customer|buyer|retailer)s?"
DEMAND = "(?:(?:peak|fixed|base|actual)?(?:demand|load|consumption)s?|pd|pload|pset)"
_FIRM = "company|owner|operator|firm|utility|portfolio|participant|player|bidder|trader|team|agent"
_NAME = "names?|id|uid|duid|label|nom"
_NUMBERED = "no|nr|number|index|i"
_PERIOD = (
    "(?:trading|settlement|delivery|dispatch|time)?(?:period|interval|hour|slot|step|date)s?(?:ending|beginning|start)?"
    "|(?:utc|local|start)?(?:date)?time(?:stamp|index|utc)?|snapshots?|t|h|hr|he|tp|mtu|halfhour|tick"
    "|hourofday|hourofyear"
)
_PRICE = (
    f"(?:shortrun)?marginal{_COST}?|s?r?mc|(?:offer|bid|bidding|limit|ask|energy|linear|incremental|dayahead|unit)?{_COST}"
    "|offer|bid|c|c1|a1|ci|cg|costb|l(?:in)?cost|linear"
)
_SIZE = (
    f"(?:power|existing|installed|available|net)?(?:capacity|cap)|quantity|qty|q|volume|size|amount|power|output|rating|nameplate|p|pnom|{_MAX}{_OUTPUT}?"
    f"|{_OUTPUT}{_MAX}|upper(?:limit|bound)|pcap|bandavail|energy|supply|mw|limit"
)
AVAILABILITY = "avail(?:ability)?(?:factor)?|capacityfactor|cf|pmaxpu|derat(?:e|ing)(?:factor)?"
_SYNONYMS = {
    "bus": f"{PLACE}(?:location|connection)?|connection|load{_BUS}|{_BUS}i|country|state",
    "in_service": "status|availability|inservice|online|active|available|enabled|operating|operational"
    "|(?:operating|br)status",
    "technology": "tech(?:nology|nologies)?(?:type)?|type|category|kind|resource(?:type)?",
    "availability": AVAILABILITY,
    "min_mw": f"{_MIN}(?:stable)?{_OUTPUT}?|{_OUTPUT}{_MIN}(?:pu)?|msg|msl|mustrun|lower(?:limit|bound)",
    "fixed_cost_per_h": f"noload(?:{_COST})?|c0|a0|(?:c|cost)fix(?:ed)?|constant(?:{_COST}|term)?",
    "startup_cost": f"(?:hot|nonfuel)?start(?:up|ing)?{_COST}?|(?:c|{_COST})(?:start(?:up)?|su)|suc"
    f"|(?:su|st|hot){_COST}",
    "shutdown_cost": f"(?:nonfuel)?(?:shutdown|stop){_COST}?|(?:c|{_COST})(?:shutdown|sd)|sdc|sdcost",
    "min_up_periods": f"t?{_MIN}(?:up?|on|run|operating|operation)(?:time|hours)?|t(?:up|on)(?:min)?|mut|ut|uptime",
    "min_down_periods": f"t?{_MIN}(?:down|dn?|off)(?:time|hours)?|t(?:down|dn|off)(?:min)?|mdt|dt|downtime",
    "ramp_up_mw_per_h": f"(?:{_MAX})?(?:{_RAMP}up(?:rate|limit|ward)?|up(?:ward)?{_RAMP})|ru|rup",
    "ramp_down_mw_per_h": f"(?:{_MAX})?(?:{_RAMP}(?:down|dn)(?:rate|limit|ward)?|down(?:ward)?{_RAMP})|rd|rdn",
    "initial_mw": "(?:initial|ini|init)(?:power|output|p)|p(?:ini|init|initial|0)",
    "emissions_t_per_mwh": "(?:(?:co2e?|carbon|ghg)(?:emissions?)?|emissions?(?:co2)?|ef)"
    "(?:factor|rate|intensity|content)?",
    "initial_periods": "t(?:0|ini|init)",
    "owner": _FIRM,
    "from": f"(?:from|f|start|sending|source|origin|de)(?:{PLACE}|end|country)?"
    f"|{PLACE}(?:from|start|ini|ini[ct]ial|0|a|i)|i|bf|arci|hvbus",
    "to": f"(?:to|end|receiving|target|destination|sink|para)(?:{PLACE}|end|country)?|t{_BUS}"
    f"|{PLACE}(?:to|end|final|b|j)|j|bt|arcj|lvbus",
    "kind": "type|acdc",
    "limit_mw": f"(?:{_MAX}|flow|transfer|transmission|normal|cont(?:inuous)?)?(?:capacity|cap|limit|rating|flow)"
    f"|lim|ratea|rate|ntc|atc|snom|pnom|(?:p|f|s|flow)?{_MAX}|{_MAX}power|(?:cap|capacity)(?:from|forward)",
    "reverse_limit_mw": "(?:reverse|backward|counter)(?:capacity|limit|ntc|flow)|(?:cap|capacity)to",
    "reactance": "x|xl|xij|xpu|brx|(?:series)?(?:reactance|impedance)x?",
    "resistance": "r|rij|rpu|brr|resistancer?",
    "phase_shift_deg": "shift|phaseshift",
    "loss_percent": "loss(?:es)?(?:factor)?",
    "zone": _ZONE,
    "charge_mw": f"(?:{_MAX})?(?:charg(?:e|ing)|pump(?:ing)?)(?:power|rate|capacity|limit)?",
    "mwh": f"(?:{_MAX})?(?:energy|storage|reservoir|energystorage)(?:capacity|size|volume)?|capacity|size|emax|enom"
    f"|soc{_MAX}",
    "initial_mwh": "(?:initial|start(?:ing)?)(?:energy|soc|stateofcharge|charge|storage)"
    "|(?:soc|soe|e)(?:0|ini(?:t|tial)?)",
    "final_mwh": "(?:final|end)(?:energy|soc|stateofcharge|charge|storage|level)",
    "charge_efficiency": "(?:charg(?:e|ing)|pump(?:ing)?)eff(?:iciency)?"
    "|(?:eff(?:iciency)?|eta)(?:charge|store|in|ch?)",
    "discharge_efficiency": "discharg(?:e|ing)eff(?:iciency)?|(?:eff(?:iciency)?|eta)(?:discharge|dispatch|out|dis|d)",
    "cost_per_mwh": f"(?:marginal|variable)?{_COST}|vom",
}
_QUANTITIES = {"min_mw": "part of size", "initial_mwh": "level", "final_mwh": "level"}


def _fields(owner: type, *without: str) -> dict[str, Meaning]:
    """A field goes by its name in a case file, its label, or a synonym."""
    meanings = {}
    for key, field in fields_of(owner).items():
        if field.type == "blocks" or key in ("id", *without):
            continue
        names = [folded(key), folded(field.label), "".join(read_heading(key).words), _SYNONYMS.get(key, "")]
        pattern = "|".join(name for name in names if name)
        if field.type in ("number", "series", "integer"):
            quantity = _QUANTITIES.get(key) or OF_FIELDS.get(field.unit) or ("share" if field.high == 1 else "")
            meanings[key] = Meaning(field.label, pattern, "number", quantity, field)
        else:
            meanings[key] = Meaning(field.label, pattern, "flag" if field.type == "flag" else "text", "", field)
    return meanings


def _named(words: str) -> dict[str, Meaning]:
    return {"id": Meaning("Name", f"(?:{words})?(?:{_NAME}|{_NUMBERED})|{words}", "text")}


_TIME = {"time": Meaning("Period or time", _PERIOD, "time")}
_OUT = {"out_of_service": Meaning("Out of service", "out|outage|onoutage|outofservice|offline|retired", "flag")}
_EFFICIENCY = "eff(?:iciency)?(?:estimate)?|eta|η"
_COSTS = {
    "price": Meaning("Marginal cost or price", _PRICE, quantity="price"),
    "slope": Meaning("Slope of the price", "slope", quantity="slope"),
    "quadratic": Meaning(
        "Quadratic cost", f"c2|a2|qcost|quad(?:ratic)?(?:{_COST}|term|coefficient)?", quantity="slope"
    ),
    "fuel": Meaning("Fuel", "fuel(?:type|source|category)?|(?:energy)?(?:source|carrier)", "text"),
    "typical_cost": Meaning("Fuel or technology, at typical costs", "(?!)", "text"),
    "fuel_price": Meaning("Fuel price", f"fuel{_COST}?", quantity="fuel price"),
    "efficiency": Meaning("Efficiency", _EFFICIENCY, quantity="share"),
    "heat_rate": Meaning("Heat rate", "(?:fullload|incremental)?heatrate|hr(?:avg0?)?", quantity="heat rate"),
    "variable_cost": Meaning(
        "Variable cost, on top of fuel",
        f"(?:other|nonfuel)?(?:var(?:iable)?|additional|operating|operational|operation|run(?:ning)?)(?:om|oandm|operating|opex)?{_COST}?"
        f"|(?:v?om|oandm|opex|vc){_COST}?|(?:c|{_COST})var(?:iable)?|omvar(?:iable)?",
        quantity="price",
    ),
    "other_cost": Meaning(
        "Carbon or other cost, on top", "(?:co2|carbon|emissions?|transport|other)costs?", quantity="price"
    ),
    "carbon_price": Meaning("Carbon price", "(?:co2|carbon|emissions?|eua)(?:prices?|tax)", quantity="carbon price"),
    "ramp": Meaning("Ramp, up and down", f"(?:{_MAX})?{_RAMP}|rr", quantity="ramp"),
    "initially_on": Meaning(
        "On at the start", "ini(?:t|tial)?(?:s|state|status|on|commitment)|(?:status|on)0|ug?(?:0|ini|init)"
    ),
}
_UNITS = {
    **_named(f"{SELLER}|{_FIRM}|resource|asset|facility|offer|g"),
    "mw": Meaning("Capacity or quantity", _SIZE, quantity="size"),
    **_COSTS,
    **_fields(Generator, "max_mw"),
    **_OUT,
    "count": Meaning("Number of such units", "(?:number|no|num|n)(?:of)?(?:units|plants|generators)|count|units"),
    "demand": Meaning("Demand at its bus", "(?:mw)?(?:demand|load|pd|pload)", quantity="power"),
    "mwh": Meaning("Energy stored", "(?:energy)?storage(?:capacity|size)?|energycapacity|emax", quantity="energy"),
    **_TIME,
}
_SHARE = Meaning(
    "Share of the demand", f"(?:{DEMAND})?(?:share|fraction|distribution)(?:pc)?|{DEMAND}", quantity="share"
)
_SIDES = "offer|bid|buy|sell|supply|demand|ask|generator|load|purchase|sale"
_SERIES = {
    "time": Meaning("Period or time", f"{_PERIOD}|year|month|day|week|minute|season|block|segment|start|end", "time"),
    "weight": Meaning(
        "Hours that it stands for", "duration|weight(?:ing)?s?|(?:numberof|no)hours|hrs", quantity="hours"
    ),
    "demand": Meaning("Demand", DEMAND, quantity="part of size"),
    "availability": Meaning("Availability", AVAILABILITY, quantity="share"),
    "available_mw": Meaning("Available output", f"{_SIZE}|forecast|generation|production", quantity="power"),
    "price": Meaning("Offer price", _PRICE, quantity="price"),
    "inflow_mw": Meaning("Inflow to storage", "inflows?", quantity="power"),
    "limit_mw": Meaning("Limit of a line", "limit|ntc", quantity="power"),
}

MEANINGS: dict[str, dict[str, Meaning]] = {
    "units": _UNITS,
    "offers": {
        "side": Meaning(
            "Offer or bid", f"side|(?:order|bid)?type|direction|role|(?:{_SIDES})(?:or)?(?:{_SIDES})", "text"
        ),
        **{key: meaning for key, meaning in _UNITS.items() if key not in ("mwh", "count", "demand")},
        "max_mw": _fields(Generator)["max_mw"],
    },
    "loads": {
        **_named(f"{BUYER}|{_FIRM}|bid"),
        "mw": Meaning("Demand", f"{DEMAND}|{_SIZE}|{_MAX}{DEMAND}|{DEMAND}{_MAX}|peak|value", quantity="power"),
        "price": Meaning(
            "Bid price",
            f"{_PRICE}|(?:marginal)?(?:utility|benefit|value)|willingnesstopay|wtp|voll|bd|ud|valueoflostload",
            quantity="price",
        ),
        "slope": _COSTS["slope"],
        "share": _SHARE,
        **_fields(Load),
        **_OUT,
        **_TIME,
    },
    "lines": {
        **_named("lines?|branch|links?|circuit|interconnector|l"),
        **_fields(Line),
        "ends": Meaning("From and to, as in 1-2", "fromto|ends|route|corridor|border|buses|nodes", "text"),
        "susceptance": Meaning("Susceptance, 1 / reactance", "b|bij|y|yij|susceptance|admittance", quantity="per unit"),
        "voltage": Meaning("Voltage", "voltage|vnom|vn|basekv|base|v", quantity="voltage"),
        "length": Meaning("Length", "length|distance", quantity="length"),
        **_OUT,
    },
    "buses": {
        "id": Meaning("Name", f"{_BUS}(?:id|i|no|nr|number)?|id|(?:{_BUS})?name|{_NUMBERED}|{_ZONE}", "text"),
        **_fields(Bus),
        "longitude": Meaning("Longitude", "lon|long|lng|longitude", quantity="angle"),
        "latitude": Meaning("Latitude", "lat|latitude", quantity="angle"),
        "demand": Meaning("Demand", f"(?:mw)?{DEMAND}|pl|dp", quantity="power"),
        "share": _SHARE,
        "voltage": Meaning("Voltage", "(?:bus)?voltage|vnom|vn|basekv|base", quantity="voltage"),
    },
    "storage": {
        **_named("storage|battery|store|unit|plant"),
        **_fields(Storage),
        "mw": Meaning(
            "Power", f"{_SIZE}|(?:{_MAX})?discharg(?:e|ing)(?:power|rate|capacity|limit)?", quantity="rating"
        ),
        "duration": Meaning("Hours at full power", f"duration|(?:{_MAX}|storage)?hours", quantity="hours"),
        "efficiency": Meaning(
            "Round-trip efficiency", f"(?:roundtrip|cycle)?(?:{_EFFICIENCY})|rte|roundtrip", quantity="share"
        ),
        **_OUT,
    },
    "costs": {key: meaning for key, meaning in _UNITS.items() if key not in ("mw", "time", "typical_cost", "demand")},
    "series": _SERIES,
    "long_series": {
        "id": Meaning(
            "Name", f"{_NAME}|{SELLER}|{BUYER}|{PLACE}|variable|series|tech(?:nology)?|resource|country", "text"
        ),
        **_SERIES,
        "by_name": Meaning("Whatever its name says", "value|values", quantity="power"),
    },
    UNUSED: {},
}


@lru_cache(maxsize=1024)
def _compiled(pattern: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    return re.compile(pattern), re.compile(f"(?:{_FILLER}){{0,3}}(?P<core>{pattern})(?:{_FILLER}){{0,2}}")


@lru_cache(maxsize=4096)
def _rewordings(words: tuple[str, ...]) -> set[str]:
    """Without the words that add nothing, and in other orders: `cost of start-up` is `start-up cost`."""
    found = set()
    for aside in (_FILLER, _ASIDE):
        telling = [word for n, word in enumerate(words) if not re.fullmatch(aside if n else _FILLER, word)]
        may_turn = len(telling) < 4 and any(len(word) > 2 for word in telling)
        found |= set(map("".join, permutations(telling) if may_turn else [telling]))
    return found - {""}


def fit(heading: Heading, pattern: str) -> int:
    """`EXACT` if the heading is in the pattern, `NEAR` if it is but for its order or words that add nothing, or 0."""
    exact, padded = _compiled(pattern)
    joined = heading.joined
    if not joined or len(joined) > 60:
        return 0
    if exact.fullmatch(joined):
        return EXACT
    found = padded.fullmatch(joined)
    is_padded = found and len(found["core"]) > 2  # Shorter ones are found inside many words, as `he` is in `heat`.
    return NEAR if is_padded or any(map(exact.fullmatch, _rewordings(heading.words))) else 0


_ANY = "|".join(dict.fromkeys(meaning.pattern for kind in MEANINGS.values() for meaning in kind.values()))


@lru_cache(maxsize=4096)
def is_heading(text: str) -> bool:
    """Whether the text could head a column of some kind of table."""
    if len(text) > 80 or not any(map(str.isalpha, text)):
        return False
    heading = read_heading(text)
    has_unit = heading.unit_text and not re.search(r"\d|[,;\t|]", text.replace(heading.unit_text, ""))
    return bool(has_unit) or re.fullmatch(_ANY, heading.joined) is not None
