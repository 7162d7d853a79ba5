import pytest

from simlab import CaseError
from simlab.case.model import Case, Ref
from simlab.case.read import case_from_dict
from simlab.editing.desk import Desk
from simlab.editing.edits import apply


def edited(desk, *edits):
    for edit in edits:
        desk = apply(desk, edit)
    return desk


def add(kind, **more):
    return {"op": "add", "kind": kind, **more}


@pytest.fixture
def desk():
    parts = [add("bus"), add("generator"), add("bus"), add("load"), add("line", **{"from": "bus00", "to": "bus01"})]
    return edited(Desk(Case()), *parts)


def test_new_parts_take_the_defaults_and_the_working_bus(desk):
    data = desk.case.to_dict()
    assert data["generators"] == [{"id": "gen00", "bus": "bus00", "offers": [{"mw": 250, "price": 70}]}]
    assert data["loads"] == [{"id": "load00", "bus": "bus01", "bids": [{"mw": 100, "price": 160}]}]
    assert data["lines"] == [
        {"id": "line00", "from": "bus00", "to": "bus01", "limit_mw": 300, "reactance": 0.04, "resistance": 0.03}
    ]


def test_a_generator_on_an_empty_canvas_brings_its_bus():
    case = apply(Desk(Case()), add("generator", x=20, y=40)).case
    assert (case.buses[0].x, case.generators[0].bus) == (20, "bus00")


def test_renaming_and_deleting_reach_every_reference(desk):
    later = {"name": "Later", "changes": {"gen00": {"max_mw": 5}, "load00": {"bus": "bus00"}}}
    case = case_from_dict({**desk.case.to_dict(), "stages": [later], "loss_formula": {"b0": {"gen00": 0.1}}})
    renames = [
        {"op": "set", "address": [*ref, "id"], "value": ref[0]} for ref in (("bus", "bus00"), ("generator", "gen00"))
    ]
    data = edited(Desk(case), *renames).case.to_dict()
    assert data["lines"][0]["from"] == data["generators"][0]["bus"] == "bus"
    assert data["loss_formula"]["b0"] == {"generator": 0.1}
    assert data["stages"][0]["changes"] == {"generator": {"max_mw": 5}, "load00": {"bus": "bus"}}
    left = apply(Desk(case, [Ref("bus", "bus00")]), {"op": "delete"}).case
    assert (left.lines, left.generators, left.loss_formula.b0, left.stages[0].changes) == ((), (), (), ())


def test_a_taken_name_is_refused(desk):
    with pytest.raises(CaseError, match='another bus is called "bus01"'):
        apply(desk, {"op": "set", "address": ["bus", "bus00", "id"], "value": "bus01"})


def test_duplicating_buses_copies_what_joins_and_hangs_on_them(desk):
    case = apply(Desk(desk.case, [bus.ref for bus in desk.case.buses]), {"op": "duplicate"}).case
    assert [(line.from_bus, line.to_bus) for line in case.lines] == [("bus00", "bus01"), ("bus02", "bus03")]
    assert [(part.id, part.bus) for part in case.devices if part.id.endswith("1")] == [
        ("gen01", "bus02"),
        ("load01", "bus03"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "10\t20.5\n30\t40",
        "10;20,5\r\n30;40\r\n\r\n",
        "Offers\nPrice ($/MWh)\tMW\n$20.50\t10\n$40\t30",
        "10 20.5\n30 40",
    ],
)
def test_pasted_cells_become_blocks(desk, text):
    paste = {"op": "paste_blocks", "address": ["generator", "gen00", "offers", 0, "mw"], "value": text}
    offers = apply(desk, paste).case.generators[0].offers
    assert [(offer.mw, offer.price) for offer in offers] == [(10, 20.5), (30, 40)]


def test_one_pasted_column_fills_the_column_under_the_cursor(desk):
    paste = {"op": "paste_blocks", "address": ["generator", "gen00", "offers", 0, "price"], "value": "5\n6"}
    offers = apply(desk, paste).case.generators[0].offers
    assert [(offer.mw, offer.price) for offer in offers] == [(250, 5), (0, 6)]
