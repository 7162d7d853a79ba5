import json
from contextlib import suppress

from pytest import mark, raises

import simlab
from tests.markets import RELEASED, bus, generator, line, load, market


@mark.parametrize(
    ("parts", "words"),
    [
        ([line("A", "B", limit=5)], 'Line "AB": unknown field "limit". Did you mean "limit_mw"?'),
        ([line("A", "B", None)], "reactance: an AC line needs one"),
        ([line("A", "A")], "both ends"),
        ([line("A", "B", kind="HVDC")], 'Did you mean "hvdc"?'),
        ([bus("A"), bus("A")], "another bus has this name"),
        ([bus(" ")], "cannot be blank"),
        ([generator("G", "A", (-1, 5))], 'Generator "G", offer 1, mw: must be 0 or more, not -1.'),
        ([generator("G", "A", (1, "5"))], "must be a number"),
        ([generator("G", "A", (1, True))], "must be a number"),
        ([generator("G", "A", (1, float("nan")))], "finite"),
        ([load("D", "A", fixed_mw=[1, 2])], "has 2 values but the case has 1 period"),
        ([("loads", {"id": "D"})], '"bus" is missing'),
    ],
)
def test_bad_input_names_the_component_the_field_and_the_remedy(parts, words):
    with raises(simlab.CaseError) as refused:
        market(*parts)
    assert words in str(refused.value)


def test_an_unknown_bus_suggests_the_nearest():
    data = market(load("D", "North")).to_dict()
    data["loads"][0]["bus"] = "Nroth"
    with raises(simlab.CaseError, match='Did you mean "North"'):
        simlab.load(data)


def test_a_wrong_value_anywhere_is_accepted_or_refused_but_never_crashes():
    data = json.loads((RELEASED / "every-field.json").read_bytes())
    for holder, key in list(_places(data)):
        original = holder[key]
        for holder[key] in (None, True, -1, 1e300, "x", [[]], {"x": {}}):
            with suppress(simlab.CaseError):
                simlab.load(data)
        holder[key] = original


def _places(data):
    for key in data if isinstance(data, dict) else range(len(data)) if isinstance(data, list) else ():
        yield data, key
        yield from _places(data[key])
