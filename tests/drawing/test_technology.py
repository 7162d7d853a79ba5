import pytest

from simlab.case.model import Bus, Case, Generator
from simlab.case.technology import PRESETS, SYNONYMS, technology_of
from simlab.editing.desk import Desk
from simlab.editing.edits import Add
from simlab.ui.parts.colours import TECHNOLOGY_COLOURS, unit_colours

NAMED = {
    "CCGT": "gas", "OCGT": "peaker", "Gas peaker": "peaker", "PV": "solar", "lignite": "coal", "Onshore": "wind",
    "run-of-river": "hydro", "Fuel oil": "oil", "landfill gas": "biomass", "Geothermal": "geothermal",
    "wind_2": "wind", "Window": None, "Boiler": None, "": None, None: None,
}  # fmt: skip


@pytest.mark.parametrize("text", NAMED)
def test_a_technology_is_known_by_its_usual_names(text):
    assert technology_of(text) == NAMED[text]


def test_every_technology_has_a_colour():
    assert set(PRESETS) <= set(SYNONYMS) == set(TECHNOLOGY_COLOURS)


def test_units_of_one_technology_take_shades_of_its_colour():
    technologies = {"A": "CCGT", "B": "gas", "Wind": None, "C": "tidal", "D": None}
    units = tuple(Generator(id=name, bus="X", technology=text) for name, text in technologies.items())
    colours = unit_colours(Case(buses=(Bus(id="X"),), generators=units))
    assert (colours["A"], colours["Wind"]) == (TECHNOLOGY_COLOURS["gas"], TECHNOLOGY_COLOURS["wind"])
    assert len(set(colours.values())) == len(units)


def test_a_preset_gives_a_name_and_an_offer_and_any_other_technology_is_kept():
    desk = Desk(Case(), (), {})
    for technology in ("wind", "wind", "tidal"):
        desk = desk.after(Add(kind="generator", technology=technology))
    units = [(unit.id, unit.technology, unit.offers[0].price) for unit in desk.case.generators]
    assert units == [("Wind", "wind", 0), ("Wind 2", "wind", 0), ("gen00", "tidal", 70)]
