"""The technologies that SimLab knows by name, and what a new unit of each starts with."""

import re
from functools import lru_cache
from typing import NamedTuple

from simlab.case.model import Generator


class Preset(NamedTuple):
    name: str
    mw: float
    price: float


SYNONYMS = {
    "peaker": ("peak", "peaking", "ocgt", "scgt", "open cycle", "simple cycle", "combustion turbine", "gt"),
    "biomass": ("bio", "biogas", "biofuel", "bioenergy", "wood", "waste", "landfill"),
    "geothermal": ("geo",),
    "wind": ("onshore", "offshore", "onwind", "offwind", "windfarm", "wnd"),
    "solar": ("pv", "photovoltaic", "photovoltaics", "csp", "sun"),
    "hydro": ("hydropower", "hydroelectric", "run of river", "ror", "reservoir", "dam", "water", "phs", "wat"),
    "nuclear": ("nuc", "uranium", "pwr", "bwr", "smr"),
    "coal": ("lignite", "anthracite", "bituminous", "peat", "cow"),
    "oil": ("diesel", "petroleum", "distillate", "hfo", "dfo", "rfo", "pel"),
    "gas": ("ccgt", "ngcc", "combined cycle", "ng", "lng", "methane"),
}
"""Where a text names two, the earlier wins: a gas peaker is a peaker, and landfill gas is biomass."""

PRESETS = {
    "wind": Preset("Wind", mw=100, price=0),
    "solar": Preset("Solar", mw=80, price=0),
    "hydro": Preset("Hydro", mw=150, price=15),
    "nuclear": Preset("Nuclear", mw=400, price=10),
    "coal": Preset("Coal", mw=300, price=35),
    "gas": Preset("Gas", mw=250, price=60),
    "peaker": Preset("Peaker", mw=80, price=140),
}
EMISSIONS = {"coal": 0.9, "oil": 0.75, "peaker": 0.6, "gas": 0.4}
"""Round figures in t/MWh, to start from."""


@lru_cache(maxsize=4096)
def technology_of(text: str | None) -> str | None:
    """The key of `SYNONYMS` that the text names, if any.

    >>> technology_of("Run-of-river"), technology_of("CCGT 2"), technology_of("Window")
    ('hydro', 'gas', None)
    """
    words = " ".join(re.findall(r"[^\W\d_]+", (text or "").lower()))
    for key, synonyms in SYNONYMS.items():
        if any(f" {name} " in f" {words} " for name in (key, *synonyms)):
            return key
    return None


def unit_technology(unit: Generator) -> str | None:
    """A unit that states no technology may still be called `Wind`."""
    return technology_of(unit.technology or unit.id)
