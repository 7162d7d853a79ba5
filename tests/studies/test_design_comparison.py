import math

import pytest

import simlab
from simlab.case.stages import as_of
from simlab.editing.desk import Desk
from simlab.editing.edits import apply
from simlab.lessons.library import examples
from simlab.studies.designs.compare import DESIGNS
from tests.markets import generator, line, load, market, two_buses


def test_a_copper_plate_pays_in_redispatch_what_nodal_prices_show():
    table = simlab.compare_designs(two_buses(limit_mw=100), ["nodal", "copperplate", "pay_as_bid"])
    assert list(table.welfare) == pytest.approx([-(100 * 20 + 50 * 50)] * 3)
    assert list(table.redispatch_cost) == pytest.approx([0, 50 * (50 - 20), 0])
    assert list(table.rent) == pytest.approx([100 * (50 - 20), 0, 0])
    assert list(table.average_paid) == pytest.approx([50, 20, (100 * 20 + 50 * 50) / 150])


@pytest.mark.parametrize("name", ["spring-washer", "reserve", "uplift", "losses"])
def test_the_parts_add_up_to_welfare(name):
    table = simlab.compare_designs(examples()[name], DESIGNS).dropna()
    parts = table.consumer_surplus + table.producer_surplus + table.rent - table.reserve_payment
    assert len(table) > 3
    assert list(parts - table.redispatch_cost) == pytest.approx(list(table.welfare), abs=1e-3)


def test_designs_that_fail_say_why():
    case = market(generator("G", "A", (200, 20)), load("D", "B", fixed_mw=150), line("A", "B", limit_mw=100))
    table = simlab.compare_designs(case)
    assert list(table.status) == ["infeasible", "no_redispatch", "infeasible"]
    assert all("50 MW" in message for message in table.message)
    assert all(map(math.isnan, table.welfare))
    with pytest.raises(simlab.CaseError, match="Choose from case, european"):
        simlab.compare_designs(case, "texan")


def edited(case, *edits):
    desk = Desk(case)
    for edit in edits:
        desk = apply(desk, {"stage": 0, **edit})
    return desk.case


def test_changes_carry_into_later_stages_and_survive_a_file():
    cheap = {"op": "add_change", "kind": "generator", "id": "Cheap"}
    case = edited(
        two_buses(),
        {"op": "add_stage"},
        {"op": "add_stage"},
        cheap | {"value": "offers"},
        {"op": "add_change", "kind": "line", "id": "AB", "value": "in_service"},
        {"op": "set_change", "address": ["generator", "Cheap", "offers", 0, "mw"], "value": "120 MW"},
        cheap | {"value": "min_mw"},
        cheap | {"value": "max_mw", "stage": 1},
    )
    last = as_of(case, 2)
    assert [stage.name for stage in case.stages] == ["Intraday", "Balancing"]
    assert (last.generators[0].max_mw, last.lines[0].in_service) == (120, False)
    assert case.generators == two_buses().generators
    assert simlab.load(case.to_dict()) == case
    mended = edited(case, {"op": "remove_change", "address": ["line", "AB", "in_service"]})
    assert as_of(mended, 2).lines[0].in_service
    for bad, words in [
        ({"op": "rename_stage", "value": " "}, "cannot be blank"),
        ({"op": "rename_stage", "value": "Balancing"}, "another market"),
        ({"op": "remove_stage", "stage": 2}, "no longer"),
        ({"op": "set_change", "address": ["generator", "Cheap", "min_mw"], "value": "-1"}, "Cheap"),
    ]:
        with pytest.raises(simlab.CaseError, match=words):
            edited(case, bad)
